"""What an order would take if one vehicle had the plant to itself."""

from __future__ import annotations

from collections.abc import Collection
from functools import cache, cached_property
from itertools import product
from math import ceil, inf
from typing import NamedTuple

from agvsim.scenarios.format.access import AccessNodes
from agvsim.scenarios.format.spec import Fleet, Node, OrderTerms, Spec
from agvsim.scenarios.site.tours import lies_on
from agvsim.sim.trace.production import maker_of
from agvsim.sim.trace.records import OrderRow
from agvsim.sim.traffic.kinematics import cruising_speed
from agvsim.sim.traffic.road_map import RoadMap


class LoneTrip(NamedTuple):
    """One fleet's quickest way to serve an order, with the mean handling times."""

    fleet: Fleet
    origin: str
    destination: str
    loads: int  # with no other order aboard
    loaded_drive: float  # seconds for one load, like the next two
    docking: float  # at both ends
    way_back: float
    handling: float  # seconds for all its units

    @property
    def seconds(self) -> float:
        """From a vehicle that stands at the origin to the last drop."""
        there = self.loads * (self.loaded_drive + self.docking)
        return there + (self.loads - 1) * self.way_back + self.handling


class LoneTrips:
    """The trips of the named `fleets`, by default those that have vehicles."""

    def __init__(self, spec: Spec, fleets: Collection[str] | None = None) -> None:
        self._spec = spec
        self.fleets = [f for f in spec.fleet if (f.count if fleets is None else f.name in fleets)]
        self.between = cache(self._between)

    @cached_property
    def _map(self) -> RoadMap:
        return RoadMap.of(self._spec)

    def drive(self, fleet: Fleet, origin: str, destination: str, loaded: bool = False) -> float:
        """Seconds from standing to standing."""
        seconds = self._map.travel_time(fleet.name, origin, destination, loaded)
        if not fleet.acceleration or origin == destination:
            return seconds
        ramp = cruising_speed(fleet, loaded) / fleet.acceleration
        return seconds + ramp if seconds >= ramp else float(2 * (seconds * ramp) ** 0.5)

    def chargers(self, fleet: Fleet) -> dict[str, int]:
        """Those that the fleet can reach and leave, each with its number of places."""
        starts = set(fleet.start or ())
        return {
            node.id: node.capacity
            for node in self._spec.layout.nodes
            if node.kind == "charger"
            and any(
                self.drive(fleet, start, node.id) + self.drive(fleet, node.id, start) < inf
                for start in starts
            )
        }

    def of_row(self, order: OrderRow) -> list[LoneTrip]:
        # A row lacks the order's `fleet`, but its id leads to the listed order or the stream.
        listed, streams = self._terms
        terms = listed.get(order.id) or listed.get(order.id.rpartition("~")[0])
        terms = terms or streams.get(maker_of(order.id))
        fleet = terms.fleet if terms else self._fleet_in_production(order.id)
        ends = (
            self._access.origins(order.from_ or None),
            self._access.destinations(order.to or None),
        )
        return self.between(*ends, order.quantity, order.splittable, fleet)

    def _fleet_in_production(self, order: str) -> str | None:
        maker = maker_of(order)
        for made in self._spec.products:
            if made.name == maker:
                return made.route[int(order.rpartition(".")[2])].fleet
        return next((it.fleet for it in self._spec.supplies if it.name == maker), None)

    @cached_property
    def _terms(self) -> tuple[dict[str | None, OrderTerms], dict[str | None, OrderTerms]]:
        spec = self._spec
        return {it.id: it for it in spec.orders}, {it.name: it for it in spec.streams}

    def _between(
        self,
        starts: tuple[str | None, ...],
        ends: tuple[str | None, ...],
        quantity: int,
        splittable: bool,
        only_fleet: str | None,
    ) -> list[LoneTrip]:
        """One for each fleet that can serve it. Each end lists its nodes; None is any depot."""
        nodes = self._spec.layout.nodes
        origins, destinations = (
            list(filter(None, named)) or [node.id for node in nodes if node.kind == "depot"]
            for named in (starts, ends)
        )
        trips = []
        for fleet in self.fleets:
            if only_fleet in (None, fleet.name) and (splittable or quantity <= fleet.capacity):
                pairs = [
                    pair
                    for pair in product(origins, destinations)
                    if not fleet.tour or lies_on(fleet.tour, (), *pair)
                ]
                drives = ((self.drive(fleet, a, b, loaded=True), a, b) for a, b in pairs)
                drive, a, b = min(drives, default=(inf, "", ""))
                if drive < inf:
                    trips.append(self._trip(fleet, a, b, quantity, drive))
        return trips

    @cached_property
    def _nodes(self) -> dict[str, Node]:
        return {node.id: node for node in self._spec.layout.nodes}

    @cached_property
    def _access(self) -> AccessNodes:
        return AccessNodes(self._spec.layout)

    def _trip(self, fleet: Fleet, a: str, b: str, quantity: int, drive: float) -> LoneTrip:
        start, end = (self._nodes[name] for name in (a, b))
        docking = sum((node.dock_time or fleet.dock_time).mean for node in (start, end))
        load, unload = start.load_time or fleet.load_time, end.unload_time or fleet.unload_time
        way_back = self.drive(fleet, b, a)
        loads, handling = ceil(quantity / fleet.capacity), quantity * (load.mean + unload.mean)
        return LoneTrip(
            fleet, a, b, loads, drive, docking, way_back if way_back < inf else 0.0, handling
        )
