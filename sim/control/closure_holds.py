"""Keeps an order behind a closed lane from the planner, until it is worth setting off for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from math import inf

import simpy

from agvsim.dispatch.protocol import Order, Vehicle
from agvsim.sim.ticks import TICK, ticks
from agvsim.sim.traffic.router import Router

LEAD = 60.0  # an order is offered this many seconds sooner than the drive needs


class ClosureHolds:
    """Without it, a vehicle would take such an order and only wait with it at the lane.

    It calls `wake` when the next order that it holds back is due to be offered.
    """

    def __init__(self, env: simpy.Environment, router: Router, wake: Callable[[], None]) -> None:
        self._env = env
        self._router = router
        self._wake = wake
        self._next_offer = inf
        self.held: set[str] = set()  # the orders that an idle vehicle could otherwise have taken

    def offer(self, orders: Sequence[Order], vehicles: Iterable[Vehicle]) -> dict[str, Order]:
        """The orders by their ids, each without the idle vehicles for which it is too early."""
        now, idle = self._env.now, [vehicle for vehicle in vehicles if vehicle.idle]
        offered, due = self._without_early_vehicles(orders, idle, now)
        if due < self._next_offer or self._next_offer <= now:
            self._next_offer = due
            if due < inf:
                self._env.timeout(ticks(due - now) + TICK).callbacks.append(lambda _: self._wake())
        before, after = (
            {order.id for order in some if any(vehicle.id in order.vehicles for vehicle in idle)}
            for some in (orders, offered)
        )
        self.held = before - after
        return {order.id: order for order in offered}

    def _without_early_vehicles(
        self, orders: Sequence[Order], idle: Sequence[Vehicle], now: float
    ) -> tuple[list[Order], float]:
        """Also returns when that next changes."""
        offered, due, start = [], inf, cache(self._worth_starting)
        for order in orders:
            ends = order.origin, order.destination
            times = {v.id: start(v, *ends) for v in idle if v.id in order.vehicles}
            if early := {name: time for name, time in times.items() if time > now}:
                due = min(due, *early.values())
                others = dict.fromkeys(name for name in order.vehicles if name not in early)
                order = replace(order, vehicles=others.keys())
            if order.vehicles:
                offered.append(order)
        return offered, due

    def _worth_starting(
        self, vehicle: Vehicle, origin: str | None, destination: str | None
    ) -> float:
        router, fleet, soonest = self._router, vehicle.fleet, inf
        times, here = router.times(fleet, False), router.network.index[vehicle.node]
        for first in (origin,) if origin else vehicle.depots:
            for last in (destination,) if destination else vehicle.depots:
                a, b = router.network.index[first], router.network.index[last]
                opens = max(router.opening(fleet, here, a), router.opening(fleet, a, b))
                drive = times.to(a)[here] + router.times(fleet, True).to(b)[a]
                soonest = min(soonest, opens - drive - 2 * vehicle.dock_time - LEAD)
        return soonest
