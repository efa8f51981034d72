"""The rules that every plan must keep."""

from __future__ import annotations

import math
from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import cast

from agvsim.dispatch.protocol import Order, Plan, Standby, Stop, Trip, UnderWay, Vehicle


class IllegalPlan(Exception):
    """A plan breaks a rule, such as a vehicle's capacity. The message says which."""


def check_plan(
    plan: object,
    orders: Mapping[str, Order],
    vehicles: Mapping[str, Vehicle],
    under_way: Callable[[str], UnderWay | None] = lambda _: None,
) -> Plan:
    if not isinstance(plan, Plan):
        raise IllegalPlan(f"it returned {type(plan).__name__}, not a Plan")
    if not _is_list_of(plan.trips, Trip):
        raise IllegalPlan("a plan's trips must be a list of Trip")
    for name in "cost", "lower_bound", "again_at", "batch_size":
        if (value := getattr(plan, name)) is not None and not _is_finite(value):
            raise IllegalPlan(f"its {name} must be a finite number or None")
    replaced: dict[str, UnderWay] = {}
    for trip in plan.trips:
        _check_id(trip.vehicle, vehicles)
        if trip.replaces:
            if trip.vehicle in replaced:
                raise IllegalPlan(f"it replaces the trip of {trip.vehicle} twice")
            if (old := under_way(trip.vehicle)) is None:
                raise IllegalPlan(
                    f"{trip.vehicle} has no trip that can be replaced (see request.under_way)"
                )
            replaced[trip.vehicle] = old
    orders = _with_orders_of(list(replaced.values()), orders)
    planned: dict[str, int] = {}
    for trip in plan.trips:
        try:
            aboard = replaced[trip.vehicle].aboard if trip.replaces else {}
            _check_trip(trip, vehicles[trip.vehicle], orders, aboard)
        except IllegalPlan as fault:
            raise IllegalPlan(f"the trip of {trip.vehicle} {fault}") from None
        for name, units in units_served(trip, orders).items():
            planned[name] = planned.get(name, 0) + units
    for name, units in planned.items():
        if units > orders[name].quantity:
            raise IllegalPlan(f"it plans {units} units of {name}, of {orders[name].quantity} left")
    if not _is_list_of(plan.standby, Standby):
        raise IllegalPlan("a plan's standby must be a list of Standby")
    for standby in plan.standby:
        _check_id(standby.vehicle, vehicles)
        if standby.until is not None and not _is_finite(standby.until):
            raise IllegalPlan(f"the standby of {standby.vehicle} needs a finite `until`, or None")
    return plan


def _check_id(name: object, vehicles: Mapping[str, Vehicle]) -> None:
    if not isinstance(name, str) or name not in vehicles:
        raise IllegalPlan(f"{name!r} is not a vehicle's id")


def _with_orders_of(trips: list[UnderWay], orders: Mapping[str, Order]) -> Mapping[str, Order]:
    """The open orders, and what replacing those trips leaves to be planned."""
    if not trips:
        return orders
    freed: dict[str, Order] = {}
    for order in (order for trip in trips for order in trip.orders.values()):
        known = freed.get(order.id) or orders.get(order.id)
        freed[order.id] = replace(order, quantity=order.quantity + (known.quantity if known else 0))
    return ChainMap(freed, cast("dict[str, Order]", orders))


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


def _check_trip(
    trip: Trip, vehicle: Vehicle, orders: Mapping[str, Order], aboard: Mapping[tuple[str, str], int]
) -> None:
    if not (trip.stops or trip.replaces) or not _is_list_of(trip.stops, Stop):
        raise IllegalPlan("needs a list of at least one Stop")
    if not isinstance(trip.scores, (dict, Mapping)):
        raise IllegalPlan("has scores that are not a dict")
    cargo = {f"the {kind} {name}": units for (kind, name), units in aboard.items()}
    load = sum(cargo.values())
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
    if not trip.replaces and all(stop.order is None for stop in trip.stops):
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
    # A pooled collection that is aboard has no units left to complete.
    if not order.splittable and order.quantity not in (0, stop.quantity):
        raise IllegalPlan(f"splits {order.id}, which must stay whole")
    is_transfer = order.origin is not None and order.destination is not None
    return f"the pool {order.pool}" if order.pool and not is_transfer else f"the order {order.id}"
