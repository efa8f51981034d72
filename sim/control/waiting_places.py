"""Where an idle vehicle can wait for work without being in the way."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cache
from heapq import heappop, heappush
from itertools import islice

from agvsim.sim.fleet.parking import Parking
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.traffic.cost_map import CostMap
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.router import Router

LONGEST_DETOUR = 4.0  # seconds, round a waiting vehicle
NODES_TRIED = 12


class WaitingPlaces:
    """Resting places, and stations that lie in a dead end or that others can easily drive round."""

    def __init__(self, router: Router, parking: Parking, vehicles_block: bool) -> None:
        self._router = router
        self._network = router.network
        self._parking = parking
        self._vehicles_block = vehicles_block
        self._is_aside = cache(self._lies_aside)
        self._around = cache(self._nearest_nodes)
        self._entries = cache(self._arcs_into)
        for remembered in self._is_aside, self._around, self._entries:
            router.closures.on_permanent_change.append(remembered.cache_clear)

    def near(self, vehicle: SimVehicle, node: int, taken: Collection[int]) -> int:
        """The nearest to `node`. It may be the resting place that the vehicle holds."""
        setup, names = vehicle.setup, self._network.names
        held = self._parking.held_by(vehicle.name)
        if not self._vehicles_block and held is None:
            return node
        # One that breaks down on a station would close it.
        for spot in () if setup.fleet.failures else self._around(setup.fleet.name, node):
            if spot == held or (
                names[spot] in setup.area.places and self._parking.room_at(spot) > 0
            ):
                return spot
            is_free = spot not in taken and names[spot] in setup.area.core
            if (
                is_free
                and names[spot] not in setup.area.places
                and self._is_aside(setup.fleet.name, spot)
            ):
                return spot
        self._parking.hold(vehicle.name, None)
        place = self._parking.nearest(setup, node, held)
        self._parking.hold(vehicle.name, held)
        return vehicle.rest if place is None else place

    def _nearest_nodes(self, fleet: str, node: int) -> list[int]:
        reached = _by_time(self._router.times(fleet, False), node)
        return [spot for _, spot in islice(reached, NODES_TRIED)]

    def _lies_aside(self, name: str, spot: int) -> bool:
        node, fleet = self._network.nodes[spot], self._router.fleets[name]
        if node.kind != "station":
            return False
        if not self._vehicles_block:
            return True
        entries = self._entries()[spot]
        if any(arc.gated or (arc.length < fleet.length and node.capacity == 1) for arc in entries):
            return False
        for other in self._router.fleets:
            times = self._router.times(other, False)
            for entry in entries:
                onward = {to: times.to(to)[entry.source] for _, to, _ in times.exits[spot]}
                if not _has_way_round(times, entry.source, spot, onward):
                    return False
        return True

    def _arcs_into(self) -> list[list[Arc]]:
        entries: list[list[Arc]] = [[] for _ in self._network.nodes]
        for arc in self._router.closures.arcs:
            entries[arc.target].append(arc)
        return entries


def _has_way_round(times: CostMap, start: int, spot: int, goals: dict[int, float]) -> bool:
    """`goals` are the nodes behind the spot, each with the quickest time from `start`."""
    left = {goal: time + LONGEST_DETOUR for goal, time in goals.items() if time < float("inf")}
    for time, node in _by_time(times, start, spot):
        if not left or time > min(left.values()):
            break
        left.pop(node, None)
    return not left


def _by_time(times: CostMap, start: int, avoided: int = -1) -> Iterator[tuple[float, int]]:
    heap, seen = [(0.0, start)], {avoided}
    while heap:
        time, node = heappop(heap)
        if node not in seen:
            seen.add(node)
            yield time, node
            for _, target, seconds in times.exits[node]:
                heappush(heap, (time + seconds, target))
