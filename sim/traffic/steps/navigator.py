"""One vehicle's route as a chain of steps: where it can be changed, and changing it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Sequence
from math import inf
from typing import Generic, NamedTuple

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.traffic.interface import NoRoute, Waypoint
from agvsim.sim.traffic.kinematics import Kinematics, cruising_speed
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.router import Router
from agvsim.sim.traffic.steering import STRAIGHT_ON, Manoeuvre
from agvsim.sim.traffic.steps.cursor import AnyStep, Cursor
from agvsim.sim.traffic.steps.delays import DrawnDelays


class Continuation(NamedTuple, Generic[AnyStep]):
    """A new end for a route."""

    steps: list[AnyStep]
    stops: list[AnyStep]  # one for each waypoint: among `steps`, or the step before them


class StepNavigator(Cursor[AnyStep]):
    """Implements `Navigator`. A controller adds how to find a way, and how to time its steps."""

    def __init__(
        self, vehicle: str, fleet: Fleet, router: Router, delays: DrawnDelays, start: AnyStep
    ) -> None:
        super().__init__(start)
        self._vehicle = vehicle
        self._fleet = fleet
        self._router = router
        self._delays = delays
        self._kinematics = Kinematics(fleet)
        # A search knows cruising times only, so a stop is charged for braking and starting.
        self._stop_loss = self._kinematics.stop_loss(fleet.speed)
        self._watched: AnyStep | None = None
        self.stops: list[AnyStep] = []

    @abstractmethod
    def _find_way(
        self, anchor: AnyStep, legs: Sequence[Waypoint], ready: float, now: float, bends_rules: bool
    ) -> Continuation[AnyStep] | None:
        """From the route's end at `anchor` through `legs`, of which the last is where it rests.

        If it `bends_rules`, the vehicle turns round anywhere and takes lanes meant for other loads.
        """

    @abstractmethod
    def _new_step(self, arc: Arc, limit: float, manoeuvre: Manoeuvre, enter: float) -> AnyStep:
        """One that leads to a node with room for all."""

    @abstractmethod
    def _link(self, anchor: AnyStep, steps: list[AnyStep], now: float) -> None:
        """Continue the route that ends at `anchor`."""

    @abstractmethod
    def _unlink(self, anchor: AnyStep) -> list[AnyStep]:
        """Take off the steps after `anchor`, and return them."""

    @abstractmethod
    def _update_times(self, changed: AnyStep, now: float) -> None:
        """After a change to `changed` or to the steps that follow it."""

    def _must_leave_by(self, step: AnyStep, now: float) -> float:
        """When another vehicle is due where this one stands at the step's end."""
        return inf

    def _all_through(self) -> float:
        """When all other vehicles have come to rest."""
        return 0.0

    def next_stoppable(self, now: float) -> AnyStep:
        return self._stoppable_from(self.current, now)

    def _stoppable_from(self, step: AnyStep, now: float) -> AnyStep:
        braking = 2 * self._kinematics.deceleration
        while (after := step.next) and after.entry_speed > braking * max(0.0, after.enter - now):
            step = after
        return step

    def driving_to_next_stoppable(self, now: float) -> float:
        last, step, seconds = self.next_stoppable(now), self.current, 0.0
        while True:
            seconds += self._kinematics.curve(step, step.entry_speed).seconds if step.arc else 0.0
            if step is last or step.next is None:
                return seconds
            step = step.next

    def lanes_ahead(self) -> list[Arc]:
        return [step.arc for step in self.current.onward() if step.arc]

    def destination(self) -> AnyStep:
        step = self.current
        while step.next:
            step = step.next
        return step

    def call_if_early(self, callback: Callable[[], None] | None) -> None:
        if self._watched:
            self._watched.on_earlier, self._watched = None, None
        if callback:
            self._watched = self.stops[0]
            self._watched.on_earlier = callback

    def go(self, waypoints: Sequence[Waypoint], rest: int, now: float, not_before: float) -> None:
        planned = self._still_planned(waypoints) if self.stops else None
        self.stops = self._reroute(waypoints, rest, now, not_before, planned)

    def divert(self, rest: int, now: float, not_before: float) -> None:
        self._reroute([], rest, now, not_before, None)

    def stay(self, seconds: float, now: float) -> None:
        step = self.stops[0]
        if seconds != step.dwell or now > max(step.arrive, step.not_before):
            step.not_before, step.dwell = now, seconds
            self._update_times(step, now)

    def finish_stop(self) -> None:
        del self.stops[0]

    def stall(self, since: float, until: float, now: float) -> None:
        current = self.current
        if current.arrive > now:
            current.stalled_until = until
        elif current.ready > since:  # in the middle of a stop
            current.dwell = current.ready - since
        elif current.arrive < now and current.not_before < now:
            current.dwell = 0.0
        current.not_before = until
        self._update_times(current, now)

    def retime(self, now: float) -> None:
        self._kinematics.set_top_speeds(self.current)
        self._update_times(self.current, now)

    def turn_off(self, lost: Collection[Arc], way_out: Arc | None, now: float) -> None:
        barred = next(step for step in self.current.onward() if step.arc in lost)
        gate, steps = barred.previous, []
        assert gate
        if way_out:
            steering = self._router.steering(self._fleet.name, turns_anywhere=True)
            manoeuvre = (
                steering.into(gate.manoeuvre.stance, way_out) if steering else STRAIGHT_ON
            )[0]
            limit = min(barred.limit, way_out.limit)
            steps = [self._new_step(way_out, limit, manoeuvre, barred.enter)]
        self._detach(gate)
        self._attach(gate, steps, now)
        self.retime(now)

    def _attach(self, anchor: AnyStep, steps: list[AnyStep], now: float) -> None:
        self._delays.deal(steps)
        self._link(anchor, steps, now)

    def _detach(self, anchor: AnyStep) -> list[AnyStep]:
        tail = self._unlink(anchor)
        self._delays.take_back(tail)
        return tail

    def _still_planned(self, waypoints: Sequence[Waypoint]) -> list[AnyStep]:
        """The steps at which the route already stops for the first of `waypoints`."""
        route, planned = {self.current, *self.current.onward()}, []
        for waypoint, step in zip(waypoints, self.stops, strict=False):
            if waypoint.node != step.node or step not in route:
                break
            planned.append(step)
        return planned

    def _reroute(
        self,
        waypoints: Sequence[Waypoint],
        rest: int,
        now: float,
        not_before: float,
        planned: list[AnyStep] | None,
    ) -> list[AnyStep]:
        """Returns a step for each waypoint. `planned` is None unless the vehicle had stops.

        The new route branches off at the `anchor`. If the vehicle is hemmed in there, it keeps more
        and more of its old route, and the `planned` stops on that part serve again.
        """
        legs = [*waypoints, Waypoint(rest, inf, False)]
        anchor, skip = self.next_stoppable(now), 1
        anchor.not_before, anchor.dwell = max(now, not_before), 0.0
        here = bool(waypoints) and waypoints[0].node == anchor.node
        kept = planned if planned and (planned[0] is anchor or not here) else []
        for step in anchor.onward():
            step.dwell = 0.0
        for step, leg in zip(kept, legs, strict=False):
            step.dwell = leg.dwell
        stops = []
        if here and not kept:
            leaves = max(anchor.arrive, anchor.not_before) + waypoints[0].dwell + self._stop_loss
            may_load = all(arc.loads == "any" for arc in self.lanes_ahead())
            if may_load and leaves >= self._must_leave_by(anchor, now):
                self._overstay(anchor, legs.pop(0).dwell, now)
                stops.append(anchor)
        # The old route stays valid, and its end always has a way on.
        passed = [anchor]
        while True:
            for step in passed:
                is_ahead = step.enter >= now and step is not self.current
                if planned is not None and step.arc and is_ahead:
                    speed = cruising_speed(self._fleet, legs[0].loaded)
                    step.limit = self._kinematics.limit(step.arc, step.manoeuvre, speed)
                while kept and kept[0] is step:
                    stops.append(kept.pop(0))
                    del legs[0]
            if found := self._branch_off(anchor, legs, now):
                break
            if anchor.next is None:
                self.retime(now)
                name = self._router.network.names[anchor.node]
                raise NoRoute(f"At {now:.3f} s {self._vehicle} found no route from {name}.")
            passed = anchor.onward()[:skip]
            anchor, skip = passed[-1], 2 * skip
        self._attach(anchor, found.steps, now)
        self.retime(now)
        return stops + found.stops

    def _overstay(self, anchor: AnyStep, dwell: float, now: float) -> None:
        """Load where the vehicle is, though others are due close behind. They queue."""
        anchor.dwell, anchor.halts = dwell, True
        for step in anchor.onward():
            step.limit = min(step.limit, cruising_speed(self._fleet, loaded=True))
        self.retime(now)

    def _branch_off(
        self, anchor: AnyStep, legs: Sequence[Waypoint], now: float
    ) -> Continuation[AnyStep] | None:
        """On success the old route ends at `anchor`. On failure it stands as it was."""
        tail = self._detach(anchor)
        ready = max(anchor.arrive, anchor.not_before, now) + anchor.dwell
        found = self._find_way(anchor, legs, ready, now, bends_rules=False)
        if found is None and tail:
            self._attach(anchor, tail, now)
        elif found is None:  # at rest, so it can wait until all the others are
            later = max(ready, self._all_through())
            found = self._find_way(anchor, legs, later, now, bends_rules=False)
            found = found or self._find_way(anchor, legs, later, now, bends_rules=True)
        return found
