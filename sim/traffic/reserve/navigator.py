"""Routes that are reserved from start to end, around the reservations that already stand."""

from __future__ import annotations

from collections.abc import Sequence

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.ticks import TICK, ticks
from agvsim.sim.traffic.interface import Navigator, Waypoint
from agvsim.sim.traffic.kinematics import cruising_speed
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.reservations import Hold, ReservedStep
from agvsim.sim.traffic.reserve.search import find_route, goals_of
from agvsim.sim.traffic.reserve.timetable import Timetable
from agvsim.sim.traffic.router import Router
from agvsim.sim.traffic.steps.navigator import Continuation, StepNavigator


class ReserveTraffic:
    """The controller under which each vehicle reserves its turn on every node, lane and zone."""

    def __init__(self, router: Router, vehicles: int) -> None:
        self._router = router
        self._timetable = Timetable(router.network, vehicles)

    def add_vehicle(self, name: str, fleet: Fleet, node: int) -> Navigator:
        return _ReservingNavigator(name, fleet, node, self._router, self._timetable)


class _ReservingNavigator(StepNavigator[ReservedStep]):
    def __init__(
        self, vehicle: str, fleet: Fleet, node: int, router: Router, timetable: Timetable
    ) -> None:
        self._timetable = timetable
        self._clearing = max(2 * TICK, ticks(fleet.length / fleet.speed))
        super().__init__(vehicle, fleet, router, timetable.place(vehicle, self._clearing, node))

    def _find_way(
        self, anchor: ReservedStep, legs: Sequence[Waypoint], ready: float
    ) -> Continuation[ReservedStep] | None:
        anchor.clear = ready + TICK  # so that the vehicle is not in its own way
        start = Label.first(anchor.node, ready, anchor.arc)
        start.until, start.slot = anchor.next_due(), anchor.slot
        if anchor.holds:
            start.node_zones = tuple(
                (h.zone, h.queue, h.next_due()) for h in anchor.holds if h.on_node
            )
        goals = goals_of(legs, self._router, self._fleet.name, self._stop_loss)
        end = find_route(self._timetable.reservations, start, goals, self._kinematics.turning)
        return self._steps(anchor, end, legs) if end else None

    def _steps(
        self, anchor: ReservedStep, end: Label, legs: Sequence[Waypoint]
    ) -> Continuation[ReservedStep]:
        steps: list[ReservedStep] = []
        stops: list[ReservedStep] = []
        step, vehicle, clearing = anchor, self._vehicle, self._clearing
        speed = cruising_speed(self._fleet, legs[0].loaded)
        for label in end.way():
            if label.served:
                step.dwell, step.halts = legs[len(stops)].dwell, True
                stops.append(step)
                speed = cruising_speed(self._fleet, legs[len(stops)].loaded)
            elif arc := label.arc:
                limit = speed if speed < arc.limit else arc.limit
                step = ReservedStep(
                    arc, label.node, limit, label.enter, label.ready, vehicle, clearing, label.slot
                )
                if arc.gated:
                    step.holds = _holds(step, label)
                steps.append(step)
        return Continuation(steps, stops)

    def _new_step(self, arc: Arc, limit: float, enter: float, arrive: float) -> ReservedStep:
        return ReservedStep(arc, arc.target, limit, enter, arrive, self._vehicle, self._clearing)

    def _attach(self, anchor: ReservedStep, steps: list[ReservedStep], now: float) -> None:
        self._timetable.attach(anchor, steps, now)

    def _detach(self, anchor: ReservedStep) -> list[ReservedStep]:
        return self._timetable.detach(anchor)

    def _update_times(self, changed: ReservedStep, now: float) -> None:
        self._timetable.update(changed, now)

    def _must_leave_by(self, step: ReservedStep) -> float:
        return step.next_due()


def _holds(step: ReservedStep, label: Label) -> tuple[Hold, ...]:
    on_lane = {zone: queue for zone, queue, _ in label.lane_zones}
    on_node = {zone: queue for zone, queue, _ in label.node_zones}
    return tuple(
        Hold(step, zone, queue, zone in on_lane, zone in on_node)
        for zone, queue in (on_lane | on_node).items()
    )
