"""Orders as loads to carry from one place to another, with pooled orders paired up."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from agvsim.dispatch.protocol import Order, Request, Stop, Vehicle


@dataclass(eq=False)
class Haul:
    """Units to carry from the order that gives them up to the one that takes them.

    Outside pools, `giver` and `taker` are the same order.
    """

    giver: Order
    taker: Order
    quantity: int

    @property
    def splittable(self) -> bool:
        return self.giver.splittable and self.taker.splittable

    @property
    def priority(self) -> int:
        return max(self.giver.priority, self.taker.priority)

    def suits(self, vehicle: Vehicle) -> bool:
        return vehicle.id in self.giver.vehicles and vehicle.id in self.taker.vehicles

    def ends(self, request: Request, vehicle: Vehicle) -> tuple[str, str]:
        if self.giver.origin and self.taker.destination:
            return self.giver.origin, self.taker.destination
        return request.ends(vehicle, self.giver)

    def stops(self, origin: str, destination: str, units: int) -> tuple[Stop, Stop]:
        pick = Stop(origin, "pick", units, self.giver.id)
        return pick, Stop(destination, "drop", units, self.taker.id)


def hauls_for(request: Request, orders: Sequence[Order], vehicles: Sequence[Vehicle]) -> list[Haul]:
    """In the order of `orders`. A pool's spare units meet its needs where that saves driving."""
    left = {order.id: order.quantity for order in orders}
    pooled = [order for order in orders if order.pool and not (order.origin and order.destination)]
    hauls = []
    for order in orders:
        others = pooled if order.pool and not (order.origin and order.destination) else ()
        while left[order.id] and (haul := _exchange(request, order, others, left, vehicles)):
            left[haul.giver.id] -= haul.quantity
            left[haul.taker.id] -= haul.quantity
            hauls.append(haul)
        if left[order.id]:
            hauls.append(Haul(order, order, left[order.id]))
            left[order.id] = 0
    return hauls


def remaining(orders: Sequence[Order], left: dict[str, int]) -> list[Order]:
    """The orders that have units left, cut down to those."""
    return [
        order if left[order.id] == order.quantity else replace(order, quantity=left[order.id])
        for order in orders
        if left[order.id]
    ]


def _exchange(
    request: Request,
    order: Order,
    others: Sequence[Order],
    left: dict[str, int],
    vehicles: Sequence[Vehicle],
) -> Haul | None:
    """The shortest direct move between `order` and an opposite one, if it beats using depots."""
    best, shortest = None, float("inf")
    for other in others:
        if (
            other.pool != order.pool
            or not left[other.id]
            or bool(other.origin) == bool(order.origin)
        ):
            continue
        giver, taker = (order, other) if order.origin else (other, order)
        haul = Haul(giver, taker, min(left[order.id], left[other.id]))
        vehicle = next(filter(haul.suits, vehicles), None)
        if vehicle and all(o.splittable or o.quantity == haul.quantity for o in (giver, taker)):
            direct = request.distance(vehicle, *haul.ends(request, vehicle))
            if direct < shortest and direct <= sum(
                request.distance(vehicle, *request.ends(vehicle, o)) for o in (giver, taker)
            ):
                best, shortest = haul, direct
    return best
