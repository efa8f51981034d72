"""A run's figures up to one moment. At its end they are those of its summary."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from math import isnan
from typing import Any

import numpy as np

from agvsim.scenarios.units import HOUR
from agvsim.sim.playback.recording import Recording, view
from agvsim.sim.trace.records import BLOCKED_STATES, BUSY_STATES

CHART_POINTS = 120
TIMELINE_POINTS = 400
# Lead time and throughput are charted as means over this many points before each.
SMOOTHING = 24
MOST_PLACES = 2_000


def figures(recording: Recording, time: float) -> dict[str, Any]:
    start, end = period(recording, time)
    return {
        "time": time,
        "period": [start, end],
        **_orders(recording, time, start, end),
        **_fleet(recording, start, end),
        "traffic": _traffic(recording, start, end),
        "charts": _charts(recording, time),
    }


def period(recording: Recording, time: float) -> tuple[float, float]:
    """The summary's period so far. The warm-up counts until there is as much again to show."""
    floor = recording.floor
    warmup, until = floor["warmup"], floor["measured_until"]
    if until is None and recording.whole:
        closed = view(recording.orders.closed)
        until = float(closed[np.isfinite(view(recording.orders.lead_time))].max(initial=0))
    end = time if until is None else min(time, until)
    start = warmup if time >= 2 * warmup or end == until else 0.0
    return start, max(start, end)


def _orders(recording: Recording, time: float, start: float, end: float) -> dict[str, Any]:
    orders = recording.orders
    released, closed, leads = view(orders.released), view(orders.closed), view(orders.lead_time)
    delivered = (closed <= time) & ~np.isnan(leads)
    counted = leads[delivered & (released >= start)]
    done = np.count_nonzero(delivered & (closed >= start) & (closed <= end))
    unclosed = orders.open_at(time)
    return {
        "released": int(np.count_nonzero(released <= time)),
        "delivered": int(np.count_nonzero(delivered)),
        "backlog": len(unclosed),
        "unassigned": int(np.count_nonzero(view(orders.assigned)[unclosed] > time)),
        "oldest": time - float(released[unclosed].min()) if len(unclosed) else None,
        "lead_time_mean": float(counted.mean()) if len(counted) else None,
        "lead_time_p95": float(np.percentile(counted, 95)) if len(counted) else None,
        "throughput_per_hour": float(done * HOUR / (end - start)) if end > start else None,
    }


def _fleet(recording: Recording, start: float, end: float) -> dict[str, Any]:
    words, names = recording.words, recording.floor["states"]
    slots = {name: slot for slot, name in enumerate(names)}
    slot_of = np.array([slots.get(word, -1) for word in words], int)
    waits = np.array([word in recording.floor["waiting_states"] for word in words], bool)
    spent = np.zeros((len(recording.tracks), len(names)))
    places, losses = [np.zeros(0, int)], [np.zeros(0)]
    for row, track in zip(spent, recording.tracks.values(), strict=True):
        states = track.states
        rows = slice(bisect_right(states.end, start), bisect_left(states.start, end))
        seconds = np.minimum(view(states.end)[rows], end) - view(states.start)[rows].clip(start)
        state = view(states.state)[rows]
        row += np.bincount(slot_of[state], seconds, len(names))
        places.append(view(states.place)[rows][waits[state]])
        losses.append(seconds[waits[state]])
    lost = np.bincount(np.concatenate(places), np.concatenate(losses))
    worst = np.argsort(-lost, kind="stable")[: min(MOST_PLACES, np.count_nonzero(lost))]
    available = (end - start) * len(spent)
    totals = dict(zip(names, spent.sum(axis=0).tolist(), strict=True))
    busy, blocked = (sum(map(totals.__getitem__, names)) for names in (BUSY_STATES, BLOCKED_STATES))
    return {
        "utilisation": busy / available if available else None,
        "blocked_share": blocked / available if available else None,
        "time_by_state": spent.round(3).tolist(),
        "blocked": [[words[place], round(float(lost[place]), 3)] for place in worst],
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
    orders = recording.orders
    leads = view(orders.lead_time)
    delivered = ~np.isnan(leads)
    completions = view(orders.closed)[delivered]
    by_time = np.argsort(completions, kind="stable")
    completions, sums = completions[by_time], np.append(0, leads[delivered][by_time].cumsum())
    window = SMOOTHING * step
    last = completions.searchsorted(times, "right")
    first = completions.searchsorted(times - window, "right")
    with np.errstate(invalid="ignore", divide="ignore"):
        lead_time = (sums[last] - sums[first]) / (last - first)
    return {
        "times": times.round(3).tolist(),
        "backlog": _backlog(recording, times),
        "lead_time": [None if isnan(value) else round(value, 1) for value in lead_time.tolist()],
        "throughput": ((last - first) * HOUR / times.clip(window / 2, window)).round(1).tolist(),
    }


def timeline(recording: Recording) -> dict[str, Any]:
    """The backlog over all that has been simulated, which shows where to scrub to."""
    times = np.linspace(0, recording.horizon, TIMELINE_POINTS)
    return {"until": recording.horizon, "backlog": _backlog(recording, times)}


def _backlog(recording: Recording, times: Any) -> Any:
    released, closed = (
        np.sort(view(c)) for c in (recording.orders.released, recording.orders.closed)
    )
    return (released.searchsorted(times, "right") - closed.searchsorted(times, "right")).tolist()
