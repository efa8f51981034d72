"""The summary of a run, from its trace alone. docs/results.md defines each figure."""

from __future__ import annotations

from itertools import compress
from math import fsum, inf
from operator import not_
from statistics import fmean
from typing import Any

from agvsim.scenarios.format.spec import FORMAT
from agvsim.sim.results.fleet_time import FleetTime
from agvsim.sim.results.order_times import OrderTimes
from agvsim.sim.results.overload import final_backlog
from agvsim.sim.results.period import Measured


def summarise(measured: Measured, policy: str) -> dict[str, Any]:
    spec = measured.spec
    summary = {
        "format": FORMAT,
        "scenario": spec.name,
        "policy": policy,
        "seed": spec.seed,
        "traffic": spec.traffic,
        "vehicles": len(measured.trace.vehicles),
        **whole_run(measured),
        **period_figures(measured.order_times, measured.fleet_time, measured.period),
        **dispatching(measured),
        **energy(measured),
        **bottleneck(measured),
        **(measured.losses.figures() if measured.losses else {}),
    }
    return {key: round(v, 6) if isinstance(v, float) else v for key, v in summary.items()}


def whole_run(measured: Measured) -> dict[str, Any]:
    trace = measured.trace
    backlog = final_backlog(measured.spec, measured.outside_orders, measured.excuses)
    parts_pile_up = bool(measured.losses and measured.losses.fleet_is_overloaded())
    is_empty = map(not_, trace.moves.column("load"))
    return {
        **measured.order_times.counts(),
        "makespan": measured.order_times.makespan,
        "distance": fsum(trace.moves.column("length")),
        "empty_distance": fsum(compress(trace.moves.column("length"), is_empty)),
        "visits": sum(len({*own.column("visit")}) for own in trace.handling.by_vehicle.values()),
        "breakdowns": sum(event.kind == "failure" for event in trace.events),
        "bays_added": sum(node.added for node in measured.spec.layout.nodes),
        "backlog": backlog.orders,
        "overloaded": backlog.is_overload or parts_pile_up,
    }


def period_figures(
    orders: OrderTimes, fleet: FleetTime, period: tuple[float, float], now: float = inf
) -> dict[str, Any]:
    """All that leaves out the warm-up. The dashboard shows the same, up to its `now`."""
    return {
        **orders.service(period[0], now),
        "throughput_per_hour": orders.throughput(period),
        **fleet.shares(),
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
        "gap": gap(cost, bound),
    }


def gap(cost: float, bound: float | None) -> float | None:
    """The share of a plan's cost that lies above its lower bound."""
    return (cost - bound) / cost if cost and bound is not None else None


def energy(measured: Measured) -> dict[str, Any]:
    rows = measured.balances
    return {
        "battery_min": min((row.battery_min for row in rows), default=None),
        "batteries_emptied": sum(row.shortfall > 0 for row in rows),
        "energy_used": fsum(row.used for row in rows) if rows else None,
    }


def bottleneck(measured: Measured) -> dict[str, Any]:
    if measured.losses and (machine := measured.losses.limiting_machine()):
        node, share = machine
        return {"bottleneck": node, "bottleneck_kind": "machine", "bottleneck_share": share}
    if not measured.bottlenecks:
        return dict.fromkeys(("bottleneck", "bottleneck_kind", "bottleneck_share"))
    place, kind, seconds = measured.bottlenecks[0]
    share = seconds / measured.fleet_time.on_duty
    return {"bottleneck": place, "bottleneck_kind": kind, "bottleneck_share": share}
