"""The summary of a run, from its trace alone. docs/results.md defines each figure."""

from __future__ import annotations

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress
from math import fsum
from operator import not_
from statistics import fmean
from typing import Any

from scenarios.spec import FORMAT, Spec
from scenarios.units import HOUR
from sim.bottlenecks import Bottleneck, bottlenecks
from sim.energy import Balance, balances
from sim.overload import is_overloaded
from sim.trace import BLOCKED_STATES, BUSY_STATES, CHARGING_STATES, STATUSES, OrderRow, State, Trace


@dataclass(frozen=True)
class Measured:
    """The part of a trace that the statistics cover."""

    spec: Spec
    trace: Trace

    @cached_property
    def makespan(self) -> float:
        return max((order.completed or 0.0 for order in self.trace.orders), default=0.0)

    @cached_property
    def period(self) -> tuple[float, float]:
        start = self.spec.warmup
        return start, max(start, self.spec.duration or self.makespan)

    @property
    def seconds(self) -> float:
        return self.period[1] - self.period[0]

    @cached_property
    def orders(self) -> list[OrderRow]:
        """Those that were released after the warm-up, and delivered."""
        warmup = self.spec.warmup
        return [o for o in self.trace.orders if o.status == "delivered" and o.time >= warmup]

    @cached_property
    def bottlenecks(self) -> list[Bottleneck]:
        return bottlenecks(self.spec.layout, self.trace.states, self.period)

    @cached_property
    def balances(self) -> list[Balance]:
        return balances(self.spec, self.trace)

    @cached_property
    def on_duty(self) -> float:
        """The vehicles' seconds in the period, less those off shift."""
        off = self.time_in(["off_shift"])
        return round(self.seconds * len(self.trace.vehicles) - off, 6)

    def time_in(self, states: Iterable[str]) -> float:
        """The vehicles' seconds in these states, inside the period."""
        return fsum(chain.from_iterable(self._spent[state] for state in states))

    @cached_property
    def _spent(self) -> Mapping[str, Sequence[float]]:
        spent: dict[str, array[float]] = defaultdict(lambda: array("d"))
        for row, seconds in self.states():
            spent[row.state].append(seconds)
        return spent

    def states(self) -> Iterator[tuple[State, float]]:
        """Each state, with its seconds inside the period."""
        start, end = self.period
        for row in self.trace.states.unsorted():
            since, until = row.start, row.end
            if since < start or until > end:
                since, until = max(since, start), min(until, end)
            if until > since:
                yield row, until - since


def percentile(values: Sequence[float], share: float) -> float:
    """Interpolated between neighbours, as in numpy and spreadsheets."""
    ordered = sorted(values)
    rank, part = divmod(share * (len(ordered) - 1), 1)
    low, high = ordered[int(rank)], ordered[min(int(rank) + 1, len(ordered) - 1)]
    return low + part * (high - low)


def summarise(measured: Measured, policy: str) -> dict[str, Any]:
    spec = measured.spec
    summary = {
        "format": FORMAT,
        "scenario": spec.name,
        "policy": policy,
        "seed": spec.seed,
        "traffic": spec.traffic,
        "vehicles": len(measured.trace.vehicles),
    }
    for figures in _whole_run, _lead_times, _fleet_use, _dispatching, _energy, _bottleneck:
        summary |= figures(measured)
    return {key: round(v, 6) if isinstance(v, float) else v for key, v in summary.items()}


def _whole_run(measured: Measured) -> dict[str, Any]:
    trace = measured.trace
    statuses = Counter(order.status for order in trace.orders)
    is_empty = map(not_, trace.moves.column("load"))
    return {
        "released": len(trace.orders),
        **{status: statuses[status] for status in STATUSES},
        "makespan": measured.makespan,
        "distance": fsum(trace.moves.column("length")),
        "empty_distance": fsum(compress(trace.moves.column("length"), is_empty)),
        "visits": sum(len({*own.column("visit")}) for own in trace.handling.by_vehicle.values()),
        "breakdowns": sum(event.kind == "failure" for event in trace.events),
        "bays_added": sum(node.added for node in measured.spec.layout.nodes),
        "overloaded": is_overloaded(trace.orders, measured.spec.warmup),
    }


def _dispatching(measured: Measured) -> dict[str, Any]:
    decisions = measured.trace.decisions
    assigned = [order for order in measured.trace.orders if order.assigned is not None]
    costs = zip(decisions.column("cost"), decisions.column("lower_bound"), strict=True)
    bounded = [pair for pair in costs if pair[1] is not None]
    cost, bound = fsum(cost for cost, _ in bounded), fsum(bound for _, bound in bounded)
    return {
        "planned_share": fmean(not order.fallback for order in assigned) if assigned else None,
        "batch_size_mean": fmean(decisions.column("batch_size")) if decisions else None,
        "bounded_share": len(bounded) / len(decisions) if decisions else None,
        "gap": (cost - bound) / cost if cost else None,
    }


def _lead_times(measured: Measured) -> dict[str, Any]:
    orders = measured.orders
    leads = [order.lead_time or 0.0 for order in orders]
    return {
        "lead_time_mean": fmean(leads) if orders else None,
        "lead_time_p95": percentile(leads, 0.95) if orders else None,
        "lead_time_max": max(leads, default=None),
        "wait_mean": fmean(order.wait or 0.0 for order in orders) if orders else None,
        "orders_with_due": sum(order.due is not None for order in orders),
        "late": sum(map(is_late, orders)),
        "late_share": fmean(map(is_late, orders)) if orders else None,
    }


def is_late(order: OrderRow) -> bool:
    return order.due is not None and order.completed is not None and order.completed > order.due


_SHARES = {
    "utilisation": BUSY_STATES,
    "blocked_share": BLOCKED_STATES,
    "lift_wait_share": ("waiting_for_lift",),
    "charging_share": CHARGING_STATES,
    "down_share": ("down",),
}


def _fleet_use(measured: Measured) -> dict[str, Any]:
    if not measured.seconds:
        return dict.fromkeys(("throughput_per_hour", *_SHARES))
    start, end = measured.period
    trace, available = measured.trace, measured.on_duty
    done = sum(o.completed is not None and start <= o.completed <= end for o in trace.orders)
    shares = {
        name: measured.time_in(states) / available if available else None
        for name, states in _SHARES.items()
    }
    return {"throughput_per_hour": done * HOUR / measured.seconds, **shares}


def _energy(measured: Measured) -> dict[str, Any]:
    rows = measured.balances
    return {
        "battery_min": min((row.battery_min for row in rows), default=None),
        "batteries_emptied": sum(row.shortfall > 0 for row in rows),
        "energy_used": fsum(row.used for row in rows) if rows else None,
    }


def _bottleneck(measured: Measured) -> dict[str, Any]:
    if not measured.bottlenecks:
        return dict.fromkeys(("bottleneck", "bottleneck_kind", "bottleneck_share"))
    place, kind, seconds = measured.bottlenecks[0]
    share = seconds / measured.on_duty
    return {"bottleneck": place, "bottleneck_kind": kind, "bottleneck_share": share}
