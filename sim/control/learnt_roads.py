"""The layout as planners see it, with the waits that the run has shown so far."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cache, lru_cache
from math import inf

from agvsim.sim.control.node_queues import NodeQueues
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.traffic.road_map import RoadMap
from agvsim.sim.traffic.router import Router

# A mean of waits begins with so many legs without one, so that one bad leg says little.
DOUBT_OF_PLACES, DOUBT_OF_LEGS = 4, 8
LEGS_REMEMBERED = 60
MOST_LEGS_UNHEEDED = 200  # before the remembered times are worked out anew


class LearntRoads(RoadMap):
    """The `Roads` of the planners' protocol. Call `refresh` before each decision.

    It learns from the rows of finished trips, and only once a planner has asked for a `leg_time`.
    """

    def __init__(self, router: Router, now: Callable[[], float], queues: NodeQueues) -> None:
        super().__init__(router, now)
        self._queues = queues
        self.stop_times = cache(super().stop_times)  # type: ignore[method-assign]
        self._means: dict[Hashable, tuple[float, int]] = {}
        self._waited = self._driven = 0.0  # seconds, fading
        self._starts: dict[SimVehicle, tuple[str, float, int, int]] = {}
        self._legs = self._unheeded = 0
        self._is_asked = self._has_read_routes = False
        self.leg_time = lru_cache(1 << 17)(self._estimate)
        self._closures.on_change.append(self.leg_time.cache_clear)
        self._closures.on_permanent_change.append(self.leg_time.cache_clear)

    def refresh(self) -> None:
        self._has_read_routes = False
        if self._closures.temporary or self._unheeded > min(self._legs / 5, MOST_LEGS_UNHEEDED):
            self.leg_time.cache_clear()
            self._unheeded = 0
        if self._closures.temporary:
            self._starts.clear()

    def queue_time(
        self,
        fleet: str,
        node: str,
        stay: tuple[float, float],
        others: Sequence[tuple[float, float]] = (),
    ) -> float:
        if not self._has_read_routes:
            self._queues.read_routes()
            self._has_read_routes = True
        return self._queues.first_gap(fleet, node, stay[0], stay[1] - stay[0], others) - stay[0]

    def sets_off(self, vehicle: SimVehicle, node: str, time: float) -> None:
        """It begins a trip from there, or a changed one."""
        if self._is_asked and not self._closures.temporary:
            rows = vehicle.recorder
            self._starts[vehicle] = node, time, len(rows.handling), len(rows.failures)

    def came_free(self, vehicle: SimVehicle) -> None:
        if (start := self._starts.pop(vehicle, None)) is None:
            return
        (node, time, first, failures), load = start, 0
        if len(vehicle.recorder.failures) > failures:
            return
        for row in vehicle.recorder.handling.since(first):
            if row.node != node and row.start >= time:
                loaded = load > 0 or row.action == "drop"
                self._learn(vehicle.setup.fleet.name, node, row.node, loaded, row.start - time)
            node, time = row.node, row.end
            load += row.quantity if row.action == "pick" else -row.quantity

    def _learn(self, fleet: str, origin: str, destination: str, loaded: bool, took: float) -> None:
        drive = self.travel_time(fleet, origin, destination, loaded)
        if drive == inf:
            return
        wait = took - drive - self.stop_times(fleet, destination)[0]
        fading = 1 - 1 / (4 * LEGS_REMEMBERED)
        self._waited, self._driven = fading * self._waited + wait, fading * self._driven + drive
        self._legs += 1
        self._unheeded += 1
        wait -= drive * self._share_waited()
        for key, doubt in self._causes(origin, destination):
            mean, seen = self._means.get(key, (0.0, doubt))
            seen = min(seen + 1, LEGS_REMEMBERED)
            self._means[key] = mean + (wait - mean) / seen, seen
            wait -= self._means[key][0]

    def _share_waited(self) -> float:
        """Of the driving time, on lanes anywhere."""
        return self._waited / self._driven * self._legs / (self._legs + 20) if self._driven else 0.0

    def _causes(self, origin: str, destination: str) -> list[tuple[Hashable, int]]:
        """What may explain a leg's wait: its lift, its end, its start, and then its own lanes."""
        causes: list[tuple[Hashable, int]] = [
            ((None, destination), DOUBT_OF_PLACES),
            ((origin, None), DOUBT_OF_LEGS),
            ((origin, destination), DOUBT_OF_LEGS),
        ]
        nodes, index = self.network.nodes, self._index
        levels = nodes[index[origin]].level, nodes[index[destination]].level
        return causes if levels[0] == levels[1] else [(levels, DOUBT_OF_PLACES), *causes]

    def _estimate(self, fleet: str, origin: str, destination: str, loaded: bool) -> float:
        self._is_asked = True
        if origin == destination:
            return 0.0
        drive, means = self.travel_time(fleet, origin, destination, loaded), self._means
        if drive == inf:
            return inf
        wait = drive * self._share_waited()
        for key, _ in self._causes(origin, destination):
            if key in means:
                wait += means[key][0]
        return drive + max(0.0, wait + self.stop_times(fleet, destination)[0])
