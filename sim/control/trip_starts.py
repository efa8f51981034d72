"""From the trips that a planner has chosen to vehicles that are on their way."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from agvsim.dispatch.checks import units_served
from agvsim.dispatch.protocol import Request, Trip
from agvsim.sim.control.battery_check import BatteryCheck
from agvsim.sim.control.charging import Charging
from agvsim.sim.control.trip_changes import TripChanges
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.book import OrderBook
from agvsim.sim.orders.visits import visits_of
from agvsim.sim.traffic.router import Router


@dataclass(eq=False)
class TripStarter:
    """Holds trips to what planners need not know of, closures and batteries, and starts them."""

    vehicles: Mapping[str, SimVehicle]
    router: Router
    book: OrderBook
    charging: Charging
    battery_check: BatteryCheck
    trip_changes: TripChanges

    def feasible(self, request: Request, trips: list[Trip]) -> tuple[list[Trip], list[str]]:
        """The trips as they can be driven, and a remark for each that a battery has changed."""
        if self.router.closures.temporary:
            reachable = self.trip_changes.reachable
            trips = [replace(t, stops=reachable(self.vehicles[t.vehicle], t.stops)) for t in trips]
        verdicts = [self.battery_check.vet(request, t, self.vehicles[t.vehicle]) for t in trips]
        if remarks := [remark for _, remark in verdicts if remark]:
            trips = [trip for trip, _ in verdicts if trip]
        return trips, remarks

    def start(self, trip: Trip, now: float) -> None:
        """This is where orders are assigned to a vehicle."""
        book, vehicle = self.book, self.vehicles[trip.vehicle]
        for order, units in units_served(trip, book.open).items():
            book.assign(order, units, trip.vehicle, trip.fallback, now)
        self.charging.withdraw(vehicle)
        fleet, network = vehicle.setup.fleet, self.router.network
        vehicle.start_trip(visits_of(trip.stops, fleet, network, book.records))
