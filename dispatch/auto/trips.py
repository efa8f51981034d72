"""A trip as a list of calls, and what it would take a vehicle to drive it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import inf
from typing import Literal, NamedTuple

from agvsim.dispatch.protocol import Order, Request, Stop, Vehicle

NO_ROUTE_SECONDS = 1e7  # finite, so that costs can still be compared


class Load(NamedTuple):
    """Units of one order that travel together."""

    order: Order
    units: int
    weight: float  # of its lead time
    age: float

    def part(self, units: int) -> Load:
        """An order is done only with its last part, so a part weighs more than its share."""
        if units == self.units:
            return self
        return Load(self.order, units, self.weight * (units / self.units) ** 0.5, self.age)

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


class TravelTimes:
    """One fleet's driving and handling times, remembered. A drive includes docking at its end."""

    def __init__(self, request: Request, vehicle: Vehicle) -> None:
        self.capacity = vehicle.capacity
        self._depots = vehicle.depots
        self._fleet = vehicle.fleet
        self._roads = request.roads
        self.stop_times = cache(lambda node: self._roads.stop_times(self._fleet, node))
        self.drive = cache(self._drive)
        self.by_depot = cache(self._by_depot)
        self.to_depot = cache(self._to_depot)
        self._tours: dict[object, Tour] = {}

    def tour(self, calls: list[Call]) -> Tour:
        """The search comes upon most tours several times. Equal ones are the same object."""
        key = tuple([(load.order.id, units, load.weight) for _, units, load, _ in calls])
        tour = self._tours.get(key)
        if tour is None:
            tour = self._tours[key] = Tour(calls, self)
        return tour

    def _drive(self, origin: str, destination: str, loaded: bool) -> float:
        if origin == destination:
            return 0.0
        seconds = self._roads.travel_time(self._fleet, origin, destination, loaded)
        return min(seconds, NO_ROUTE_SECONDS) + self.stop_times(destination)[0]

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

    `moments` sum weight times lead time to the powers 0 to 3, so that the cost of starting at any
    time takes no loop.
    """

    __slots__ = (
        "calls",
        "detours",
        "end",
        "first",
        "from_depot",
        "moments",
        "priority",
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
        peak, priority = aboard, calls[0].load.order.priority
        done: list[tuple[float, float]] = []
        collected: list[Load] = []
        for place, units, load, goods in calls:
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
            elif goods or units < 0:
                done.append((load.weight, now + load.age))
            if load.order.priority > priority:
                priority = load.order.priority
        if aboard:
            seconds, node = travel.to_depot(node)
            now += seconds + aboard * stop_times(node)[2]
            done += [(load.weight, now + load.age) for load in collected]
        m0 = m1 = m2 = m3 = 0.0
        for weight, lead in done:
            m0 += weight
            m1 += (weight := weight * lead)
            m2 += (weight := weight * lead)
            m3 += weight * lead
        self.moments = m0, m1, m2, m3
        self.end, self.seconds, self.priority = node, now, priority
        self.room = travel.capacity - peak
        # A vehicle that delivers from a depot must sooner or later return to one.
        self.way_back = travel.to_depot(node)[0] if self.from_depot else 0.0

    def approach(self, origin: str) -> float:
        if self.from_depot:
            return self.travel.by_depot(origin, self.first)[0]
        return self.travel.drive(origin, self.first, False)

    def loads(self) -> list[Load]:
        return [call.load for call in self.calls if call.goods or call.units > 0]

    def first_part(self) -> Tour:
        """Up to where the vehicle is first empty. The rest need not be binding yet."""
        aboard = self.from_depot
        for number, call in enumerate(self.calls[:-1], 1):
            aboard += call.units
            if not aboard:
                return self.travel.tour(self.calls[:number])
        return self

    def stops(self, origin: str) -> Iterator[Stop]:
        stock = _shortfalls(self.calls)
        depot = self.travel.by_depot(origin, self.first)[1]
        yield from self._at_depot(depot, "pick", stock)
        for node, units, load, goods in self.calls:
            yield Stop(node, "pick" if units > 0 else "drop", abs(units), load.order.id)
            if goods:
                stock[goods] = stock.get(goods, 0) + units
        yield from self._at_depot(self.end, "drop", stock)

    def _at_depot(
        self, depot: str, action: Literal["pick", "drop"], stock: dict[str, int]
    ) -> Iterator[Stop]:
        own = "out" if action == "pick" else "back"
        for _, units, load, goods in self.calls:
            if goods == own:
                yield Stop(depot, action, abs(units), load.order.id)
        for goods, units in stock.items():
            if units and goods != own:
                yield Stop(depot, action, units, pool=goods.removeprefix("pool "))


def _shortfalls(calls: list[Call]) -> dict[str, int]:
    """What must come from a depot, of each kind of goods."""
    level: dict[str, int] = {}
    short: dict[str, int] = {}
    for _, units, _, goods in calls:
        if goods:
            units = level[goods] = level.get(goods, 0) + units
            if units < -short.get(goods, 0):
                short[goods] = -units
    return short
