"""The controller under which each vehicle reserves its turn on every node, lane, lift and area."""

from __future__ import annotations

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.traffic.interface import Navigator
from agvsim.sim.traffic.reserve.reservations import Body
from agvsim.sim.traffic.reserve.timetable import Timetable
from agvsim.sim.traffic.reserve.yielding import YieldingNavigator
from agvsim.sim.traffic.router import Router
from agvsim.sim.traffic.steps.delays import DrawnDelays


class ReserveTraffic:
    """Gives each vehicle a navigator. All of them write in one timetable."""

    def __init__(self, router: Router, delays: DrawnDelays, vehicles: int) -> None:
        self._router = router
        self._delays = delays
        self._timetable = Timetable(router.network, vehicles)
        self._everyone: dict[Body, YieldingNavigator] = {}

    def add_vehicle(self, name: str, fleet: Fleet, node: int) -> Navigator:
        shared = self._router, self._delays, self._timetable, self._everyone
        navigator = YieldingNavigator(name, fleet, node, *shared)
        self._everyone[navigator.body] = navigator
        return navigator
