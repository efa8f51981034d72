"""Tables that say where the time went. They cover the same period and orders as the summary."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from sim.figures import Measured, percentile
from sim.trace import BUSY_STATES, STATES, OrderRow

Row = tuple[Any, ...]


@dataclass(frozen=True)
class Analysis:
    columns: tuple[str, ...]
    rows: Callable[[Measured], list[Row]] = field(repr=False)


def _time_by_state(measured: Measured) -> list[Row]:
    spent = {row.vehicle: dict.fromkeys(STATES, 0.0) for row in measured.trace.vehicles}
    for row, seconds in measured.states():
        spent[row.vehicle][row.state] += seconds
    rows = []
    for vehicle, times in spent.items():
        busy = sum(times[state] for state in BUSY_STATES)
        utilisation = round(busy / measured.seconds, 6) if measured.seconds else None
        rows.append((vehicle, *(round(time, 3) for time in times.values()), utilisation))
    return rows


def _blocked(measured: Measured) -> list[Row]:
    waits = defaultdict(list)
    for row, seconds in measured.states():
        if row.state == "blocked":
            waits[row.place].append(seconds)
    nodes = {node.id for node in measured.spec.layout.nodes}
    rows = [
        (place, "node" if place in nodes else "lane", round(sum(times), 3), len(times))
        for place, times in waits.items()
    ]
    return sorted(rows, key=lambda row: (-row[2], row[0]))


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
}
