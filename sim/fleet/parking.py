"""Which vehicle has which resting place. Each holds one at all times, so none is ever without."""

from __future__ import annotations

from agvsim.scenarios.site.initial_parking import Site
from agvsim.scenarios.site.service_areas import ServiceArea, VehicleSetup
from agvsim.sim.traffic.router import Router


class Parking:
    """Keeps track of which vehicle holds which resting place, and hands out the free ones."""

    def __init__(self, site: Site, router: Router) -> None:
        self._router, network = router, router.network
        self._free = {network.index[node]: room for node, room in site.parking_plan.room.items()}
        self._held = {vehicle: network.index[node] for vehicle, node in site.homes.items()}
        for place in self._held.values():
            self._free[place] = self._free.get(place, 0) - 1
        self._by_distance: dict[tuple[ServiceArea, int], list[int]] = {}

    def held_by(self, vehicle: str) -> int | None:
        return self._held.get(vehicle)

    def room_at(self, place: int) -> int:
        return self._free.get(place, 0)

    def set_aside(self, place: int, vehicles: int) -> None:
        """Keep room for vehicles that only come to charge, or with a negative number free it."""
        self._free[place] = self._free.get(place, 0) - vehicles

    def hold(self, vehicle: str, place: int | None) -> None:
        """Give up the vehicle's place for another, or for none."""
        if (held := self._held.pop(vehicle, None)) is not None:
            self.set_aside(held, -1)
        if place is not None:
            self._held[vehicle] = place
            self.set_aside(place, 1)

    def claim(self, setup: VehicleSetup, last_stop: int) -> int:
        """Where to rest after `last_stop`. Only a vehicle that blocks nobody can be left there."""
        held = self._held.get(setup.name)
        self.hold(setup.name, None)
        if held is None or setup.fleet.parking == "nearest":
            held = self.nearest(setup, last_stop, held)
        self.hold(setup.name, held)
        return last_stop if held is None else held

    def nearest(self, setup: VehicleSetup, node: int, default: int | None = None) -> int | None:
        """The nearest place with room, or after a permanent closure a refuge."""
        router, area = self._router, setup.area
        network, is_detour = router.network, bool(router.closures.temporary)
        key = area, node
        places = None if is_detour else self._by_distance.get(key)
        if places is None:
            times = router.detours(setup.fleet.name)
            places = times.by_cost_from(node, [network.index[p] for p in area.places])
            if not is_detour:
                self._by_distance[key] = places
        if (place := next((p for p in places if self._free[p] > 0), default)) is not None:
            return place
        refuges = [network.index[refuge] for refuge in area.refuges]
        if not refuges:
            return None
        return router.times(setup.fleet.name, False).by_cost_from(node, refuges)[0]
