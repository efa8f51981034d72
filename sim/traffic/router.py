"""Each fleet's quickest and shortest ways over the lanes that are open, without traffic."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache

from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.clearance import Conflict
from agvsim.sim.ticks import TICK, ticks
from agvsim.sim.traffic.closures import LaneClosures
from agvsim.sim.traffic.cost_map import LARGE_LAYOUT, CostMap, RestrictedCostMap
from agvsim.sim.traffic.kinematics import cruising_speed
from agvsim.sim.traffic.network import Arc, Network
from agvsim.sim.traffic.steering import Steering


class Router:
    """Hands out cost maps, and forgets those that a closure makes wrong.

    `times(fleet, loaded)` is in seconds at cruising speed, and `lengths(fleet)` in metres. Both
    leave out permanent closures only.
    """

    def __init__(self, spec: Spec, conflicts: Sequence[Conflict] = ()) -> None:
        self.network = Network(spec, conflicts)
        self.closures = LaneClosures(spec, self.network)
        self.fleets = {fleet.name: fleet for fleet in spec.fleet}
        self.times = cache(self._times)
        self.lengths = cache(self._lengths)
        self._cost_map = cache(self._new_cost_map)
        self._detours = cache(self._new_detours)
        # Then the quickest way is the shortest.
        self._is_large_and_even = len(self.network.nodes) >= LARGE_LAYOUT and all(
            arc.limit == math.inf and not arc.delay and arc.loads == "any"
            for arc in self.network.arcs
        )
        self._steering = cache(Steering)
        self._turns_everywhere = all(node.turning for node in spec.layout.nodes)
        for remembered in self._cost_map, self.times, self.lengths:
            self.closures.on_permanent_change.append(remembered.cache_clear)
        self.closures.on_change.append(self._detours.cache_clear)

    def distance(self, fleet: str, origin: int, destination: int) -> float:
        """As `lengths` has it. On a large layout, a table for each goal is worth saving."""
        if not self._is_large_and_even:
            return self.lengths(fleet).to(destination)[origin]
        times = self.times(fleet, False)
        if times.to(destination)[origin] == math.inf:
            return math.inf
        return sum([arc.length for arc in times.path(origin, destination)], 0.0)

    def steering(self, fleet: str, turns_anywhere: bool = False) -> Steering | None:
        """None if the way that a vehicle faces never matters."""
        own = self.fleets[fleet]
        if not own.turn_time and (turns_anywhere or self._turns_everywhere):
            return None
        return self._steering(own.turn_time, own.reverse_speed, turns_anywhere)

    def detours(self, fleet: str, loaded: bool = False, at: float = 0.0) -> CostMap:
        """Like `times`, without the arcs that are closed now and still will be `at` that time."""
        return (
            self._detours(fleet, loaded, at)
            if self.closures.temporary
            else self.times(fleet, loaded)
        )

    def _new_detours(self, fleet: str, loaded: bool, at: float) -> CostMap:
        closed = self.closures.temporary
        arcs = tuple(arc for arc in self._allowed(fleet) if closed.get(arc, 0.0) <= at)
        return self._by_load(arcs, fleet, loaded, self._new_cost_map)

    def opening(self, fleet: str, origin: int, destination: int) -> float:
        """When a closure that leaves no way round ends, or 0 if there is none."""
        for time in 0.0, *sorted(set(self.closures.temporary.values())):
            if self.detours(fleet, False, time).to(destination)[origin] < math.inf:
                return time
        return 0.0

    def _allowed(self, fleet: str) -> tuple[Arc, ...]:
        return tuple(arc for arc in self.closures.arcs if not arc.fleets or fleet in arc.fleets)

    def _new_cost_map(self, arcs: tuple[Arc, ...], speed: float, in_metres: bool) -> CostMap:
        """Fleets that are alike share it. A delay counts as the metres that it costs at `speed`."""
        if in_metres:
            return CostMap(
                len(self.network.nodes), {arc: arc.length + arc.delay * speed for arc in arcs}
            )
        times = {a: max(TICK, ticks(a.length / min(speed, a.limit)) + a.delay) for a in arcs}
        return CostMap(len(self.network.nodes), times)

    def _lengths(self, fleet: str) -> CostMap:
        arcs = self._allowed(fleet)
        speed = self.fleets[fleet].speed if any(arc.delay for arc in arcs) else 0.0
        return self._cost_map(arcs, speed, True)

    def _times(self, fleet: str, loaded: bool) -> CostMap:
        return self._by_load(self._allowed(fleet), fleet, loaded, self._cost_map)

    def _by_load(
        self, arcs: tuple[Arc, ...], fleet: str, loaded: bool, make: Callable[..., CostMap]
    ) -> CostMap:
        speed, barred = cruising_speed(self.fleets[fleet], loaded), "empty" if loaded else "loaded"
        permitted = tuple(arc for arc in arcs if arc.loads != barred)
        if len(permitted) == len(arcs):
            return make(arcs, speed, False)
        return RestrictedCostMap(make(permitted, speed, False), make(arcs, speed, False))
