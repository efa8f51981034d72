"""The free time windows between the reservations of a node, a lane, a lift or a zone."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import TypeVar

from agvsim.sim.traffic.network import Arc, Cabin
from agvsim.sim.traffic.reserve.reservations import Hold, ReservedStep

Reservation = TypeVar("Reservation", ReservedStep, Hold)
# For each zone that a vehicle is in: the zone, the queue, and the end of the window.
Held = tuple[tuple[int, list[Hold], float], ...]


def windows(
    slots: list[list[Reservation]], soonest: float, latest: float
) -> list[tuple[list[Reservation] | None, float, float]]:
    """Each way to get onto a node between two times: (slot, arrival, end of the window)."""
    if not slots:
        return [(None, soonest, inf)]
    found: list[tuple[list[Reservation] | None, float, float]] = []
    for slot in slots:
        arrive = soonest
        for reserved in slot:
            if arrive < reserved.arrive:
                found.append((slot, arrive, reserved.arrive))
            if reserved.clear > arrive:
                arrive = reserved.clear
                if arrive > latest or arrive == inf:
                    break
        else:
            found.append((slot, arrive, inf))
            if arrive == soonest:
                break  # no other slot can do better
    return found


def passages(
    lane: list[ReservedStep], arc: Arc, leave: float, until: float, travel: float
) -> list[tuple[float, float, float]]:
    """Each place in a lane's queue that is open: (entry, soonest exit, latest exit)."""
    found = []
    size, room = len(lane), arc.room
    for position in range(size + 1):
        enter, soonest, latest = leave, 0.0, inf
        if position:
            ahead = lane[position - 1]
            soonest = ahead.arrive
            free = ahead.enter if ahead.arc is arc else soonest
            if position >= room and lane[position - room].arrive > free:
                free = lane[position - room].arrive
            if free > enter:
                enter = free
        if enter >= until:
            break
        if position < size:
            behind = lane[position]
            if behind.enter < enter:
                continue
            latest = behind.arrive if behind.arc is arc else behind.enter
            if position + room <= size and lane[position + room - 1].enter < latest:
                latest = lane[position + room - 1].enter
            # Each vehicle behind gets one more ahead of it, and must still fit in.
            if 1 < room <= size and any(
                lane[i].enter < lane[i + 1 - room].arrive
                for i in range(max(position, room - 1), min(size, position + room - 1))
            ):
                continue
        if enter + travel > soonest:
            soonest = enter + travel
        if soonest <= latest:
            found.append((enter, soonest, latest))
    return found


def rides(
    reserved: list[ReservedStep],
    arc: Arc,
    cabin: Cabin,
    leave: float,
    travel: float,
    own: tuple[float, int] | None,
) -> list[tuple[float, float, float]]:
    """Like `passages`, for a lift. `own` is when and where this route has left the cabin."""
    found = []
    free, stop = 0.0, cabin.first_stop
    for behind in (*reserved, None):
        called = leave if leave > free else free
        if behind is None or called + travel <= behind.enter:
            left_at = own[1] if own and own[0] >= free else stop
            enter, latest = called + cabin.travel(left_at, arc.source), inf
            if behind and behind.arc:
                # The cabin does not turn round once it is on its way, and must get there in time.
                landing = behind.arc.source
                fetch = max(cabin.travel(stop, landing), cabin.travel(arc.target, landing))
                latest = behind.enter - fetch
            if enter + travel <= latest:
                found.append((enter, enter + travel, latest))
        if behind:
            free, stop = behind.arrive, behind.node
    return found


def zone_windows(
    queues: list[list[list[Hold]]], zones: Sequence[int], held: Held, soonest: float, latest: float
) -> list[tuple[Held, float, float]]:
    """Each way into all of `zones` between two times: (places, entry, end of the window)."""
    found: list[tuple[Held, float, float]] = [((), soonest, inf)]
    for zone in zones:
        kept = next((place for place in held if place[0] == zone), None)
        found = [
            ((*places, (zone, queue, closes)), entry, min(end, closes))
            for places, first, end in found
            for queue, entry, closes in (
                [(kept[1], first, kept[2])] if kept else windows(queues[zone], first, latest)
            )
            if queue is not None and entry < min(end, closes)
        ]
    return found
