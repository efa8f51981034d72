"""Every released order, from its release to its end."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, KeysView
from dataclasses import dataclass, replace
from itertools import takewhile

from agvsim.dispatch.checks import closing_action
from agvsim.dispatch.protocol import Order, Stop
from agvsim.sim.orders.demand import Release
from agvsim.sim.orders.eligibility import Eligibility, Ends
from agvsim.sim.ticks import recorded, ticks
from agvsim.sim.trace.records import OrderRow

Goods = tuple[str, str]  # ("pool", its name) or ("order", its id); the same are interchangeable


@dataclass(slots=True, eq=False)
class OrderRecord:
    """One order's life so far: who was given it, what is left to do, and how it ended."""

    release: Release
    order: Order  # as released
    undone: int
    refusal: str
    number: int = 0  # in the order of release
    assigned: float | None = None
    completed: float | None = None
    vehicles: tuple[str, ...] = ()  # one for each share that is assigned
    depots: tuple[str, ...] = ()  # each once
    waiting_for: str = ""
    fallback: bool = False
    begun: int = 0  # the units whose last handling has begun
    ending: tuple[str, str, float] | None = None  # if it was cut short: the status, why and when
    offered: bool = False  # a planner has seen its provisional ends
    barred: tuple[str, ...] = ()  # vehicles that may not take it until the next review
    watcher: Callable[[Stop | None], None] | None = None  # told of each handling, and of `ending`

    @property
    def goods(self) -> Goods:
        order = self.order
        is_transfer = order.origin is not None and order.destination is not None
        return ("pool", order.pool) if order.pool and not is_transfer else ("order", order.id)

    def begin(self, stop: Stop) -> None:
        if stop.action == closing_action(self.order):
            self.begun += stop.quantity

    def handled(self, stop: Stop, now: float) -> None:
        named_end = self.order.origin if stop.action == "pick" else self.order.destination
        if named_end is None and not self.ending and stop.node not in self.depots:
            self.depots += (stop.node,)
        if stop.action == closing_action(self.order):
            self.undone -= stop.quantity
            if not self.undone and not self.ending:
                self.completed = recorded(now)
        if self.watcher:
            self.watcher(stop)

    def row(self, policy: str) -> OrderRow:
        order, time = self.order, recorded(self.release.time)
        status, reason = "delivered", ""
        ended = None
        if self.refusal:
            status, reason = "rejected", self.refusal
        elif self.ending:
            status, reason, ended = self.ending
        elif self.completed is None:
            status = "unfinished"
            reason = f"the planner {policy} left {self.undone} of its units without a vehicle"
        return OrderRow(
            id=order.id,
            time=time,
            from_=order.origin or "",
            to=order.destination or "",
            quantity=order.quantity,
            splittable=order.splittable,
            pool=order.pool or "",
            status=status,
            completed=self.completed,
            reason=reason,
            priority=order.priority,
            due=order.due,
            assigned=self.assigned,
            wait=None if self.assigned is None else recorded(self.assigned - time),
            lead_time=None if self.completed is None else recorded(self.completed - time),
            vehicles=", ".join(dict.fromkeys(self.vehicles)),
            depot=", ".join(self.depots),
            waiting_for=self.waiting_for,
            fallback=self.fallback,
            ended=ended,
        )


class OrderBook:
    """Every order released so far, and which of them are `open`: still in need of a vehicle.

    An order leaves `open` once all its units are assigned, and returns if a vehicle gives some
    back.
    """

    def __init__(self, eligibility: Eligibility) -> None:
        self._eligibility = eligibility
        self.records: dict[str, OrderRecord] = {}
        self.open: dict[str, Order] = {}  # those that still need a vehicle, oldest first
        self._priorities: set[int] = set()
        self.has_choices = False  # whether any order so far has had a choice of nodes

    def add(self, release: Release) -> OrderRecord:
        record = self.draft(release)
        order = record.order
        record.number = len(self.records)
        self.records[order.id] = record
        if not record.refusal:
            self.open[order.id] = order
            self._priorities.add(order.priority)
        return record

    def draft(self, release: Release) -> OrderRecord:
        """The record that an order would get now."""
        if release.choice and (options := self._eligibility.options(release)):
            release = release._replace(origin=options[0].origin, destination=options[0].destination)
            self.has_choices = True
        terms = release.terms
        service = self._eligibility.service(release)
        order = Order(
            id=release.id,
            time=ticks(release.time),
            origin=release.origin,
            destination=release.destination,
            quantity=release.quantity,
            splittable=terms.splittable,
            priority=terms.priority,
            due=release.due,
            pool=terms.pool,
            vehicles=service.vehicles,
            _other_nodes=sum(release.choice or (), ()),
        )
        return OrderRecord(release, order, order.quantity, service.refusal)

    def able(self, record: OrderRecord) -> Collection[str]:
        """The vehicles that can serve an order as things stand."""
        vehicles = self._eligibility.service(record.release).vehicles
        return _but(vehicles, record.barred) if record.barred else vehicles

    def options(self, name: str) -> list[Ends]:
        """The ends that an open order can still be given. None once a vehicle has a share of it."""
        record = self.records[name]
        options = [] if record.vehicles else self._eligibility.options(record.release)
        if record.barred:
            options = [replace(it, vehicles=_but(it.vehicles, record.barred)) for it in options]
            return [ends for ends in options if ends.vehicles]
        return options

    def redirect(self, name: str, ends: Ends) -> bool:
        """Give an open order one of its `options`. Returns whether that changes its nodes."""
        record, a, b = self.records[name], ends.origin, ends.destination
        if (a, b) == (record.order.origin, record.order.destination):
            return False
        record.release = record.release._replace(origin=a, destination=b)
        record.order = replace(record.order, origin=a, destination=b, vehicles=ends.vehicles)
        self.open[name] = replace(record.order, quantity=self.open[name].quantity)
        return True

    def take_rows(self, policy: str) -> list[OrderRow]:
        """The rows of all orders. Each record is let go at once, to make room for them."""
        return [self.records.pop(name).row(policy) for name in list(self.records)]

    def released_by(self, time: float) -> list[Order]:
        return list(takewhile(lambda order: order.time <= time, self.open.values()))

    def by_urgency(self, overdue: int) -> tuple[Order, ...]:
        """The `overdue` oldest orders, and then the others by priority and age."""
        orders = list(self.open.values())
        if len(self._priorities) > 1:
            orders[overdue:] = sorted(orders[overdue:], key=lambda order: -order.priority)
        return tuple(orders)

    def assign(
        self, name: str, units: int, vehicle: str | None, fallback: bool, now: float
    ) -> None:
        """`vehicle` is None for one whose trip has a share of the order already."""
        order, record = self.open[name], self.records[name]
        if units == order.quantity:
            del self.open[name]
        else:
            self.open[name] = replace(order, quantity=order.quantity - units)
        if record.assigned is None:
            record.assigned = recorded(max(now, record.release.time))
        if vehicle:
            record.vehicles += (vehicle,)
        record.fallback |= fallback

    @property
    def cut_off(self) -> str:
        return self._eligibility.cut_off

    def give_back(self, name: str, units: int, vehicle: str | None, now: float) -> None:
        """The units need a vehicle again. `vehicle` had them, and has not touched the order."""
        record = self.records[name]
        if vehicle:
            at = record.vehicles.index(vehicle)
            record.vehicles = record.vehicles[:at] + record.vehicles[at + 1 :]
        if record.ending:
            return
        waiting = self.open[name].quantity if name in self.open else 0
        self.open[name] = replace(record.order, quantity=waiting + units)
        records = self.records
        self.open = dict(sorted(self.open.items(), key=lambda item: records[item[0]].number))
        self._review(name, now)

    def end(self, record: OrderRecord, status: str, reason: str, now: float) -> None:
        if not record.ending:
            record.ending, record.completed = (status, reason, recorded(now)), None
            self.open.pop(record.order.id, None)
            if record.watcher:
                record.watcher(None)

    def bar(self, name: str, vehicle: str) -> bool:
        """Keep an open order from a vehicle until the next review. Returns if others remain."""
        self.records[name].barred += (vehicle,)
        others = _but(self.open[name].vehicles, (vehicle,))
        self.open[name] = replace(self.open[name], vehicles=others)
        return bool(others) or self._take_other_nodes(name)

    def _take_other_nodes(self, name: str) -> bool:
        options = self.options(name)
        return bool(options) and self.redirect(name, options[0])

    def review(self, now: float) -> None:
        """Work out anew who can serve the open orders, and give up those that nobody can."""
        for name in list(self.open):
            self._review(name, now)

    def _review(self, name: str, now: float) -> None:
        record = self.records[name]
        record.barred = ()
        service = self._eligibility.service(record.release)
        self.open[name] = replace(self.open[name], vehicles=service.vehicles)
        if service.refusal and not self._take_other_nodes(name):
            self.end(record, "unfinished", service.refusal, now)


def _but(vehicles: Iterable[str], barred: tuple[str, ...]) -> KeysView[str]:
    return dict.fromkeys(name for name in vehicles if name not in barred).keys()
