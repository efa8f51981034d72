"""Puts steps into the queues and takes them out. The times that they bring give their places."""

from __future__ import annotations

from bisect import insort
from collections.abc import Iterable
from operator import attrgetter

from agvsim.sim.traffic.reserve.reservations import Hold, Reservation, ReservedStep

_arrival = attrgetter("arrive")
_entry = attrgetter("enter")


def join_lane(step: ReservedStep, lane: list[ReservedStep], now: float) -> None:
    while len(lane) > 1 and lane[1].gone <= now:
        del lane[0]  # the last that is over stays: in a lift, it says where the cabin is
    step.lane = lane
    insort(lane, step, key=_entry)


def join_node(step: ReservedStep, holds: Iterable[Hold], now: float) -> None:
    if step.slot is not None:
        _join(step, step.slot, now)
    for hold in holds:
        join_area(hold, now)


def join_area(hold: Hold, now: float) -> None:
    queue = hold.queue
    if hold.gate.side:  # those on one side keep no order among themselves
        queue[:] = sorted((it for it in queue if it.clear > now), key=_arrival)
    _join(hold, queue, now)


def _join(reservation: Reservation, queue: list[Reservation], now: float) -> None:
    while len(queue) > 1 and queue[0].clear <= now and queue[1].clear <= now:
        del queue[0]  # the last that is over stays, for a vehicle that turns round beside it
    insort(queue, reservation, key=_arrival)


def leave_lane(step: ReservedStep) -> list[ReservedStep]:
    """Returns the steps that may have been waiting for it, as `leave_node` does."""
    if (lane := step.lane) is None:
        return []
    del lane[position := lane.index(step)]
    is_ride = step.arc is not None and step.arc.cabin is not None
    return [it for it in lane[position : position + 1] if is_ride or it.enter <= step.gone]


def leave_node(step: ReservedStep, holds: Iterable[Hold]) -> list[ReservedStep]:
    waiting = []
    if (slot := step.slot) is not None:
        del slot[position := slot.index(step)]
        waiting += [it.step for it in slot[position : position + 1] if it.arrive <= step.clear]
    for hold in holds:
        waiting += [it.step for it in hold.behind() if it.arrive <= hold.clear]
        hold.queue.remove(hold)
    return waiting
