"""Books a route anew where it has come to wait in vain: for a late vehicle, or one going to park.

The new route is found by the same search as any other, so it is as safe. If it is no quicker,
the old one stands.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from math import inf
from typing import Final

from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.interface import Waypoint
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.reserve.booking import hold_of, label_of, out_of_own_way, steps_of
from agvsim.sim.traffic.reserve.gated import GatedArcs
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.navigator import ReservingNavigator
from agvsim.sim.traffic.reserve.queues import join_node, leave_node
from agvsim.sim.traffic.reserve.reservations import OTHER_SIDE, Body, ReservedStep
from agvsim.sim.traffic.reserve.tail import fits
from agvsim.sim.traffic.reserve.timetable import WORTH_REBOOKING

LEAST_GAIN: Final = 1.0  # seconds


class RebookingNavigator(ReservingNavigator):
    """After each change that it makes, the vehicles that this holds up look for a better way."""

    # One for each of `stops`, and then the resting place. None while `stops` are void.
    _legs: list[Waypoint] | None = None

    def go(self, waypoints: Sequence[Waypoint], rest: int, now: float, not_before: float) -> None:
        self._legs = None
        super().go(waypoints, rest, now, not_before)
        self._legs = [*waypoints, Waypoint(rest, inf, False)]
        self._relieve_all(now)

    def divert(self, rest: int, now: float, not_before: float) -> None:
        self._legs = None
        super().divert(rest, now, not_before)

    def turn_off(self, lost: Collection[Arc], way_out: Arc | None, now: float) -> None:
        self._legs = None
        super().turn_off(lost, way_out, now)

    def stay(self, seconds: float, now: float) -> None:
        super().stay(seconds, now)
        self._timetable.held_up[self.body] = None  # its next leg has not been looked at yet
        self._relieve_all(now)

    def stall(self, since: float, until: float, now: float) -> None:
        super().stall(since, until, now)
        self._relieve_all(now)

    def finish_stop(self) -> None:
        super().finish_stop()
        if self._legs:
            del self._legs[0]

    def _relieve_all(self, now: float) -> None:
        held_up, tried = self._timetable.held_up, set()
        while held_up:
            del held_up[body := next(iter(held_up))]
            if body not in tried:
                tried.add(body)
                self._navigator_of(body)._relieve(now)

    def _navigator_of(self, body: Body) -> RebookingNavigator:
        navigator = self._everyone[body]
        assert isinstance(navigator, RebookingNavigator)
        return navigator

    def _entered_last(self, now: float) -> ReservedStep:
        """`current` may be behind the clock, while the vehicle sleeps."""
        step = self.current
        while (after := step.next) and after.enter < now:
            step = after
        return step

    def _relieve(self, now: float) -> None:
        """It looks only as far as its next stop: what follows depends on its stay there."""
        if self._legs is None:
            return
        here = self._entered_last(now)
        goal = next((stop for stop in self.stops if stop.arrive > now), None)
        step, waiting = here if here.arrive > now else here.next, None
        while step:
            if step.vain_wait > step.tolerated + WORTH_REBOOKING:
                step.tolerated, waiting = step.vain_wait, waiting or step
            step = step.next if step is not goal else None
        if waiting is None:
            return
        anchor = waiting
        if waiting.enter >= now and waiting.previous:
            stoppable = self._stoppable_from(here, now)
            anchor = stoppable if stoppable.enter < waiting.enter else waiting.previous
        blocker = waiting.held_by
        if blocker and blocker.is_parking and not waiting.is_parking:
            other = self._navigator_of(blocker.body)
            if other._give_way(blocker, lambda: self._rebook(anchor, anchor is waiting, now), now):
                return
        self._rebook(anchor, anchor is waiting, now)

    def _rebook(self, anchor: ReservedStep, is_waiting: bool, now: float) -> bool:
        """The steps after `anchor`, and if it `is_waiting` there, its turn on the node as well."""
        assert self._legs
        last_kept = anchor.enter - TICK if is_waiting else anchor.enter
        kept = [stop for stop in self.stops if stop.enter <= last_kept]
        legs = self._legs[len(kept) :]
        if legs[0].node == anchor.node and not is_waiting:  # it has to make way, and come back
            return False
        planned = (self.stops[len(kept) :] or [self.destination()])[0].arrive - LEAST_GAIN
        tail = self._detach(anchor)
        if is_waiting:
            end = self._search_in_lane(anchor, legs, planned, now)
        else:
            end = self._search(anchor, legs, max(anchor.ready, now), now, sooner_than=planned)
        if end is None:
            self._attach(anchor, tail, now)
            return False
        if is_waiting:  # if it was to stop there, it may now have to make way and come back
            anchor.dwell = 0.0
        steps, stops = steps_of(end, anchor, legs, self._fleet, now)
        self._carry_on(anchor, steps, tail, now)
        self.stops = kept + stops
        if self._watched and self._watched.on_earlier:
            self._watched.on_earlier()
        return True

    def _carry_on(
        self, anchor: ReservedStep, steps: list[ReservedStep], old: list[ReservedStep], now: float
    ) -> None:
        if steps and old and anchor.ready < now:  # so far it has turned and waited for the old way
            new = steps[0]
            new.lane_cause = old[0].lane_cause
            if (new.arc, new.manoeuvre.stance) == (old[0].arc, old[0].manoeuvre.stance):
                new.turn, new.stalled_until = old[0].turn, old[0].stalled_until
            elif old[0].enter - old[0].lane_wait < now:
                new.stalled_until = now + new.turn
            else:
                new.turn += now - anchor.ready
        self._attach(anchor, steps, now)
        here = self._entered_last(now)
        self._kinematics.set_top_speeds(here)
        self._update_times(here, now)

    def _search_in_lane(
        self, step: ReservedStep, legs: Sequence[Waypoint], planned: float, now: float
    ) -> Label | None:
        """If it finds a quicker way, the step has its new places in the queues already."""
        arc, lane, who = step.arc, step.lane or [step], self._traveller(now)
        assert arc
        here, ahead = (
            label_of(step, now),
            lane[lane.index(step) - 1] if lane[0] is not step else None,
        )
        ahead = ahead if ahead and ahead.body is not step.body else None
        to_come = [hold for hold in step.holds if hold.arrive >= now]
        gates = [hold.gate for hold in to_come if hold.gate.area != OTHER_SIDE]
        here.places = tuple(place for place in here.places if place.arrive < now)
        if previous := step.previous:
            here.parent = label_of(previous, now) if previous.clear > now else here.parent
        self._timetable.mark(leave_node(step, to_come))
        travel, first = arc.length / step.limit, gates[0].start if gates else arc.length
        enter = max(now, step.enter + step.curve.reaches(first)) - first / step.limit + TICK
        alone = step.enter + self._kinematics.curve(step, step.entry_speed).seconds
        way = enter, max(enter + travel, alone, ahead.gone if ahead else 0.0), inf, ahead, None
        with out_of_own_way(step, now):
            arrivals = GatedArcs(self._timetable.reservations, who, {}).arrivals
            starts = [it for it in arrivals(here, gates, way, travel) if fits(it, step.body, now)]
            starts.sort(key=lambda start: start.arrive)
            end = self._search_from(starts, legs, who, sooner_than=planned) if starts else None
        if end:
            start, held = end.way()[0], tuple(it for it in step.holds if it not in to_come)
            to_come = [hold_of(step, place) for place in start.places[len(here.places) :]]
            step.slot, step.arrive, step.holds = start.slot, start.arrive, (*held, *to_come)
        join_node(step, to_come, now)
        return end

    def _give_way(
        self, blocker: ReservedStep, rebook_other: Callable[[], bool], now: float
    ) -> bool:
        """Cancel the drive to parking for another vehicle's search, and then book it again."""
        anchor = self._stoppable_from(self._entered_last(now), now)
        if self.stops and self.stops[-1].enter > anchor.enter:
            anchor = self.stops[-1]
        route = anchor.onward()
        # Then it can wait where it is for any time, and still has a way to its place.
        if (
            self._legs is None
            or blocker not in route
            or self._must_leave_by(anchor, now) < inf
            or any(step.slot and step.slot[-1].clear == inf for step in route[:-1])
        ):
            return False
        self._detach(anchor)
        self._timetable.release(anchor, anchor, now)
        if not rebook_other():
            self._attach(anchor, route, now)
            self._timetable.release(anchor, anchor, now)
            return False
        found = self._branch_off(anchor, self._legs[-1:], now)
        assert found
        self._carry_on(anchor, found.steps, route, now)
        return True
