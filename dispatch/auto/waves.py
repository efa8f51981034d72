"""Sends the single loads of a wave in different directions, one after the other.

Schedules know no traffic, and would send all the near ones first: to the same lift or aisle.
"""

from __future__ import annotations

from collections import defaultdict, deque
from typing import NamedTuple

from agvsim.dispatch.auto.trips import Tour

REMEMBERED = 8  # destinations, for each pickup
NEAR_SECONDS = 60.0  # a destination this far away crowds half as much as the same one


class _Wave(NamedTuple):
    """Loads that agree in all this are equally urgent, and as near for any vehicle."""

    pickup: str
    time: float
    priority: int
    due: float | None


class Waves:
    """Remembers where the last loads from each pickup went, to send the next one elsewhere."""

    def __init__(self) -> None:
        self._sent: dict[str, deque[str]] = defaultdict(lambda: deque(maxlen=REMEMBERED))

    def spread(self, vehicle: str, plans: dict[str, list[Tour]]) -> None:
        """Swaps the vehicle's first tour for the one of its wave that ends least near the last."""
        first = plans[vehicle][0]
        if (wave := _wave(first)) is None:
            return
        sent = self._sent[wave.pickup]
        peers = [
            (other, position)
            for other, tours in plans.items()
            for position, tour in enumerate(tours)
            if tour is not first and tour.travel is first.travel and _wave(tour) == wave
            if _may_take(vehicle, tour) and _may_take(other, first)
        ]

        def crowding(place: tuple[str, int]) -> float:
            end = plans[place[0]][place[1]].end
            return sum(1 / (NEAR_SECONDS + first.travel.drive(past, end, False)) for past in sent)

        if peers:
            other, position = min((vehicle, 0), *peers, key=crowding)  # a tie keeps the plan
            plans[vehicle][0], plans[other][position] = plans[other][position], first
        sent.append(plans[vehicle][0].end)


def _may_take(vehicle: str, tour: Tour) -> bool:
    return vehicle in tour.calls[0].load.order.vehicles


def _wave(tour: Tour) -> _Wave | None:
    order = tour.calls[0].load.order
    if tour.travel.capacity > 1 or order.quantity > 1 or order.pool or not order.destination:
        return None
    if len(tour.loads()) > 1 or tour.ready:
        return None
    pickup = order.origin or tour.travel.to_depot(tour.first)[1]
    return _Wave(pickup, order.time, order.priority, order.due)
