"""The ways in which a load can join a tour."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from agvsim.dispatch.auto.trips import Call, Tour

MOST_CALLS_A_TOUR = 24
POSITIONS_TRIED = 4
POSITIONS_OFFERED = 2


def joined(
    host: Tour, start: str, alone: Tour, longest: float, splitting: bool
) -> Iterator[tuple[Tour, int]]:
    """The host with the load of `alone` on its shortest detours below `longest`, and its units.

    The host's vehicle comes from `start`.
    """
    if len(host.calls) >= MOST_CALLS_A_TOUR or host.ready or alone.ready:
        return
    own, load = alone.calls, alone.calls[0].load
    if own[0].goods == "out" and (room := host.travel.capacity - host.aboard) < load.units:
        if not room or not splitting:
            return
        own = (load := load.part(room)).calls()
    offered, fitting = 0, (0, (0, 0))
    key = load.order.id, 1 if splitting else load.units
    if key not in host.detours:
        host.detours[key] = _shortest_detours(host, start if host.is_pinned else None, own, key[1])
    for seconds, first, last in host.detours[key]:
        if seconds >= longest:
            break
        gaps = first, last
        tour = _with(host, own, gaps)
        if tour.room >= 0:
            yield tour, load.units
            if (offered := offered + 1) == POSITIONS_OFFERED:
                return
        fitting = max(fitting, (load.units + tour.room, gaps))
    units, gaps = fitting
    if splitting and units and not offered:
        tour = _with(host, load.part(units).calls(), gaps)
        if tour.room >= 0:
            yield tour, units


def _with(host: Tour, own: list[Call], gaps: tuple[int, int]) -> Tour:
    calls, (first, last) = host.calls, gaps
    return host.travel.tour([*calls[:first], own[0], *calls[first:last], *own[1:], *calls[last:]])


def _shortest_detours(
    host: Tour, start: str | None, own: list[Call], units: int
) -> list[tuple[float, int, int]]:
    """Their seconds, and the gaps among the host's calls for the load's first call and its last."""
    calls, travel = host.calls, host.travel
    drive, first, last = travel.drive, own[0].node, own[-1].node
    nodes = [call.node for call in calls]
    depot = travel.to_depot(nodes[0])[1] if host.from_depot or own[0].goods == "out" else start
    gaps = list(pairwise([depot, *nodes, host.end if host.end != nodes[-1] else None]))

    def detour(gap: int, enter: str, leave: str) -> float:
        before, after = gaps[gap]
        if before and after:
            return (
                drive(before, enter, True) + drive(leave, after, True) - drive(before, after, True)
            )
        # A new first call saves some of the approach, which is not known here.
        return drive(before, enter, True) if before else drive(leave, after, True) / 2

    if len(own) == 1:
        options = [(detour(gap, first, first), gap, gap) for gap in range(len(gaps))]
    else:
        options, aboard, pickup = [], host.aboard, (inf, 0)
        for gap in range(len(gaps)):
            if aboard + units <= travel.capacity:
                if pickup[0] < inf:
                    options.append((pickup[0] + detour(gap, last, last), pickup[1], gap))
                if aboard:
                    options.append((detour(gap, first, last) + drive(first, last, True), gap, gap))
                pickup = min(pickup, (detour(gap, first, first), gap))
            else:
                pickup = inf, 0
            aboard += calls[gap].units if gap < len(calls) else 0
    return sorted(options)[:POSITIONS_TRIED]
