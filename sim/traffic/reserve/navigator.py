"""One vehicle's route: where it can be changed, and changing it."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.kinematics import Kinematics
from agvsim.sim.traffic.network import Arc, Network, cruising_speed
from agvsim.sim.traffic.reserve.leg_cache import OpenRoad
from agvsim.sim.traffic.reserve.search import Goal, Label, find_route
from agvsim.sim.traffic.reserve.timetable import Timetable
from agvsim.sim.traffic.step import Hold, Step


class NoRoute(RuntimeError):
    """Not even the end of the old route has a way to the goals. That route still stands."""


class Waypoint(NamedTuple):
    node: int
    dwell: float  # expected
    loaded: bool  # on the way there


# The new steps, and those among them (or the one before them) that are stops.
Route = tuple[list[Step], list[Step]]


class Navigator:
    def __init__(
        self, vehicle: str, fleet: Fleet, network: Network, timetable: Timetable, road: OpenRoad
    ) -> None:
        self._road = road
        self._vehicle = vehicle
        self._fleet = fleet
        self._network = network
        self._timetable = timetable
        self._kinematics = Kinematics(fleet)
        # The search knows cruising times only, so a stop is charged for braking and starting.
        self._stop_loss = 2 * self._kinematics.start_loss(fleet.speed)

    def place(self, node: int) -> Step:
        """The vehicle's first step. Whoever keeps it keeps all later ones in memory."""
        return self._timetable.place(self._vehicle, self._kinematics.clearing, node)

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
        self,
        current: Step,
        waypoints: Sequence[Waypoint],
        rest: int,
        now: float,
        not_before: float = 0.0,
        booked: Sequence[Step] | None = None,
    ) -> list[Step]:
        """Replace the route by one through `waypoints` to `rest`. Returns a step for each.

        A vehicle that is on a trip gives the steps already `booked` for its first waypoints. They
        serve again where it has to keep that much of its old route.
        """
        legs = [*waypoints, Waypoint(rest, inf, False)]
        anchor, skip = self.bound_to(current, now), 1
        anchor.not_before, anchor.dwell = max(now, not_before), 0.0
        here = bool(waypoints) and waypoints[0].node == anchor.node
        kept = list(booked) if booked and (booked[0] is anchor or not here) else []
        for step in anchor.onward():
            step.dwell = 0.0
        for step, leg in zip(kept, legs, strict=False):
            step.dwell = leg.dwell
        stays = []
        if here and not kept:
            leaves = max(anchor.arrive, anchor.not_before) + waypoints[0].dwell + self._stop_loss
            if leaves >= _window_end(anchor):
                self._stay(current, anchor, legs.pop(0).dwell, now)
                stays.append(anchor)
        # The old route stays valid, and its end always has a way on.
        passed = [anchor]
        while True:
            for step in passed:
                if booked is not None and step.arc and step.enter >= now and step is not current:
                    step.limit = min(cruising_speed(self._fleet, legs[0].loaded), step.arc.limit)
                while kept and kept[0] is step:
                    stays.append(kept.pop(0))
                    del legs[0]
            if found := self._search(anchor, legs, now):
                break
            if anchor.next is None:
                self.retime(current, now)
                name = self._network.names[anchor.node]
                raise NoRoute(f"At {now:.3f} s {self._vehicle} found no route from {name}.")
            passed = list(anchor.onward())[:skip]
            anchor, skip = passed[-1], 2 * skip
        steps, stops = found
        self._timetable.attach(anchor, steps, now)
        self.retime(current, now)
        return stays + stops

    def retime(self, current: Step, now: float) -> None:
        driven = current.travel, current.past_door
        self._kinematics.profile(current)
        if current.stall:  # it must not get to the lane's end before it is repaired
            current.travel, current.past_door = driven
        self._timetable.update(current, now)

    def set_dwell(self, step: Step, dwell: float, now: float) -> None:
        """The vehicle stays longer or shorter than expected, from now. Others follow suit."""
        if dwell != step.dwell or now > max(step.arrive, step.not_before):
            step.not_before, step.dwell = now, dwell
            self._timetable.update(step, now)

    def stall(self, current: Step, since: float, until: float, now: float) -> None:
        """The vehicle stands still between two times, wherever it is, and then carries on."""
        if current.arrive > now:
            waited = max(0.0, since - (current.arrive - current.node_wait))
            current.stall += waited + until - since
        elif current.ready > since:  # in the middle of a stop
            current.dwell = current.ready - since
        elif current.arrive < now and current.not_before < now:
            current.dwell = 0.0
        current.not_before = until
        self._timetable.update(current, now)

    def turn_off(self, current: Step, barred: Step, way_out: Arc | None, now: float) -> None:
        """End the route in front of a lane, or take `way_out` from there in its place.

        That arc leads to a dead end with room for all, so it adds no wait for another vehicle.
        """
        gate, steps = barred.previous, []
        assert gate
        if way_out:
            timing = barred.enter, barred.enter + TICK, min(barred.limit, way_out.limit)
            steps = [Step(self._vehicle, gate.clearing, way_out, way_out.target, None, *timing)]
        self._timetable.detach(gate)
        self._timetable.attach(gate, steps, now)
        self.retime(current, now)

    def _stay(self, current: Step, anchor: Step, dwell: float, now: float) -> None:
        """Load where the vehicle is, though others are booked close behind. They queue."""
        anchor.dwell, anchor.halts = dwell, True
        for step in anchor.onward():
            step.limit = min(step.limit, cruising_speed(self._fleet, loaded=True))
        self.retime(current, now)

    def _search(self, anchor: Step, legs: Sequence[Waypoint], now: float) -> Route | None:
        """On success the old route ends at `anchor`. On failure it stands as it was."""
        timetable, kinematics = self._timetable, self._kinematics
        tail = timetable.detach(anchor)
        ready = max(anchor.arrive, anchor.not_before, now) + anchor.dwell
        anchor.clear = ready + TICK
        if timetable.enforced or self._network.has_gates:
            found = self._through_traffic(anchor, legs, ready)
        else:
            found = self._on_open_road(anchor, legs, ready)
        if found is None:
            timetable.attach(anchor, tail, now)
        else:
            braking = anchor.arrive - now < 2 * kinematics.start_loss(anchor.limit)
            anchor.halts |= anchor.arrive < now or (braking and not anchor.speed)
        return found

    def _through_traffic(
        self, anchor: Step, legs: Sequence[Waypoint], ready: float
    ) -> Route | None:
        until = _window_end(anchor)
        start = Label(anchor.node, ready, until, 0, anchor.slot, anchor.arc, 0, ready, None, False)
        if anchor.holds:
            held = tuple((h.zone, h.queue, _hold_end(h)) for h in anchor.holds if h.on_node)
            start = start._replace(zones=((), held))
        goals = [
            Goal(node, dwell + self._stop_loss, self._network.times(self._fleet.name, loaded))
            for node, dwell, loaded in legs
        ]
        end = find_route(self._timetable, start, goals, self._kinematics.turning)
        return end and self._steps(anchor, end, legs)

    def _on_open_road(self, anchor: Step, legs: Sequence[Waypoint], ready: float) -> Route | None:
        ways, turning = [], self._kinematics.turning
        node, came_by = anchor.node, anchor.arc
        for goal, _, loaded in legs:
            times = self._network.times(self._fleet.name, loaded)
            way = self._road.leg(node, goal, times, came_by if turning else None, turning)
            if way is None:
                return None
            ways.append(way)
            node, came_by = goal, way[-1] if way else came_by
        steps, stops = [], []
        step, vehicle, clearing = anchor, self._vehicle, anchor.clearing
        for leg, way in zip(legs, ways, strict=True):
            speed = cruising_speed(self._fleet, leg.loaded)
            for arc in way:
                limit = speed if speed < arc.limit else arc.limit
                step = Step(vehicle, clearing, arc, arc.target, None, ready, inf, limit)
                steps.append(step)
            if leg.dwell < inf:
                step.dwell, step.halts = leg.dwell, True
                stops.append(step)
        return steps, stops

    def _steps(self, anchor: Step, end: Label, legs: Sequence[Waypoint]) -> Route:
        steps: list[Step] = []
        stops: list[Step] = []
        step, vehicle, clearing = anchor, self._vehicle, anchor.clearing
        speed = cruising_speed(self._fleet, legs[0].loaded)
        for label in end.way():
            node, _, _, _, slot, arc, enter, arrive, _, served, _ = label
            if served:
                step.dwell, step.halts = legs[len(stops)].dwell, True
                stops.append(step)
                speed = cruising_speed(self._fleet, legs[len(stops)].loaded)
            elif arc:
                limit = speed if speed < arc.limit else arc.limit
                step = Step(vehicle, clearing, arc, node, slot, enter, arrive, limit)
                if arc.gated:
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
