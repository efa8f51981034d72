"""The part of the backlog that a planner looks at."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby, islice

from agvsim.dispatch.protocol import Order, Request, Vehicle

# Without a limit, an overloaded run would take time quadratic in its orders.
HORIZON = 500


def takeable(request: Request) -> list[Order]:
    """The most urgent orders that some idle vehicle can take."""
    idle = [vehicle.id for vehicle in request.idle]
    orders = (order for order in request.orders if any(name in order.vehicles for name in idle))
    return list(islice(orders, HORIZON))


def by_priority(orders: Iterable[Order]) -> Iterator[list[Order]]:
    return (list(tier) for _, tier in groupby(orders, key=lambda order: order.priority))


def approach_times(request: Request, order: Order, vehicles: Iterable[Vehicle]) -> dict[str, float]:
    """Seconds to the pickup for those of `vehicles` that can take the order, by id."""
    able, origin = order.vehicles, order.origin
    if origin:
        return {v.id: request.time_to(v, origin) for v in vehicles if v.id in able}
    return {v.id: request.approach(v, order) for v in vehicles if v.id in able}
