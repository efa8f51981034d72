"""What a column of a log holds, judged by a sample of its cells, and how two compare in time."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from agvsim.scenarios.readers.demand import clock_digits
from agvsim.scenarios.readers.demand.demand_table import SHEET_NAME, DemandTable
from agvsim.scenarios.readers.demand.time_column import (
    DAY_NUMBER,
    SERIAL_DAYS,
    WITH_UNIT,
    is_placeholder,
    undated_day,
)
from agvsim.scenarios.readers.demand.titles import BARE_CLOCK, TimeTitle, time_title
from agvsim.scenarios.readers.tables import dates
from agvsim.scenarios.readers.tables.header import SECONDS, Column, bare, readings_of
from agvsim.scenarios.readers.tables.numbers import is_number
from agvsim.scenarios.units import HOUR

# A stamp has a date and a time of day. A day is a weekday's name, or its number in the log.
Shape = Literal["stamp", "date", "day", "clock", "number", "other", "empty"]
DATE_ONLY, ELAPSED, CLOCK, MOMENT = range(4)  # how fully a source tells the time
_WITH_POINTS = re.compile(r"\d\d?\.[0-5]\d\.[0-5]\d")
_PLAIN = re.compile(r"\d{1,20}([.,]\d+)?", re.ASCII)


@dataclass
class Candidate:
    """A column that may hold times: what its title says, and what a sample of its cells shows."""

    column: Column
    title: TimeTitle
    shape: Shape
    cells: list[str]


@dataclass
class TimeSource:
    """A column of times, and the column of their dates if they have one."""

    time: Candidate
    date: Candidate | None
    level: int

    @property
    def rank(self) -> int:
        # Under `Time` beside `Created On` stands the time of creation.
        is_its_own = self.date and not self.time.title.event and self.level == MOMENT
        return min(it.title.rank for it in (self.time, self.date if is_its_own else None) if it)


def candidate(table: DemandTable, at: int) -> Candidate:
    text = table.titles[at]
    (whole, _), *parted = readings_of(text)
    name, unit = parted[0] if parted else (whole, "")
    title = time_title(whole) if time_title(whole).key else time_title(name)
    if text == SHEET_NAME and table.sheets[1:]:
        title = TimeTitle("sheet", "date", "time")
    if at and _are_clocks_alike(table, at):
        before = time_title(bare(table.titles[at - 1]))
        title = replace(before, part="time") if before.part == "date" else title
    cells = table.sample(at)
    if title.key != "time":
        cells = [cell for cell in cells if not is_placeholder(cell)]
    unit = "" if title == time_title(whole) and title.key else unit
    shape = _shape(cells[:: 1 + len(cells) // 60], title, unit)
    if whole == "tag" and shape != "date" and "zeit" not in " ".join(table.titles).casefold():
        title = TimeTitle(whole)  # in English, a label
    return Candidate(Column(at, text, unit), title, shape, cells)


def _are_clocks_alike(table: DemandTable, at: int) -> bool:
    """SAP calls each time of day `Time`, and puts it right after its date."""
    alike = table.matching(BARE_CLOCK) if BARE_CLOCK.fullmatch(bare(table.titles[at])) else []
    return at in alike and len(alike) > 1


def _shape(cells: list[str], title: TimeTitle, unit: str) -> Shape:
    counts = Counter(_cell_shape(cell, title, unit) for cell in cells)
    if title.part == "time" and cells and all(map(_WITH_POINTS.fullmatch, cells)):
        return "clock"  # though 06.05.30 could be a date
    if counts["stamp"]:
        counts["stamp"] += counts.pop("date", 0)  # midnight is often left off
    return max(counts, key=lambda it: (it != "other" or not title.key, counts[it]), default="empty")


def _cell_shape(cell: str, title: TimeTitle, unit: str) -> Shape:
    day, clock_text = dates.split(cell)
    if (is_number(cell) and not dates.is_compact(cell)) or WITH_UNIT.fullmatch(cell):
        if not (title.key or title.part) or not _PLAIN.fullmatch(cell):
            return "number"
        number = float(cell.replace(",", "."))
        if number > 3e8 and unit not in ("min", "h"):
            return "stamp"
        if SERIAL_DAYS[0] < number < SERIAL_DAYS[1] and unit not in SECONDS:
            if round(number, 3) != number:
                return "stamp"
            if title.part == "date":
                return "stamp" if number % 1 else "date"
        return "day" if title.part == "date" else "number"
    clock = dates.clock_of(clock_text)
    if clock and (not day or undated_day(day) is not None):
        return "clock"
    if any(dates.day_of(day, order) is not None for order in dates.ORDERS):
        return "stamp" if clock_text and not (clock and not clock[0]) else "date"
    return "day" if bare(cell) in dates.WEEKDAYS or DAY_NUMBER.fullmatch(cell) else "other"


def agree(table: DemandTable, one: TimeSource, other: TimeSource, *, exactly: bool = False) -> bool:
    """Whether two sources tell the same times, or unless `exactly`, the same steps."""
    rows = table.rows[:: 1 + len(table.rows) // 100]
    for order in dates.ORDERS[:2]:
        first, second = (_roughly(table, it, rows, order) for it in (one, other))
        pairs = [
            (a, b) for a, b in zip(first, second, strict=True) if a is not None and b is not None
        ]
        times, gaps = sorted(a for a, _ in pairs), sorted(a - b for a, b in pairs)
        if exactly and gaps and not any(gaps):
            return True
        if not exactly and gaps[1:] and gaps[-1] - gaps[0] <= min(60, (times[-1] - times[0]) / 20):
            return True
    return False


def _roughly(
    table: DemandTable, source: TimeSource, rows: list[list[str]], order: str
) -> list[float | None]:
    """Seconds, read without the care that the chosen column gets."""
    column = source.time.column
    size = SECONDS.get(clock_digits.stated_form(table, column) or "", 1.0)

    def seconds(cell: str, date: str) -> float | None:
        if source.level == ELAPSED:
            plain = _PLAIN.fullmatch(cell)
            return float(cell.replace(",", ".")) * size if plain else None
        day_text, clock_text = dates.split(cell)
        day = dates.day_of(day_text or dates.split(date)[0], order)
        clock = dates.clock_of(clock_text or "0:00")
        return (day or 0) * dates.DAY + clock[0] if clock and (day or clock_text) else None

    days = table.column(source.date.column.index, rows) if source.date else [""] * len(rows)
    return list(map(seconds, table.column(column.index, rows), days))


def is_literal(source: TimeSource, key: str = "time") -> bool:
    """Titled `time` or `time_s`, as in a file that was written for agvsim."""
    return bool(re.fullmatch(rf"{key}(_\w+)?", source.time.column.title))


def may_be_durations(source: TimeSource) -> bool:
    """Numbers in no order under a mere `Time`, which are too small to cover a log."""
    column = source.time.column
    if is_literal(source) or readings_of(column.title)[-1][0] not in ("time", "zeit"):
        return False
    longest = max(_numbers(source.time.cells), default=0) * SECONDS.get(column.unit, 1)
    return 0 < longest < 2 * HOUR and not rises(source.time.cells, 3)


def _numbers(cells: list[str]) -> list[float]:
    return [float(it.replace(",", ".")) for it in cells if _PLAIN.fullmatch(it)]


def rises(cells: list[str], least: int) -> bool:
    """Whether these are numbers in order, up or down, and at least `least` different ones."""
    numbers = _numbers(cells)
    signs = {later > earlier for earlier, later in pairwise(numbers) if later != earlier}
    return len(signs) < 2 and len(set(numbers)) >= least
