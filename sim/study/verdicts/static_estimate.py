"""A fleet's size without a simulation: the work in an hour, over a vehicle's hour."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import chain, product
from math import ceil, inf
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from agvsim.scenarios.format.spec import Fleet, Spec
from agvsim.scenarios.loading.load import Scenario
from agvsim.scenarios.units import HOUR
from agvsim.sim.orders.demand import Release, sources
from agvsim.sim.traffic.kinematics import cruising_speed
from agvsim.sim.traffic.road_map import RoadMap

ENOUGH_ORDERS = 20_000
MOST_DAYS = 50


class _Trip(NamedTuple):
    """One order's work, by the fleet that would serve it."""

    hour: int
    fleet: Fleet
    origin: str
    destination: str
    loads: int  # with no other order aboard
    share: float  # of a full load
    moving: float  # seconds for one trip: the loaded drive, and docking at both ends
    handling: float  # seconds for all its units


def static_estimate(scenario: Scenario) -> dict[str, Any] | None:
    """None if the orders do not spread over time, as then there is no work per hour."""
    spec, roads = scenario.spec, _Roads(scenario.spec)
    trips: list[_Trip] = []
    days = 0
    while days < MOST_DAYS and len(trips) < ENOUGH_ORDERS:
        day = list(chain(*sources(spec.model_copy(update={"seed": spec.seed + days}))))
        trips += filter(None, map(roads.trip, day))
        if not days:
            times = [release.time for release in day] or [0.0]
            seconds = max(spec.duration or 0.0, max(times) - min(times))
        days += 1
    if not trips or not seconds:
        return None
    # Each empty drive starts where some other order ended, as under first come, first served.
    earlier = (trips[at] for at in np.random.default_rng(0).permutation(len(trips)))
    by_hour: Counter[int] = Counter()
    work = shared = 0.0
    for trip, before in zip(trips, earlier, strict=True):
        again = roads.drive(trip.fleet, trip.destination, trip.origin)
        empty = roads.drive(trip.fleet, before.destination, trip.origin)
        again = 0.0 if again == inf else again
        empty = again if empty == inf else empty
        alone = empty + trip.loads * trip.moving + (trip.loads - 1) * again + trip.handling
        by_hour[trip.hour] += round(alone)
        work += alone
        shared += trip.share * (empty + trip.moving) + trip.handling
    available = fmean(_availability(trip.fleet) for trip in trips)
    vehicles = work / (days * seconds) / available
    return {
        "orders_per_hour": round(len(trips) * HOUR / (days * seconds), 3),
        "seconds_per_order": round(work / len(trips), 3),
        "availability": round(available, 3),
        "vehicles": round(vehicles, 3),
        "busiest_hour": round(max(vehicles, max(by_hour.values()) / (days * HOUR) / available), 3),
        "with_full_loads": round(min(vehicles, shared / (days * seconds) / available), 3),
    }


def _availability(fleet: Fleet) -> float:
    """The share of its time that a vehicle at full stretch can work."""
    share = 1.0
    if battery := fleet.battery:
        share *= battery.refill_power / (battery.refill_power + battery.drive_power)
    if failures := fleet.failures:
        share *= failures.mtbf / (failures.mtbf + failures.mttr.mean)
    return share


class _Roads:
    def __init__(self, spec: Spec) -> None:
        self._map = RoadMap.of(spec)
        self._nodes = {node.id: node for node in spec.layout.nodes}
        self._depots = [node.id for node in spec.layout.nodes if node.kind == "depot"]
        self._fleets = sorted((f for f in spec.fleet if f.count), key=lambda fleet: -fleet.count)

    def drive(self, fleet: Fleet, origin: str, destination: str, loaded: bool = False) -> float:
        seconds = self._map.travel_time(fleet.name, origin, destination, loaded)
        if not fleet.acceleration or origin == destination:
            return seconds
        ramp = cruising_speed(fleet, loaded) / fleet.acceleration
        return seconds + ramp if seconds >= ramp else float(2 * (seconds * ramp) ** 0.5)

    def trip(self, order: Release) -> _Trip | None:
        """By the largest fleet that can serve it. None if none can."""
        for fleet in self._able(order):
            origins, destinations = order.choice or ([order.origin], [order.destination])
            ends = product(self._places(origins), self._places(destinations))
            options = ((self.drive(fleet, a, b, loaded=True), a, b) for a, b in ends)
            loaded, origin, destination = min(options, default=(inf, "", ""))
            if loaded < inf:
                start, end = self._nodes[origin], self._nodes[destination]
                docking = sum((node.dock_time or fleet.dock_time).mean for node in (start, end))
                load, unload = (
                    start.load_time or fleet.load_time,
                    end.unload_time or fleet.unload_time,
                )
                share = order.quantity / fleet.capacity
                handling = order.quantity * (load.mean + unload.mean)
                hour = int(order.time // HOUR)
                return _Trip(
                    hour, fleet, origin, destination, ceil(share), share, loaded + docking, handling
                )
        return None

    def _able(self, order: Release) -> Iterable[Fleet]:
        for fleet in self._fleets:
            fits = order.terms.splittable or order.quantity <= fleet.capacity
            if fits and order.terms.fleet in (None, fleet.name):
                yield fleet

    def _places(self, named: Iterable[str | None]) -> list[str]:
        return list(filter(None, named)) or self._depots
