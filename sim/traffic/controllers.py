"""Picks the traffic controller that a scenario asks for. A new one is named here."""

from __future__ import annotations

from collections.abc import Callable

from agvsim.scenarios.format.spec import Spec
from agvsim.sim.traffic.free.navigator import FreeTraffic
from agvsim.sim.traffic.interface import TrafficController
from agvsim.sim.traffic.reserve.controller import ReserveTraffic
from agvsim.sim.traffic.router import Router
from agvsim.sim.traffic.steps.delays import DrawnDelays


def _reserve(router: Router, delays: DrawnDelays, vehicles: int) -> TrafficController:
    # A lone vehicle has nothing to wait for but a lift's cabin, and free traffic is quicker.
    if vehicles == 1 and not router.network.cabins:
        return FreeTraffic(router, delays)
    return ReserveTraffic(router, delays, vehicles)


CONTROLLERS: dict[str, Callable[[Router, DrawnDelays, int], TrafficController]] = {
    "reserve": _reserve,
    "free": lambda router, delays, vehicles: FreeTraffic(router, delays),
}


def controller_for(spec: Spec, router: Router, random: Callable[[], float]) -> TrafficController:
    """`random` gives the numbers from 0 to 1 with which lanes' delays are drawn."""
    vehicles = sum(fleet.count for fleet in spec.fleet)
    return CONTROLLERS[spec.traffic](router, DrawnDelays(random), vehicles)
