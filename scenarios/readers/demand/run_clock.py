"""Puts the times of a log on the run's clock."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from agvsim.scenarios.errors import counted
from agvsim.scenarios.format.file_options import OrderFile
from agvsim.scenarios.readers.demand.clock_digits import counts_from_zero
from agvsim.scenarios.readers.demand.demand_table import DemandTable
from agvsim.scenarios.readers.demand.finding import choose_a_sheet
from agvsim.scenarios.readers.demand.time_column import (
    DATE_OF,
    DEADLINES,
    Kind,
    MomentReader,
    Moments,
)
from agvsim.scenarios.readers.tables import dates
from agvsim.scenarios.readers.tables.dates import DAY
from agvsim.scenarios.readers.tables.header import SECONDS
from agvsim.scenarios.readers.tables.table import one_line
from agvsim.scenarios.units import HOUR, LONGEST_DURATION, parse_duration

Times = list[float | None]


@dataclass
class RunTimes:
    """Each row's `time`, `due` and `cancel_at`. A `time` before the start is negative."""

    columns: dict[str, Times]
    kind: Kind
    start: float  # the local time at which the run's clock starts, counted as `kind` counts


def run_times(table: DemandTable, options: OrderFile) -> RunTimes:
    reader = MomentReader(table, options)
    released = reader.column("time", required=True)
    if "date" in table.columns:
        released = _on_dates(table, options, released, reader)
    if table.sheets[1:] and not options.sheet:
        _check_sheets(table, released)
    start = _stated_start(table, options, released)
    if released.kind == "clock" and "date" not in table.columns:
        _check_no_date_rows(table)
        _pass_midnight(table, released, start)
    _refuse_outliers(table, released)
    if start is None:
        start = _first_hour(table, released)
    times = [None if it is None else round(it - start, 6) for it in released.seconds]
    columns = {"time": times}
    for key in (key for key in DEADLINES if key in table.columns):
        later = _deadlines(table, key, released, reader)
        columns[key] = [None if it is None else max(0.0, round(it - start, 6)) for it in later]
    for index, (time, cancel) in enumerate(zip(times, columns.get("cancel_at", ()), strict=False)):
        if time is not None and cancel is not None and cancel < time:
            table.refuse(index, "cancel_at", "is before the order's time. Check it.")
    for key, column in columns.items():
        for index in [i for i, it in enumerate(column) if it and it > LONGEST_DURATION]:
            table.refuse(index, key, "is over three years after the run's start. Check it.")
    if early := sum(time < 0 for time in times if time):
        table.notices.append(f"Left out {counted(early, 'order')} from before `orders.start`.")
        table.left_out["from before `start`"] += early
    return RunTimes(columns, released.kind, start + (released.lead or 0))


def _on_dates(
    table: DemandTable, options: OrderFile, times: Moments, reader: MomentReader
) -> Moments:
    """Joins a column of dates and a column of times."""
    if times.kind == "date":  # they have their own
        del table.columns["date"]
        return times
    if times.kind == "elapsed" and not options.time_unit:
        _ask_what_numbers_count(table, times)
        del table.columns["date"]
        return times
    days = reader.column("date", required=True)
    if days.kind == "clock" or not any(it is not None for it in days.seconds):
        is_one_day = len(set(table.cells("date"))) < 2
        remedy = (
            f"Ignore it: {table.advice('columns.date', 'null')}"
            if is_one_day
            else "Write them like 2024-03-01"
        )
        raise table.error(None, "date", f"holds no dates. {remedy}.")
    pairs = list(zip(_midnights(days), times.seconds, strict=True))
    seconds = [None if day is None or time is None else day + time for day, time in pairs]
    _note_night_shift(table, pairs)
    if days.kind == "date":
        return Moments("date", seconds, times.lead)
    first = min((it // DAY * DAY for it in seconds if it is not None), default=0)  # day 1, say
    return Moments("clock", [None if it is None else it - first for it in seconds], times.lead)


def _midnights(days: Moments) -> Times:
    return [None if it is None else (it + (days.lead or 0)) // DAY * DAY for it in days.seconds]


def _ask_what_numbers_count(table: DemandTable, times: Moments) -> None:
    """Beside one date they count from the log's start, unless they look like decimal hours."""
    given, unit = [it for it in times.seconds if it is not None], table.columns["time"].unit
    like_hours = unit not in SECONDS and any(it % 1 for it in given) and max(given) <= 24
    like_hours &= not counts_from_zero(table, "time")
    if len(set(table.cells("date")) - {""}) < 2 and not like_hours:
        return
    units = ["h"] if like_hours else ["s", "min"] if max(given, default=0) <= 1440 else ["s"]
    if unit in SECONDS:
        units = [next(it for it in ("ms", "s", "min", "h", "d") if SECONDS[it] == SECONDS[unit])]
    remedy = " or ".join(table.advice("time_unit", it) for it in units)
    raise table.error(
        None,
        "time",
        "these numbers could count from midnight of each row's date, or from the log's start. "
        f"For the first, name their unit: {remedy}. For the second: "
        f"{table.advice('columns.date', 'null')}.",
    )


def _note_night_shift(table: DemandTable, pairs: list[tuple[float | None, float | None]]) -> None:
    """A shift's log may keep the date on which the shift began."""
    steps = [
        (index, later - earlier)
        for index, ((day, earlier), (next_day, later)) in enumerate(pairwise(pairs), 1)
        if day == next_day and earlier is not None and later is not None
    ]
    falls = [(index, step) for index, step in steps if step < 0]
    if falls and len(falls) < len(steps) and all(step < -DAY / 2 for _, step in falls):
        table.notices.append(
            f"In {table.line(falls[0][0])} of {table.path.name} the time passes midnight, and the "
            "date stays. Took it as it stands. If it is a night shift's date, "
            "write 01:00 as 25:00."
        )


def _check_sheets(table: DemandTable, released: Moments) -> None:
    """Sheets are parts of one log if they follow each other. A copy or a variant overlaps."""
    if released.kind == "clock" and "date" not in table.columns:
        why = "have times of day, but no dates in a column or as their names"
        raise choose_a_sheet(table, table.sheets, why, "they are all of one day")
    spans: dict[str, list[float]] = {}
    for row, time in zip(table.rows, released.seconds, strict=True):
        if time is not None:
            spans.setdefault(row[-1], []).append(time)
    ordered = sorted((min(times), max(times)) for times in spans.values())
    if any(later[0] <= earlier[1] for earlier, later in pairwise(ordered)):
        why = "each hold a log, and their times overlap"
        raise choose_a_sheet(table, table.sheets, why, "no order is in two of them")


def _stated_start(table: DemandTable, options: OrderFile, released: Moments) -> float | None:
    if options.start is None:
        return None
    day_text, clock_text = dates.split(options.start)
    clock = dates.clock_of(clock_text or "0:00")
    day = dates.day_of(day_text, options.date_order or "ymd") if day_text else None
    given = [it for it in released.seconds if it is not None]
    if released.kind == "date" and not day_text and given:
        day = int((min(given) + (released.lead or 0)) // DAY)
    if clock and (day is not None if released.kind == "date" else not day_text):
        lead = released.lead if clock[1] is None or released.lead is None else clock[1]
        local = (day or 0) * DAY + clock[0]
        return local - (dates.lead_of(lead, local) or 0)
    try:
        if released.kind != "date":
            return parse_duration(options.start)
    except ValueError:
        pass
    like = "2024-03-01 06:00" if released.kind == "date" else "06:00"
    raise table.error(None, None, f"`orders.start` is {options.start!r}. Write it like {like}.")


def _check_no_date_rows(table: DemandTable) -> None:
    """To skip the headlines above each day's rows would put all days on one."""
    if table.later_day:
        cause = f"the headline {one_line(table.later_day)!r} begins another day."
        raise table.error(None, None, f"{cause} Put the days in a column `date`.")


def _pass_midnight(table: DemandTable, released: Moments, start: float | None) -> None:
    """Times of day say nothing of the day, so a night shift has to be recognised."""
    seconds = released.seconds
    given = [(index, it) for index, it in enumerate(seconds) if it is not None]
    values = [it for _, it in given]
    if not given or max(values) >= DAY:
        return
    if start is not None:
        for index, time in given:
            seconds[index] = time + DAY * (time < start)
        return
    steps = [later - earlier for earlier, later in pairwise(values)]
    if all(step >= 0 for step in steps):
        return
    in_order = all(step >= 0 or step < -DAY / 2 for step in steps)
    if in_order and max(steps) < DAY / 2:
        days = 0
        for (index, time), step in zip(given[1:], steps, strict=True):
            days += step < 0
            seconds[index] = time + days * DAY
        table.notices.append(
            f"The times of {table.path.name} pass midnight: read them as {days + 1} days in the "
            "rows' order. If they are of one day, set `orders.start` to 00:00."
        )
        return
    earlier, later = max(pairwise(sorted(values)), key=lambda pair: pair[1] - pair[0])
    if later - earlier > DAY / 2:
        hour = dates.spelled(later // HOUR * HOUR, dated=False)
        raise table.error(
            None,
            "time",
            "these times could be of one day, or of a night that passes midnight. "
            f"For one day: --set orders.start=00:00. For a night: --set orders.start={hour}.",
        )
    table.notices.append(
        f"The times of {table.path.name} are out of order and have no dates: read them as one "
        "day. If they are of several, add a column `date`."
    )


def _refuse_outliers(table: DemandTable, released: Moments) -> None:
    """A placeholder such as 1900-01-01 must not become the start of the run."""
    given = sorted(it for it in released.seconds if it is not None)
    if released.kind != "date" or not given:
        return
    middle = given[len(given) // 2]
    for index, time in enumerate(released.seconds):
        if time is None:
            continue
        if not 0 < time < 1e10:
            table.refuse(index, "time", "is no date between 1970 and 2286. Check it.")
        elif abs(time - middle) > LONGEST_DURATION / 2:
            table.refuse(index, "time", "is years away from most of the other rows. Check it.")


def _first_hour(table: DemandTable, released: Moments) -> float:
    """Starting at midnight would count the empty night in utilisation and throughput."""
    seconds = enumerate(released.seconds)
    given = [it for index, it in seconds if it is not None and index not in table.bad]
    if released.kind == "elapsed" or not given:
        return 0.0
    lead = released.lead or 0
    hour = (min(given) + lead) // HOUR * HOUR
    table.notices.append(
        f"The run's clock starts at {dates.spelled(hour, dated=released.kind == 'date')}, the hour "
        "of the first order; `orders.start` changes that."
    )
    return hour - lead


def _deadlines(table: DemandTable, key: str, released: Moments, reader: MomentReader) -> Times:
    due = reader.column(key)
    if DATE_OF[key] in table.columns and due.kind != "date":
        due = _on_own_dates(table, key, due, released, reader)
    given = [it for it in due.seconds if it is not None]
    if not given:
        return due.seconds
    if (due.lead is None) != (released.lead is None) or (
        due.kind != released.kind and (due.kind, released.kind) != ("clock", "date")
    ):
        # Without their cancellations, orders would be driven that never were.
        ignore = f", or ignore it: {table.advice('columns.due', 'null')}" if key == "due" else ""
        cause = f"is written another way than the release times. Write both alike{ignore}."
        raise table.error(None, key, cause)
    if due.kind == "clock" and (max(given) < DAY or released.kind == "date"):
        return list(map(_next_at, released.seconds, due.seconds))
    has_clock = DATE_OF[key] in table.columns
    if (
        due.kind == "date"
        and not has_clock
        and not any((it + (due.lead or 0)) % DAY for it in given)
    ):
        table.notices.append(f"Took each `{key}` as the end of its day, as none has a time.")
        return [None if it is None else it + DAY for it in due.seconds]
    return due.seconds


def _next_at(release: float | None, clock: float | None) -> float | None:
    """The nearest moment with that time of day, which is seldom long before the release."""
    if release is None or clock is None:
        return None
    return release + (clock - release + 2 * HOUR) % DAY - 2 * HOUR


def _on_own_dates(
    table: DemandTable, key: str, clocks: Moments, released: Moments, reader: MomentReader
) -> Moments:
    days = reader.column(DATE_OF[key])

    def joined(day: float | None, clock: float | None, release: float | None) -> float | None:
        if day is None:
            return _next_at(release, clock or None)  # SAP fills an empty time with zeros
        return day + (DAY - (clocks.lead or 0) if clock is None else clock)

    has_clocks = clocks.kind == "clock" or getattr(table.options, "time_unit", None)
    if days.kind != "date" or not (has_clocks or not any(clocks.seconds)):
        cause = "must hold times of day, beside a column of dates. Write them like 08:30."
        raise table.error(None, key, cause)
    seconds = list(map(joined, _midnights(days), clocks.seconds, released.seconds))
    return Moments("date", seconds, clocks.lead)
