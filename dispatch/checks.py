"""The rules that every plan must keep."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from numbers import Integral, Real

from agvsim.dispatch.protocol import Order, Plan, Stop, Trip, Vehicle


class IllegalPlan(Exception):
    """A plan breaks a rule, such as a vehicle's capacity. The message says which."""


def check_plan(plan: object, orders: Mapping[str, Order], vehicles: Mapping[str, Vehicle]) -> Plan:
    if not isinstance(plan, Plan):
        raise IllegalPlan(f"it returned {type(plan).__name__}, not a Plan")
    if not _is_list_of(plan.trips, Trip):
        raise IllegalPlan("a plan's trips must be a list of Trip")
    if not all(value is None or _is_finite(value) for value in (plan.cost, plan.lower_bound)):
        raise IllegalPlan("cost and lower_bound must be finite numbers or None")
    planned: dict[str, int] = {}
    for trip in plan.trips:
        if not isinstance(trip.vehicle, str) or trip.vehicle not in vehicles:
            raise IllegalPlan(f"{trip.vehicle!r} is not a vehicle's id")
        try:
            _check_trip(trip, vehicles[trip.vehicle], orders)
        except IllegalPlan as fault:
            raise IllegalPlan(f"the trip of {trip.vehicle} {fault}") from None
        for name, units in units_served(trip, orders).items():
            planned[name] = planned.get(name, 0) + units
    for name, units in planned.items():
        if units > orders[name].quantity:
            raise IllegalPlan(f"it plans {units} units of {name}, of {orders[name].quantity} left")
    return plan


def units_served(trip: Trip, orders: Mapping[str, Order]) -> dict[str, int]:
    """How many units of each order the trip takes on."""
    served: dict[str, int] = {}
    for stop in trip.stops:
        if stop.order is not None and stop.action == closing_action(orders[stop.order]):
            served[stop.order] = served.get(stop.order, 0) + int(stop.quantity)
    return served


def closing_action(order: Order) -> str:
    """A pooled collection is done once it is picked up, any other order once it is dropped."""
    return "pick" if order.pool and order.destination is None else "drop"


def _is_list_of(items: object, kind: type) -> bool:
    return isinstance(items, (list, tuple, Sequence)) and all(
        isinstance(item, kind) for item in items
    )


def _is_finite(value: object) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _check_trip(trip: Trip, vehicle: Vehicle, orders: Mapping[str, Order]) -> None:
    if not trip.stops or not _is_list_of(trip.stops, Stop):
        raise IllegalPlan("needs a list of at least one Stop")
    if not isinstance(trip.scores, (dict, Mapping)):
        raise IllegalPlan("has scores that are not a dict")
    cargo: dict[str, int] = {}
    load = 0
    for stop in trip.stops:
        goods = _check_stop(stop, vehicle, orders)
        units = stop.quantity if stop.action == "pick" else -stop.quantity
        cargo[goods], load = cargo.get(goods, 0) + units, load + units
        if cargo[goods] < 0:
            raise IllegalPlan(f"drops units of {goods} at {stop.node} that it has not picked up")
        if load > vehicle.capacity:
            raise IllegalPlan(
                f"has {load} units aboard at {stop.node}, over its capacity of {vehicle.capacity}"
            )
    if load:
        raise IllegalPlan(f"ends with units of {', '.join(filter(cargo.get, cargo))} aboard")
    if all(stop.order is None for stop in trip.stops):
        raise IllegalPlan("serves no order")


def _check_stop(stop: Stop, vehicle: Vehicle, orders: Mapping[str, Order]) -> str:
    """Returns a name for the goods that it moves. Goods of one name are interchangeable."""
    if stop.action not in ("pick", "drop"):
        raise IllegalPlan(f"has the action {stop.action!r}, which is neither pick nor drop")
    if not isinstance(stop.quantity, (int, Integral)) or stop.quantity < 1:
        raise IllegalPlan(f"moves {stop.quantity!r} units; that must be a whole number, 1 or more")
    if stop.order is None:
        if not isinstance(stop.pool, str) or stop.node not in vehicle.depots:
            raise IllegalPlan(f"has a stop at {stop.node} for no order; only a depot's pool may")
        return f"the pool {stop.pool}"
    if not isinstance(stop.order, str) or stop.order not in orders:
        raise IllegalPlan(f"names {stop.order!r}, which is not an open order's id")
    order = orders[stop.order]
    if vehicle.id not in order.vehicles:
        raise IllegalPlan(f"takes {order.id}, which it cannot (see request.can_take)")
    place = order.origin if stop.action == "pick" else order.destination
    if stop.node not in (vehicle.depots if place is None else (place, *order._other_nodes)):
        raise IllegalPlan(f"{stop.action}s {order.id} at {stop.node}, not at {place or 'a depot'}")
    if not order.splittable and stop.quantity != order.quantity:
        raise IllegalPlan(f"splits {order.id}, which must stay whole")
    is_transfer = order.origin is not None and order.destination is not None
    return f"the pool {order.pool}" if order.pool and not is_transfer else f"the order {order.id}"
