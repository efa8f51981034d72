"""What a planner is told of the vehicles."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import inf

from agvsim.dispatch import protocol
from agvsim.scenarios.site.service_areas import VehicleSetup
from agvsim.sim.control.charging import Charging
from agvsim.sim.fleet.mode import MUST_CHARGE, ON_TRIP
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.traffic.road_map import RoadMap


class PlannerViews:
    """Makes the frozen `Vehicle` of the planners' protocol out of each running vehicle."""

    def __init__(self, roads: RoadMap, charging: Charging) -> None:
        self._roads = roads
        self._names = roads.network.names
        self._charging = charging
        self._latest: dict[SimVehicle, tuple[VehicleSetup, protocol.Vehicle]] = {}

    def vehicles(self, vehicles: Iterable[SimVehicle], now: float) -> dict[str, protocol.Vehicle]:
        """Those that will never work again are left out, and so are those on a fixed tour."""
        full = self._charging.forecast()
        return {
            vehicle.name: self._vehicle(vehicle, now, full)
            for vehicle in vehicles
            if vehicle.setup.area.core
            and (vehicle.on_shift or vehicle.shifts.next_on(now) < inf)
            and not vehicle.setup.fleet.tour
        }

    def _vehicle(
        self, vehicle: SimVehicle, now: float, full: Mapping[SimVehicle, tuple[int, float]]
    ) -> protocol.Vehicle:
        setup, mode, (node, free_at) = vehicle.setup, vehicle.mode, vehicle.free_at(now)
        idle = mode is not ON_TRIP and vehicle.is_available
        if mode is MUST_CHARGE and vehicle in full:
            node, free_at = full[vehicle]
            free_at = max(free_at, now, vehicle.down_until)
        if not idle and setup.fleet.shifts:
            free_at = on_shift if (on_shift := vehicle.shifts.next_on(free_at)) < inf else free_at
        place, level = self._names[node], vehicle.level() if vehicle.battery else None
        known, view = self._latest.get(vehicle) or (None, None)
        if known is not setup or view is None:
            view = self._first_view(setup)
        elif (
            view.free_at == free_at
            and view.idle == idle
            and view.node == place
            and view.trips == vehicle.trips
            and view.idle_since == vehicle.idle_since
            and view.battery == level
        ):
            return view
        view = view._updated(idle, place, free_at, vehicle.idle_since, vehicle.trips, level)
        self._latest[vehicle] = setup, view
        return view

    def _first_view(self, setup: VehicleSetup) -> protocol.Vehicle:
        fleet, depots = setup.fleet, setup.area.depots
        distances = {d: self._roads.distance(fleet.name, setup.start, d) for d in depots}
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
