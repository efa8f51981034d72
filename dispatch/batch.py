"""Turns a routing method, which plans a whole batch of orders, into a dispatch policy."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np
from numpy.typing import NDArray

from agvsim.dispatch.backlog import approach_times, takeable
from agvsim.dispatch.calling_ahead import Calls
from agvsim.dispatch.checks import units_served
from agvsim.dispatch.hauls import remaining
from agvsim.dispatch.insertion import insertion_trips
from agvsim.dispatch.problems import LARGEST_NUMBER
from agvsim.dispatch.protocol import Order, Plan, Request, Stop, Trip, Vehicle

MOST_LOADS_AN_ORDER = 20  # in one batch; the rest comes up in later ones


@dataclass
class Solution:
    """Tours that together serve a batch, the best to start with first."""

    tours: list[list[Stop]]
    cost: float
    lower_bound: float | None
    unit: str = "m"


@dataclass
class _Tours:
    """Those of the last solution that have not started."""

    waiting: list[list[Stop]] = field(default_factory=list)
    planned_for: Vehicle | None = None
    batch_size: int | None = None
    good_until: float = inf  # the number of waiting tours at which it is planned again


class BatchPolicy(ABC):
    """Starts the tour of the most urgent order, again and again. Insertion serves the others."""

    title: str
    horizon = 100  # the most orders in a batch, and half the most vehicle loads
    prefers_home = False  # gives a tour to a vehicle whose home depot is on it
    # For slow methods. A backlog beyond the horizon hardly changes the batch, so its plan is kept.
    keeps_plans = False
    looks_ahead = True

    def __init__(self) -> None:
        self._tours = _Tours()

    @abstractmethod
    def covers(self, order: Order) -> bool:
        """Whether the order belongs to the method's problem."""

    @abstractmethod
    def solve(
        self, request: Request, vehicle: Vehicle, orders: Sequence[Order], idle: Sequence[Vehicle]
    ) -> Solution:
        """Plan `orders` for any number of vehicles like `vehicle`. Those in `idle` can start."""

    def plan(self, request: Request) -> Plan:
        plan = self._plan_batch(request) if request.orders and request.idle else Plan()
        if not request.announced:
            return plan
        calls, sent = Calls(request), {trip.vehicle for trip in plan.trips}
        calls.call_nearest(vehicle for vehicle in request.idle if vehicle.id not in sent)
        again_at = calls.next_at if calls.next_at < inf else None
        return replace(plan, standby=calls.standby, again_at=again_at)

    def _plan_batch(self, request: Request) -> Plan:
        if len(self._tours.waiting) <= self._tours.good_until:
            self._tours = _Tours()
        dispatch = _Dispatch(self, request, self._tours)
        for order in dispatch.orders:
            while dispatch.start_trip_for(order):
                pass
        if dispatch.first is None:
            if all(trip.fallback for trip in dispatch.trips):
                return Plan(dispatch.trips, reason="insertion, as no order fits the method")
            reason = f"{self.title}, from the last batch's plan"
            return Plan(dispatch.trips, reason=reason, batch_size=self._tours.batch_size)
        solution, size = dispatch.first
        return Plan(
            dispatch.trips,
            reason=f"{self.title} on {size} order{'s' * (size != 1)}",
            cost=solution.cost,
            lower_bound=solution.lower_bound,
            unit=solution.unit,
            batch_size=size,
        )


class _Dispatch:
    def __init__(self, policy: BatchPolicy, request: Request, tours: _Tours) -> None:
        self._policy = policy
        self._request = request
        self.orders = takeable(request)
        self._by_id = {order.id: order for order in self.orders}
        self._left = {order.id: order.quantity for order in self.orders}
        self._idle = {vehicle.id: vehicle for vehicle in request.idle}
        self._depots = {depot for vehicle in request.vehicles for depot in vehicle.depots}
        self._tours = tours
        self.trips: list[Trip] = []
        self.first: tuple[Solution, int] | None = None  # and the size of its batch

    def start_trip_for(self, order: Order) -> bool:
        request, idle = self._request, self._idle
        times = approach_times(request, order, idle.values()) if self._left[order.id] else {}
        if not times:
            return False
        trip = self._planned_trip(order) if self._covers(order) else self._by_insertion(order)
        if trip is None:
            self._solve(idle[min(times, key=times.__getitem__)], order)
            trip = self._planned_trip(order)
            assert trip
        self.trips.append(trip)
        del idle[trip.vehicle]
        for name, units in units_served(trip, self._by_id).items():
            self._left[name] -= units
        return True

    def _is_open(self, stops: list[Stop]) -> bool:
        if any(stop.order not in self._by_id for stop in stops if stop.order):
            return False
        served = units_served(Trip("", stops), self._by_id)
        return all(units <= self._left[name] for name, units in served.items())

    def _as_planned(self, order: Order) -> tuple[Order, str | None]:
        """A transfer from or to a depot is a delivery or a collection that is pinned to it."""
        if not is_one_ended(order):
            if order.origin in self._depots:
                return replace(order, origin=None, pool=None), order.origin
            if order.destination in self._depots:
                return replace(order, destination=None, pool=None), order.destination
        return order, None

    def _covers(self, order: Order) -> bool:
        return self._policy.covers(self._as_planned(order)[0])

    def _open_from(self, start: Order, covered: bool) -> list[Order]:
        """Earlier orders are done, or have no vehicle left that could take them."""
        orders = self.orders[list(self._by_id).index(start.id) :]
        return remaining([o for o in orders if self._covers(o) == covered], self._left)

    def _by_insertion(self, order: Order) -> Trip:
        others, idle = self._open_from(order, False), list(self._idle.values())
        [trip] = insertion_trips(self._request, others, idle, most=1)
        return replace(trip, fallback=True)

    def _solve(self, vehicle: Vehicle, first: Order) -> None:
        self._tours.planned_for = vehicle
        _, depot = self._as_planned(first)
        able = [
            order
            for order, pin in map(self._as_planned, self._open_from(first, True))
            if vehicle.id in order.vehicles and (pin == depot or len(vehicle.depots) == 1)
        ]
        batch = _within_horizon(able, self._policy.horizon, vehicle.capacity)
        model = replace(vehicle, depots=(depot,)) if depot else vehicle
        solution = self._policy.solve(self._request, model, batch, self._alike([first.id]))
        self._tours.waiting, self._tours.batch_size = list(solution.tours), len(batch)
        is_kept = self._policy.keeps_plans and batch != able
        self._tours.good_until = len(solution.tours) // 3 if is_kept else inf
        self.first = self.first or (solution, len(batch))

    def _alike(self, orders: Sequence[str]) -> list[Vehicle]:
        """The idle vehicles that could stand in for the one that the tours were planned for."""
        model = self._tours.planned_for
        return [
            vehicle
            for vehicle in self._idle.values()
            if model
            and (vehicle.capacity, vehicle.depots) == (model.capacity, model.depots)
            and all(vehicle.id in self._by_id[name].vehicles for name in orders)
        ]

    def _planned_trip(self, order: Order) -> Trip | None:
        tours = (tour for tour in self._tours.waiting if any(s.order == order.id for s in tour))
        stops: list[Stop] = next(filter(self._is_open, tours), [])
        vehicles = self._alike([stop.order for stop in stops if stop.order]) if stops else []
        if not vehicles:
            return None
        self._tours.waiting.remove(stops)
        if self._policy.prefers_home:
            ends = stops[0].node, stops[-1].node
            vehicles = [vehicle for vehicle in vehicles if vehicle.depot in ends] or vehicles
        times = {v.id: self._request.time_to(v, stops[0].node) for v in vehicles}
        return Trip(min(times, key=times.__getitem__), stops, scores=times)


def _within_horizon(orders: list[Order], horizon: int, capacity: int) -> list[Order]:
    batch, room = [], 2 * horizon * capacity
    for order in orders[:horizon]:
        units = min(order.quantity, MOST_LOADS_AN_ORDER * capacity)
        if (room := room - units) < 0:
            break
        batch.append(order if units == order.quantity else replace(order, quantity=units))
    return batch


def distances(request: Request, vehicle: Vehicle, nodes: Sequence[str]) -> NDArray[np.float64]:
    """Metres from each node to each. Without a route they are huge, but finite."""
    places = {node: number for number, node in enumerate(dict.fromkeys(nodes))}
    table = np.array([[request.distance(vehicle, a, b) for b in places] for a in places], float)
    numbers = [places[node] for node in nodes]
    return table.clip(max=LARGEST_NUMBER)[np.ix_(numbers, numbers)]


def is_best_placed(request: Request, vehicle: Vehicle, nodes: Sequence[str]) -> bool:
    """A larger vehicle, or one with another depot or a shortcut, could beat the bound."""
    if any(
        other.capacity > vehicle.capacity or not set(other.depots) <= set(vehicle.depots)
        for other in request.vehicles
    ):
        return False
    others = {other.fleet: other for other in request.vehicles if other.fleet != vehicle.fleet}
    places = list(dict.fromkeys(nodes))
    return all(
        np.all(distances(request, other, places) >= distances(request, vehicle, places))
        for other in others.values()
    )


def is_one_ended(order: Order) -> bool:
    """Whether it is a delivery from a depot or a collection to one."""
    return order.origin is None or order.destination is None


def site_of(order: Order) -> str:
    """The named end of a delivery or a collection."""
    site = order.origin or order.destination
    assert site is not None
    return site
