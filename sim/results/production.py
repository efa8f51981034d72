"""What the machines, the lines and the products did in a period, from the factory's tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import inf
from statistics import fmean
from typing import NamedTuple

import numpy as np

from agvsim.scenarios.format.spec import Spec
from agvsim.sim.trace.production import (
    MACHINE_STATES,
    MachineChange,
    PartRow,
    ProductionTrace,
    StockChange,
    Total,
)

Period = tuple[float, float]


class Span(NamedTuple):
    """A machine or a line in one state. `part` is on the machine."""

    start: float
    end: float
    state: str
    part: str = ""


def spans(log: Iterable[MachineChange | StockChange], end: float) -> dict[str, list[Span]]:
    """By machine or line, without gaps up to `end`."""
    found: dict[str, list[Span]] = defaultdict(list)
    for row in log:
        own, part = found[row[1]], row.part if isinstance(row, MachineChange) else ""
        if row.time >= end and own:
            continue
        if own and own[-1].start == row.time:
            own.pop()
        if own and own[-1][2:] == (row.state, part):
            own[-1] = own[-1]._replace(end=end)
            continue
        if own:
            own[-1] = own[-1]._replace(end=row.time)
        own.append(Span(row.time, end, row.state, part))
    return found


def totals(spec: Spec, trace: ProductionTrace, period: Period) -> list[Total]:
    """One for each machine, each line and each product. None for a period without length."""
    if period[1] <= period[0]:
        return []
    parts = defaultdict(list)
    for part in trace.parts:
        parts[part.product].append(part)
    return [
        *_state_totals("machine", trace.machine_log, period),
        *_state_totals("line", trace.stock_log, period),
        *(_product_total(it.name, parts[it.name], period) for it in spec.products),
    ]


def _state_totals(
    kind: str, log: Iterable[MachineChange | StockChange], period: Period
) -> Iterator[Total]:
    start, end = period
    for name, own in spans(log, end).items():
        seconds = dict.fromkeys(MACHINE_STATES, 0.0)
        for span in own:
            seconds[span.state] += max(0.0, span.end - max(start, span.start))
        working, starved, blocked, down = (round(it, 3) for it in seconds.values())
        yield Total(kind, name, round(end - start, 3), working, starved, blocked, down)


def _product_total(name: str, parts: Sequence[PartRow], period: Period) -> Total:
    start, end = period
    flows, quarter = flow_times(parts, start), (end - start) / 4
    early, late = (start + quarter, start + 2 * quarter), (end - quarter, end)
    return Total(
        "product",
        name,
        round(end - start, 3),
        finished=sum(it.finished is not None and start <= it.finished <= end for it in parts),
        flow_time_mean=round(fmean(flows), 3) if flows else None,
        wip_mean=round(mean_in_progress(parts, period), 6),
        wip_growth=round(mean_in_progress(parts, late) - mean_in_progress(parts, early), 6),
    )


def flow_times(parts: Iterable[PartRow], since: float) -> list[float]:
    """Of the finished parts that were released from then on."""
    return [
        it.finished - it.released
        for it in parts
        if it.finished is not None and it.released >= since
    ]


def mean_in_progress(parts: Sequence[PartRow], period: Period) -> float:
    released = np.clip([it.released for it in parts], *period)
    ended = np.clip([inf if it.ended is None else it.ended for it in parts], *period)
    return float((ended - released).sum()) / (period[1] - period[0])


def parts_makespan(trace: ProductionTrace) -> float:
    return max((part.finished or 0.0 for part in trace.parts), default=0.0)
