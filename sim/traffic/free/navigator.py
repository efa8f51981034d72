"""Routes and their times where no vehicle is in another's way."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.traffic.curve import Standstill
from agvsim.sim.traffic.free.leg_cache import LegCache, Way
from agvsim.sim.traffic.interface import Navigator, Waypoint
from agvsim.sim.traffic.kinematics import cruising_speed
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.reserve.gated import Traveller
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.reservations import Reservations
from agvsim.sim.traffic.reserve.search import Goal, find_route, goals_of
from agvsim.sim.traffic.router import Router
from agvsim.sim.traffic.steering import STRAIGHT_ON, Manoeuvre, Steering
from agvsim.sim.traffic.steps.delays import DrawnDelays
from agvsim.sim.traffic.steps.navigator import Continuation, StepNavigator
from agvsim.sim.traffic.steps.step import Step
from agvsim.sim.traffic.steps.timing import drive_lane, enter_lane


class FreeTraffic:
    """The controller under which each vehicle drives as if it were alone, and a cabin is there."""

    def __init__(self, router: Router, delays: DrawnDelays) -> None:
        self.router = router
        self.delays = delays
        self.no_reservations = Reservations(router.network, vehicles=1, cabins_travel=False)
        self.legs = LegCache(self.no_reservations)

    def add_vehicle(self, name: str, fleet: Fleet, node: int) -> Navigator:
        return _FreeNavigator(name, fleet, node, self)

    def can_reuse_legs(self) -> bool:
        """Once a lane has closed for a while, the best way depends on the time of day."""
        return not (self.router.closures.any_so_far or self.router.network.cabins)


class _FreeNavigator(StepNavigator[Step]):
    def __init__(self, vehicle: str, fleet: Fleet, node: int, traffic: FreeTraffic) -> None:
        start = Step(None, node, 0.0, STRAIGHT_ON[0], -inf, 0.0)
        super().__init__(vehicle, fleet, traffic.router, traffic.delays, start)
        self._traffic = traffic

    def _find_way(
        self, anchor: Step, legs: Sequence[Waypoint], ready: float, now: float, bends_rules: bool
    ) -> Continuation[Step] | None:
        name, ways = self._fleet.name, None
        goals = goals_of(anchor.node, legs, self._router, name, self._stop_loss, bends_rules)
        steering = self._router.steering(name, bends_rules)
        if self._traffic.can_reuse_legs():
            ways = self._remembered(anchor, goals, steering)
        # One leg's best way may end where the vehicle cannot turn for the next.
        ways = ways or self._searched(anchor, goals, steering, ready)
        if ways is None:
            return None
        step, steps, stops = anchor, [], []
        for leg, way in zip(legs, ways, strict=True):
            speed = cruising_speed(self._fleet, leg.loaded)
            for arc, manoeuvre in way:
                top = self._kinematics.limit(arc, manoeuvre, speed)
                step = Step(arc, arc.target, top, manoeuvre, ready, inf)
                steps.append(step)
            if leg.dwell < inf:
                step.dwell, step.halts = leg.dwell, True
                stops.append(step)
        return Continuation(steps, stops)

    def _remembered(
        self, anchor: Step, goals: Sequence[Goal], steering: Steering | None
    ) -> list[Way] | None:
        ways, node, came_by = [], anchor.node, anchor.manoeuvre
        for goal, _, times, *_ in goals:
            way = self._traffic.legs.way(node, goal, times, came_by, steering)
            if way is None:
                return None
            ways.append(way)
            node, came_by = goal, way[-1][1] if way else came_by
        return ways

    def _searched(
        self, anchor: Step, goals: Sequence[Goal], steering: Steering | None, ready: float
    ) -> list[Way] | None:
        start = Label.first(anchor.node, ready, anchor.manoeuvre)
        end = find_route(self._traffic.no_reservations, [start], goals, Traveller(steering))
        if end is None:
            return None
        ways: list[Way] = [[]]
        for label in end.way():
            if label.arc:
                ways[-1].append((label.arc, label.manoeuvre))
            ways += [[] for _ in range(label.served)]
        return ways

    def _new_step(self, arc: Arc, limit: float, manoeuvre: Manoeuvre, enter: float) -> Step:
        return Step(arc, arc.target, limit, manoeuvre, enter, inf)

    def _link(self, anchor: Step, steps: list[Step], now: float) -> None:
        for step in steps:
            anchor.next, step.previous = step, anchor
            anchor = step

    def _unlink(self, anchor: Step) -> list[Step]:
        tail, anchor.next = anchor.onward(), None
        for step in tail:
            step.previous = step.next = None
        return tail

    def _update_times(self, changed: Step, now: float) -> None:
        """Each step follows on the one before, unless its lane is closed. The past stays."""
        step: Step | None = changed
        kinematics = self._kinematics
        while step:
            if step.arrive > now and (arc := step.arc):
                if step.enter >= now and (previous := step.previous):
                    enter_lane(step, previous, arc.opens, kinematics, now)
                    if step.lane_wait and step.enter == arc.opens:
                        step.lane_cause = Standstill("waiting_for_opening", arc.name)
                drive_lane(step, kinematics, now, None, ())
            arrive = step.arrive
            step.ready = (arrive if arrive > step.not_before else step.not_before) + step.dwell
            step = step.next
