"""Keeps tugger trains from the planner, since they go by their timetable."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from agvsim.dispatch.protocol import Order
from agvsim.sim.fleet.vehicle import SimVehicle


def without_trains(orders: Iterable[Order], vehicles: Mapping[str, SimVehicle]) -> dict[str, Order]:
    """The orders that a free vehicle can serve, by their ids, each with those vehicles alone."""
    trains = {name for name, vehicle in vehicles.items() if vehicle.setup.fleet.tour}
    offered = {}
    for order in orders:
        if trains.isdisjoint(order.vehicles):
            offered[order.id] = order
        elif free := dict.fromkeys(name for name in order.vehicles if name not in trains):
            offered[order.id] = replace(order, vehicles=free.keys())
    return offered
