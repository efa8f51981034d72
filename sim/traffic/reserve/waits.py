"""What one step has to wait for, given the times of those before it in its queues."""

from __future__ import annotations

from math import inf
from typing import Final

from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.curve import Piece, Standstill
from agvsim.sim.traffic.drive import Leader
from agvsim.sim.traffic.network import Arc, Network
from agvsim.sim.traffic.reserve.reservations import Hold, Reservation, ReservedStep
from agvsim.sim.traffic.steps.timing import Wait, drive_lane, enter_lane


class Waits:
    """Times a step. It also notes the step's `vain_wait`, and whom that is `held_by`."""

    def __init__(self, network: Network) -> None:
        self._names = network.names
        self._zones = network.zones

    def time(self, step: ReservedStep, arc: Arc, now: float) -> None:
        """The step must not have ended yet."""
        lane, ahead = step.lane, None
        if lane and lane[0] is not step:
            ahead = lane[lane.index(step) - 1]
        step.vain_wait, step.held_by = 0.0, None
        if step.enter >= now and (previous := step.previous):
            allowed = self._entry(step, arc, ahead, previous.ready + step.turn, now)
            enter_lane(step, previous, allowed, step.body.kinematics, now)
        leader = None
        if ahead and ahead.gone > step.enter and ahead.gone > now and ahead.body is not step.body:
            leader = self._leader(ahead, step)
        self._drive(step, arc, leader, now)

    def _entry(
        self, step: ReservedStep, arc: Arc, ahead: ReservedStep | None, ready: float, now: float
    ) -> float:
        enter, body = max(ready, step.stalled_until), step.body
        if (cabin := arc.cabin) and step.lane is not None:
            rider = ""
            if ahead and ahead.arrive > enter:
                enter, rider = ahead.arrive, ahead.body.name
                _note(step, ahead, ahead.enter - ahead.lane_wait, enter, max(ready, now))
            enter += cabin.travel(ahead.node if ahead else cabin.first_stop, arc.source)
            step.lane_cause = Standstill("waiting_for_lift", cabin.name, rider)
        elif ahead and ahead.gone > enter and ahead.body is not body:
            free = (
                ahead.lets_follow(ahead.body.length + body.gap) if ahead.arc is arc else ahead.gone
            )
            if free > enter:
                enter, step.lane_cause = free, Standstill("blocked", arc.name, ahead.body.name)
                _note(step, ahead, ahead.enter, free, max(ready, now))
        if arc.gated:
            for hold in step.holds:
                if hold.gate.on_lane and (rival := hold.ahead()) and rival.clear > enter:
                    enter, step.lane_cause = rival.clear, self._cause(hold, arc, rival)
                    _note(step, rival.step, rival.arrive, enter, max(ready, now))
            if arc.opens > enter:
                enter, step.lane_cause = arc.opens, Standstill("waiting_for_opening", arc.name)
        return enter

    def _drive(self, step: ReservedStep, arc: Arc, leader: Leader | None, now: float) -> None:
        slot, enter = step.slot, step.enter
        waits: list[Wait] = []
        rivals: list[Reservation | None] = []
        holds = [it for it in step.holds if it.arrive >= now and not it.gate.on_lane]
        for hold in holds:
            rivals.append(rival := hold.ahead())
            until, cause = (rival.clear, self._cause(hold, arc, rival)) if rival else (-inf, _NONE)
            waits.append((hold.gate.start, until, cause))
        if slot and slot[0] is not step:
            before = slot[slot.index(step) - 1]
            if before.clear > enter and (other := before.step.body) is not step.body:
                rivals.append(before)
                cause = Standstill("blocked", self._names[step.node], other.name)
                waits.append((arc.length, before.clear, cause))
        reached = drive_lane(step, step.body.kinematics, now, leader, waits)
        for rival, time in zip(rivals, reached, strict=True):
            if rival and rival.clear > time:
                step.arrive = max(step.arrive, rival.clear)
                _note(step, rival.step, rival.arrive, rival.clear, max(time, now))
        for hold, (_, until, _), time in zip(holds, waits, reached, strict=False):
            hold.arrive = step.arrive if hold.gate.on_node else max(time, until, now)
        for hold in step.holds:
            if hold.gate.on_lane:
                hold.arrive = enter

    def _cause(self, hold: Hold, arc: Arc, rival: Reservation) -> Standstill:
        area, other = hold.gate.area, rival.step.body.name
        if 0 <= area < len(self._zones):
            return Standstill("waiting_for_zone", self._zones[area].id, other)
        return Standstill("blocked", arc.name if hold.gate.side else self._names[arc.target], other)

    def _leader(self, ahead: ReservedStep, step: ReservedStep) -> Leader:
        """The way of `ahead`'s tail, less the gap, until it has left the lane."""
        pieces: list[Piece] = []
        metres, since, gone = -ahead.body.length - step.body.gap, step.enter, ahead.gone
        link: ReservedStep | None = ahead
        while link and link.arc and link.enter < gone:
            start = link.enter - since
            for time, along, speed, acceleration, _ in link.curve.pieces[:-1]:
                pieces.append((start + time, metres + along, speed, acceleration, None))
            metres += link.arc.length
            if link.next is None or link.next.enter > link.arrive + 4 * TICK or not pieces:
                pieces.append((link.arrive - since, metres, 0.0, 0.0, None))
            link = link.next
        while pieces and pieces[-1][0] >= gone - since:
            pieces.pop()
        pieces.append((gone - since, inf, 0.0, 0.0, None))
        return Leader(pieces, Standstill("blocked", self._names[step.node], ahead.body.name))


_NONE: Final = Standstill("", "")


def _note(step: ReservedStep, other: ReservedStep, comes: float, goes: float, since: float) -> None:
    """`step` waits for `other` from the time `since`, until that `goes`."""
    wait = (goes if other.is_parking and not step.is_parking else comes) - since
    if wait > step.vain_wait and other.body is not step.body:
        step.vain_wait, step.held_by = wait, other
