"""Tables that say where the time went. They cover the same period and orders as the summary."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter
from statistics import fmean
from typing import Any

from agvsim.sim.results.energy_balance import Balance
from agvsim.sim.results.losses import MachineRow, ProductRow
from agvsim.sim.results.order_times import percentile
from agvsim.sim.results.period import Measured
from agvsim.sim.trace.records import STATES, OrderRow

Row = tuple[Any, ...]
_start = attrgetter("start")


@dataclass(frozen=True)
class Analysis:
    """A table that is derived from the trace: its header, and the function that fills it."""

    columns: tuple[str, ...]
    rows: Callable[[Measured], list[Row]] = field(repr=False)


def _time_by_state(measured: Measured) -> list[Row]:
    fleet = measured.fleet_time
    rows = zip(measured.trace.vehicles, fleet.by_vehicle, fleet.utilisations(), strict=True)
    return [
        (row.vehicle, *(round(time, 3) for time in spent.values()), utilisation)
        for row, spent, utilisation in rows
    ]


def _blocked(measured: Measured) -> list[Row]:
    waits, words = measured.fleet_time.waits(["blocked"]), list(measured.words)
    nodes = {node.id for node in measured.spec.layout.nodes}
    rows = [
        (words[place], "node" if words[place] in nodes else "lane", round(seconds, 3), count)
        for place, seconds, count in waits
    ]
    return sorted(rows, key=lambda row: (-row[2], row[0]))


def _bottlenecks(measured: Measured) -> list[Row]:
    on_duty = measured.fleet_time.on_duty
    return [(*row, round(row.seconds / on_duty, 6)) for row in measured.bottlenecks]


def _lifts(measured: Measured) -> list[Row]:
    """A ride's wait is the time that its vehicle has spent waiting for a lift since it moved."""
    start, end = measured.period
    queued = defaultdict(list)
    for row in measured.trace.states.unsorted() if measured.spec.layout.lifts else ():
        if row.state == "waiting_for_lift":
            queued[row.vehicle].append(row)
    waits: dict[str, list[float]] = {lift.id: [] for lift in measured.spec.layout.lifts}
    occupied = dict.fromkeys(waits, 0.0)
    arrived: dict[str, float] = defaultdict(float)
    for move in measured.trace.moves.unsorted() if waits else ():
        if move.lift:
            occupied[move.lift] += max(0.0, min(end, move.arrive) - max(start, move.depart))
            if start <= move.depart <= end:
                own, since = queued[move.vehicle], arrived[move.vehicle]
                first, last = (bisect_left(own, t, key=_start) for t in (since, move.depart))
                waits[move.lift].append(sum(row.end - row.start for row in own[first:last]))
        arrived[move.vehicle] = move.arrive
    return [
        (
            lift,
            len(times),
            round(fmean(times), 3) if times else None,
            round(max(times), 3) if times else None,
            round(occupied[lift] / measured.seconds, 6) if measured.seconds else None,
        )
        for lift, times in waits.items()
    ]


def _lead_times(measured: Measured) -> list[Row]:
    leads = defaultdict(list)
    for order in measured.orders:
        leads[order.from_ or _open_end(order), order.to or _open_end(order)].append(
            order.lead_time or 0.0
        )
    return [
        (*ends, len(times), round(fmean(times), 3), round(percentile(times, 0.95), 3), max(times))
        for ends, times in sorted(leads.items())
    ]


def _open_end(order: OrderRow) -> str:
    return f"(pool {order.pool})" if order.pool else order.depot


ANALYSES = {
    "time_by_state": Analysis(("vehicle", *STATES, "utilisation"), _time_by_state),
    "blocked": Analysis(("place", "kind", "seconds", "waits"), _blocked),
    "lead_times": Analysis(("from", "to", "orders", "mean", "p95", "max"), _lead_times),
    "bottlenecks": Analysis(("place", "kind", "seconds", "share"), _bottlenecks),
    "lifts": Analysis(("lift", "rides", "wait_mean", "wait_max", "occupied_share"), _lifts),
    "energy": Analysis(Balance._fields, lambda measured: list(measured.balances)),
}
PRODUCTION_ANALYSES = {
    "machine_states": Analysis(
        MachineRow._fields, lambda it: [*it.losses.machine_rows()] if it.losses else []
    ),
    "product_flow": Analysis(
        ProductRow._fields, lambda it: [*it.losses.product_rows()] if it.losses else []
    ),
}
