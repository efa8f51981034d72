"""Estimates how long a vehicle would have to queue for a node, without searching for a route."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from math import inf

from agvsim.sim.fleet.mode import IDLE
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.router import Router


class NodeQueues:
    """The stays that vehicles have planned on each node. Call `read_routes` before asking."""

    def __init__(self, router: Router, vehicles: Mapping[str, SimVehicle], block: bool) -> None:
        self._router = router
        self._network = router.network
        self._vehicles = vehicles
        self._block = block
        self._stays: defaultdict[int, list[tuple[float, float]]] = defaultdict(list)
        self._mouth = cache(self._mouth_of_spur)

    def read_routes(self) -> None:
        self._stays.clear()
        for vehicle in self._vehicles.values():
            for stop in () if vehicle.mode is IDLE else vehicle.stops():  # an idle one makes way
                self._stays[stop.node].append((stop.arrive, stop.ready))

    def expect(self, node: str, since: float, until: float) -> None:
        """A stay of a trip that has no route yet."""
        self._stays[self._network.index[node]].append((since, until))

    def first_gap(
        self,
        fleet: str,
        node: str,
        arrival: float,
        seconds: float,
        others: Sequence[tuple[float, float]] = (),
    ) -> float:
        """When a stay of that many seconds can begin."""
        network, number = self._network, self._network.index[node]
        if not self._block or not (stays := [*self._stays[number], *others]):
            return arrival
        # In a dead end, one vehicle must drive out before the next can drive in.
        room, times = network.nodes[number].capacity, self._router.times(fleet, False)
        mouth = self._mouth(number) if room == 1 else number
        change = times.to(mouth)[number] + times.to(number)[mouth]
        change = change if change < inf else 0.0  # this fleet may not drive all of the spur
        taken = [(since - change, until + change) for since, until in stays]
        return next(
            start
            for start in (arrival, *sorted(until for _, until in taken if until > arrival))
            if sum(since <= start + seconds and start < until for since, until in taken) < room
        )

    def _mouth_of_spur(self, node: int) -> int:
        """Where the single lanes that lead only to `node` begin. Without any, the node itself."""
        previous = None
        while len(onward := [it for it in self._exits[node] if it.target != previous]) == 1:
            [arc] = onward
            back = (it for it in self._exits[arc.target] if it.target == node)
            if arc.cabin or all(it.track != arc.track for it in back):
                break
            previous, node = node, arc.target
        return node

    @cached_property
    def _exits(self) -> list[list[Arc]]:
        exits: list[list[Arc]] = [[] for _ in self._network.nodes]
        for arc in self._router.closures.arcs:
            exits[arc.source].append(arc)
        return exits
