"""Tells a fleet that cannot keep up from one that is merely busy."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from statistics import fmean

from agvsim.sim.trace.records import OrderRow

LEAST_GROWTH = 3  # orders
LEAST_GROWTH_SHARE = 0.02  # of the orders released


def is_overloaded(orders: Sequence[OrderRow], warmup: float) -> bool:
    """Whether, while orders came in, the fleet stopped catching up and the backlog grew."""
    accepted = [order for order in orders if order.status != "rejected" and order.ended is None]
    served = [o.lead_time - o.wait for o in accepted if o.lead_time and o.wait is not None]
    if not served:
        return False
    start, end = max(warmup, accepted[0].time), accepted[-1].time
    span = end - start
    if span <= 2 * fmean(served):  # one burst, which shows no trend
        return False
    middle = start + span / 2
    growth = _mean_backlog(accepted, end - span / 4, end) - _mean_backlog(accepted, start, middle)
    least = max(LEAST_GROWTH, LEAST_GROWTH_SHARE * len(accepted))
    return growth >= least and not _catches_up(accepted, middle)


def _mean_backlog(orders: Sequence[OrderRow], start: float, end: float) -> float:
    spans = (
        min(end, inf if order.completed is None else order.completed) - max(start, order.time)
        for order in orders
    )
    return sum(span for span in spans if span > 0) / (end - start)


def _catches_up(orders: Sequence[OrderRow], after: float) -> bool:
    """Whether some order that came after `after` found no other waiting for a vehicle."""
    waiting_until = -inf
    for order in orders:
        if order.time > max(after, waiting_until):
            return True
        waiting_until = max(waiting_until, inf if order.assigned is None else order.assigned)
    return False
