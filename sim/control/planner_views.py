"""What a planner is told of the vehicles and the orders."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from math import inf

from agvsim.dispatch import protocol
from agvsim.scenarios.site.service_areas import VehicleSetup
from agvsim.sim.control.charging import Charging
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.traffic.network import Network

# An order behind a closed lane is offered this many seconds sooner than the drive needs.
LEAD = 60.0
# The logbook of a vehicle at rest may trail by so many seconds. Watchers see no further than it.
LONGEST_LAG = 120.0


class PlannerViews:
    def __init__(self, network: Network, charging: Charging) -> None:
        self._network = network
        self._charging = charging
        self._latest: dict[SimVehicle, tuple[VehicleSetup, protocol.Vehicle]] = {}

    def vehicles(self, vehicles: Iterable[SimVehicle], now: float) -> dict[str, protocol.Vehicle]:
        """Those that will never work again are left out."""
        self._network.now = now
        full = self._charging.forecast()
        return {
            vehicle.name: self._vehicle(vehicle, now, full)
            for vehicle in vehicles
            if vehicle.setup.area.core and (vehicle.on_shift or vehicle.shifts.next_on(now) < inf)
        }

    def _vehicle(
        self, vehicle: SimVehicle, now: float, full: Mapping[SimVehicle, tuple[int, float]]
    ) -> protocol.Vehicle:
        setup, battery = vehicle.setup, vehicle.battery
        if vehicle.on_trip and vehicle.itinerary:
            step = vehicle.itinerary[-1][1]
            idle, node, free_at = False, step.node, step.ready
            if battery:
                vehicle.catch_up()
        else:
            idle, logbook = vehicle.idle, vehicle.logbook
            step = logbook.current
            is_up_to_date = logbook.written >= step.arrive and logbook.written >= now - LONGEST_LAG
            if step.next or battery or not is_up_to_date:
                step = vehicle.bound_to() if vehicle.on_shift else vehicle.route()[-1]
            node, free_at = step.node, step.arrive
            if vehicle.needs_charger and vehicle in full:
                node, free_at = full[vehicle]
            free_at = now if free_at < now else free_at
            free_at = vehicle.down_until if free_at < vehicle.down_until else free_at
        if not idle and setup.fleet.shifts:
            vehicle.catch_up()
            free_at = on_shift if (on_shift := vehicle.shifts.next_on(free_at)) < inf else free_at
        known, view = self._latest.get(vehicle) or (None, None)
        place = self._network.names[node]
        if known is not setup or view is None:
            view = self._first_view(setup)
        elif (
            vehicle.on_trip
            and not view.idle
            and view.free_at == free_at
            and view.trips == vehicle.trips
            and view.node == place
            and not battery
        ):
            return view
        # `replace` takes five times as long, and this is done for each vehicle at each decision.
        fields, view = view.__dict__.copy(), object.__new__(protocol.Vehicle)
        fields["idle"], fields["node"], fields["free_at"] = idle, place, free_at
        fields["idle_since"], fields["trips"] = vehicle.idle_since, vehicle.trips
        fields["battery"] = battery.level if battery else None
        object.__setattr__(view, "__dict__", fields)
        self._latest[vehicle] = setup, view
        return view

    def _first_view(self, setup: VehicleSetup) -> protocol.Vehicle:
        fleet, depots = setup.fleet, setup.area.depots
        distances = {d: self._network.distance(fleet.name, setup.start, d) for d in depots}
        nearest = min(depots, key=distances.__getitem__, default=None)
        return protocol.Vehicle(
            id=setup.name,
            fleet=fleet.name,
            capacity=fleet.capacity,
            idle=True,
            node=setup.start,
            free_at=0.0,
            idle_since=0.0,
            trips=0,
            dock_time=fleet.dock_time.mean,
            depots=depots,
            depot=fleet.depot if fleet.depot in depots else nearest,
        )

    def orders(
        self, orders: Sequence[protocol.Order], idle: Sequence[protocol.Vehicle], now: float
    ) -> tuple[list[protocol.Order], float]:
        """The orders, kept from vehicles that would only wait with them at a closed lane.

        Also returns when that next changes.
        """
        offered, due, start = [], inf, cache(self._worth_starting)
        for order in orders:
            ends = order.origin, order.destination
            times = {v.id: start(v, *ends) for v in idle if v.id in order.vehicles}
            if early := {name: time for name, time in times.items() if time > now}:
                due = min(due, *early.values())
                others = dict.fromkeys(name for name in order.vehicles if name not in early)
                order = replace(order, vehicles=others.keys())
            if order.vehicles:
                offered.append(order)
        return offered, due

    def _worth_starting(
        self, vehicle: protocol.Vehicle, origin: str | None, destination: str | None
    ) -> float:
        network, fleet, soonest = self._network, vehicle.fleet, inf
        times, here = network.times(fleet, False), network.index[vehicle.node]
        for first in (origin,) if origin else vehicle.depots:
            for last in (destination,) if destination else vehicle.depots:
                a, b = network.index[first], network.index[last]
                opens = max(network.opening(fleet, here, a), network.opening(fleet, a, b))
                drive = times.to(a)[here] + network.times(fleet, True).to(b)[a]
                soonest = min(soonest, opens - drive - 2 * vehicle.dock_time - LEAD)
        return soonest
