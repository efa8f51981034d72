"""The summary of a run, from its trace alone. docs/results.md defines each figure."""

from __future__ import annotations

from collections import Counter
from itertools import compress
from math import fsum
from operator import not_
from statistics import fmean
from typing import Any

from agvsim.scenarios.format.spec import FORMAT
from agvsim.scenarios.units import HOUR
from agvsim.sim.results.overload import is_overloaded
from agvsim.sim.results.period import Measured, percentile
from agvsim.sim.trace.records import (
    BLOCKED_STATES,
    BUSY_STATES,
    CHARGING_STATES,
    STATUSES,
    OrderRow,
)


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
    for group in whole_run, lead_times, fleet_use, dispatching, energy, bottleneck:
        summary |= group(measured)
    return {key: round(v, 6) if isinstance(v, float) else v for key, v in summary.items()}


def whole_run(measured: Measured) -> dict[str, Any]:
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


def dispatching(measured: Measured) -> dict[str, Any]:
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


def lead_times(measured: Measured) -> dict[str, Any]:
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
        "on_time_share": on_time_share(measured),
    }


def on_time_share(measured: Measured) -> float | None:
    """It counts every order with a due time, delivered or not, and no other."""
    warmup = measured.spec.warmup
    due = [o for o in measured.trace.orders if o.due is not None and o.time >= warmup]
    return fmean(o.status == "delivered" and not is_late(o) for o in due) if due else None


def is_late(order: OrderRow) -> bool:
    return order.due is not None and order.completed is not None and order.completed > order.due


_SHARES = {
    "utilisation": BUSY_STATES,
    "idle_share": ("idle",),
    "blocked_share": BLOCKED_STATES,
    "lift_wait_share": ("waiting_for_lift",),
    "charging_share": CHARGING_STATES,
    "down_share": ("down",),
}


def fleet_use(measured: Measured) -> dict[str, Any]:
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


def energy(measured: Measured) -> dict[str, Any]:
    rows = measured.balances
    return {
        "battery_min": min((row.battery_min for row in rows), default=None),
        "batteries_emptied": sum(row.shortfall > 0 for row in rows),
        "energy_used": fsum(row.used for row in rows) if rows else None,
    }


def bottleneck(measured: Measured) -> dict[str, Any]:
    if not measured.bottlenecks:
        return dict.fromkeys(("bottleneck", "bottleneck_kind", "bottleneck_share"))
    place, kind, seconds = measured.bottlenecks[0]
    share = seconds / measured.on_duty
    return {"bottleneck": place, "bottleneck_kind": kind, "bottleneck_share": share}
