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
from agvsim.sim.traffic.network import Arc, Network
from agvsim.sim.traffic.reserve.navigator import NoRoute


class PermanentClosures:
    def __init__(self, spec: Spec, site: Site, network: Network, parking: Parking) -> None:
        self._spec = spec
        self._site = site
        self._network = network
        self._parking = parking
        self.time = 0.0  # of the latest closure, as the scenario gives it

    def resettle(self, vehicles: list[SimVehicle], time: float, now: float) -> None:
        """Their itineraries may no longer fit their routes, and must be booked anew."""
        self.time = time
        for vehicle in vehicles:
            vehicle.catch_up()
        lost = self._network.lose_lanes(time)
        for vehicle in vehicles:
            self._turn_off(vehicle, lost, now)
        remains = cache(
            lambda fleet: AreasAfterClosure(self._spec, self._site.parking_plan, fleet, time)
        )
        names = self._network.names
        for vehicle in vehicles:
            fleet = vehicle.setup.fleet.name
            self._post(vehicle, remains(fleet).around(names[vehicle.rest]))
        for vehicle in vehicles:
            best = remains(vehicle.setup.fleet.name).best_from(names[vehicle.bound_to().node])
            stops = self._site.parking_plan.stops
            if len(best.core & stops) > len(vehicle.setup.area.core & stops):
                self._try_to_reach(vehicle, best, now)

    def _turn_off(self, vehicle: SimVehicle, lost: set[Arc], now: float) -> None:
        """Its route ends in the refuge in front of the first closed lane on it."""
        network, current = self._network, vehicle.logbook.current
        barred = next((step for step in current.onward() if step.arc in lost), None)
        if barred and barred.arc:
            gate = barred.arc.source
            vehicle.rest = network.index[refuges(self._spec)[network.names[gate]]]
            ways = (arc for arc in network.arcs if (arc.source, arc.target) == (gate, vehicle.rest))
            vehicle.navigator.turn_off(current, barred, next(ways, None), now)

    def _post(self, vehicle: SimVehicle, area: ServiceArea) -> None:
        """It keeps its place if that is in the area, and else holds its route's end."""
        vehicle.setup = replace(vehicle.setup, area=area)
        held = self._parking.held_by(vehicle.name)
        if held is None or self._network.names[held] not in area.places:
            stays = not area.core or held == vehicle.rest
            self._parking.hold(vehicle.name, vehicle.rest if stays else None)

    def _try_to_reach(self, vehicle: SimVehicle, area: ServiceArea, now: float) -> None:
        """On one-way lanes it may still turn off, before its route leads into a dead end."""
        setup, node = replace(vehicle.setup, area=area), vehicle.bound_to().node
        place = self._parking.nearest(setup, node)
        if place is None:
            return
        try:
            vehicle.divert(place)
        except NoRoute:
            return
        vehicle.setup = setup
        self._parking.hold(vehicle.name, place)
