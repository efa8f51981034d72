"""Gives every vehicle a valid route, a territory and a resting place after a closure for good."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.closures import refuges
from agvsim.scenarios.site.initial_parking import Site
from agvsim.scenarios.site.service_areas import Remains, Territory
from agvsim.sim.fleet.parking import Parking
from agvsim.sim.fleet.vehicle import Vehicle
from agvsim.sim.traffic.network import Arc, Network
from agvsim.sim.traffic.reserve.navigator import NoRoute


class Resettlement:
    def __init__(self, spec: Spec, site: Site, network: Network, parking: Parking) -> None:
        self._spec = spec
        self._site = site
        self._network = network
        self._parking = parking
        self.time = 0.0  # of the latest closure, as the scenario gives it

    def resettle(self, vehicles: list[Vehicle], time: float, now: float) -> None:
        """Their itineraries may no longer fit their routes, and must be booked anew."""
        self.time = time
        for vehicle in vehicles:
            vehicle.catch_up()
        lost = self._network.lose_lanes(time)
        for vehicle in vehicles:
            self._turn_off(vehicle, lost, now)
        remains = cache(lambda fleet: Remains(self._spec, self._site.grounds, fleet, time))
        names = self._network.names
        for vehicle in vehicles:
            fleet = vehicle.posting.fleet.name
            self._post(vehicle, remains(fleet).around(names[vehicle.rest]))
        for vehicle in vehicles:
            best = remains(vehicle.posting.fleet.name).best_from(names[vehicle.bound_to().node])
            stops = self._site.grounds.stops
            if len(best.core & stops) > len(vehicle.posting.territory.core & stops):
                self._try_to_reach(vehicle, best, now)

    def _turn_off(self, vehicle: Vehicle, lost: set[Arc], now: float) -> None:
        """Its route ends in the refuge in front of the first closed lane on it."""
        network, current = self._network, vehicle.logbook.current
        barred = next((step for step in current.onward() if step.arc in lost), None)
        if barred and barred.arc:
            gate = barred.arc.source
            vehicle.rest = network.index[refuges(self._spec)[network.names[gate]]]
            ways = (arc for arc in network.arcs if (arc.source, arc.target) == (gate, vehicle.rest))
            vehicle.navigator.turn_off(current, barred, next(ways, None), now)

    def _post(self, vehicle: Vehicle, territory: Territory) -> None:
        """It keeps its place if that is in the territory, and else holds its route's end."""
        vehicle.posting = replace(vehicle.posting, territory=territory)
        held = self._parking.held_by(vehicle.name)
        if held is None or self._network.names[held] not in territory.places:
            stays = not territory.core or held == vehicle.rest
            self._parking.hold(vehicle.name, vehicle.rest if stays else None)

    def _try_to_reach(self, vehicle: Vehicle, territory: Territory, now: float) -> None:
        """On one-way lanes it may still turn off, before its route leads into a dead end."""
        posting, node = replace(vehicle.posting, territory=territory), vehicle.bound_to().node
        place = self._parking.nearest(posting, node)
        if place is None:
            return
        try:
            vehicle.divert(place)
        except NoRoute:
            return
        vehicle.posting = posting
        self._parking.hold(vehicle.name, place)
