"""A* over the free time windows of nodes and lanes, through all of a route's goals.

The method is known as context-aware routing, or safe-interval path planning. Each goal is
reached as early as possible, and that is taken back only if it leaves no way on.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from sim.clock import TICK
from sim.network import Arc, CostMap
from sim.traffic.step import Step
from sim.traffic.timetable import Timetable

# A second of driving counts this much on top of its time, so a vehicle waits rather than
# wander about for a small gain.
DRIVING_PENALTY = 0.5
# The search takes every lane this much too quickly, so a tie at a node goes to the new route,
# which can still step aside. The other route is fixed and cannot.
HEAD_START = 2 * TICK

Slot = list[Step] | None


class Goal(NamedTuple):
    node: int
    dwell: float  # infinite for the last, where the vehicle rests
    times: CostMap


class Label(NamedTuple):
    """A vehicle on a node, within one of its free windows."""

    node: int
    ready: float
    until: float  # the window's end
    driven: float
    slot: Slot
    arc: Arc | None  # by which it came
    enter: float
    arrive: float
    parent: Label | None
    served: bool  # it has not moved since its parent, but has served a goal


_new = tuple.__new__  # several times quicker than calling Label


def find_route(
    timetable: Timetable,
    start: Label,
    goals: Sequence[Goal],
    turn_time: Callable[[Arc | None, Arc], float] | None,
) -> Label | None:
    """The end of a route from `start`, or None if the vehicle is hemmed in."""
    tickets = count()
    legs = [_Leg(timetable, goal, turn_time, tickets) for goal in goals]
    legs[0].begin(start)
    stage = 0
    while stage >= 0:
        label = legs[stage].next_arrival()
        if label is None:
            stage -= 1
        elif stage + 1 == len(legs):
            return label
        else:
            done = label.ready + goals[stage].dwell
            stage += 1
            legs[stage].begin(label._replace(ready=done, parent=label, served=True))
    return None


class _Leg:
    """The search for one goal. It can be resumed for the next best arrival."""

    def __init__(
        self,
        timetable: Timetable,
        goal: Goal,
        turn_time: Callable[[Arc | None, Arc], float] | None,
        tickets: Iterator[int],
    ) -> None:
        self._timetable = timetable
        self._goal = goal
        self._turn_time = turn_time
        self._tickets = tickets
        self._remaining = goal.times.to(goal.node)
        self._open: list[tuple[float, float, int, Label]] = []
        self._earliest: dict[object, float] = {}
        self._goal_opens = 0.0
        self._reached: Label | None = None

    def begin(self, label: Label) -> None:
        remaining = self._remaining[label.node]
        self._goal_opens = self._first_room_at_goal(label.ready + remaining)
        heappush(self._open, (0.0, remaining, next(self._tickets), label))

    def _first_room_at_goal(self, soonest: float) -> float:
        """Knowing this, the search does not try every detour while the goal is taken anyway."""
        first = inf
        for slot in self._timetable.slots[self._goal.node]:
            opens = 0.0
            for booked in slot:
                if max(opens, soonest) + self._goal.dwell < booked.arrive:
                    break
                opens = booked.clear
            first = min(first, opens)
        return first if first < inf else 0.0

    def next_arrival(self) -> Label | None:
        if self._reached:
            self._expand(self._reached)
        heap, earliest, turning = self._open, self._earliest, self._turn_time is not None
        goal, dwell, _ = self._goal
        while heap:
            label = heappop(heap)[3]
            node, ready, until = label[:3]
            state = (label.arc if turning else node, until)
            if earliest.get(state, inf) <= ready:
                continue
            earliest[state] = ready
            if node == goal and (until == inf or ready + dwell < until):
                self._reached = label
                return label
            self._expand(label)
        self._reached = None
        return None

    def _expand(self, label: Label) -> None:
        node, ready, until, driven, _, came_by = label[:6]
        slots, lanes = self._timetable.slots, self._timetable.lanes
        heap, remaining, turn_time = self._open, self._remaining, self._turn_time
        goal_opens, tickets, earliest = self._goal_opens, self._tickets, self._earliest
        for arc, target, cruise in self._goal.times.exits[node]:
            left = remaining[target]
            if left == inf:
                continue
            leave = ready + turn_time(came_by, arc) if turn_time else ready
            travel = cruise - HEAD_START if cruise > HEAD_START else TICK
            way = arc if turn_time else target
            if leave >= until:
                continue
            total = driven + cruise
            penalty = DRIVING_PENALTY * (total + left)
            lane = lanes[arc.track]
            if lane and lane[-1].arrive > leave:
                passages = _passages(lane, arc, leave, until, travel)
            else:
                passages = [(leave, leave + travel, inf)]
            for enter, soonest, latest in passages:
                for slot, arrive, closes in _windows(slots[target], soonest, latest):
                    if earliest.get((way, closes), inf) > arrive:
                        end = arrive + left
                        cost = (end if end > goal_opens else goal_opens) + penalty
                        fields = (
                            target,
                            arrive,
                            closes,
                            total,
                            slot,
                            arc,
                            enter,
                            arrive,
                            label,
                            False,
                        )
                        heappush(heap, (cost, left, next(tickets), _new(Label, fields)))


def _windows(
    slots: list[list[Step]], soonest: float, latest: float
) -> list[tuple[Slot, float, float]]:
    """Each way to get onto a node between two times: (slot, arrival, end of the window)."""
    if not slots:
        return [(None, soonest, inf)]
    found: list[tuple[Slot, float, float]] = []
    for slot in slots:
        arrive = soonest
        for booked in slot:
            if arrive < booked.arrive:
                found.append((slot, arrive, booked.arrive))
            if booked.clear > arrive:
                arrive = booked.clear
                if arrive > latest or arrive == inf:
                    break
        else:
            found.append((slot, arrive, inf))
            if arrive == soonest:
                break  # no other slot can do better
    return found


def _passages(
    lane: list[Step], arc: Arc, leave: float, until: float, travel: float
) -> list[tuple[float, float, float]]:
    """Each place in a lane's queue that is open: (entry, soonest exit, latest exit)."""
    found = []
    size, room = len(lane), arc.room
    for position in range(size + 1):
        enter, soonest, latest = leave, 0.0, inf
        if position:
            ahead = lane[position - 1]
            soonest = ahead.arrive
            enter = max(enter, ahead.enter if ahead.arc is arc else soonest)
            if position >= room:
                enter = max(enter, lane[position - room].arrive)
        if enter >= until:
            break
        if position < size:
            behind = lane[position]
            if behind.enter < enter:
                continue
            latest = behind.arrive if behind.arc is arc else behind.enter
            if position + room <= size:
                latest = min(latest, lane[position + room - 1].enter)
            # Each vehicle behind gets one more ahead of it, and must still fit in.
            followers = range(max(position, room - 1), min(size, position + room - 1))
            if any(lane[i].enter < lane[i + 1 - room].arrive for i in followers):
                continue
        soonest = max(soonest, enter + travel)
        if soonest <= latest:
            found.append((enter, soonest, latest))
    return found
