"""A run's figures up to one moment, and its charts. `results` computes the figures themselves."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from math import inf, isnan
from typing import Any

import numpy as np

from agvsim.scenarios.units import HOUR
from agvsim.sim.playback.factory import factory_figures
from agvsim.sim.playback.recording import Recording
from agvsim.sim.results.arrays import view
from agvsim.sim.results.fleet_time import FleetTime
from agvsim.sim.results.period import measured_period
from agvsim.sim.results.summary import period_figures

CHART_POINTS = 120
TIMELINE_POINTS = 400
# Lead time and throughput are charted as means over this many points before each.
SMOOTHING = 24
MOST_PLACES = 2_000


def figures(recording: Recording, time: float) -> dict[str, Any]:
    # At the end, an order that is still open will stay so.
    now = inf if recording.is_over(time) else time
    orders, period = recording.orders, period_so_far(recording, now)
    fleet = FleetTime((track.states for track in recording.tracks.values()), period)
    return {
        "time": time,
        "period": period,
        **orders.counts(now),
        **period_figures(orders, fleet, period, now),
        **_open_orders(recording, time),
        **(factory_figures(recording, period, time) if recording.floor["factory"] else {}),
        "time_by_state": [[round(s, 3) for s in spent.values()] for spent in fleet.by_vehicle],
        "utilisations": fleet.utilisations(),
        "blocked": [
            [recording.words[place], round(seconds, 3)]
            for place, seconds, _ in fleet.waits()[:MOST_PLACES]
        ],
        "traffic": _traffic(recording, *period),
        "charts": _charts(recording, time),
    }


def period_so_far(recording: Recording, now: float) -> tuple[float, float]:
    """The summary's period so far. The warm-up counts until there is as much again to show."""
    floor = recording.floor
    finished = view(recording.factory.finished)
    last_part = float(finished[finished < inf].max(initial=0))
    makespan = max(recording.orders.makespan, last_part) if recording.whole else inf
    warmup, end = measured_period(floor["warmup"], floor["measured_until"], makespan)
    return warmup if now >= min(2 * warmup, end) else 0.0, min(now, end)


def _open_orders(recording: Recording, time: float) -> dict[str, Any]:
    orders = recording.orders
    unclosed = orders.open_at(time)
    return {
        "backlog": len(unclosed),
        "unassigned": int(np.count_nonzero(view(orders.assigned)[unclosed] > time)),
        "oldest": time - float(view(orders.released)[unclosed].min()) if len(unclosed) else None,
    }


def _traffic(recording: Recording, start: float, end: float) -> list[list[int]]:
    """The lanes that were driven, each with its number of passages."""
    driven = np.concatenate(
        [
            view(moves.lane)[bisect_left(moves.depart, start) : bisect_right(moves.depart, end)]
            for moves in (track.moves for track in recording.tracks.values())
        ]
    )
    passages = np.bincount(driven[driven >= 0])
    used = np.flatnonzero(passages)
    return np.column_stack([used, passages[used]]).tolist()  # type: ignore[no-any-return]


def _charts(recording: Recording, time: float) -> dict[str, Any]:
    # Points lie on a fixed grid, which coarsens in steps, so that lines do not shimmer.
    step = 1.0
    while step * CHART_POINTS < time:
        step *= 2
    times = np.append(np.arange(0, time, step), time)
    completions, leads = recording.orders.completions()
    sums = np.append(0, leads.cumsum())
    window = SMOOTHING * step
    last = completions.searchsorted(times, "right")
    first = completions.searchsorted(times - window, "right")
    with np.errstate(invalid="ignore", divide="ignore"):
        lead_time = (sums[last] - sums[first]) / (last - first)
    finished = np.sort(view(recording.factory.finished))
    made = finished.searchsorted(times, "right") - finished.searchsorted(times - window, "right")
    return {
        "output": (made * HOUR / times.clip(window / 2, window)).round(1).tolist(),
        "times": times.round(3).tolist(),
        "backlog": recording.orders.backlog(times).tolist(),
        "lead_time": [None if isnan(value) else round(value, 1) for value in lead_time.tolist()],
        "throughput": ((last - first) * HOUR / times.clip(window / 2, window)).round(1).tolist(),
    }


def timeline(recording: Recording) -> dict[str, Any]:
    """The backlog over all that has been simulated, which shows where to scrub to."""
    times = np.linspace(0, recording.horizon, TIMELINE_POINTS)
    return {"until": recording.horizon, "backlog": recording.orders.backlog(times).tolist()}
