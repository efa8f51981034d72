"""Chooses, from a backlog of any length, the orders that are worth scheduling now."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from heapq import heapify, heappop, heappush, nsmallest
from math import inf
from typing import NamedTuple

from agvsim.dispatch.auto.objective import Objective
from agvsim.dispatch.auto.schedule import Schedule
from agvsim.dispatch.auto.trips import Load, TravelTimes
from agvsim.dispatch.auto.urgency import Urgency
from agvsim.dispatch.backlog import takeable
from agvsim.dispatch.protocol import Order, Request

MOST_URGENT, MOST_OTHERS = 250, 250  # looked at in one call; the others take turns
EMPTY_WEIGHT = 2.5  # an empty second also delays the orders that are yet to come
DUE_MARGIN = 1.2  # on the work that has to be done before a due time


class Job(NamedTuple):
    """An order in outline."""

    first: str  # a vehicle that comes from near here drives little for it
    last: str
    alone: float  # seconds from its first loading to its last unloading
    work: float  # its share of a trip's seconds


def job_of(order: Order, travel: TravelTimes) -> Job:
    units = min(order.quantity, travel.capacity)
    tour = travel.tour(Load(order, units, 1.0, 0.0).calls())
    seconds, first = tour.seconds, tour.first
    if tour.from_depot:
        drive, first = travel.to_depot(first)
        seconds += drive
    work = seconds * order.quantity / travel.capacity
    if travel.capacity > units and not (order.origin and order.destination):
        return Job(tour.first, tour.first, seconds, work)  # its neighbours can share the trip
    return Job(first, tour.end, seconds, work)


class Backlog:
    """Remembers each open order's `Job`, and where the last look at a long backlog ended."""

    def __init__(self) -> None:
        self.jobs: dict[str, Job] = {}
        self._turn = 0
        self._pressed_until, self._surveyed = -inf, inf

    def shortlist(self, request: Request, kept: Collection[str], soon: float) -> list[Order]:
        """All open orders, or of very many: the `kept`, those due `soon`, and some in turn."""
        orders, now = request.orders, request.time
        if len(self.jobs) > 2 * len(orders) + 200:
            self.jobs = {order.id: self.jobs[order.id] for order in orders if order.id in self.jobs}
        if len(orders) <= MOST_URGENT + MOST_OTHERS:
            return list(orders)
        self._turn = self._turn + MOST_OTHERS if self._turn < len(orders) else MOST_URGENT
        due = [order for order in orders if order.due is not None and order.due > now]
        if len(due) > MOST_OTHERS:
            limit = max(now + soon, self._pressed_until)
            due = nsmallest(MOST_OTHERS, [o for o in due if _due(o) <= limit], key=_due)
        chosen = [
            *orders[:MOST_URGENT],
            *[order for order in orders[MOST_URGENT:] if order.id in kept],
            *due,
            *orders[self._turn : self._turn + MOST_OTHERS],
        ]
        if any(all(it.id not in order.vehicles for order in chosen) for it in request.idle):
            chosen += takeable(request)[:MOST_OTHERS]
        return list({order.id: order for order in chosen}.values())

    def pressed_until(self, request: Request, working: int, approach: float, soon: float) -> float:
        """The latest due time that the fleet keeps only if it does nothing else until then."""
        orders, now = request.orders, request.time
        self._surveyed += MOST_URGENT + MOST_OTHERS
        if self._surveyed < len(orders):
            return self._pressed_until
        self._surveyed, self._pressed_until, busy = 0, -inf, 0.0
        known = list(self.jobs.values())[:MOST_URGENT]
        usual = sum(job.work for job in known) / len(known)
        for order in sorted([o for o in orders if o.due is not None and o.due > now], key=_due):
            job = self.jobs.get(order.id)
            done = busy + ((job.work if job else usual) + approach) / working
            if now + DUE_MARGIN * done + soon > _due(order):
                self._pressed_until = _due(order)
            if now + done <= _due(order):
                busy = done
        return self._pressed_until


class Queue:
    """The orders that are not scheduled, each with what it costs the others to go first.

    That is in seconds of work: nothing for the one with the most weight for its work.
    """

    def __init__(
        self,
        orders: Sequence[Order],
        jobs: dict[str, Job],
        urgency: Urgency,
        objective: Objective,
        wait: float,
    ) -> None:
        rated = []
        for order in orders:
            load, job = urgency.load(order, 1), jobs[order.id]
            weight = load.weight * objective.of_a_second(load.age + wait + job.alone) + 1e-9
            rated.append((job.work / weight, weight, job, order))
        rated.sort(key=lambda entry: entry[0])
        self.weight = total = sum(entry[1] for entry in rated)
        self._entries: list[tuple[float, Job, Order]] = []
        weights = works = 0.0
        for _, weight, job, order in rated:
            regret = (job.work * weights - weight * works) / total
            self._entries.append((max(0.0, regret) / EMPTY_WEIGHT, job, order))
            weights, works = weights + weight, works + job.work

    def follow_on(self, schedules: Sequence[Schedule], count: int) -> list[Order]:
        """Again and again, the best order to follow the schedule that ends first.

        An idle vehicle without a tour gets a full load beyond the `count`.
        """
        chosen: list[Order] = []
        ends = [(*schedule.free[-1], number) for number, schedule in enumerate(schedules)]
        owed = {
            n: s.travel.capacity for n, s in enumerate(schedules) if s.vehicle.idle and not s.tours
        }
        heapify(ends)
        while ends and self._entries and (len(chosen) < count or owed):
            time, node, number = heappop(ends)
            if len(chosen) >= count and number not in owed:
                continue
            schedule = schedules[number]
            if (best := self._best_after(node, schedule)) is None:
                owed.pop(number, None)
                continue
            _, job, order = self._entries.pop(best)
            chosen.append(order)
            if (room := owed.pop(number, 0) - order.quantity) > 0:
                owed[number] = room
            time += schedule.travel.drive(node, job.first, False) + job.work
            heappush(ends, (time, job.last, number))
        return chosen

    def _best_after(self, node: str, schedule: Schedule) -> int | None:
        name, drive = schedule.vehicle.id, schedule.travel.drive
        best, least, rank = None, inf, -inf
        for position, (regret, job, order) in enumerate(self._entries):
            priority = order.priority
            if (
                priority > rank or (priority == rank and regret < least)
            ) and name in order.vehicles:
                cost = regret + drive(node, job.first, False)
                if priority > rank or cost < least - 1e-9:
                    best, least, rank = position, cost, priority
        return best


def _due(order: Order) -> float:
    return inf if order.due is None else order.due
