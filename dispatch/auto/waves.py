"""Sends the single loads of a wave in different directions, one after the other.

Schedules know no traffic, and would send all the near ones first: to the same lift or aisle.
"""

from __future__ import annotations

from collections import defaultdict, deque
from typing import NamedTuple

from dispatch.auto.trips import Tour

REMEMBERED = 8  # destinations, for each pickup
NEAR_SECONDS = 60.0  # a destination this far away crowds half as much as the same one


class _Wave(NamedTuple):
    """Loads that agree in all this are equally urgent, and as near for any vehicle."""

    pickup: str
    time: float
    priority: int
    due: float | None


class Waves:
    def __init__(self) -> None:
        self._sent: dict[str, deque[str]] = defaultdict(lambda: deque(maxlen=REMEMBERED))

    def spread(self, vehicle: str, plans: dict[str, list[Tour]]) -> None:
        """Swaps the vehicle's first tour for the one of its wave that ends least near the last."""
        first = plans[vehicle][0]
        if (wave := _wave(first)) is None:
            return
        sent, best, least = self._sent[wave.pickup], (vehicle, 0), None

        def crowding(tour: Tour) -> float:
            return sum(1 / (NEAR_SECONDS + first.clock.drive(end, tour.end, False)) for end in sent)

        for other, tours in plans.items():
            for position, tour in enumerate(tours):
                if tour is first or tour.clock is not first.clock or _wave(tour) != wave:
                    continue
                least = crowding(first) if least is None else least
                if crowding(tour) < least and _may_take(vehicle, tour) and _may_take(other, first):
                    best, least = (other, position), crowding(tour)
        other, position = best
        plans[vehicle][0], plans[other][position] = plans[other][position], first
        sent.append(plans[vehicle][0].end)


def _may_take(vehicle: str, tour: Tour) -> bool:
    return vehicle in tour.calls[0].load.order.vehicles


def _wave(tour: Tour) -> _Wave | None:
    order = tour.calls[0].load.order
    if tour.clock.capacity > 1 or order.quantity > 1 or order.pool or not order.destination:
        return None
    if len(tour.loads()) > 1:
        return None
    pickup = order.origin or tour.clock.to_depot(tour.first)[1]
    return _Wave(pickup, order.time, order.priority, order.due)
