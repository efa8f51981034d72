"""Tells a fleet that cannot keep up from one that is merely busy. docs/results.md has the rule."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, inf
from statistics import fmean
from typing import NamedTuple

import numpy as np

from agvsim.scenarios.format.spec import Spec
from agvsim.sim.results.misses import Excuses
from agvsim.sim.trace.records import OrderRow

FEWEST_ORDERS = 3
FEWEST_LOADS = 4
LEAST_SHARE = 0.02  # of the period's loads
# Random arrivals alone leave a fully used fleet about 0.8 of the root of their number behind.
BEYOND_CHANCE = 1.5
REBOUND = 0.2  # of the backlog; a smaller rise does not interrupt working it off


class Backlog(NamedTuple):
    """The orders that wait for a vehicle at the end of the period."""

    orders: int = 0
    is_overload: bool = False


def final_backlog(spec: Spec, orders: Sequence[OrderRow], excuses: Excuses) -> Backlog:
    accepted = [order for order in orders if order.status != "rejected"]
    room = max(fleet.capacity for fleet in spec.fleet if fleet.count)
    loads = np.array([ceil(order.quantity / room) for order in accepted])
    served = [
        (order.lead_time - order.wait) / its_loads
        for order, its_loads in zip(accepted, loads.tolist(), strict=True)
        if order.lead_time and order.wait is not None
    ]
    if not served:
        return Backlog()
    trip = fmean(served)
    start = max(spec.warmup, 0.0 if spec.duration else accepted[0].time)
    end = excuses.end_of_work(max(spec.duration or 0.0, accepted[-1].time))
    if not spec.duration and end - start <= 2 * trip:  # one burst, which shows no trend
        return Backlog()
    # An order joins the backlog once an ample fleet would have been done with it.
    joins = np.array([excuses.first_chance(order) for order in accepted]) + trip
    leaves = np.array([_leaves(order, excuses, has_end=bool(spec.duration)) for order in accepted])
    waited = (joins <= end) & (joins < leaves)
    waiting = waited & (leaves > end)
    left, counted = int(loads[waiting].sum()), loads[(joins >= start) & (joins <= end)]
    backlog = Backlog(int(waiting.sum()))
    if backlog.orders < FEWEST_ORDERS or left < max(FEWEST_LOADS, LEAST_SHARE * counted.sum()):
        return backlog

    gone = waited & ~waiting
    times = np.concatenate([[-inf], leaves[gone], joins[waited]])
    by_time = np.argsort(times, kind="stable")
    levels = np.concatenate([[0], -loads[gone], loads[waited]])[by_time].cumsum()
    second_half = levels[times[by_time].searchsorted((start + end) / 2) - 1 :]
    is_worked_off = left < second_half[0] and left - second_half.min() < REBOUND * left
    largest_cleared = levels[: np.flatnonzero(levels == 0)[-1] + 1].max()
    is_usual = left <= min(largest_cleared, BEYOND_CHANCE * np.linalg.norm(counted))
    return backlog._replace(is_overload=not (is_worked_off or is_usual))


def _leaves(order: OrderRow, excuses: Excuses, *, has_end: bool) -> float:
    """When it stopped waiting. In a run without a duration, due times say what is in time."""
    if not has_end and order.completed is not None and order.completed <= (order.due or -inf):
        return -inf
    if order.assigned is not None:
        return order.assigned
    return inf if order.ended is None or excuses.is_left_at_shift_end(order) else order.ended
