"""Holds a planner's trips to what the batteries allow, so that planners need not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from agvsim.dispatch.checks import units_served
from agvsim.dispatch.protocol import Order, Request, Stop, Trip
from agvsim.scenarios.checks.battery import LEAST_CHARGE
from agvsim.sim.control.charging import Charging
from agvsim.sim.energy.estimates import EnergyEstimator, direct_trips
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.book import OrderBook
from agvsim.sim.orders.cargo import workable
from agvsim.sim.traffic.closures import LaneClosures

MOST_CHARGES_FOR_AN_ORDER = 3  # without a trip in between


class BatteryCheck:
    """Looks at each trip before it starts, and shortens or refuses one that the battery cannot
    last.
    """

    def __init__(
        self, closures: LaneClosures, book: OrderBook, energy: EnergyEstimator, charging: Charging
    ) -> None:
        self._closures = closures
        self._book = book
        self._energy = energy
        self._charging = charging
        self._charges: dict[str, Counter[str]] = {}

    def vet(self, request: Request, trip: Trip, vehicle: SimVehicle) -> tuple[Trip | None, str]:
        """The trip, a shorter one or none, and a remark for the log if it is not the trip.

        A vehicle that gets none goes to charge or is barred from the order, so the planner can
        be asked again.
        """
        if not vehicle.battery:
            return trip, ""
        energy, setup = self._energy, self._charging.prospects(vehicle)
        node, level = vehicle.outlook()
        charges = self._charges.pop(vehicle.name, Counter())
        if energy.lasts(setup, node, level, trip.stops):
            return trip, ""
        served = units_served(trip, self._book.open)
        orders = [self._book.open[order.id] for order in request.orders if order.id in served]
        orders += [self._book.open[name] for name in served if all(name != o.id for o in orders)]
        if not orders:
            return trip, ""
        lead = orders[0]
        may_charge = charges[lead.id] < MOST_CHARGES_FOR_AN_ORDER
        chargers = self._charging.in_range(vehicle, energy.starts_for(setup, trip.stops))
        if not chargers or charges[lead.id]:
            for stops in self._shorter(trip, orders, vehicle, level):
                if energy.lasts(setup, node, level, stops):
                    return replace(trip, stops=stops), f"{vehicle.name} has charge for a part only"
            for stops in self._direct(lead, served[lead.id], vehicle, level):
                chargers = chargers or self._charging.in_range(
                    vehicle, energy.starts_for(setup, stops)
                )
        if not chargers and level < vehicle.battery.terms.charge_to - LEAST_CHARGE:
            chargers = list(setup.area.chargers)  # a step towards one that is farther off
        charges[lead.id] += 1
        self._charges[vehicle.name] = charges
        if chargers and may_charge:
            self._charging.require(vehicle, chargers)
            return None, f"{vehicle.name} must charge before {lead.id}"
        # A lane that opens again may bring the order back into range.
        if not self._book.bar(lead.id, vehicle.name) and not self._closures.temporary:
            reason = "no vehicle could get to it with enough charge for its trip"
            self._book.end(self._book.records[lead.id], "unfinished", reason, request.time)
        return None, f"{lead.id} is out of reach for {vehicle.name}"

    def allows_change(self, vehicle: SimVehicle, stops: Sequence[Stop]) -> bool:
        """Whether the battery lasts if these stops replace those of the trip under way."""
        if not vehicle.battery or not stops:
            return True
        setup, load = self._charging.prospects(vehicle), vehicle.cargo.units.total()
        return self._energy.lasts(setup, *vehicle.outlook(), stops, load=load)

    def _shorter(
        self, trip: Trip, orders: list[Order], vehicle: SimVehicle, level: float
    ) -> Iterator[list[Stop]]:
        """The trip without its least urgent orders, one more each time."""
        capacity, book = vehicle.setup.fleet.capacity, self._book
        for size in range(len(orders) - 1, 0, -1):
            kept = {None, *(order.id for order in orders[:size])}
            wanted = (stop for stop in trip.stops if stop.order in kept)
            stops, left = workable(wanted, Counter(), capacity, book.records)
            if not left and units_served(replace(trip, stops=stops), book.open):
                yield stops
        units = units_served(trip, book.open)[orders[0].id]
        yield from self._direct(orders[0], units, vehicle, level)

    def _direct(
        self, order: Order, units: int, vehicle: SimVehicle, level: float
    ) -> Iterator[list[Stop]]:
        """Trips for the order alone, with ever fewer units."""
        setup = vehicle.setup
        units = min(units, setup.fleet.capacity)
        while units:
            trips = direct_trips(setup, order.origin, order.destination, units, order.id)
            yield from sorted(trips, key=lambda stops: self._energy.trip(setup, stops, level))
            units = units // 2 if order.splittable else 0
