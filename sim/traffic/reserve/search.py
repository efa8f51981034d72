"""A* over the free time windows of nodes and lanes, through all of a route's goals.

The method is known as context-aware routing, or safe-interval path planning. Each goal is
reached as early as possible, and that is taken back only if it leaves no way on.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.cost_map import CostMap
from agvsim.sim.traffic.interface import Waypoint
from agvsim.sim.traffic.kinematics import TurnTime
from agvsim.sim.traffic.network import Arc, Cabin
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.reservations import Reservations
from agvsim.sim.traffic.reserve.windows import Held, passages, rides, windows, zone_windows
from agvsim.sim.traffic.router import Router

# A second of driving counts this much on top of its time, so a vehicle waits rather than
# wander about for a small gain.
DRIVING_PENALTY = 0.5
# The search takes every lane this much too quickly, so a tie at a node goes to the new route,
# which can still step aside. The other route is fixed and cannot.
HEAD_START = 2 * TICK


class Goal(NamedTuple):
    """A node that the route must stop at, and the driving times that hold on the way there."""

    node: int
    dwell: float  # infinite for the last, where the vehicle rests
    times: CostMap


def goals_of(legs: Sequence[Waypoint], router: Router, fleet: str, stop_loss: float) -> list[Goal]:
    return [
        Goal(node, dwell + stop_loss, router.times(fleet, loaded)) for node, dwell, loaded in legs
    ]


def find_route(
    reservations: Reservations,
    start: Label,
    goals: Sequence[Goal],
    turn_time: TurnTime | None,
) -> Label | None:
    """The end of a route from `start`, or None if the vehicle is hemmed in."""
    tickets = count()
    legs = [_Leg(reservations, goal, turn_time, tickets) for goal in goals]
    legs[0].begin(start)
    stage = 0
    while stage >= 0:
        label = legs[stage].next_arrival()
        if label is None:
            stage -= 1
        elif stage + 1 == len(legs):
            return label
        else:
            legs[stage + 1].begin(label.after_stop(goals[stage].dwell))
            stage += 1
    return None


class _Leg:
    """The search for one goal. It can be resumed for the next best arrival."""

    def __init__(
        self,
        reservations: Reservations,
        goal: Goal,
        turn_time: TurnTime | None,
        tickets: Iterator[int],
    ) -> None:
        self._reservations = reservations
        self._goal = goal
        self._turn_time = turn_time
        self._tickets = tickets
        self._remaining = goal.times.to(goal.node)
        # Last in an entry is where a straight run began, if the label is on one.
        self._open: list[tuple[float, float, int, Label, Label | None]] = []
        self._earliest: dict[object, float] = {}
        self._goal_opens = 0.0
        self._reached: Label | None = None
        self._cabins: dict[Cabin, tuple[float, int]] = {}  # as the earlier legs leave them

    def begin(self, label: Label) -> None:
        remaining = self._remaining[label.node]
        self._goal_opens = self._first_room_at_goal(label.ready + remaining)
        heappush(
            self._open, (0.0, remaining, next(self._tickets), label, label if self._open else None)
        )
        earlier = label if self._reservations.cabins_travel else None
        self._cabins.clear()
        while earlier:
            if earlier.arc and earlier.arc.cabin and not earlier.served:
                self._cabins.setdefault(earlier.arc.cabin, (earlier.ready, earlier.node))
            earlier = earlier.parent

    def _first_room_at_goal(self, soonest: float) -> float:
        """Knowing this, the search does not try every detour while the goal is taken anyway."""
        first = inf
        way_in = self._goal.times.only_entry.get(self._goal.node)
        for slot in self._reservations.slots[self._goal.node]:
            opens = 0.0
            for reserved in slot:
                if max(opens, soonest) + self._goal.dwell < reserved.arrive:
                    break
                opens, out = reserved.clear, reserved.next
                if way_in and out and out.arc and out.arc.track == way_in[0].track:
                    # At a dead end, that vehicle must first come back out and make way.
                    gone = out.clear if len(self._reservations.slots[out.node]) == 1 else out.arrive
                    opens = max(opens, gone + way_in[1]) if gone < inf else opens
            first = min(first, opens)
        return first if first < inf else 0.0

    def next_arrival(self) -> Label | None:
        if self._reached:
            self._expand(self._reached)
        heap, earliest, turning = self._open, self._earliest, self._turn_time is not None
        goal, dwell, _ = self._goal
        while heap:
            _, _, _, label, start = heappop(heap)
            if start is None:
                start = label
                if (
                    earliest.get((label.arc if turning else label.node, label.until), inf)
                    <= label.ready
                ):
                    continue
                label = self._straight_on(start)
            if label is not start and (before := label.parent):
                # The turnings that the run has passed are looked at only if they are needed.
                left = self._remaining[before.node]
                cost = max(before.ready + left, self._goal_opens)
                cost += DRIVING_PENALTY * (before.driven + left)
                heappush(heap, (cost, left, next(self._tickets), before, start))
            node, ready, until = label.node, label.ready, label.until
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

    def _straight_on(self, label: Label) -> Label:
        """Follow a quickest way while nothing at all is in it. No other way can be better."""
        node, ready, until = label.node, label.ready, label.until
        driven, came_by = label.driven, label.arc
        slots, lanes = self._reservations.slots, self._reservations.lanes
        remaining, turn_time, earliest = self._remaining, self._turn_time, self._earliest
        exits, left = self._goal.times.exits, remaining[node]
        while 0.0 < left < inf and ready < until:
            for arc, node, cruise in exits[node]:  # noqa: B020
                if cruise + remaining[node] == left and not (turn_time and turn_time(came_by, arc)):
                    break
            else:
                return label
            if arc.gated:
                return label
            arrive = ready + cruise - HEAD_START if cruise > HEAD_START else ready + TICK
            for reserved in lanes[arc.track]:
                if reserved.arrive > ready and reserved.enter <= arrive:
                    return label
            until, slot = inf, None
            if queues := slots[node]:
                slot = queues[0]
                for reserved in slot:
                    if reserved.arrive > arrive:
                        until = reserved.arrive
                        break
                    if reserved.clear > arrive:
                        return label
                if until < inf and len(queues) > 1:
                    return label
            if earliest and earliest.get((arc if turn_time else node, until), inf) <= arrive:
                return label
            driven, left, came_by = driven + cruise, left - cruise, arc
            label, ready = Label(node, arrive, until, driven, slot, arc, ready, label), arrive
        return label

    def _expand(self, label: Label) -> None:
        node, ready, until = label.node, label.ready, label.until
        driven, came_by = label.driven, label.arc
        slots, lanes = self._reservations.slots, self._reservations.lanes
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
            if arc.gated:
                for after in self._through_gates(label, arc, leave, travel, total):
                    if earliest.get((way, after.until), inf) > after.ready:
                        cost = max(after.ready + left, goal_opens) + penalty
                        heappush(heap, (cost, left, next(tickets), after, None))
                continue
            lane = lanes[arc.track]
            if lane and lane[-1].arrive > leave:
                ways = passages(lane, arc, leave, until, travel)
            else:
                ways = [(leave, leave + travel, inf)]
            for enter, soonest, latest in ways:
                for slot, arrive, closes in windows(slots[target], soonest, latest):
                    if earliest.get((way, closes), inf) > arrive:
                        end = arrive + left
                        cost = (end if end > goal_opens else goal_opens) + penalty
                        after = Label(target, arrive, closes, total, slot, arc, enter, label)
                        heappush(heap, (cost, left, next(tickets), after, None))

    def _through_gates(
        self, label: Label, arc: Arc, leave: float, travel: float, driven: float
    ) -> Iterator[Label]:
        """The same step, on an arc with a lift, a zone or a closure."""
        node, reservations = arc.target, self._reservations
        for held, enter, soonest, latest in self._gated_passages(label, arc, leave, travel):
            inside = zone_windows(reservations.zones, arc.target_zones, held, soonest, latest)
            for places, first, shuts in inside:
                for slot, arrive, closes in windows(reservations.slots[node], first, latest):
                    if arrive < shuts:
                        after = Label(
                            node, arrive, min(closes, shuts), driven, slot, arc, enter, label
                        )
                        after.lane_zones, after.node_zones = held, places
                        yield after

    def _gated_passages(
        self, label: Label, arc: Arc, leave: float, travel: float
    ) -> Iterator[tuple[Held, float, float, float]]:
        reservations, cabin, until = self._reservations, arc.cabin, label.until
        lane, leave = reservations.lanes[arc.track], max(leave, arc.opens)
        inside = zone_windows(reservations.zones, arc.zones, label.node_zones, leave, until)
        for held, first, shuts in inside:
            if cabin and reservations.cabins_travel:
                ways = rides(lane, arc, cabin, first, travel, self._cabins.get(cabin))
            else:
                ways = passages(lane, arc, first, until, travel)
            for enter, soonest, latest in ways:
                if enter < until and soonest < shuts:
                    yield held, enter, soonest, min(latest, shuts - TICK)
