"""Where every vehicle is at one moment, and what waits at the stations."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import atan2, isnan
from typing import Any

import numpy as np

from agvsim.sim.playback.chunks import NO_LANE
from agvsim.sim.playback.recording import Recording, Track
from agvsim.sim.results.arrays import view

MOVING_STATES = frozenset(("driving_empty", "driving_loaded", "parking", "to_charger"))
MOST_CORNERS = 12


@dataclass(slots=True)
class _Spot:
    track: Track
    move: int  # the last one begun, or -1
    share: float  # of that move


def frame(recording: Recording, time: float, since: float | None = None) -> dict[str, Any]:
    """With `since`, each vehicle also lists the nodes that it has passed from then on."""
    spots = [_spot(recording, track, time) for track in recording.tracks.values()]
    if recording.floor["vehicles_block"]:
        _keep_apart(recording, spots)
    return {
        "type": "frame",
        "time": round(time, 3),
        "since": since,
        "vehicles": [_vehicle(recording, spot, time, since) for spot in spots],
        "waiting": _waiting(recording, time),
    }


def _spot(recording: Recording, track: Track, time: float) -> _Spot:
    move = bisect_right(track.moves.depart, time) - 1
    under_way = move >= 0 and time < track.moves.arrive[move]
    return _Spot(track, move, _progress(recording, track, move, time) if under_way else 1.0)


def _progress(recording: Recording, track: Track, move: int, time: float) -> float:
    """The trace has a move's two ends, and the states between them say when it stood still."""
    depart, arrive, states = track.moves.depart[move], track.moves.arrive[move], track.states
    driving = driven = last_hold = 0.0
    for row in range(max(0, track.state_at(depart)), len(states.start)):
        start, end = max(depart, states.start[row]), min(arrive, states.end[row])
        if start >= arrive:
            break
        if recording.words[states.state[row]] in MOVING_STATES:
            driving += end - start
            driven += max(0.0, min(end, time) - start)
            last_hold = 0.0
        else:
            last_hold += end - start
    if driving <= 0 or track.moves.lane[move] == NO_LANE:
        return (time - depart) / (arrive - depart)
    if last_hold <= 0:
        return driven / driving
    # It waits short of the node, which another vehicle has, and rolls on as that one leaves.
    gap = _spacing(recording, track, move)
    rolling = min(last_hold, gap * driving)
    return (1 - gap) * driven / driving + gap * max(0.0, 1 - (arrive - time) / rolling)


def _spacing(recording: Recording, track: Track, move: int) -> float:
    """The room that the vehicle takes in a queue, as a share of its lane."""
    length = recording.floor["lanes"][track.moves.lane[move]]["length"]
    return float(min(0.9, track.facts["length"] / length)) if length else 0.5


def _keep_apart(recording: Recording, spots: list[_Spot]) -> None:
    """Vehicles that wait at the end of one lane stand behind each other."""
    queues = defaultdict(list)
    for spot in spots:
        moves = spot.track.moves
        if spot.share < 1 and moves.lane[spot.move] != NO_LANE:
            queues[moves.source[spot.move], moves.target[spot.move]].append(spot)
    for queue in queues.values():
        queue.sort(key=lambda spot: spot.track.moves.arrive[spot.move])
        for ahead, behind in pairwise(queue):
            room = ahead.share - _spacing(recording, behind.track, behind.move)
            behind.share = max(0.0, min(behind.share, room))


def _vehicle(recording: Recording, spot: _Spot, time: float, since: float | None) -> dict[str, Any]:
    track, move, share = spot.track, spot.move, spot.share
    moves, states, words = track.moves, track.states, recording.words
    source, target = (
        (moves.source[move], moves.target[move]) if move >= 0 else (track.facts["start"],) * 2
    )
    a, b = recording.nodes[source], recording.nodes[target]
    dx, dy = b["x"] - a["x"], b["y"] - a["y"]
    if a["level"] != b["level"] and share < 1 and moves.lane[move] == NO_LANE:
        share = 0.0 if share < 0.5 else 1.0  # in a lift: at one stop, and then at the other
    row = track.state_at(time)
    shown = {
        "id": track.name,
        "x": round(a["x"] + share * dx, 3),
        "y": round(a["y"] + share * dy, 3),
        "level": (a if share < 0.5 else b)["level"],
        "heading": round(atan2(dy, dx), 3),
        "state": words[states.state[row]] if row >= 0 else "idle",
        "load": track.load_at(time),
    }
    if share == 1:
        shown["node"] = target
    elif moves.lane[move] != NO_LANE:
        shown["lane"] = moves.lane[move]
    if row >= 0:
        shown["place"] = words[states.place[row]]
        if other := words[states.waiting_for[row]]:
            shown["waiting_for"] = other
    if (battery := _battery(track, time)) is not None:
        shown["battery"] = round(battery, 3)
    if since is not None and since < time:
        first, last = bisect_right(moves.arrive, since), bisect_right(moves.arrive, time)
        if last > first:
            is_near = last - first <= MOST_CORNERS
            shown["via"] = moves.target[first:last].tolist() if is_near else None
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
