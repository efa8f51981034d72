"""Who uses each node, lane, lift and zone, in which order, and the earliest times that allows.

The order is what is promised; times follow from it. An order that some timetable without
overlaps produced has no circular wait, so no change of durations can deadlock it.
"""

from __future__ import annotations

from bisect import insort
from collections.abc import Iterable
from heapq import heappop, heappush
from itertools import count
from math import inf
from operator import attrgetter

from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.interface import Standstill
from agvsim.sim.traffic.network import Arc, Network
from agvsim.sim.traffic.reserve.reservations import Hold, Reservations, ReservedStep

_MOST_UPDATES = 20_000_000  # at one instant; only a circular wait gets there
_arrival = attrgetter("arrive")
_passage = attrgetter("enter", "arrive")


class Timetable:
    """Adds steps to the queues of `reservations`, takes them out, and keeps their times right.

    A change spreads: each step that may wait on a changed one is marked stale, and retimed in turn.
    """

    def __init__(self, network: Network, vehicles: int) -> None:
        self._names = network.names
        self._network = network
        self._lanes_are_shared = vehicles > 1
        self.reservations = Reservations(network, vehicles, cabins_travel=True)
        self._stale: list[tuple[float, int, ReservedStep]] = []
        self._tickets = count()

    def place(self, vehicle: str, clearing: float, node: int) -> ReservedStep:
        """Stand a vehicle on a node at the start of the run."""
        slots, zones = self.reservations.slots[node], self.reservations.zones
        slot = slots[slots.index([])] if slots else None
        step = ReservedStep(None, node, vehicle=vehicle, clearing=clearing, slot=slot)
        step.halts = True
        if step.slot is not None:
            step.slot.append(step)
        for zone in self._network.zoning.on_node(self._names[node]):
            queue = zones[zone][zones[zone].index([])]
            queue.append(Hold(step, zone, queue, on_lane=False, on_node=True))
            step.holds += (queue[0],)
        return step

    def attach(self, anchor: ReservedStep, steps: Iterable[ReservedStep], now: float) -> None:
        """Continue a route with steps whose times fit between the reservations that stand."""
        lanes = self.reservations.lanes
        for step in steps:
            anchor.next, step.previous = step, anchor
            anchor.clear = step.enter + TICK  # until `update` adds the vehicle's length
            if (slot := step.slot) is not None:
                while slot and slot[0].clear <= now:
                    del slot[0]
                insort(slot, step, key=_arrival)
            arc = step.arc
            assert arc
            if self._lanes_are_shared and not arc.cabin:
                lane = step.lane = lanes[arc.track]
                while lane and lane[0].arrive <= now:
                    del lane[0]
                insort(lane, step, key=_passage)
            if arc.gated:
                self._reserve_gates(step, arc, now)
            anchor = step
        anchor.clear = inf

    def _reserve_gates(self, step: ReservedStep, arc: Arc, now: float) -> None:
        if arc.cabin:
            rides = step.lane = self.reservations.lanes[arc.track]
            while len(rides) > 1 and rides[1].arrive <= now:
                del rides[0]  # the last one made says where the cabin is
            insort(rides, step, key=_passage)
            self._mark_next_ride(step, rides)
        for hold in step.holds:
            while hold.queue and hold.queue[0].clear <= now:
                del hold.queue[0]
            insort(hold.queue, hold, key=_arrival)

    def detach(self, anchor: ReservedStep) -> list[ReservedStep]:
        """Cancel the steps after `anchor`, and return them."""
        tail = list(anchor.onward())
        anchor.next = None
        self._mark_waiting_behind(anchor, anchor.slot)
        self._mark_zones(anchor, on_node=True)
        for step in tail:
            if step.lane and step.arc and step.arc.cabin:
                self._mark_next_ride(step, step.lane)
            for hold in step.holds:
                if follower := hold.behind():
                    self._mark(follower.step)
                hold.queue.remove(hold)
            for queue in step.slot, step.lane:
                if queue is not None:
                    self._mark_waiting_behind(step, queue)
                    queue.remove(step)
            step.previous = step.next = None
        return tail

    def _mark_waiting_behind(self, step: ReservedStep, queue: list[ReservedStep] | None) -> None:
        if queue and queue[-1] is not step:
            for follower in queue[queue.index(step) + 1 :]:
                if follower.lane_wait or follower.node_wait:
                    self._mark(follower)

    def _mark_next_ride(self, step: ReservedStep, rides: list[ReservedStep]) -> None:
        if rides[-1] is not step:
            self._mark(rides[rides.index(step) + 1])

    def _mark_zones(self, step: ReservedStep, on_node: bool) -> None:
        """Mark those who follow it into the zones that it leaves with its node, or its lane."""
        for hold in step.holds:
            if hold.on_node == on_node and (follower := hold.behind()):
                self._mark(follower.step)

    def update(self, changed: ReservedStep, now: float) -> None:
        """Bring all times up to date after a change to `changed` and the steps that follow it."""
        step: ReservedStep | None = changed
        while step:
            self._retime(step, now)
            step = step.next
        stale = self._stale
        for _ in range(_MOST_UPDATES):
            if not stale:
                return
            step = heappop(stale)[2]
            step.is_stale = False
            if step.previous and self._retime(step, now) and step.next:
                self._mark(step.next)
        waits = ", ".join(f"{s.vehicle} for {self._names[s.node]}" for _, _, s in stale[:10])
        raise RuntimeError(f"At {now:.3f} s vehicles wait in a circle: {waits}.")

    def _mark(self, step: ReservedStep) -> None:
        if not step.is_stale:
            step.is_stale = True
            heappush(self._stale, (step.enter, next(self._tickets), step))

    def _retime(self, step: ReservedStep, now: float) -> bool:
        """Recompute one step, leaving the past alone. Returns whether the next is affected."""
        entered, arrived, waited, previous = step.enter, step.arrive, step.node_wait, step.previous
        if previous and arrived > now:
            lane = step.lane
            position = lane.index(step) if lane else 0
            if entered >= now:
                self._time_entry(step, previous, position, now)
            self._time_arrival(step, previous, position, now)
            if lane and lane[-1] is not step and (entered != step.enter or arrived != step.arrive):
                for follower in lane[position + 1 :]:
                    if follower.lane_wait or follower.node_wait or follower.enter < step.arrive:
                        self._mark(follower)
            if (arc := step.arc) and arc.gated:
                self._mark_zones(step, on_node=False)
                if lane and arc.cabin:
                    self._mark_next_ride(step, lane)
            if step.on_earlier and step.arrive < arrived:
                step.on_earlier()
        ready, arrive = step.ready, step.arrive
        step.ready = (arrive if arrive > step.not_before else step.not_before) + step.dwell
        return step.ready != ready or step.node_wait != waited

    def _time_entry(
        self, step: ReservedStep, previous: ReservedStep, position: int, now: float
    ) -> None:
        unhindered = enter = previous.ready + step.turn
        lane, arc = step.lane, step.arc
        assert arc
        if position:
            assert lane
            ahead = lane[position - 1]
            free = ahead.enter if ahead.arc is arc else ahead.arrive
            if position >= arc.room and lane[position - arc.room].arrive > free:
                ahead = lane[position - arc.room]
                free = ahead.arrive
            if free > enter:
                enter, step.lane_cause = free, Standstill("blocked", arc.name, ahead.vehicle)
        if arc.gated:
            enter = self._pass_gates(step, arc, position, enter, unhindered)
        step.enter = enter = enter if enter > now else now
        step.lane_wait = enter - unhindered

        clear = enter + previous.clearing
        if clear != previous.clear:
            previous.clear = clear
            slot = previous.slot
            if slot and slot[-1] is not previous:
                follower = slot[slot.index(previous) + 1]
                if follower.node_wait or follower.arrive < clear:
                    self._mark(follower)
            if previous.holds:
                self._mark_zones(previous, on_node=True)

    def _pass_gates(
        self, step: ReservedStep, arc: Arc, position: int, enter: float, unhindered: float
    ) -> float:
        """When the cabin is there, the zones have room and the lane is open."""
        if (cabin := arc.cabin) and step.lane is not None:
            rider = step.lane_cause.waiting_for if step.lane_cause and enter > unhindered else ""
            origin = step.lane[position - 1].node if position else cabin.first_stop
            enter += cabin.travel(origin, arc.source)
            step.lane_cause = Standstill("waiting_for_lift", cabin.name, rider)
        for hold in step.holds:
            if hold.on_lane and (ahead := hold.ahead()) and ahead.clear > enter:
                enter, step.lane_cause = ahead.clear, self._zone_wait(ahead)
        if arc.opens > enter:
            enter, step.lane_cause = arc.opens, Standstill("waiting_for_opening", arc.name)
        return enter

    def _time_arrival(
        self, step: ReservedStep, previous: ReservedStep, position: int, now: float
    ) -> None:
        arrive = step.enter + step.travel + step.stall
        if held := previous.node_wait + step.lane_wait:
            arrive += min(held, step.restart)
        unhindered = arrive
        slot, blocker = step.slot, ""
        if slot and slot[0] is not step:
            ahead = slot[slot.index(step) - 1]
            if ahead.clear > arrive and ahead.vehicle != step.vehicle:
                arrive, blocker = ahead.clear, ahead.vehicle
        if position and step.lane and step.lane[position - 1].arrive > arrive:
            ahead = step.lane[position - 1]
            arrive, blocker = ahead.arrive, ahead.vehicle
        if blocker:
            step.node_cause = Standstill("blocked", self._names[step.node], blocker)
        if step.holds:
            arrive = self._enter_zones(step, arrive)
        step.arrive = arrive = arrive if arrive > now else now + TICK
        step.node_wait = arrive - unhindered

    def _enter_zones(self, step: ReservedStep, arrive: float) -> float:
        for hold in step.holds:
            if not hold.on_lane and (ahead := hold.ahead()) and ahead.clear > arrive:
                arrive, step.node_cause = ahead.clear, self._zone_wait(ahead)
        return arrive

    def _zone_wait(self, ahead: Hold) -> Standstill:
        return Standstill(
            "waiting_for_zone", self._network.zones[ahead.zone].id, ahead.step.vehicle
        )
