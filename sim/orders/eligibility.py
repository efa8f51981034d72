"""Which vehicles can serve an order as things stand: by layout, battery and shifts."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.coverage import Coverage, Service
from agvsim.scenarios.site.initial_parking import Site
from agvsim.scenarios.site.service_areas import VehicleSetup
from agvsim.sim.energy.estimates import EnergyEstimator
from agvsim.sim.orders.demand import NodeChoice, Release


@dataclass(frozen=True, eq=False)
class Ends:
    """One way to serve an order that has a choice of nodes, with the vehicles that can."""

    origin: str | None
    destination: str | None
    vehicles: Collection[str]


class Eligibility:
    """Tells which vehicles can serve an order, or why none can.

    It adds batteries and shifts to the layout's `Coverage`, and is renewed when a lane closes
    permanently or a fleet's last shift ends.
    """

    def __init__(self, spec: Spec, site: Site, energy: EnergyEstimator) -> None:
        self._spec = spec
        self._site = site
        self._energy = energy
        self._service = cache(self._new_service)
        self._options = cache(self._new_options)
        self.renew(site.setups, (), 0.0)

    def renew(self, setups: list[VehicleSetup], retired: Collection[str], time: float) -> None:
        """`retired` vehicles have worked their last shift."""
        self._coverage = Coverage(self._spec, replace(self._site, setups=setups), time)
        self._setups = {setup.name: setup for setup in setups}
        self._retired = retired
        self._is_plain = not retired and not any(setup.fleet.battery for setup in setups)
        self._service.cache_clear()
        self._options.cache_clear()

    @property
    def cut_off(self) -> str:
        return self._coverage.cut_off

    def service(self, release: Release) -> Service:
        terms = release.terms
        whole_units = 1 if terms.splittable else release.quantity
        find = self._coverage.service if self._is_plain else self._service
        return find(release.origin, release.destination, terms.fleet, whole_units)

    def options(self, release: Release) -> list[Ends]:
        """Those of its choice of nodes that some vehicle can serve. Empty if it has no choice."""
        terms = release.terms
        whole_units = 1 if terms.splittable else release.quantity
        return self._options(release.choice, terms.fleet, whole_units) if release.choice else []

    def _new_options(self, choice: NodeChoice, fleet: str | None, units: int) -> list[Ends]:
        pairs = product(choice.origins, choice.destinations)
        options = (Ends(a, b, self._service(a, b, fleet, units).vehicles) for a, b in pairs)
        return [ends for ends in options if ends.vehicles]

    def _new_service(
        self, origin: str | None, destination: str | None, fleet: str | None, units: int
    ) -> Service:
        service = self._coverage.service(origin, destination, fleet, units)
        if service.refusal:
            return service
        working = [self._setups[name] for name in service.vehicles if name not in self._retired]
        alike = {setup.area: setup for setup in working}
        in_range = {
            area
            for area, setup in alike.items()
            if not setup.fleet.battery or self._energy.can_serve(setup, origin, destination, units)
        }
        able = dict.fromkeys(setup.name for setup in working if setup.area in in_range)
        if able:
            refusal = ""
        elif not working:
            refusal = "the last shift of the vehicles that could serve it has ended"
        elif any(area.chargers for area in alike):
            refusal = "no battery lasts from a charger through its trip to a charger"
        else:
            refusal = f"the chargers are {self.cut_off}"
        return Service(able.keys(), refusal)
