"""How much each order's lead time weighs, and which due times are to be kept at any price."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import inf

from agvsim.dispatch.auto.trips import Load
from agvsim.dispatch.protocol import Order

PRIORITY_WEIGHT = 1.5  # for each step between the priorities that are open
LATE_WEIGHT = 1.5
# An order that is late by this share of its allowance no longer yields to younger ones of its kind.
PATIENCE = 0.5
# Estimates err, and more orders come. So one weighs more, by the square, once its slack is less
# than so many times what the backlog takes.
CAUTION, MOST_WEIGHT = 1.5, 3.0  # with more, trips would leave half empty in a backlog


class Urgency:
    """Makes loads of the `orders` in view.

    `seconds` is the least that each takes, and `backlog` what all those with due times take.
    `needs` are the weights of a factory's orders.
    """

    def __init__(
        self,
        now: float,
        orders: Sequence[Order],
        seconds: dict[str, float],
        backlog: float,
        needs: Mapping[str, float],
    ) -> None:
        self._needs = needs
        self._now, self._seconds, self._backlog = now, seconds, backlog
        ranks = sorted({order.priority for order in orders})
        self._weights = {rank: PRIORITY_WEIGHT**number for number, rank in enumerate(ranks)}
        self._left_behind = {
            _kind(order)
            for order in orders
            if order.due is not None and now > order.due + PATIENCE * (order.due - order.time)
        }
        patient = [order.time for order in orders if not self._is_late(order)]
        self._longest_wait = max(0.0, now - min(patient, default=now))

    def load(self, order: Order, units: int) -> Load:
        weight, age = self._weights.get(order.priority, 1.0), self._now - order.time
        if order.due is None:
            return Load(order, units, weight * self._needs.get(order.id, 1.0), age)
        if self._is_late(order):  # it still goes before the orders that can wait
            return Load(order, units, weight * LATE_WEIGHT, age + self._longest_wait)
        left = order.due - self._now
        slack = max(left - self._seconds.get(order.id, 0.0), 0.001)
        haste = min(max(1.0, CAUTION * self._backlog / slack) ** 2, MOST_WEIGHT)
        return Load(order, units, weight * haste, age, left)

    def _is_late(self, order: Order) -> bool:
        if order.due is None:
            return False
        soonest = max(self._now, order.time) + self._seconds.get(order.id, 0.0)
        return soonest > order.due or bool(self._left_behind and _kind(order) in self._left_behind)


def _kind(order: Order) -> tuple[int, float]:
    return order.priority, inf if order.due is None else round(order.due - order.time, 2)
