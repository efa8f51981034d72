"""Several loads a trip, by cheapest insertion."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, islice

from agvsim.dispatch.backlog import takeable
from agvsim.dispatch.hauls import Haul, hauls_for
from agvsim.dispatch.protocol import Order, Plan, Request, Stop, Trip, Vehicle

MOST_CANDIDATES = 60
MOST_JOBS_A_TRIP = 40
# In vehicle loads. A trip is binding, so a longer one would keep work from vehicles that come free.
MOST_LOADS_A_TRIP = 2


class Insertion:
    """The oldest order gets the nearest vehicle, which takes along what it cheaply can."""

    def plan(self, request: Request) -> Plan:
        trips = insertion_trips(request, takeable(request), request.idle)
        reason = (
            "oldest order, nearest vehicle, cheapest insertion; scores are seconds to the pickup"
        )
        return Plan(trips, reason=reason)


def insertion_trips(
    request: Request, orders: Sequence[Order], vehicles: Sequence[Vehicle], most: float = math.inf
) -> list[Trip]:
    """Up to `most` trips, one a vehicle. The first order that can be served is on the first."""
    idle = {vehicle.id: vehicle for vehicle in vehicles}
    hauls = hauls_for(request, orders[: MOST_CANDIDATES + 4 * len(vehicles)], vehicles)
    trips: list[Trip] = []
    for seed in hauls:
        while seed.quantity and len(trips) < most:
            times = {
                vehicle.id: request.time_to(vehicle, seed.ends(request, vehicle)[0])
                for vehicle in filter(seed.suits, idle.values())
            }
            if not times:
                break
            vehicle = idle.pop(min(times, key=times.__getitem__))
            route = _Route(request, vehicle, seed)
            route.fill(hauls, list(idle.values()))
            trips.append(Trip(vehicle.id, route.stops, scores=times))
    return trips


@dataclass(frozen=True)
class _Option:
    added_time: float
    pick_before: int
    drop_before: int
    origin: str
    destination: str
    units: int


class _Route:
    """A trip under construction. It is never empty on the way, so it stays one trip."""

    def __init__(self, request: Request, vehicle: Vehicle, seed: Haul) -> None:
        self._request = request
        self._vehicle = vehicle
        self._time = cache(self._time_between)
        units = min(seed.quantity, vehicle.capacity)
        seed.quantity -= units
        self.stops: list[Stop] = list(seed.stops(*seed.ends(request, vehicle), units))

    def _time_between(self, origin: str, destination: str) -> float:
        if origin == destination:
            return 0.0
        vehicle = self._vehicle
        return self._request.travel_time(vehicle, origin, destination) + vehicle.dock_time

    def fill(self, hauls: Sequence[Haul], others: Sequence[Vehicle]) -> None:
        """Add the haul that saves the largest share of a trip of its own, again and again."""
        if self._vehicle.capacity == 1:
            return
        suited = (haul for haul in hauls if haul.quantity and haul.suits(self._vehicle))
        alone = {haul: self._time_alone(haul, others) for haul in islice(suited, MOST_CANDIDATES)}
        allowance = MOST_LOADS_A_TRIP * self._vehicle.capacity - self.stops[0].quantity
        for _ in range(MOST_JOBS_A_TRIP - 1):
            signed = (s.quantity if s.action == "pick" else -s.quantity for s in self.stops)
            loads = list(accumulate(signed, initial=0))  # before each stop, and at the end
            offers = []
            for haul, time in alone.items():
                if (option := self._best_option(haul, loads)) and option.units <= allowance:
                    worth = time * option.units / min(haul.quantity, self._vehicle.capacity)
                    if option.added_time < worth:
                        offers.append(((-haul.priority, option.added_time / worth), haul, option))
            if not offers:
                return
            _rank, haul, option = min(offers, key=lambda offer: offer[0])
            pick, drop = haul.stops(option.origin, option.destination, option.units)
            self.stops.insert(option.drop_before, drop)
            self.stops.insert(option.pick_before, pick)
            haul.quantity -= option.units
            allowance -= option.units
            del alone[haul]

    def _time_alone(self, haul: Haul, others: Sequence[Vehicle]) -> float:
        """Of a separate trip: by another idle vehicle, or by this one afterwards."""
        request = self._request

        def by(vehicle: Vehicle) -> float:
            origin, destination = haul.ends(request, vehicle)  # each has its own handiest depot
            approach = request.time_to(vehicle, origin) + vehicle.dock_time
            return approach + self._time(origin, destination)

        origin, destination = haul.ends(request, self._vehicle)
        afterwards = self._time(self.stops[-1].node, origin) + self._time(origin, destination)
        return min(map(by, filter(haul.suits, others)), default=afterwards)

    def _best_option(self, haul: Haul, loads: list[int]) -> _Option | None:
        vehicle = self._vehicle
        origins = [haul.giver.origin] if haul.giver.origin else vehicle.depots
        destinations = [haul.taker.destination] if haul.taker.destination else vehicle.depots
        whole = min(haul.quantity, vehicle.capacity)
        room = vehicle.capacity - max(loads)
        sizes = [whole, room] if haul.splittable and 0 < room < whole else [whole]
        options = (
            self._cheapest_positions(origin, destination, units, loads)
            for units in sizes
            for origin in origins
            for destination in destinations
        )
        return min(filter(None, options), key=lambda o: o.added_time / o.units, default=None)

    def _limits(self, origin: str, destination: str) -> tuple[int, int]:
        """The last gap for a pickup, and the first for a drop.

        Depots load before all drops and unload after all pickups. Calling at one in between
        would make one trip of two, and keep loads riding.
        """
        depots, stops = self._vehicle.depots, list(enumerate(self.stops))
        drops = (
            i for i, s in stops if s.action == "drop" and (origin in depots or s.node in depots)
        )
        picks = (
            i
            for i, s in stops
            if s.action == "pick" and (destination in depots or s.node in depots)
        )
        return next(drops, len(stops)), max(picks, default=-1) + 1

    def _cheapest_positions(
        self, origin: str, destination: str, units: int, loads: list[int]
    ) -> _Option | None:
        """One sweep over the gaps between stops, keeping the cheapest pickup so far."""
        time, stops = self._time, self.stops
        last_pick, first_drop = self._limits(origin, destination)
        best = math.inf, 0, 0
        pick_cost, pick_gap = math.inf, 0
        before = self._vehicle.node
        for gap, load in enumerate(loads):
            after = stops[gap].node if gap < len(stops) else None
            if load + units > self._vehicle.capacity:
                pick_cost = math.inf
            else:
                skipped = time(before, after) if after else 0.0
                onward = (time(destination, after) if after else 0.0) - skipped
                if gap >= first_drop:
                    apart = pick_cost + time(before, destination) + onward
                    best = min(best, (apart, pick_gap, gap))
                if after and gap <= last_pick:
                    if load and gap >= first_drop:
                        both = time(before, origin) + time(origin, destination) + onward
                        best = min(best, (both, gap, gap))
                    detour = time(before, origin) + time(origin, after) - skipped
                    if detour < pick_cost:
                        pick_cost, pick_gap = detour, gap
            before = after or before
        return _Option(*best, origin, destination, units) if best[0] < math.inf else None
