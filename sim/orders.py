"""Every released order, from its release to its end."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import takewhile

from dispatch.checks import closing_action
from dispatch.protocol import Order, Stop
from scenarios.service import Coverage
from sim.clock import recorded, ticks
from sim.demand import Release
from sim.trace import OrderRow


@dataclass(slots=True, eq=False)
class OrderRecord:
    release: Release
    order: Order  # as released
    undone: int
    refusal: str
    assigned: float | None = None
    completed: float | None = None
    vehicles: list[str] = field(default_factory=list)
    depots: list[str] = field(default_factory=list)
    waiting_for: str = ""
    fallback: bool = False

    def handled(self, stop: Stop, now: float) -> None:
        named_end = self.order.origin if stop.action == "pick" else self.order.destination
        if named_end is None:
            self.depots.append(stop.node)
        if stop.action == closing_action(self.order):
            self.undone -= stop.quantity
            if not self.undone:
                self.completed = recorded(now)

    def row(self, policy: str) -> OrderRow:
        order, time = self.order, self.release.time
        status, reason = "delivered", ""
        if self.refusal:
            status, reason = "rejected", self.refusal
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
            depot=", ".join(dict.fromkeys(self.depots)),
            waiting_for=self.waiting_for,
            fallback=self.fallback,
        )


class OrderBook:
    def __init__(self, coverage: Coverage) -> None:
        self._coverage = coverage
        self.records: dict[str, OrderRecord] = {}
        self.open: dict[str, Order] = {}  # those that still need a vehicle, oldest first
        self._priorities: set[int] = set()

    def add(self, release: Release) -> OrderRecord:
        terms = release.terms
        whole_units = 1 if terms.splittable else release.quantity
        service = self._coverage.service(
            release.origin, release.destination, terms.fleet, whole_units
        )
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
        )
        record = OrderRecord(release, order, order.quantity, service.refusal)
        self.records[order.id] = record
        if not service.refusal:
            self.open[order.id] = order
            self._priorities.add(order.priority)
        return record

    def released_by(self, time: float) -> list[Order]:
        return list(takewhile(lambda order: order.time <= time, self.open.values()))

    def by_urgency(self, overdue: int) -> tuple[Order, ...]:
        """The `overdue` oldest orders, and then the others by priority and age."""
        orders = list(self.open.values())
        if len(self._priorities) > 1:
            orders[overdue:] = sorted(orders[overdue:], key=lambda order: -order.priority)
        return tuple(orders)

    def assign(self, name: str, units: int, vehicle: str, fallback: bool, now: float) -> None:
        order, record = self.open[name], self.records[name]
        if units == order.quantity:
            del self.open[name]
        else:
            self.open[name] = replace(order, quantity=order.quantity - units)
        if record.assigned is None:
            record.assigned = max(recorded(now), record.release.time)
        record.vehicles.append(vehicle)
        record.fallback |= fallback
