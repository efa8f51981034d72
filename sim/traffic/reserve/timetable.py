"""Who uses each node, lane, lift and area, in which order, and the earliest times that allows.

The order is what is promised; times follow from it. An order that some timetable without
overlaps produced has no circular wait, so no change of durations can deadlock it.
"""

from __future__ import annotations

from collections.abc import Iterable
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Final

from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.curve import NEAR
from agvsim.sim.traffic.network import Gate, Network
from agvsim.sim.traffic.reserve.queues import join_lane, join_node, leave_lane, leave_node
from agvsim.sim.traffic.reserve.reservations import (
    OTHER_SIDE,
    Body,
    Hold,
    Reservations,
    ReservedStep,
)
from agvsim.sim.traffic.reserve.waits import Waits
from agvsim.sim.traffic.steering import STRAIGHT_ON

_MOST_UPDATES: Final = 2_000_000  # at one instant; only a circular wait gets there
_MANY_UPDATES: Final = 20_000
_ROUNDING: Final = 1e-4  # seconds
WORTH_REBOOKING: Final = 2.0  # seconds of waiting in vain


class Timetable:
    """Adds steps to the queues of `reservations`, takes them out, and keeps their times right.

    A change spreads: each step that may wait on a changed one is marked stale, and retimed in turn.
    `held_up` gathers the vehicles that have come to wait in vain.
    """

    def __init__(self, network: Network, vehicles: int) -> None:
        self._network = network
        self._lanes_are_shared = vehicles > 1
        self.reservations = Reservations(network, vehicles, cabins_travel=True)
        self.held_up: dict[Body, None] = {}
        self.congestion = 0.07 if vehicles > 1 else 0.0  # waits and detours, for a second's driving
        self._waits = Waits(network)
        self._stale: list[tuple[float, int, ReservedStep]] = []
        self._tickets = count()

    def place(self, body: Body, node: int) -> ReservedStep:
        """Stand a vehicle on a node at the start of the run."""
        slots, areas = self.reservations.slots[node], self.reservations.areas
        step = ReservedStep(body, None, node, 0.0, STRAIGHT_ON[0], -inf, 0.0)
        step.slot, step.clear = slots[slots.index([])] if slots else None, inf
        zones = self._network.zoning.on_node(self._network.names[node])
        queues = {zone: areas[zone][areas[zone].index([])] for zone in zones}
        if (other := self.reservations.other_side(node, step.slot)) is not None:
            queues[OTHER_SIDE] = other
        step.holds = tuple(
            Hold(step, Gate(area, 0.0, 0.0, False, True), queue, 0.0)
            for area, queue in queues.items()
        )
        join_node(step, step.holds, 0.0)
        return step

    def attach(self, anchor: ReservedStep, steps: Iterable[ReservedStep], now: float) -> None:
        """Continue a route with steps whose times fit between the reservations that stand."""
        lanes = self.reservations.lanes
        for step in steps:
            anchor.next, step.previous = step, anchor
            if (arc := step.arc) and (self._lanes_are_shared or arc.cabin):
                join_lane(step, lanes[arc.track], now)
            join_node(step, step.holds, now)
            anchor = step

    def detach(self, anchor: ReservedStep) -> list[ReservedStep]:
        """Cancel the steps after `anchor`, and return them."""
        tail = anchor.onward()
        anchor.next = None
        for step in tail:
            self.mark(leave_lane(step) + leave_node(step, step.holds))
            step.previous = step.next = None
            step.is_stale = False
        return tail

    def mark(self, steps: Iterable[ReservedStep]) -> None:
        for step in steps:
            self._mark(step)

    def update(self, changed: ReservedStep, now: float) -> None:
        """Bring all times up to date after a change to `changed` and the steps that follow it."""
        self._retime_onward(changed, now, to_the_end=True)
        stale = self._stale
        for done in range(_MOST_UPDATES):
            if not stale:
                return
            step = heappop(stale)[2]
            if step.is_stale and not (done > _MANY_UPDATES and self._only_jitters(step, now)):
                self._retime_onward(step, now, to_the_end=False)
        names = self._network.names
        waits = ", ".join(f"{s.body.name} for {names[s.node]}" for _, _, s in stale[:10])
        raise RuntimeError(f"At {now:.3f} s vehicles wait in a circle: {waits}.")

    def _only_jitters(self, step: ReservedStep, now: float) -> bool:
        """Two vehicles that touch could pass a rounding error back and forth without end."""
        enter, arrive, curve, speed = step.enter, step.arrive, step.curve, step.entry_speed
        if arrive <= now or (arc := step.arc) is None:
            return False
        taken = [hold.arrive for hold in step.holds]
        self._waits.time(step, arc, now)
        changes = [abs(hold.arrive - old) for hold, old in zip(step.holds, taken, strict=True)]
        changes += abs(step.enter - enter), abs(step.arrive - arrive)
        changes += [
            abs(step.curve.reaches(metres) - curve.reaches(metres))
            for _, metres, _, _, _ in curve.pieces + step.curve.pieces
        ]
        step.enter, step.arrive, step.curve, step.entry_speed = enter, arrive, curve, speed
        step.is_stale = max(changes) > _ROUNDING
        return not step.is_stale

    def _mark(self, step: ReservedStep) -> None:
        if not step.is_stale:
            step.is_stale = True
            heappush(self._stale, (step.enter, next(self._tickets), step))

    def _retime_onward(self, first: ReservedStep, now: float, to_the_end: bool) -> None:
        """One vehicle's steps, as far as they change. Others never see it half retimed."""
        step: ReservedStep | None = first
        last_moved = None
        while step:
            step.is_stale = False
            enter, arrive, ready, curve = step.enter, step.arrive, step.ready, step.curve
            if arrive > now and (arc := step.arc):
                self._waits.time(step, arc, now)
                if step.vain_wait or step.tolerated:
                    self._judge_wait(step)
            step.ready = (
                step.arrive if step.arrive > step.not_before else step.not_before
            ) + step.dwell
            is_same = step.enter == enter and step.arrive == arrive and step.ready == ready
            if to_the_end or not (is_same and step.curve.pieces == curve.pieces):
                last_moved = step
            else:
                break
            step = step.next
        if last_moved:
            self.release(first, last_moved, now)

    def _judge_wait(self, step: ReservedStep) -> None:
        """The wait that a route was booked with is no news, unless it is for a drive to parking."""
        if step.tolerated == inf and step.held_by and step.held_by.is_parking:
            step.tolerated = inf if step.is_parking else 0.0
        if step.vain_wait > step.tolerated + WORTH_REBOOKING:
            self.held_up[step.body] = None
        elif step.vain_wait < step.tolerated:
            step.tolerated = step.vain_wait

    def release(self, first: ReservedStep, last: ReservedStep, now: float) -> None:
        """Work out when the tail leaves each step, from those under it at `first` up to `last`."""
        step, metres, reach = first, 0.0, first.body.reach
        while metres < reach and (before := step.previous):
            step, metres = before, metres + (before.arc.length if before.arc else 0.0)
        while True:
            if step.clear > now:
                self._release_one(step, now)
            if step is last or step.next is None:
                return
            step = step.next

    def _release_one(self, step: ReservedStep, now: float) -> None:
        arc, after, body = step.arc, step.next, step.body
        tail_out = clear = _front_at(after, body.reach)
        if after and after.enter + body.clearing > clear:
            clear = after.enter + body.clearing
        if arc and step.gone > now:
            gone, step.gone = step.gone, step.arrive if arc.ends_body or arc.cabin else tail_out
            if (lane := step.lane) and lane[-1] is not step:
                follower = lane[lane.index(step) + 1]
                if follower.enter <= gone or follower.enter < step.gone or arc.cabin:
                    self._mark(follower)
        before, step.clear = step.clear, clear
        if (slot := step.slot) and slot[-1] is not step:
            waiting = slot[slot.index(step) + 1]
            if waiting.arrive < clear or (clear != before and waiting.arrive <= before):
                self._mark(waiting.step)
        for hold in step.holds:
            if (before := hold.clear) > now:
                out = clear if hold.gate.on_node else _front_at(step, hold.gate.end + body.reach)
                out = hold.clear = max(out, hold.arrive + TICK)
                for waiting in hold.behind():
                    if waiting.arrive < out or (out != before and waiting.arrive <= before):
                        self._mark(waiting.step)


def _front_at(step: ReservedStep | None, metres: float) -> float:
    """When the front is so far past the start of `step`'s lane, or the body has ended before."""
    while step and (arc := step.arc):
        if arc.cabin:
            return step.enter + TICK  # at `enter` itself, it may still change its mind
        if metres <= arc.length + NEAR:
            return step.enter + step.curve.reaches(metres)
        if arc.ends_body:
            return step.arrive
        step, metres = step.next, metres - arc.length
    return inf
