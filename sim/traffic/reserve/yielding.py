"""Asks vehicles that have booked earlier to take another way, where that costs them nothing.

On a grid most vehicles have several quickest ways, and the one that they took may be another's only
one. Each change is an ordinary rebooking, so it is as safe, and the old route stands if it fails.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from math import inf
from typing import NamedTuple

from agvsim.sim.traffic.cost_map import CostMap
from agvsim.sim.traffic.interface import Waypoint
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.reserve.gated import Traveller
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.rebooking import LEAST_GAIN, RebookingNavigator
from agvsim.sim.traffic.reserve.reservations import Body, ReservedStep
from agvsim.sim.traffic.reserve.search import Claim, find_route, goals_of
from agvsim.sim.traffic.reserve.tail import MARGIN

MOST_ASKED = 3  # vehicles, for one leg
MOST_NODES_TRIED = 300
LEGS_IMPROVED = 3
RETRIES_A_LEG = 10
# Of a leg's time, by which it has to be held up; and of all the latest routes' time. On an empty
# floor the searches would cost much and gain little.
LEAST_SHARE, LEAST_CONGESTION = 0.05, 0.055
ROUTES_REMEMBERED = 40


class _Leg(NamedTuple):
    """A part of the route, from one step up to the next stop."""

    anchor: ReservedStep
    goal: ReservedStep
    times: CostMap
    leaves: float


class YieldingNavigator(RebookingNavigator):
    """It asks whenever it has booked a route, and at each stop.

    While it is still held up, it looks again as others give up their old routes.
    """

    _terms: tuple[Claim, list[float]] | None = None  # to keep off, and the latest arrivals
    _looks_again_at = inf

    def go(self, waypoints: Sequence[Waypoint], rest: int, now: float, not_before: float) -> None:
        super().go(waypoints, rest, now, not_before)
        self._gauge(waypoints, now)
        self._clear_the_way(now)
        for other in self._everyone.values():
            if isinstance(other, YieldingNavigator) and other._looks_again_at <= now:
                other._look_again(now)
        self._relieve_all(now)

    def stay(self, seconds: float, now: float) -> None:
        super().stay(seconds, now)
        self._clear_the_way(now)
        self._relieve_all(now)

    def _gauge(self, waypoints: Sequence[Waypoint], now: float) -> None:
        """Note by what share the waits and detours of its new route add to the driving."""
        start, drive, booked = self._stoppable_from(self._entered_last(now), now), 0.0, 0.0
        for stop, waypoint in zip(self.stops, waypoints, strict=True):
            if stop.enter > start.enter:
                times = self._router.times(self._fleet.name, waypoint.loaded)
                leaves = max(now, start.ready)
                drive += times.to(stop.node)[start.node]
                booked += _as_searched(start, stop, leaves, False) - leaves
                start = stop
        if 0 < drive < inf:
            share = min(booked / drive - 1, 0.5)
            self._timetable.congestion += (share - self._timetable.congestion) / ROUTES_REMEMBERED

    def _clear_the_way(self, now: float) -> None:
        if self._timetable.congestion < LEAST_CONGESTION:
            return
        for number in range(LEGS_IMPROVED):
            if (leg := self._held_up_leg(number, now)) is None:
                continue
            self._looks_again_at = now + (leg.goal.arrive - leg.leaves) / RETRIES_A_LEG
            if found := self._least_crowded(leg):
                claim, blockers = found
                moved = 0
                for blocker in blockers:
                    other = self._everyone[blocker.body]
                    assert isinstance(other, YieldingNavigator)
                    if not other._step_aside(blocker, claim, now):
                        break
                    moved += 1
                if moved or not blockers:
                    self._rebook_on_terms(leg.anchor, {}, LEAST_GAIN, now)

    def _look_again(self, now: float) -> None:
        self._looks_again_at = inf
        if leg := self._held_up_leg(0, now):
            self._looks_again_at = now + (leg.goal.arrive - leg.leaves) / RETRIES_A_LEG + MARGIN
            self._rebook_on_terms(leg.anchor, {}, LEAST_GAIN, now)
        elif leg := self._held_up_leg(1, now):
            self._looks_again_at = leg.leaves

    def _held_up_leg(self, number: int, now: float) -> _Leg | None:
        """The leg of that number among those ahead, if it has a wait or a detour."""
        if not self._legs or len(self.stops) <= number:
            return None
        anchor = self._stoppable_from(self._entered_last(now), now)
        ahead = [at for at, stop in enumerate(self.stops) if stop.enter > anchor.enter]
        ahead = [at for at in ahead if not at or self.stops[at] is not self.stops[at - 1]]
        if len(ahead) <= number:
            return None
        goal, anchor = (
            self.stops[ahead[number]],
            self.stops[ahead[number - 1]] if number else anchor,
        )
        times = self._router.times(self._fleet.name, self._legs[ahead[number]].loaded)
        leaves = max(now, anchor.ready)
        drive = times.to(goal.node)[anchor.node]
        too_late = leaves + drive + max(LEAST_GAIN, LEAST_SHARE * drive) - MARGIN
        if goal.arrive < too_late or _as_searched(anchor, goal, leaves, False) < too_late:
            return None
        return _Leg(anchor, goal, times, leaves)

    def _least_crowded(self, leg: _Leg) -> tuple[Claim, list[ReservedStep]] | None:
        """The quickest way that meets the fewest vehicles, and where it first meets each."""
        remaining, start = leg.times.to(leg.goal.node), leg.anchor.node
        arrival = leg.leaves + remaining[start]
        before: dict[int, int] = {start: -1}
        heap: list[tuple[int, float, int, dict[Body, ReservedStep]]] = [(0, 0.0, start, {})]
        while heap and len(before) < MOST_NODES_TRIED:
            _, _, node, met = heappop(heap)
            if node == leg.goal.node:
                way = [(it, arrival - remaining[it]) for it in _back_from(node, before)]
                return _claim(way[::-1], self.body.clearing), list(met.values())
            for arc, target, cruise in leg.times.exits[node]:
                if target in before or cruise + remaining[target] != remaining[node] or arc.gated:
                    continue
                at, also = arrival - remaining[target], met
                for step in self._met(arc, at - cruise, at):
                    if step.body is not self.body and step.body not in also:
                        also = {**also, step.body: step}
                if len(also) <= MOST_ASKED:
                    before[target] = node
                    heappush(heap, (len(also), remaining[target], target, also))
        return None

    def _met(self, arc: Arc, leaves: float, arrives: float) -> list[ReservedStep]:
        """The steps that come the other way in the lane, or are on its node when it gets there."""
        reservations, clear = self._timetable.reservations, arrives + self.body.clearing - MARGIN
        met = [
            step
            for step in reservations.lanes[arc.track]
            if step.arc is not arc
            and step.enter < arrives - MARGIN
            and step.arrive > leaves + MARGIN
        ]
        slots = reservations.slots[arc.spot]
        for taken in slots[0] if len(slots) == 1 else []:
            if taken.arrive < clear and taken.clear > arrives + MARGIN:
                met.append(taken.step)
        return met

    def _step_aside(self, blocker: ReservedStep, claim: Claim, now: float) -> bool:
        """Book anew from before that step: off the claim, and at no stop later than now."""
        anchor = self._stoppable_from(self._entered_last(now), now)
        is_passing = blocker.next is not None and blocker not in self.stops
        if self._legs is None or blocker.enter <= anchor.enter or not is_passing:
            return False
        for stop in self.stops:
            if anchor.enter < stop.enter < blocker.enter:
                anchor = stop
        return self._rebook_on_terms(anchor, claim, 0.0, now)

    def _rebook_on_terms(self, anchor: ReservedStep, claim: Claim, gain: float, now: float) -> bool:
        latest, start, leaves = [], anchor, max(now, anchor.ready)
        for stop in self.stops:
            if stop.enter > anchor.enter:
                leaves = _as_searched(start, stop, leaves, True)
                latest.append(leaves + MARGIN - gain)
                start, leaves = stop, leaves + stop.dwell + self._stop_loss
        self._terms = claim, latest
        try:
            return self._rebook(anchor, False, now)
        finally:
            self._terms = None

    def _search_from(
        self,
        starts: Sequence[Label],
        legs: Sequence[Waypoint],
        who: Traveller,
        any_lane: bool = False,
        sooner_than: float = inf,
    ) -> Label | None:
        if self._terms is None:
            return super()._search_from(starts, legs, who, any_lane, sooner_than)
        claim, latest = self._terms
        goals = goals_of(starts[0].node, legs, self._router, self._fleet.name, self._stop_loss)
        goals = [
            goal._replace(latest=time, claimed=claim)
            for goal, time in zip(goals, [*latest, inf], strict=True)
        ]
        return find_route(self._timetable.reservations, starts, goals, who)


def _as_searched(start: ReservedStep, goal: ReservedStep, leaves: float, turns: bool) -> float:
    """The arrival with all its waits, but at cruising speed, as a search would reckon it."""
    time, step = leaves, start
    while step is not goal and (after := step.next) and (arc := after.arc):
        time += after.lane_wait + arc.length / after.limit + after.manoeuvre.turn * turns
        pieces = after.curve.pieces
        for number in range(len(pieces) - 1):
            if pieces[number][4] is not None:
                time += pieces[number + 1][0] - pieces[number][0]
        step = after
    return min(time, goal.arrive)


def _back_from(node: int, before: Mapping[int, int]) -> list[int]:
    way = [node]
    while before[way[-1]] >= 0:
        way.append(before[way[-1]])
    return way


def _claim(way: list[tuple[int, float]], clearing: float) -> Claim:
    """For a vehicle that is on each of these nodes at its time."""
    claim = {}
    for (node, leaves), (target, arrives) in pairwise(way):
        claim[-1, target] = arrives - clearing + MARGIN, arrives + clearing - MARGIN
        claim[target, node] = leaves, 2 * arrives - leaves + clearing - MARGIN
    return claim
