"""A* over the free time windows of nodes and lanes, through all of a route's goals.

The method is known as context-aware routing, or safe-interval path planning. Each goal is
reached as early as possible, and that is taken back only if it leaves no way on.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Final, NamedTuple

from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.cost_map import CostMap, RestrictedCostMap
from agvsim.sim.traffic.curve import NEAR
from agvsim.sim.traffic.interface import Waypoint
from agvsim.sim.traffic.network import Arc, Cabin
from agvsim.sim.traffic.reserve.gated import GatedArcs, Traveller
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.reservations import Reservations
from agvsim.sim.traffic.reserve.tail import MARGIN, due_on_node, due_under, fits
from agvsim.sim.traffic.reserve.windows import passages, windows
from agvsim.sim.traffic.router import Router
from agvsim.sim.traffic.steering import STRAIGHT_ON, Manoeuvre

# A second of driving counts this much on top of its time, so a vehicle waits rather than
# wander about for a small gain.
DRIVING_PENALTY: Final = 0.5
# The search takes every lane this much too quickly, so a tie at a node goes to the new route,
# which can still step aside. The other route is fixed and cannot.
HEAD_START: Final = 2 * TICK
# A second by which the new route holds up another counts as this many seconds of driving.
CUTTING_IN: Final = 4.0

# The times between which a route may not reach a node from another, or with -1 from any.
Claim = Mapping[tuple[int, int], tuple[float, float]]

# On each leg. In a jam there are very many ways, and hardly ever a better one.
MOST_TRIES_FOR_BETTER: Final = 300.0


class Goal(NamedTuple):
    """A node that the route must stop at, and the driving times that hold on the way there."""

    node: int
    dwell: float  # infinite for the last, where the vehicle rests
    times: CostMap
    latest: float = inf  # a later arrival is of no use, since the vehicle has a route already
    claimed: Claim | None = None


def goals_of(
    start: int,
    legs: Sequence[Waypoint],
    router: Router,
    fleet: str,
    stop_loss: float,
    any_lane: bool = False,
) -> list[Goal]:
    goals = []
    for node, dwell, loaded in legs:
        times = router.times(fleet, loaded)
        if any_lane and isinstance(times, RestrictedCostMap):
            times = times.unrestricted
        goals.append(Goal(node, dwell + stop_loss, times.between(start, node)))
        start = node
    return goals


def find_route(
    reservations: Reservations, starts: Sequence[Label], goals: Sequence[Goal], who: Traveller
) -> Label | None:
    """The end of a route from the first of `starts` that has one, or None if it is hemmed in."""
    tickets = count()
    legs = [_Leg(reservations, goal, who, tickets) for goal in goals]
    if goals[0].latest < inf:
        for leg in legs:
            leg.tries_left = MOST_TRIES_FOR_BETTER
    for start in starts:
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
        self, reservations: Reservations, goal: Goal, who: Traveller, tickets: Iterator[int]
    ) -> None:
        self._reservations = reservations
        self._goal = goal
        self._who = who
        self._tickets = tickets
        self._remaining = goal.times.to(goal.node)
        # Last in an entry is where a straight run began, if the label is on one.
        self._open: list[tuple[float, float, int, Label, Label | None]] = []
        # By stance or spot, and by the node's window: each `ready` and `tail_due` seen there.
        self._seen: dict[tuple[object, float], list[tuple[float, float]]] = {}
        self._goal_opens = 0.0
        self.tries_left = inf  # labels to expand, before it gives up
        self._reached: Label | None = None
        self._cabins: dict[Cabin, tuple[float, int]] = {}  # as the earlier legs leave them
        self._gated = GatedArcs(reservations, who, self._cabins)

    def begin(self, label: Label) -> None:
        remaining = self._remaining[label.node]
        self._goal_opens = self._first_room_at_goal(label.ready + remaining)
        heappush(
            self._open, (0.0, remaining, next(self._tickets), label, label if self._open else None)
        )
        self._cabins.clear()
        for earlier in label.way()[1:] if self._reservations.cabins_travel else ():
            if earlier.arc and earlier.arc.cabin:
                self._cabins[earlier.arc.cabin] = earlier.arrive, earlier.node

    def _first_room_at_goal(self, soonest: float) -> float:
        """Knowing this, the search does not try every detour while the goal is taken anyway."""
        first, goal, slots = inf, self._goal, self._reservations.slots
        way_in = goal.times.only_entry.get(goal.node)
        for slot in slots[goal.node] if goal.node not in self._reservations.second_sides else ():
            opens = 0.0
            for reserved in slot:
                if max(opens, soonest) + goal.dwell < reserved.arrive:
                    break
                opens, out = max(opens, reserved.clear), reserved.step.next
                if way_in and out and out.arc and out.arc.track == way_in[0].track:
                    # At a dead end, that vehicle must first come back out and make way.
                    gone = out.clear if len(slots[out.node]) == 1 else out.arrive
                    opens = max(opens, gone + way_in[1]) if gone < inf else opens
            first = min(first, opens)
        return first if first < inf else 0.0

    def next_arrival(self) -> Label | None:
        if self._reached:
            self._expand(self._reached)
        heap, (_, body, past) = self._open, self._who
        goal, dwell, _, latest, _ = self._goal
        while heap and self.tries_left > 0:
            _, left, _, label, start = heappop(heap)
            if start is None:
                start = label
                if label.ready + left >= latest or self._is_beaten(label):
                    continue
                is_new = not (label.is_first or label.served)
                if is_new and body and (not fits(label, body, past) or self._is_beaten(label)):
                    continue
                label = self._straight_on(start)
            if label is not start and (before := label.parent):
                # The turnings that the run has passed are looked at only if they are needed.
                left = self._remaining[before.node]
                cost = max(before.ready + left, self._goal_opens)
                cost += DRIVING_PENALTY * (before.driven + left)
                heappush(heap, (cost, left, next(self._tickets), before, start))
            if self._is_beaten(label):
                continue
            ready = label.ready
            self._seen.setdefault(_state(label), []).append((ready, label.tail_due))
            if label.node == goal and ready < latest:
                due = due_on_node(label, body) if body else inf
                if due == inf or ready + dwell < due:
                    self._reached = label
                    return label
            self._expand(label)
        self._reached = None
        return None

    def _straight_on(self, label: Label) -> Label:
        """Follow a quickest way while nothing at all is in it. No other way can be better."""
        node, ready, driven, manoeuvre = label.node, label.ready, label.driven, STRAIGHT_ON[0]
        slots, lanes = self._reservations.slots, self._reservations.lanes
        remaining, seen, (steering, body, past) = self._remaining, self._seen, self._who
        exits, left = self._goal.times.exits, remaining[node]
        reach, room = (body.reach - NEAR, body.clearing - MARGIN) if body else (0.0, 0.0)
        while 0.0 < left < inf and ready < label.until:
            for arc, node, cruise in exits[node]:  # noqa: B020
                if cruise + remaining[node] == left:
                    if not steering:
                        break
                    ways = steering.into(label.manoeuvre.stance, arc)
                    if len(ways) == 1 and not ways[0].turn and not ways[0].backwards:
                        manoeuvre = ways[0]
                        break
            else:
                return label
            if arc.gated or (label.arc and label.arc.source == node):
                return label
            arrive = ready + cruise - HEAD_START if cruise > HEAD_START else ready + TICK
            ahead = behind = None
            for reserved in lanes[arc.track]:
                if reserved.enter > arrive:
                    behind = reserved
                    break
                if reserved.gone > ready:
                    return label
                ahead = reserved
            until, slot, free = inf, None, -inf
            if queues := slots[arc.spot]:
                slot = queues[0]
                for taken in slot:
                    if taken.arrive > arrive:
                        until = taken.arrive
                        break
                    if taken.clear > free:
                        free = taken.clear
                if free > arrive or (until < inf and (len(queues) > 1 or until < arrive + room)):
                    return label
            driven += cruise
            after = Label(node, arc, manoeuvre, ready, label)
            after.land(slot, free, arrive, until)
            after.ahead, after.behind, after.driven = ahead, behind, driven
            may_wait = ahead is not None or free > past or arc.length < reach
            if body and may_wait and not fits(after, body, past):
                return label
            if (seen or self._goal.claimed) and self._is_beaten(after):
                return label
            label, ready, left = after, arrive, left - cruise
        return label

    def _expand(self, label: Label) -> None:
        self.tries_left -= 1
        steering, came_by, remaining = self._who.steering, label.arc, self._remaining
        for arc, target, cruise in self._goal.times.exits[label.node]:
            if label.ready + remaining[target] >= self._goal.latest:
                continue
            start: Label | None = label
            if came_by and came_by.source == target and self._reservations.second_sides:
                start = self._gated.on_both_sides(label)
            for manoeuvre in (
                steering.into(label.manoeuvre.stance, arc) if steering else STRAIGHT_ON
            ):
                if start and start.ready + manoeuvre.turn < start.until:
                    self._take(start, arc, manoeuvre, cruise)

    def _take(self, label: Label, arc: Arc, how: Manoeuvre, cruise: float) -> None:
        """Open a label for each way along `arc` and onto its node."""
        node, (steering, body, _), goal = arc.target, self._who, self._goal
        leave, driven, left = label.ready + how.turn, label.driven + cruise, self._remaining[node]
        if steering and how.backwards:
            cruise = steering.seconds_backwards(arc, cruise)
        travel = cruise - HEAD_START if cruise > HEAD_START else TICK
        penalty, last = DRIVING_PENALTY * (driven + left), goal.latest - left
        if body and arc.length < body.reach - NEAR and not arc.cabin:
            # It cannot wait for the next node beyond this, so spare `fits` those labels.
            metres = arc.length + (label.arc.length if label.arc else 0.0)
            last = min(last, max(leave + travel, due_under(label, body, metres, True)))
        if arc.gated:
            for after in self._gated.labels(label, arc, how, leave, travel, driven, last):
                if not self._is_beaten(after):
                    cost = max(after.ready + left, self._goal_opens) + penalty
                    heappush(self._open, (cost, left, next(self._tickets), after, None))
            return
        if lane := self._reservations.lanes[arc.track]:
            until = label.until if label.until < last else last
            ways = passages(lane, arc, body.gap if body else 0.0, leave, until, travel)
        else:
            ways = [(leave, leave + travel, inf, None, None)]
        way, slots, opens = (
            how.stance or arc.spot,
            self._reservations.slots[arc.spot],
            self._goal_opens,
        )
        for enter, soonest, latest, ahead, behind in ways:
            for slot, at, shuts, free in windows(slots, soonest, latest if latest < last else last):
                rivals = self._seen.get((way, shuts))
                if not (rivals and rivals[-1][0] <= at and rivals[-1][1] == inf):
                    after, end = Label(node, arc, how, enter, label), at + left
                    after.land(slot, free, at, shuts)
                    after.ahead, after.behind, after.driven = ahead, behind, driven
                    cost = (end if end > opens else opens) + penalty
                    if body and (overlap := at + body.clearing - shuts) > MARGIN:
                        after.driven += CUTTING_IN * overlap
                        cost += DRIVING_PENALTY * CUTTING_IN * overlap
                    heappush(self._open, (cost, left, next(self._tickets), after, None))

    def _is_beaten(self, label: Label) -> bool:
        """By one that was there as early, and with as much time for its tail; or by a claim."""
        if (claimed := self._goal.claimed) and label.arc and not (label.is_first or label.served):
            for source in -1, label.arc.source:
                span = claimed.get((source, label.node))
                if span and span[0] < label.arrive < span[1]:
                    return True
        for ready, due in self._seen.get(_state(label), ()):
            if ready <= label.ready and due >= label.tail_due:
                return True
        return False


def _state(label: Label) -> tuple[object, float]:
    way = label.manoeuvre.stance or (label.arc.spot if label.arc else label.node)
    return way, label.until
