"""Lets a planner change the trips that are under way."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from agvsim.dispatch.checks import closing_action
from agvsim.dispatch.protocol import Stop, Trip, UnderWay
from agvsim.sim.control.battery_check import BatteryCheck
from agvsim.sim.fleet.mode import ON_TRIP
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.book import OrderBook
from agvsim.sim.orders.visits import visits_of
from agvsim.sim.traffic.router import Router


class Change(NamedTuple):
    """The units of each order that a trip under way gains and loses."""

    vehicle: str
    added: Counter[str]
    withdrawn: Counter[str]


class SecondThoughts:
    """Says which trips can be changed, and changes them. Call `begin` before each decision."""

    def __init__(
        self,
        vehicles: Mapping[str, SimVehicle],
        router: Router,
        book: OrderBook,
        battery_check: BatteryCheck,
    ) -> None:
        self._vehicles = vehicles
        self._router = router
        self._book = book
        self._battery_check = battery_check
        self._shown: dict[str, UnderWay | None] = {}
        self._settled: dict[str, int] = {}  # the number of a trip whose battery allows no change
        self._overdue_by, self._is_barred = -inf, False
        self._now = 0.0
        self._given_at: dict[str, float] = {}  # a trip is changed at most once in an instant

    def begin(self, now: float, overdue_by: float, is_overdue: bool) -> None:
        """Orders released up to `overdue_by` have waited `max_wait`, and nothing may delay them."""
        self._shown.clear()
        self._now, self._overdue_by = now, overdue_by
        self._is_barred = is_overdue or bool(self._router.closures.temporary)

    def note(self, trip: Trip) -> None:
        """It has just been started or changed."""
        self._given_at[trip.vehicle] = self._now

    def under_way(self, name: str) -> UnderWay | None:
        if name not in self._shown:
            self._shown[name] = self._rest_of_trip(self._vehicles[name])
        return self._shown[name]

    def _rest_of_trip(self, vehicle: SimVehicle) -> UnderWay | None:
        if self._is_barred or vehicle.mode is not ON_TRIP or vehicle.is_down:
            return None
        if not vehicle.on_shift or self._settled.get(vehicle.name) == vehicle.trips:
            return None
        if self._given_at.get(vehicle.name) == self._now:
            return None
        if vehicle.battery and vehicle.level() < vehicle.battery.terms.charge_below:
            return None
        tasks = [task for visit in vehicle.visits for task in visit.tasks]
        stops = tuple([task.stop for task in tasks])
        served, orders = self._served(stops), {}
        for record in filter(None, (task.record for task in tasks)):
            order, able = record.order, self._book.able(record)
            if record.ending or vehicle.name not in able or order.time <= self._overdue_by:
                return None
            if served[order.id] != order.quantity or able is not order.vehicles:
                order = replace(order, quantity=served[order.id], vehicles=able)
            orders[order.id] = order
        if not orders:
            return None
        node, time = vehicle.turning_point()
        aboard = {goods: units for goods, units in vehicle.cargo.units.items() if units}
        return UnderWay(self._router.network.names[node], time, stops, orders, aboard)

    def changes_in(self, trips: Sequence[Trip]) -> list[Trip]:
        """The trips that replace others, and differ from them."""
        return [
            trip
            for trip in trips
            if trip.replaces and tuple(trip.stops) != self._old(trip.vehicle).stops
        ]

    def refuse(self, trips: Sequence[Trip]) -> list[str]:
        """A remark for each change that a battery would not last. That trip then stays as it is."""
        remarks = []
        for trip in trips:
            vehicle = self._vehicles[trip.vehicle]
            if not self._battery_check.allows_change(vehicle, trip.stops):
                self._settled[vehicle.name] = vehicle.trips
                remarks.append(f"{vehicle.name} has no charge for a change of its trip")
        return remarks

    def give_back(self, trips: Sequence[Trip], now: float) -> list[Change]:
        """Opens the units that the trips no longer serve. `carry_out` has to follow."""
        changes = []
        for trip in trips:
            before, after = self._served(self._old(trip.vehicle).stops), self._served(trip.stops)
            changes.append(change := Change(trip.vehicle, after - before, before - after))
            staying = self._vehicles[trip.vehicle].cargo.touched.keys() | after.keys()
            for name, units in change.withdrawn.items():
                self._book.give_back(name, units, None if name in staying else trip.vehicle, now)
        return changes

    def carry_out(self, trip: Trip, change: Change, now: float) -> None:
        book, vehicle = self._book, self._vehicles[trip.vehicle]
        for name, units in change.added.items():
            has_share = name in self._old(vehicle.name).orders or name in vehicle.cargo.touched
            book.assign(name, units, None if has_share else vehicle.name, trip.fallback, now)
        fleet, load = vehicle.setup.fleet, vehicle.cargo.units.total()
        vehicle.reroute(visits_of(trip.stops, fleet, self._router.network, book.records, load))

    def _old(self, vehicle: str) -> UnderWay:
        old = self._shown[vehicle]
        assert old
        return old

    def _served(self, stops: Sequence[Stop]) -> Counter[str]:
        served: Counter[str] = Counter()
        for stop in stops:
            if stop.order and stop.action == closing_action(self._book.records[stop.order].order):
                served[stop.order] += int(stop.quantity)
        return served
