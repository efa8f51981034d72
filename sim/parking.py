"""Which vehicle has which resting place. Each holds one at all times, so none is ever without."""

from __future__ import annotations

from scenarios.homes import Site
from scenarios.territory import Posting, Territory
from sim.network import Network


class Parking:
    def __init__(self, site: Site, network: Network) -> None:
        self._network = network
        self._free = {network.index[node]: room for node, room in site.room.items()}
        self._held = {vehicle: network.index[node] for vehicle, node in site.homes.items()}
        for place in self._held.values():
            self._free[place] = self._free.get(place, 0) - 1
        self._by_distance: dict[tuple[Territory, int], list[int]] = {}

    def held_by(self, vehicle: str) -> int | None:
        return self._held.get(vehicle)

    def claim(self, posting: Posting, last_stop: int) -> int:
        """Where to rest after `last_stop`. Only a vehicle that blocks nobody can be left there."""
        held = self._held.pop(posting.name, None)
        if held is not None:
            self._free[held] += 1
        if held is None or posting.fleet.parking == "nearest":
            free = (place for place in self._places(posting, last_stop) if self._free[place] > 0)
            held = next(free, None)
        if held is None:
            return last_stop
        self._held[posting.name] = held
        self._free[held] -= 1
        return held

    def _places(self, posting: Posting, node: int) -> list[int]:
        key = posting.territory, node
        if key not in self._by_distance:
            places = [self._network.index[place] for place in posting.territory.places]
            times = self._network.times(posting.fleet.name, False)
            self._by_distance[key] = times.by_cost_from(node, places)
        return self._by_distance[key]
