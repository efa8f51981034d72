"""Puts the times of a log on the run's clock."""

from __future__ import annotations

from itertools import pairwise

from agvsim.scenarios.errors import counted
from agvsim.scenarios.format.file_options import OrderFile
from agvsim.scenarios.readers.tables import dates
from agvsim.scenarios.readers.tables.dates import DAY
from agvsim.scenarios.readers.tables.table import Table
from agvsim.scenarios.readers.tables.time_column import DEADLINES, MomentReader, Moments
from agvsim.scenarios.units import HOUR, LONGEST_DURATION, parse_duration

Times = list[float | None]


def run_times(table: Table, options: OrderFile) -> tuple[dict[str, Times], float, str]:
    """Each row's `time`, and its `due` and `cancel_at`. A `time` before `start` is negative."""
    if "time" not in table.columns:
        table.columns["time"] = table.columns.pop("date")
    if "date" in table.columns:
        _mark_clock_digits(table)
    reader = MomentReader(table, options)
    released = reader.column("time", required=True)
    if "date" in table.columns:
        released = _on_dates(table, options, released, reader)
    start = _stated_start(table, options, released)
    if released.kind == "clock" and "date" not in table.columns:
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
    return columns, start + (released.lead or 0), released.kind


def _mark_clock_digits(table: Table) -> None:
    """Beside a date, business systems write 08:30:00 as 083000."""
    cells = table.cells("time")
    digits = all(len(cell) == 6 and cell.isdecimal() for cell in cells if cell)
    if digits and not table.columns["time"].unit and not getattr(table.options, "time_unit", None):
        cells[:] = [cell and f"{cell[:2]}:{cell[2:4]}:{cell[4:]}" for cell in cells]
        table.notices.append(f"Read the column {table.columns['time'].title} as hhmmss.")


def _on_dates(table: Table, options: OrderFile, times: Moments, reader: MomentReader) -> Moments:
    """Joins a column of dates and a column of times."""
    if times.kind == "elapsed" and not options.time_unit:
        if len(set(table.cells("date")) - {""}) < 2:
            del table.columns["date"]
            return times
        raise table.error(
            None,
            "time",
            "these numbers could count from each row's date, or from the log's start. For the "
            "first, --set orders.time_unit=s; for the second, --set orders.columns.date=null.",
        )
    days = reader.column("date", required=True)
    if days.kind == "clock" or not any(it is not None for it in days.seconds):
        raise table.error(
            None, "date", "holds no dates. Ignore it: --set orders.columns.date=null."
        )
    midnights = (
        None if it is None else (it + (days.lead or 0)) // DAY * DAY for it in days.seconds
    )
    pairs = zip(midnights, times.seconds, strict=True)
    seconds = [None if day is None or time is None else day + time for day, time in pairs]
    if days.kind == "date":
        return Moments("date", seconds, times.lead)
    first = min((it // DAY * DAY for it in seconds if it is not None), default=0)  # day 1, say
    return Moments("clock", [None if it is None else it - first for it in seconds], times.lead)


def _stated_start(table: Table, options: OrderFile, released: Moments) -> float | None:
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
        return (day or 0) * DAY + clock[0] - (lead or 0)
    try:
        if released.kind != "date":
            return parse_duration(options.start)
    except ValueError:
        pass
    like = "2024-03-01 06:00" if released.kind == "date" else "06:00"
    raise table.error(None, None, f"`orders.start` is {options.start!r}. Write it like {like}.")


def _pass_midnight(table: Table, released: Moments, start: float | None) -> None:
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
            f"Name the start: --set orders.start=00:00, or {hour}.",
        )
    table.notices.append(
        f"The times of {table.path.name} are out of order and have no dates: read them as one "
        "day. If they are of several, add a column `date`."
    )


def _refuse_outliers(table: Table, released: Moments) -> None:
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


def _first_hour(table: Table, released: Moments) -> float:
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
    if released.kind == "date" and len(given) > 1 and not any((it + lead) % DAY for it in given):
        table.notices.append("The log has no times of day, so orders are released at midnight.")
    return hour - lead


def _deadlines(table: Table, key: str, released: Moments, reader: MomentReader) -> Times:
    due = reader.column(key)
    given = [it for it in due.seconds if it is not None]
    if not given:
        return due.seconds
    if (due.lead is None) != (released.lead is None) or (
        due.kind != released.kind and (due.kind, released.kind) != ("clock", "date")
    ):
        raise table.error(
            None,
            key,
            "is written another way than the release times. Write both alike, or ignore it: "
            f"--set orders.columns.{key}=null.",
        )
    if due.kind == "clock" and max(given) < DAY:
        # The nearest moment with that time of day, which is seldom long before the release.
        return [
            None if time is None or it is None else time + (it - time + 2 * HOUR) % DAY - 2 * HOUR
            for time, it in zip(released.seconds, due.seconds, strict=True)
        ]
    if due.kind == "date" and not any((it + (due.lead or 0)) % DAY for it in given):
        table.notices.append(f"Took each `{key}` as the end of its day, as none has a time.")
        return [None if it is None else it + DAY for it in due.seconds]
    return due.seconds
