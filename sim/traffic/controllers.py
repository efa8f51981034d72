"""Picks the traffic controller that a scenario asks for. A new one is named here."""

from __future__ import annotations

from collections.abc import Callable

from agvsim.scenarios.format.spec import Spec
from agvsim.sim.traffic.free.navigator import FreeTraffic
from agvsim.sim.traffic.interface import TrafficController
from agvsim.sim.traffic.reserve.navigator import ReserveTraffic
from agvsim.sim.traffic.router import Router


def _reserve(router: Router, vehicles: int) -> TrafficController:
    # A lone vehicle has nothing to wait for but a lift's cabin, and free traffic is quicker.
    if vehicles == 1 and not router.network.cabins:
        return FreeTraffic(router)
    return ReserveTraffic(router, vehicles)


CONTROLLERS: dict[str, Callable[[Router, int], TrafficController]] = {
    "reserve": _reserve,
    "free": lambda router, vehicles: FreeTraffic(router),
}


def controller_for(spec: Spec, router: Router) -> TrafficController:
    return CONTROLLERS[spec.traffic](router, sum(fleet.count for fleet in spec.fleet))
