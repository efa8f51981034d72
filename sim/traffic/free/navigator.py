"""Routes and their times where no vehicle is in another's way."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.free.leg_cache import LegCache
from agvsim.sim.traffic.interface import Navigator, Standstill, Waypoint
from agvsim.sim.traffic.kinematics import cruising_speed
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.reservations import Reservations
from agvsim.sim.traffic.reserve.search import find_route, goals_of
from agvsim.sim.traffic.router import Router
from agvsim.sim.traffic.steps.navigator import Continuation, StepNavigator
from agvsim.sim.traffic.steps.step import Step


class FreeTraffic:
    """The controller under which each vehicle drives as if it were alone, and a cabin is there."""

    def __init__(self, router: Router) -> None:
        self.router = router
        self.no_reservations = Reservations(router.network, vehicles=1, cabins_travel=False)
        self.legs = LegCache(self.no_reservations)

    def add_vehicle(self, name: str, fleet: Fleet, node: int) -> Navigator:
        return _FreeNavigator(name, fleet, node, self)

    def can_reuse_legs(self) -> bool:
        """Once a lane has closed for a while, the best way depends on the time of day."""
        return not (self.router.closures.any_so_far or self.router.network.cabins)


class _FreeNavigator(StepNavigator[Step]):
    def __init__(self, vehicle: str, fleet: Fleet, node: int, traffic: FreeTraffic) -> None:
        start = Step(None, node)
        start.halts = True
        super().__init__(vehicle, fleet, traffic.router, start)
        self._traffic = traffic

    def _find_way(
        self, anchor: Step, legs: Sequence[Waypoint], ready: float
    ) -> Continuation[Step] | None:
        is_plain = self._traffic.can_reuse_legs()
        ways = self._remembered(anchor, legs) if is_plain else self._searched(anchor, legs, ready)
        if ways is None:
            return None
        step, steps, stops = anchor, [], []
        for leg, way in zip(legs, ways, strict=True):
            speed = cruising_speed(self._fleet, leg.loaded)
            for arc in way:
                step = Step(arc, arc.target, speed if speed < arc.limit else arc.limit, ready, inf)
                steps.append(step)
            if leg.dwell < inf:
                step.dwell, step.halts = leg.dwell, True
                stops.append(step)
        return Continuation(steps, stops)

    def _remembered(self, anchor: Step, legs: Sequence[Waypoint]) -> list[list[Arc]] | None:
        ways, turning = [], self._kinematics.turning
        node, came_by = anchor.node, anchor.arc
        for goal, _, loaded in legs:
            times = self._router.times(self._fleet.name, loaded)
            way = self._traffic.legs.way(node, goal, times, came_by if turning else None, turning)
            if way is None:
                return None
            ways.append(way)
            node, came_by = goal, way[-1] if way else came_by
        return ways

    def _searched(
        self, anchor: Step, legs: Sequence[Waypoint], ready: float
    ) -> list[list[Arc]] | None:
        start = Label.first(anchor.node, ready, anchor.arc)
        goals = goals_of(legs, self._router, self._fleet.name, self._stop_loss)
        end = find_route(self._traffic.no_reservations, start, goals, self._kinematics.turning)
        if end is None:
            return None
        ways: list[list[Arc]] = [[]]
        for label in end.way():
            if label.served:
                ways.append([])
            elif label.arc:
                ways[-1].append(label.arc)
        return ways

    def _new_step(self, arc: Arc, limit: float, enter: float, arrive: float) -> Step:
        return Step(arc, arc.target, limit, enter, arrive)

    def _attach(self, anchor: Step, steps: list[Step], now: float) -> None:
        for step in steps:
            anchor.next, step.previous = step, anchor
            anchor = step

    def _detach(self, anchor: Step) -> list[Step]:
        tail, anchor.next = list(anchor.onward()), None
        for step in tail:
            step.previous = step.next = None
        return tail

    def _update_times(self, changed: Step, now: float) -> None:
        """Each step follows on the one before, unless its lane is closed. The past stays."""
        step: Step | None = changed
        previous = changed.previous
        while step:
            arrive = planned = step.arrive
            if previous and planned > now and (arc := step.arc):
                if (enter := step.enter) >= now:
                    enter = unhindered = previous.ready + step.turn
                    if arc.opens > enter:
                        enter = arc.opens
                        step.lane_cause = Standstill("waiting_for_opening", arc.name)
                    step.enter = enter = enter if enter > now else now
                    step.lane_wait = enter - unhindered
                unhindered = enter + step.travel + step.stall
                if held := previous.node_wait + step.lane_wait:
                    unhindered += min(held, step.restart)
                step.arrive = arrive = unhindered if unhindered > now else now + TICK
                step.node_wait = arrive - unhindered
                if step.on_earlier and arrive < planned:
                    step.on_earlier()
            step.ready = (arrive if arrive > step.not_before else step.not_before) + step.dwell
            previous, step = step, step.next
