"""What the machines, the lines and the products did in a period, from the factory's tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from math import inf
from statistics import fmean
from typing import NamedTuple

import numpy as np

from agvsim.scenarios.format.spec import Spec
from agvsim.sim.results.order_times import percentile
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
    """One for each machine, each line, each product, and `all` products together."""
    if period[1] <= period[0]:
        return []
    parts = defaultdict(list)
    for part in trace.parts:
        parts[part.product].append(part)
    return [
        *_state_totals("machine", trace.machine_log, period),
        *(
            _with_orders(line, trace.stock_log, period)
            for line in _state_totals("line", trace.stock_log, period)
        ),
        *(_product_total("product", it.name, parts[it.name], period) for it in spec.products),
        *([_product_total("all", "", trace.parts, period)] if spec.products else ()),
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


def _with_orders(line: Total, log: Iterable[StockChange], period: Period) -> Total:
    times, units = np.array([(it.time, it.on_order) for it in log if it.line == line.name]).T

    def mean(stretch: Period) -> float:
        seconds = np.diff(np.clip(np.append(times, inf), *stretch))
        return float(seconds @ units) / (stretch[1] - stretch[0])

    return line._replace(wip_mean=round(mean(period), 6), wip_growth=_growth(mean, period))


def _growth(mean: Callable[[Period], float], period: Period) -> float:
    """From the second quarter to the last. The first is left out, as a plant fills up then."""
    start, end = period
    quarter = (end - start) / 4
    return round(mean((end - quarter, end)) - mean((start + quarter, start + 2 * quarter)), 6)


def _product_total(kind: str, name: str, parts: Sequence[PartRow], period: Period) -> Total:
    start, end = period
    flows, mean = flow_times(parts, start), partial(mean_in_progress, parts)
    return Total(
        kind,
        name,
        round(end - start, 3),
        finished=sum(it.finished is not None and start <= it.finished <= end for it in parts),
        flow_time_mean=round(fmean(flows), 3) if flows else None,
        flow_time_p95=round(percentile(flows, 0.95), 3) if flows else None,
        last_finished=max((it.finished for it in parts if it.finished is not None), default=None),
        wip_mean=round(mean(period), 6),
        wip_growth=_growth(mean, period),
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
