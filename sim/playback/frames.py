"""Where every vehicle is at one moment, and what waits at the stations."""

from __future__ import annotations

from math import isnan
from typing import Any

import numpy as np

from agvsim.sim.playback.chunks import NO_LANE
from agvsim.sim.playback.factory import factory_frame
from agvsim.sim.playback.poses import body, corners_since, pose
from agvsim.sim.playback.progress import Progress, fleet_progress
from agvsim.sim.playback.recording import Recording, Track
from agvsim.sim.results.arrays import view


def frame(recording: Recording, time: float, since: float | None = None) -> dict[str, Any]:
    """With `since`, each vehicle also lists the corners that it has passed from then on."""
    fleet = fleet_progress(recording, time)
    return {
        "type": "frame",
        "time": round(time, 3),
        "since": since,
        "vehicles": [_vehicle(recording, at, time, since) for at in fleet],
        "waiting": _waiting(recording, time),
        **({"factory": factory_frame(recording, time)} if recording.floor["factory"] else {}),
    }


def _vehicle(
    recording: Recording, at: Progress, time: float, since: float | None
) -> dict[str, Any]:
    track, move = at.track, at.move
    moves, states, words = track.moves, track.states, recording.words
    x, y, level, heading = pose(recording, at)
    row = track.state_at(time)
    shown = {
        "id": track.name,
        "x": round(x, 3),
        "y": round(y, 3),
        "level": level,
        "heading": round(heading, 3),
        "state": words[states.state[row]] if row >= 0 else "idle",
        "load": track.load_at(time),
    }
    if at.arrived:
        shown["node"] = moves.target[move] if move >= 0 else track.facts["start"]
    elif moves.lane[move] != NO_LANE:
        shown["lane"] = moves.lane[move]
    if lying := body(recording, at):
        shown["body"] = [(round(x, 3), round(y, 3)) for x, y in lying.line]
        if lying.keeps_right:
            shown["keeps_right"] = True
        if moves.backwards[move]:
            shown["backwards"] = True
    if row >= 0:
        shown["place"] = words[states.place[row]]
        if other := words[states.waiting_for[row]]:
            shown["waiting_for"] = other
    if (battery := _battery(track, time)) is not None:
        shown["battery"] = round(battery, 3)
    if since is not None and since < time and (via := corners_since(recording, at, since)) != []:
        shown["via"] = via
    return shown


def _battery(track: Track, time: float) -> float | None:
    """A state's row has the level at its end. It changes evenly, but for where charging slows."""
    initial: float | None = track.facts["battery"]
    row, states = track.state_at(time), track.states
    if initial is None or row < 0 or isnan(states.battery[row]):
        return initial
    start, before = states.start[row], states.battery[row - 1] if row else initial
    times, levels = [start, states.end[row]], [before, states.battery[row]]
    if (knee := track.facts["taper_above"]) and before < knee < levels[1]:
        times.insert(1, start + (knee - before) / track.facts["gain"])
        levels.insert(1, knee)
    return float(np.interp(time, times, levels))


def waiting_orders(recording: Recording, time: float) -> Any:
    """The positions of the open orders whose load has not left, or not reached, their station."""
    orders = recording.orders
    unclosed = orders.open_at(time)
    return unclosed[view(orders.picked)[unclosed] > time]


def _waiting(recording: Recording, time: float) -> list[dict[str, Any]]:
    orders = recording.orders
    waiting = waiting_orders(recording, time)
    places, oldest, group, counts = np.unique(
        view(orders.place)[waiting], return_index=True, return_inverse=True, return_counts=True
    )
    awaited = np.bincount(group, view(orders.awaited)[waiting], len(places)).astype(int)
    ages = time - view(orders.released)[waiting[oldest]]
    columns = places.tolist(), (counts - awaited).tolist(), awaited.tolist(), ages.tolist()
    return [
        {"node": node, "outgoing": outgoing, "incoming": incoming, "age": round(age)}
        for node, outgoing, incoming, age in zip(*columns, strict=True)
    ]
