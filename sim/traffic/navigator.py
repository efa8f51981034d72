"""One vehicle's route: where it can be changed, and changing it."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from scenarios.spec import Fleet
from sim.clock import TICK
from sim.kinematics import Kinematics
from sim.network import Network, cruising_speed
from sim.traffic.search import Goal, Label, find_route
from sim.traffic.step import Hold, Step
from sim.traffic.timetable import Timetable


class Waypoint(NamedTuple):
    node: int
    dwell: float  # expected
    loaded: bool  # on the way there


class Navigator:
    def __init__(
        self, vehicle: str, fleet: Fleet, start: int, network: Network, timetable: Timetable
    ) -> None:
        self._vehicle = vehicle
        self._fleet = fleet
        self._network = network
        self._timetable = timetable
        self._kinematics = Kinematics(fleet)
        # The search knows cruising times only, so a stop is charged for braking and starting.
        self._stop_loss = 2 * self._kinematics.start_loss(fleet.speed)
        self.first_step = timetable.place(vehicle, self._kinematics.clearing, start)

    def bound_to(self, current: Step, now: float) -> Step:
        """The first step at whose node the vehicle can still stop."""
        step = current
        while step.speed and (after := step.next):
            held = step.node_wait + after.lane_wait
            braking = self._kinematics.start_loss(step.speed)
            if after.enter - now >= braking or held >= braking:
                break
            step = after
        return step

    def reroute(
        self, current: Step, waypoints: Sequence[Waypoint], rest: int, now: float
    ) -> list[Step]:
        """Replace the route by one through `waypoints` to `rest`. Returns a step for each."""
        legs = [*waypoints, Waypoint(rest, inf, False)]
        anchor, skip = self.bound_to(current, now), 1
        anchor.not_before, anchor.dwell = now, 0.0
        stays = []
        if waypoints and waypoints[0].node == anchor.node:
            leaves = max(anchor.arrive, now) + waypoints[0].dwell + self._stop_loss
            if leaves >= _window_end(anchor):
                self._stay(current, anchor, legs.pop(0).dwell, now)
                stays.append(anchor)
        # The old route stays valid, and its end always has a way on.
        while (found := self._search(anchor, legs, now)) is None:
            if anchor.next is None:
                name = self._network.names[anchor.node]
                raise RuntimeError(f"At {now:.3f} s {self._vehicle} found no route from {name}.")
            anchor = list(anchor.onward())[:skip][-1]
            skip *= 2
        steps, stops = self._steps(anchor, found, legs)
        self._timetable.attach(anchor, steps, now)
        self._kinematics.profile(current)
        self._timetable.update(current, now)
        return stays + stops

    def set_dwell(self, step: Step, dwell: float, now: float) -> None:
        """The vehicle stays longer or shorter than expected. Others follow suit."""
        if dwell != step.dwell:
            step.dwell = dwell
            self._timetable.update(step, now)

    def _stay(self, current: Step, anchor: Step, dwell: float, now: float) -> None:
        """Load where the vehicle is, though others are booked close behind. They queue."""
        anchor.dwell, anchor.halts = dwell, True
        for step in anchor.onward():
            step.limit = min(step.limit, cruising_speed(self._fleet, loaded=True))
        self._kinematics.profile(current)
        self._timetable.update(current, now)

    def _search(self, anchor: Step, legs: Sequence[Waypoint], now: float) -> Label | None:
        """On success the old route ends at `anchor`. On failure it stands as it was."""
        timetable, kinematics = self._timetable, self._kinematics
        tail = timetable.detach(anchor)
        ready = max(anchor.arrive, now) + anchor.dwell
        anchor.clear = ready + TICK
        until = _window_end(anchor)
        start = Label(anchor.node, ready, until, 0, anchor.slot, anchor.arc, 0, ready, None, False)
        if anchor.holds:
            held = tuple((h.zone, h.queue, _hold_end(h)) for h in anchor.holds if h.on_node)
            start = start._replace(zones=((), held))
        goals = [
            Goal(node, dwell + self._stop_loss, self._network.times(self._fleet.name, loaded))
            for node, dwell, loaded in legs
        ]
        turn_time = kinematics.turning_time if kinematics.turn_time else None
        found = find_route(timetable, start, goals, turn_time)
        if found is None:
            timetable.attach(anchor, tail, now)
        else:
            braking = anchor.arrive - now < 2 * kinematics.start_loss(anchor.limit)
            anchor.halts |= anchor.arrive < now or (braking and not anchor.speed)
        return found

    def _steps(
        self, anchor: Step, end: Label, legs: Sequence[Waypoint]
    ) -> tuple[list[Step], list[Step]]:
        """The steps of the route found, and those among them (or the anchor) that are stops."""
        labels = []
        while end.parent:
            labels.append(end)
            end = end.parent
        steps: list[Step] = []
        stops: list[Step] = []
        step = anchor
        for label in reversed(labels):
            leg = legs[len(stops)]
            if label.served:
                step.dwell, step.halts = leg.dwell, True
                stops.append(step)
            elif label.arc:
                step = Step(self._vehicle, anchor.clearing, label.arc, label.node, label.slot)
                step.enter, step.arrive = label.enter, label.arrive
                step.limit = min(cruising_speed(self._fleet, leg.loaded), label.arc.limit)
                if label.arc.gated:
                    step.holds = _holds(step, label)
                steps.append(step)
        return steps, stops


def _holds(step: Step, label: Label) -> tuple[Hold, ...]:
    on_lane, on_node = ({zone: queue for zone, queue, _ in held} for held in label.zones)
    return tuple(
        Hold(step, zone, queue, zone in on_lane, zone in on_node)
        for zone, queue in (on_lane | on_node).items()
    )


def _window_end(step: Step) -> float:
    """When the next vehicle is booked onto the step's node, or into a zone around it."""
    slot = step.slot
    end = slot[slot.index(step) + 1].arrive if slot and slot[-1] is not step else inf
    return min([end, *(_hold_end(hold) for hold in step.holds if hold.on_node)])


def _hold_end(hold: Hold) -> float:
    behind = hold.behind()
    return behind.arrive if behind else inf
