"""Routes that are reserved from start to end, around the reservations that already stand."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import inf

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.ticks import TICK, ticks
from agvsim.sim.traffic.interface import Waypoint
from agvsim.sim.traffic.kinematics import Kinematics
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.reserve.booking import label_of, out_of_own_way, steps_of
from agvsim.sim.traffic.reserve.gated import Traveller
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.reservations import Body, ReservedStep
from agvsim.sim.traffic.reserve.search import find_route, goals_of
from agvsim.sim.traffic.reserve.tail import MARGIN, due_on_node
from agvsim.sim.traffic.reserve.timetable import Timetable
from agvsim.sim.traffic.router import Router
from agvsim.sim.traffic.steering import Manoeuvre
from agvsim.sim.traffic.steps.delays import DrawnDelays
from agvsim.sim.traffic.steps.navigator import Continuation, StepNavigator


class ReservingNavigator(StepNavigator[ReservedStep]):
    """Books one vehicle's route when it is asked to. `everyone` has all vehicles' navigators."""

    def __init__(
        self,
        vehicle: str,
        fleet: Fleet,
        node: int,
        router: Router,
        delays: DrawnDelays,
        timetable: Timetable,
        everyone: Mapping[Body, ReservingNavigator],
    ) -> None:
        reach = fleet.length + max(it.gap for it in router.fleets.values() if it.count)
        clearing = max(2 * TICK, ticks(fleet.length / fleet.speed))
        self.body = Body(vehicle, fleet.length, fleet.gap, reach, clearing, Kinematics(fleet))
        self._timetable = timetable
        self._everyone = everyone
        super().__init__(vehicle, fleet, router, delays, timetable.place(self.body, node))

    def _find_way(
        self,
        anchor: ReservedStep,
        legs: Sequence[Waypoint],
        ready: float,
        now: float,
        bends_rules: bool,
    ) -> Continuation[ReservedStep] | None:
        end = self._search(anchor, legs, ready, now, bends_rules)
        return steps_of(end, anchor, legs, self._fleet, now) if end else None

    def _search(
        self,
        anchor: ReservedStep,
        legs: Sequence[Waypoint],
        ready: float,
        now: float,
        bends_rules: bool = False,
        sooner_than: float = inf,
    ) -> Label | None:
        start = label_of(anchor, now)
        start.ready = ready
        # Nobody is due under the body before it has arrived, so earlier waits cannot matter.
        who = self._traveller(max(now, anchor.arrive - MARGIN), bends_rules)
        with out_of_own_way(anchor, now):
            return self._search_from([start], legs, who, bends_rules, sooner_than)

    def _traveller(self, past: float, bends_rules: bool = False) -> Traveller:
        return Traveller(self._router.steering(self._fleet.name, bends_rules), self.body, past)

    def _search_from(
        self,
        starts: Sequence[Label],
        legs: Sequence[Waypoint],
        who: Traveller,
        any_lane: bool = False,
        sooner_than: float = inf,
    ) -> Label | None:
        """Only a route that is at its first stop `sooner_than` that time will do."""
        name, node = self._fleet.name, starts[0].node
        goals = goals_of(node, legs, self._router, name, self._stop_loss, any_lane)
        goals[0] = goals[0]._replace(latest=sooner_than)
        return find_route(self._timetable.reservations, starts, goals, who)

    def _new_step(self, arc: Arc, limit: float, manoeuvre: Manoeuvre, enter: float) -> ReservedStep:
        return ReservedStep(self.body, arc, arc.target, limit, manoeuvre, enter, enter + TICK)

    def _link(self, anchor: ReservedStep, steps: list[ReservedStep], now: float) -> None:
        self._timetable.attach(anchor, steps, now)

    def _unlink(self, anchor: ReservedStep) -> list[ReservedStep]:
        return self._timetable.detach(anchor)

    def _update_times(self, changed: ReservedStep, now: float) -> None:
        self._timetable.update(changed, now)

    def _must_leave_by(self, step: ReservedStep, now: float) -> float:
        return due_on_node(label_of(step, now), self.body)

    def _all_through(self) -> float:
        others = [it for it in self._everyone.values() if it is not self]
        return max((it.destination().arrive + it.body.clearing for it in others), default=0.0)
