"""A trip as a list of calls, and what it would take a vehicle to drive it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cache, partial
from math import inf
from typing import Literal, NamedTuple

from agvsim.dispatch.auto.objective import LATE, NEARLY_LATE, Objective
from agvsim.dispatch.protocol import Order, Request, Stop, Vehicle

NO_ROUTE_SECONDS = 1e7  # finite, so that costs can still be compared
# Estimates err, so an order should be done early: by this share of a trip and of its time left.
DUE_MARGIN = 0.15


class Load(NamedTuple):
    """Units of one order that travel together."""

    order: Order
    units: int
    weight: float  # of its lead time
    age: float
    due: float = inf  # in seconds from now, if it is to be kept
    ready: float = 0.0  # in seconds from now; 0 unless it is only announced

    def part(self, units: int) -> Load:
        """An order is done only with its last part, so a part weighs more than its share."""
        if units == self.units:
            return self
        return Load(self.order, units, self.weight * (units / self.units) ** 0.5, *self[3:])

    def calls(self) -> list[Call]:
        """At the ends that the order names. A trip adds the depots that it needs."""
        order, units = self.order, self.units
        if order.origin and order.destination:
            return [
                Call(order.origin, units, self, None),
                Call(order.destination, -units, self, None),
            ]
        goods = f"pool {order.pool}" if order.pool else "out" if order.destination else "back"
        return [
            Call(
                order.origin or str(order.destination),
                units if order.origin else -units,
                self,
                goods,
            )
        ]


class Call(NamedTuple):
    """Loading or unloading one load at one node, as a part of a tour."""

    node: str
    units: int  # loaded if positive
    load: Load
    goods: str | None  # what it shares with a depot; None for a transfer
    fixed: Stop | None = None  # of a trip under way, which has to make it

    def of(self, load: Load) -> Call:
        """The same call, for the order's `load` as it is now."""
        return Call(self.node, self.units, load.part(self.load.units), self.goods)


class TravelTimes:
    """One fleet's driving and handling times, remembered. A drive includes docking at its end."""

    def __init__(self, request: Request, vehicle: Vehicle) -> None:
        self.capacity = vehicle.capacity
        self._depots = vehicle.depots
        self._fleet = vehicle.fleet
        self._roads = request.roads
        self.stop_times = cache(partial(self._roads.stop_times, self._fleet))
        self.drive = cache(self._drive)
        self.by_depot = cache(self._by_depot)
        self.to_depot = cache(self._to_depot)
        self._tours: dict[object, Tour] = {}
        self.objective, self.margin = Objective(1.0, 0.0, 0.0), 0.0

    def judge_by(self, objective: Objective, trip_time: float) -> None:
        self.objective, self.margin = objective, DUE_MARGIN * trip_time
        self._tours.clear()

    def tour(self, calls: list[Call]) -> Tour:
        """The search comes upon most tours several times. Equal ones are the same object."""
        key = tuple(
            [
                id(fixed) if fixed else (load.order.id, units, load.weight)
                for _, units, load, _, fixed in calls
            ]
        )
        tour = self._tours.get(key)
        if tour is None:
            tour = self._tours[key] = Tour(calls, self)
        return tour

    def _drive(self, origin: str, destination: str, loaded: bool) -> float:
        seconds = self._roads.leg_time(self._fleet, origin, destination, loaded)
        return seconds if seconds < NO_ROUTE_SECONDS else NO_ROUTE_SECONDS

    def _by_depot(self, origin: str, destination: str) -> tuple[float, str]:
        ways = (
            (self.drive(origin, depot, False) + self.drive(depot, destination, True), depot)
            for depot in self._depots
        )
        return min(ways, default=(inf, origin))

    def _to_depot(self, origin: str) -> tuple[float, str]:
        ways = ((self.drive(origin, depot, True), depot) for depot in self._depots)
        return min(ways, default=(inf, origin))


class Tour:
    """Calls that one vehicle makes in a row, timed from its arrival at the first.

    `polynomial` gives the cost of its lead times from that time, without a loop. `deadlines` are
    the latest such times that keep a due time, each with the cost of missing it.
    """

    __slots__ = (
        "aboard",
        "calls",
        "deadlines",
        "detours",
        "end",
        "first",
        "from_depot",
        "is_pinned",
        "mean_lead_time",
        "polynomial",
        "priority",
        "ready",
        "room",
        "seconds",
        "travel",
        "way_back",
    )

    def __init__(self, calls: list[Call], travel: TravelTimes) -> None:
        self.calls, self.travel = calls, travel
        self.detours: dict[tuple[str, int], list[tuple[float, int, int]]] = {}  # for `joined`
        self.first = node = calls[0].node
        self.from_depot = aboard = sum(_shortfalls(calls).values())
        drive, stop_times = travel.drive, travel.stop_times
        now = aboard * stop_times(travel.to_depot(node)[1])[1] if aboard else 0.0
        self.ready = calls[0].load.ready  # an announced load has a tour to itself
        if self.ready and aboard:
            self.ready += drive(travel.to_depot(node)[1], node, True)
        fixed_units = [call.units for call in calls if call.fixed]
        self.is_pinned = bool(fixed_units)  # to its vehicle, as its first tour
        self.aboard = peak = aboard = aboard - sum(fixed_units)  # before the first call
        priority = inf if fixed_units else calls[0].load.order.priority
        done: list[tuple[Load, float]] = []
        collected: list[Load] = []
        for place, units, load, goods, fixed in calls:
            if place != node:
                now += drive(node, place, aboard > 0)
                node = place
            aboard += units
            if units > 0:
                now += units * stop_times(place)[1]
                if aboard > peak:
                    peak = aboard
            else:
                now -= units * stop_times(place)[2]
            if goods == "back":
                collected.append(load)
            elif (goods or units < 0 or fixed) and load.weight:
                done.append((load, now))
            if load.order.priority > priority:
                priority = load.order.priority
        if aboard:
            seconds, node = travel.to_depot(node)
            now += seconds + aboard * stop_times(node)[2]
            done += [(load, now) for load in collected]
        self._judge(done)
        self.end, self.seconds, self.priority = node, now, priority
        self.room = travel.capacity - peak
        # A vehicle that delivers from a depot must sooner or later return to one.
        self.way_back = travel.to_depot(node)[0] if self.from_depot else 0.0

    def _judge(self, done: list[tuple[Load, float]]) -> None:
        m0 = m1 = m2 = m3 = 0.0
        self.deadlines: list[tuple[float, float]] = []
        for (_, _, weight, age, due, _), seconds in done:
            if due < inf:
                latest, margin = due - seconds + 1e-6, self.travel.margin + DUE_MARGIN * due
                self.deadlines += (latest, LATE * weight), (latest - margin, NEARLY_LATE * weight)
            lead = seconds + age
            m0 += weight
            m1 += (weight := weight * lead)
            m2 += (weight := weight * lead)
            m3 += weight * lead
        a, b, c = self.travel.objective
        self.polynomial = (
            a * m1 + b * m2 + c * m3,
            a * m0 + 2 * b * m1 + 3 * c * m2,
            b * m0 + 3 * c * m1,
            c * m0,
        )
        self.mean_lead_time = m1 / m0 if m0 else 0.0

    def cost_at(self, t: float) -> float:
        k0, k1, k2, k3 = self.polynomial
        cost = k0 + t * (k1 + t * (k2 + t * k3))
        for latest, penalty in self.deadlines:
            if t > latest:
                cost += penalty
        return cost

    def approach(self, origin: str) -> float:
        if self.from_depot:
            return self.travel.by_depot(origin, self.first)[0]
        return self.travel.drive(origin, self.first, self.aboard > 0)

    def empty_drive(self, origin: str) -> float:
        """The part of the approach without a load."""
        if self.is_pinned:
            return 0.0
        if self.from_depot:
            return self.travel.drive(origin, self.travel.by_depot(origin, self.first)[1], False)
        return self.travel.drive(origin, self.first, False)

    def loads(self) -> list[Load]:
        """Those that could go on another tour."""
        return [c.load for c in self.calls if (c.goods or c.units > 0) and not c.fixed]

    def without(self, orders: Collection[str]) -> tuple[Tour | None, list[Load]]:
        """What is left of it, and the loads that are taken off."""
        gone = [load for load in self.loads() if load.order.id in orders]
        if not gone:
            return self, gone
        rest = [call for call in self.calls if call.fixed or call.load.order.id not in orders]
        if rest and self.travel.tour(rest).room < 0:  # a pool's other calls relied on these
            gone, rest = self.loads(), [call for call in rest if call.fixed]
        return self.travel.tour(rest) if rest else None, gone

    def split(self) -> list[Tour]:
        """Up to where the vehicle is first empty, and any rest, which need not be binding yet."""
        aboard = self.aboard
        for number, call in enumerate(self.calls[:-1], 1):
            aboard += call.units
            if not aboard and not any(later.fixed for later in self.calls[number:]):
                return [
                    self.travel.tour(self.calls[:number]),
                    Tour(self.calls[number:], self.travel),
                ]
        return [self]

    def stops(self, first_depot: str, last_depot: str) -> Iterator[Stop]:
        stock = _shortfalls(self.calls)
        yield from self._at_depot(first_depot, "pick", stock)
        for node, units, load, goods, fixed in self.calls:
            yield fixed or Stop(node, "pick" if units > 0 else "drop", abs(units), load.order.id)
            if goods:
                stock[goods] = stock.get(goods, 0) + units
        yield from self._at_depot(last_depot, "drop", stock)

    def _at_depot(
        self, depot: str, action: Literal["pick", "drop"], stock: dict[str, int]
    ) -> Iterator[Stop]:
        own = "out" if action == "pick" else "back"
        for _, units, load, goods, _ in self.calls:
            if goods == own:
                yield Stop(depot, action, abs(units), load.order.id)
        for goods, units in stock.items():
            if units and goods != own:
                yield Stop(depot, action, units, pool=goods.removeprefix("pool "))


def _shortfalls(calls: list[Call]) -> dict[str, int]:
    """What must come from a depot, of each kind of goods."""
    level: dict[str, int] = {}
    short: dict[str, int] = {}
    for _, units, _, goods, _ in calls:
        if goods:
            units = level[goods] = level.get(goods, 0) + units
            if units < -short.get(goods, 0):
                short[goods] = -units
    return short
