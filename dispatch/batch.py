"""Turns a routing method, which plans a whole batch of orders, into a dispatch policy."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from dispatch.backlog import approach_times, takeable
from dispatch.checks import units_served
from dispatch.insertion import insertion_trips
from dispatch.jobs import remaining
from dispatch.protocol import Order, Plan, Request, Stop, Trip, Vehicle


@dataclass
class Solution:
    """Tours that together serve the whole batch, the best to start with first."""

    tours: list[list[Stop]]
    cost: float
    lower_bound: float | None
    reason: str


class Method(Protocol):
    def covers(self, order: Order) -> bool:
        """Whether the order belongs to the method's problem."""

    def solve(self, request: Request, vehicle: Vehicle, orders: Sequence[Order]) -> Solution:
        """Plan `orders` for any number of vehicles like `vehicle`."""


def plan_batch(method: Method, request: Request) -> Plan:
    """Start the tour of the most urgent order, again and again. Insertion serves the others."""
    orders = takeable(request)
    by_id = {order.id: order for order in orders}
    left = {order.id: order.quantity for order in orders}
    idle = {vehicle.id: vehicle for vehicle in request.idle}
    trips: list[Trip] = []
    first: Solution | None = None
    solved_for: object = None
    tours: list[list[Stop]] = []
    for order in orders:
        while left[order.id] and (times := approach_times(request, order, idle.values())):
            if method.covers(order):
                vehicle = idle[min(times, key=times.__getitem__)]
                kind = vehicle.fleet, vehicle.depots
                if kind != solved_for:
                    batch = [o for o in orders if method.covers(o) and vehicle.id in o.vehicles]
                    solution = method.solve(request, vehicle, remaining(batch, left))
                    first, solved_for, tours = first or solution, kind, list(solution.tours)
                stops = next(tour for tour in tours if any(s.order == order.id for s in tour))
                tours.remove(stops)
                alike = [v for v in idle.values() if (v.fleet, v.depots) == kind]
                times = {v.id: request.time_to(v, stops[0].node) for v in alike}
                trip = Trip(min(times, key=times.__getitem__), stops, scores=times)
            else:
                others = remaining([o for o in orders if not method.covers(o)], left)
                [trip] = insertion_trips(request, _from(order, others), list(idle.values()), most=1)
                trip = replace(trip, fallback=True)
            trips.append(trip)
            del idle[trip.vehicle]
            for name, units in units_served(trip, by_id).items():
                left[name] -= units
    if first is None:
        return Plan(trips, reason="insertion, as no order fits the method")
    return Plan(trips, reason=first.reason, cost=first.cost, lower_bound=first.lower_bound)


def _from(start: Order, orders: list[Order]) -> list[Order]:
    return orders[[order.id for order in orders].index(start.id) :]


def site_of(order: Order) -> str:
    """The named end of a delivery or a collection."""
    site = order.origin or order.destination
    assert site is not None
    return site


def depot_tours(
    depot: str, visits: Sequence[Sequence[tuple[str, int]]], orders: Sequence[Order]
) -> list[list[Stop]]:
    """Stops for tours given as (node, units). The fullest tours get the most urgent orders.

    `orders` are all deliveries or all collections.
    """
    waiting: dict[str, deque[Order]] = {}
    for order in orders:
        waiting.setdefault(site_of(order), deque()).append(order)
    left = {order.id: order.quantity for order in orders}
    collecting = bool(orders and orders[0].origin)
    tours = []
    for tour in sorted(visits, key=lambda tour: -sum(units for _, units in tour)):
        picks, drops = [], []
        for node, units in tour:
            while units:
                name = waiting[node][0].id
                part = min(units, left[name])
                units -= part
                left[name] -= part
                if not left[name]:
                    waiting[node].popleft()
                picks.append(Stop(node if collecting else depot, "pick", part, name))
                drops.append(Stop(depot if collecting else node, "drop", part, name))
        tours.append(picks + drops)
    return tours
