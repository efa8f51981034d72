"""Gives each vehicle a route, a service area and a resting place after a permanent closure."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.closures import refuges
from agvsim.scenarios.site.initial_parking import Site
from agvsim.scenarios.site.service_areas import AreasAfterClosure, ServiceArea
from agvsim.sim.fleet.parking import Parking
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.traffic.interface import NoRoute
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.router import Router


class PermanentClosures:
    """Takes a lane out of the layout, and leaves every vehicle with a route that it can finish."""

    def __init__(self, spec: Spec, site: Site, router: Router, parking: Parking) -> None:
        self._spec = spec
        self._site = site
        self._network = router.network
        self._closures = router.closures
        self._parking = parking
        self.time = 0.0  # of the latest closure, as the scenario gives it

    def resettle(self, vehicles: list[SimVehicle], time: float) -> None:
        """Their itineraries may no longer fit their routes, and must be rerouted."""
        self.time = time
        lost = self._closures.close_permanently(time)
        barred = {v: next((arc for arc in v.lanes_ahead() if arc in lost), None) for v in vehicles}
        for vehicle, arc in barred.items():
            if arc:
                self._turn_off(vehicle, arc.source, lost)
        areas = cache(
            lambda fleet: AreasAfterClosure(self._spec, self._site.parking_plan, fleet, time)
        )
        names = self._network.names
        for vehicle in vehicles:
            fleet = vehicle.setup.fleet.name
            self._move_to(vehicle, areas(fleet).around(names[vehicle.rest]))
        for vehicle in vehicles:
            best = areas(vehicle.setup.fleet.name).best_from(names[vehicle.next_stoppable().node])
            stops = self._site.parking_plan.stops
            if len(best.core & stops) > len(vehicle.setup.area.core & stops):
                self._try_to_get_to(vehicle, best)

    def _turn_off(self, vehicle: SimVehicle, gate: int, lost: set[Arc]) -> None:
        """Its route ends in the refuge at `gate`, in front of the first lost lane on it."""
        network = self._network
        refuge = network.index[refuges(self._spec)[network.names[gate]]]
        ways = (arc for arc in self._closures.arcs if (arc.source, arc.target) == (gate, refuge))
        vehicle.turn_off(lost, refuge, next(ways, None))

    def _move_to(self, vehicle: SimVehicle, area: ServiceArea) -> None:
        """It keeps its place if that is in the area, and else holds its route's end."""
        vehicle.work_in(area)
        held = self._parking.held_by(vehicle.name)
        if held is None or self._network.names[held] not in area.places:
            stays = not area.core or held == vehicle.rest
            self._parking.hold(vehicle.name, vehicle.rest if stays else None)

    def _try_to_get_to(self, vehicle: SimVehicle, area: ServiceArea) -> None:
        """On one-way lanes it may still turn off, before its route leads into a dead end."""
        setup, node = replace(vehicle.setup, area=area), vehicle.next_stoppable().node
        place = self._parking.nearest(setup, node)
        if place is None:
            return
        try:
            vehicle.divert(place)
        except NoRoute:
            return
        vehicle.work_in(area)
        self._parking.hold(vehicle.name, place)
