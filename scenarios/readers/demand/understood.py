"""A few lines on a log or a chart as it was understood, so that its owner can see a misread."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from agvsim.scenarios.errors import counted
from agvsim.scenarios.format.demand import AsRead
from agvsim.scenarios.readers.tables.dates import DAY, spelled
from agvsim.scenarios.units import HOUR, parse_rate

_FLOWS_SHOWN = 3
_MOST_TRIPS = 10  # that one order plausibly takes
_MOST_PER_HOUR = 300  # between two places: one every 12 s

Route = tuple[str | None, str | None]


@dataclass
class Reading:
    """What was made of one file. `entries` are a scenario's orders, by time, or its streams."""

    file: str
    entries: list[dict[str, Any]]
    columns: dict[str, str]  # for each key, the titles that it was read from
    left_out: Mapping[str, int]  # rows, by the reason
    notices: list[str]
    start: float = 0.0  # of the run's clock, in seconds since 1970 or since midnight
    clock: str = "elapsed"  # or "clock" for times of day, or "date"
    remarks: list[str] = field(default_factory=list)  # further lines, such as a chart's period
    doubts: list[str] = field(default_factory=list)  # warnings that only the reader can give


def understood(readings: Sequence[Reading], capacity: int) -> AsRead:
    """The lines, and warnings of the implausible. `capacity` is that of the largest vehicle."""
    lines: list[str] = []
    warnings: list[str] = []
    for reading in readings:
        entries, is_chart = reading.entries, "rate" in reading.entries[0]
        columns = ", ".join(f"{key} = {titles}" for key, titles in reading.columns.items())
        lines += [f"{reading.file}: {columns}.", *reading.remarks]
        if left_out := [f"{counted(rows, 'row')} {why}" for why, rows in reading.left_out.items()]:
            lines.append(f"Left out: {', '.join(left_out)}.")
        flows: dict[Route, float]
        if is_chart:
            flows = {}
            for it in entries:
                route = it.get("from"), it.get("to")
                flows[route] = flows.get(route, 0) + parse_rate(it["rate"])
            lines.append(
                f"{counted(len(flows), 'flow')}, {_figure(sum(flows.values()))} orders an hour "
                "in all, at random times."
            )
            doubts = list(_chart_doubts(flows))
        else:
            flows = dict(Counter((it.get("from"), it.get("to")) for it in entries))
            times = [order["time"] for order in entries]
            lines += _log_lines(reading, times)
            doubts = [*_time_doubts(reading, times), *_order_doubts(reading, flows)]
        has_quantities = "quantity" in reading.columns
        largest = max(it.get("quantity", 1) for it in entries) if has_quantities else 1
        heaviest = sorted(flows.items(), key=lambda flow: -flow[1])[:_FLOWS_SHOWN]
        unit = "/h" if is_chart else ""
        shown = ", ".join(f"{_route(route)} ({_figure(count)}{unit})" for route, count in heaviest)
        lines += [f"The largest quantity is {largest:,}.", f"Heaviest flows: {shown}."]
        if largest > _MOST_TRIPS * capacity:
            remedy = "flows.columns.quantity=null" if is_chart else "orders.per_load=row"
            doubts.append(
                f"has a quantity of {largest:,}, which takes {-(-largest // capacity):,} trips. "
                f"If it counts the pieces on one load: --set {remedy}."
            )
        warnings += [f"{reading.file} {doubt}" for doubt in reading.doubts + doubts]
    return AsRead(lines=tuple(lines), warnings=tuple(warnings))


def _log_lines(reading: Reading, times: list[float]) -> Iterator[str]:
    first, last = _moment(reading, times[0]), _moment(reading, times[-1])
    span = f"the first at {first} and the last at {last}" if times[1:] else f"at {first}"
    yield f"{counted(len(times), 'order')}, {span}."
    hours = Counter((reading.start + time) // HOUR for time in times)
    days: Counter[float] = Counter()
    for hour, orders in hours.items():
        days[hour // 24] += orders
    daily = "All on one day"
    if len(days) > 1:
        daily = (
            f"Orders a day: {_figure(len(times) / len(days))} on average over the {len(days):,} "
            f"days that have any, and at most {max(days.values()):,}"
        )
    [(hour, orders)] = hours.most_common(1)
    busiest = _moment(reading, hour * HOUR - reading.start)
    yield f"{daily}. The busiest hour, from {busiest}, has {orders:,}."


def _time_doubts(reading: Reading, times: list[float]) -> Iterator[str]:
    span = times[-1] - times[0]
    instant = times[len(times) // 2]  # if most orders share one, it is this
    at_once = bisect_right(times, instant) - bisect_left(times, instant)
    if reading.clock == "date" and times[1:] and not any((reading.start + t) % DAY for t in times):
        yield "has no times of day, so each day's orders are all released at midnight."
    elif at_once >= 10 and 2 * at_once > len(times):
        yield (
            f"releases {at_once:,} of its {len(times):,} orders at one instant, "
            f"{_moment(reading, instant)}. Check the column of release times."
        )
    elif (len(times) >= 3 and span < 600) or (len(times) >= 20 and span < HOUR / 2):
        unit = " and its unit, `orders.time_unit`" if reading.clock == "elapsed" else ""
        yield (
            f"spans only {_duration(span)} with its {len(times):,} orders. If it covers a shift "
            f"or a day, check the column of release times{unit}."
        )
    if reading.clock != "elapsed" and len(times) >= 10:
        hours = {(reading.start + time) // HOUR % 24 for time in times}
        if {1, 12} <= hours <= set(range(1, 13)):
            yield (
                "has orders only from 01:00 to 12:59. If its clock has 12 hours, export it again "
                "with AM and PM."
            )
    if span > 20 * DAY:
        before, after = max(pairwise(times), key=lambda pair: pair[1] - pair[0])
        if after - before > 20 * DAY:
            yield (
                f"has no order for {_duration(after - before)} after {_moment(reading, before)}. "
                "Check the dates there, and that day and month are not swapped."
            )


def _order_doubts(reading: Reading, flows: Mapping[Route, float]) -> Iterator[str]:
    orders = reading.entries if "due" in reading.columns else []
    if overdue := sum(order["due"] < order["time"] for order in orders if "due" in order):
        yield (
            f"has {counted(overdue, 'order')} due before release. "
            "`due` is a moment, like `time`, and not the time that is allowed."
        )
    if loops := int(sum(count for (source, target), count in flows.items() if source == target)):
        yield f"has {counted(loops, 'order')} from a place to itself."


def _chart_doubts(flows: Mapping[Route, float]) -> Iterator[str]:
    route = max(flows, key=flows.__getitem__)
    if flows[route] > _MOST_PER_HOUR:
        yield (
            f"has {_figure(flows[route])} orders an hour for {_route(route)}. "
            "If its figures cover a longer time, name that as `flows.per`."
        )
    mirrored = all(flows.get((target, source)) == it for (source, target), it in flows.items())
    if mirrored and len(set(flows.values())) > 2:
        yield (
            "has the same figure in both directions throughout, and each is driven. Check that it "
            "holds no distances, and no sums of both directions."
        )


def _moment(reading: Reading, time: float) -> str:
    if reading.clock == "elapsed":
        return _duration(time)
    if reading.clock == "date":
        return spelled(reading.start + time)
    day, rest = divmod(reading.start + time, DAY)
    return spelled(rest, dated=False) + (f" on day {day + 1:.0f}" if day else "")


def _duration(seconds: float) -> str:
    for unit, size, least in ("days", DAY, 3), ("h", HOUR, 1), ("min", 60, 2):
        if seconds >= least * size:
            return f"{_figure(seconds / size)} {unit}"
    return f"{_figure(seconds)} s"


def _figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def _route(route: Route) -> str:
    return " to ".join(end or "a depot" for end in route)
