"""Which columns hold an order's release, due time and cancellation: by title and by content."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.readers.demand import clock_digits
from agvsim.scenarios.readers.demand.demand_table import SHEET_NAME, DemandTable
from agvsim.scenarios.readers.demand.time_column import (
    DATE_OF,
    DAY_NUMBER,
    SERIAL_DAYS,
    WITH_UNIT,
    is_placeholder,
    undated_day,
)
from agvsim.scenarios.readers.demand.titles import (
    CANCELLED_FLAG,
    NEUTRAL,
    STARTED,
    TimeTitle,
    time_title,
)
from agvsim.scenarios.readers.tables import dates
from agvsim.scenarios.readers.tables.header import SECONDS, Column, bare, readings_of
from agvsim.scenarios.readers.tables.numbers import is_number
from agvsim.scenarios.readers.tables.table import one_line
from agvsim.scenarios.units import HOUR

# A stamp has a date and a time of day. A day is a weekday's name, or its number in the log.
Shape = Literal["stamp", "date", "day", "clock", "number", "other", "empty"]
DATE_ONLY, ELAPSED, CLOCK, MOMENT = range(4)  # how fully a source tells the time
_PLAIN = re.compile(r"\d{1,20}([.,]\d+)?", re.ASCII)


@dataclass
class _Column:
    column: Column
    title: TimeTitle
    shape: Shape
    cells: list[str]


@dataclass
class _Source:
    """A column of times, and the column of their dates if they have one."""

    time: _Column
    date: _Column | None
    level: int

    @property
    def rank(self) -> int:
        # Under `Time` beside `Created On` stands the time of creation.
        is_its_own = self.date and not self.time.title.event and self.level == MOMENT
        return min(it.title.rank for it in (self.time, self.date if is_its_own else None) if it)


def choose_times(table: DemandTable, found: dict[str, list[Column]]) -> None:
    """Give the table its keys `time`, `due` and `cancel_at`, and `date` and the like."""
    named = {key: found[key][0] for key, title in table.options.columns.items() if title}
    taken = {column.index for column in table.columns.values()}
    columns = [
        _described(table, at) for at in range(min(len(table.titles), 1000)) if at not in taken
    ]
    by_index = {it.column.index: it for it in columns}
    for key in reversed(DATE_OF):
        free = [it for it in columns if it.column.index not in {c.index for c in named.values()}]
        mine, its_date = (
            by_index.get(named[it].index) if it in named else None for it in (key, DATE_OF[key])
        )
        if source := _Chooser(table, key, free, its_date).choose(mine):
            for its_key, part in (key, source.time), (DATE_OF[key], source.date):
                if part:
                    table.use(its_key, part.column)
                    columns = [it for it in columns if it is not part]


def _described(table: DemandTable, at: int) -> _Column:
    text = table.titles[at]
    (whole, _), *parted = readings_of(text)
    name, unit = parted[0] if parted else (whole, "")
    title = time_title(whole) if time_title(whole).key else time_title(name)
    if text == SHEET_NAME and table.sheets[1:]:
        title = TimeTitle("sheet", "date", "time")
    cells = table.sample(at)
    if title.key != "time":
        cells = [cell for cell in cells if not is_placeholder(cell)]
    unit = "" if title == time_title(whole) and title.key else unit
    return _Column(
        Column(at, text, unit), title, _shape(cells[:: 1 + len(cells) // 60], title, unit), cells
    )


def _shape(cells: list[str], title: TimeTitle, unit: str) -> Shape:
    counts = Counter(_cell_shape(cell, title, unit) for cell in cells)
    if (
        title.part == "time"
        and cells
        and all(re.fullmatch(r"\d\d?\.[0-5]\d\.[0-5]\d", it) for it in cells)
    ):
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


class _Chooser:
    """Finds the source of one key among the `free` columns. The user may have named its `date`."""

    def __init__(self, table: DemandTable, key: str, free: list[_Column], date: _Column | None):
        self._table, self._key, self._date = table, key, date
        wishes = table.options.columns
        self._no_time, self._no_date = (wishes.get(it, "") is None for it in (key, DATE_OF[key]))
        self._free = [
            it
            for it in free
            if not (self._no_date and it.title.part == "date")
            and not (self._no_time and it.title.part != "date")
            and (it.title.event != "sheet" or it.shape in ("date", "day"))
        ]

    def choose(self, named: _Column | None) -> _Source | None:
        if (
            named
            and named.shape in ("date", "day")
            and named.title.part == "date"
            and not self._date
        ):
            # `Created On` was named, and means its `Created At` too.
            clocks = [it for it in self._free if self._is_clock_of(it, named)]
            if own := [it for it in clocks if it.title.event == named.title.event] or clocks:
                return _Source(own[0], named, MOMENT)
        if named:
            return self._source(named)
        if self._no_time and self._key != "time":
            return None
        own = [it for it in self._free if self._may_be(it)]
        sources = list(map(self._source, own + ([self._date] if self._date else [])))
        partners = [it.date for it in sources if it.level == MOMENT]
        sources = [it for it in sources if all(it.time is not date for date in partners)]
        return self._release(sources) if self._key == "time" else self._best(sources)

    def _is_clock_of(self, it: _Column, date: _Column) -> bool:
        is_related = it.title.event == date.title.event or (
            self._key == "time" and not it.title.event
        )
        return is_related and it.title.part == "time" and self._is_of_the_day(it)

    def _may_be(self, it: _Column) -> bool:
        title = it.title
        if (
            self._date
            and title.event == self._date.title.event
            and self._is_clock_of(it, self._date)
        ):
            return True
        if title.key != self._key or title.event == "sheet":
            return False
        if it.shape == "empty":
            return self._key == "time" and title.rank <= NEUTRAL
        if it.shape in ("number", "other") and not (
            title.part == "time" and it.shape == "number" and self._partner(it)
        ):
            # A flag `Cancelled` or a duration `Eingang` holds numbers too.
            is_flag = bool(CANCELLED_FLAG.fullmatch(bare(it.column.title)))
            is_sure = title.rank == 0 or (self._key == "time" and title.part != "")
            return is_sure and not is_flag
        return not (self._date and it.shape in ("date", "day"))

    def _is_of_the_day(self, it: _Column) -> bool:
        if it.shape != "number":
            return it.shape == "clock"
        if SECONDS.get(it.column.unit, dates.DAY) != dates.DAY:
            return False
        if stated := clock_digits.stated_form(self._table, it.column):
            return stated in clock_digits.FORMS or stated == "d"
        fractions = all(re.fullmatch(r"0([.,]\d+)?", cell) for cell in it.cells)
        return fractions or clock_digits.guess(it.cells, None) is not None

    def _source(self, it: _Column) -> _Source:
        if it.shape == "stamp":
            return _Source(it, None, MOMENT)
        if it.shape in ("date", "day", "other", "empty") or it is self._date:
            return _Source(it, self._date if self._date is not it else None, DATE_ONLY)
        date = self._partner(it)
        if not self._is_of_the_day(it):
            return _Source(it, date, ELAPSED)
        return _Source(it, date, MOMENT if date else CLOCK if it.shape == "clock" else ELAPSED)

    def _partner(self, time: _Column) -> _Column | None:
        """The column of dates for a column of times of day."""
        if self._date or self._no_date:
            return self._date

        def distance(it: _Column) -> tuple[int, bool, int]:
            worth = {"date": 0, "stamp": 0, "day": 1}.get(it.shape, 2)
            is_foreign = it.title.event != time.title.event
            return worth, is_foreign, it.title.rank if it.title.event else -1

        dated = [
            it
            for it in self._free
            if it is not time
            and it.shape not in ("empty", "clock", "number")
            and (it.shape == "date" or it.title.part == "date")
            and (
                it.title.event == time.title.event
                or (it.title.key == self._key and it.shape != "stamp")
            )
        ]
        best = [it for it in dated if distance(it) == min(map(distance, dated))]
        if any(it.cells != best[0].cells for it in best):
            raise self._table.two_columns(DATE_OF[self._key], *(it.column for it in best))
        return best[0] if best else None

    def _release(self, sources: list[_Source]) -> _Source:
        counts = self._best([it for it in sources if it.level == ELAPSED])
        moment = self._best([it for it in sources if it.level >= CLOCK])
        others = [
            it
            for it in self._free
            if it.shape in ("stamp", "clock") and it.title.key in (None, "time")
        ]
        if counts and moment:
            chosen = self._count_or_moment(counts, moment)
        elif counts and others and _may_be_durations(counts):
            raise self._which([*others, counts.time])
        elif found := counts or moment:
            chosen = found
        else:
            known = [it for it in sources if it.time.shape != "day"] or sources
            if not known or any(it.title.event != "ended" for it in others):
                raise self._which(others)
            junk = [
                it
                for it in known
                if it.time.shape in ("other", "empty") and it.time.title.part == "time"
            ]
            dated = [it for it in known if it.time.shape == "date"]
            chosen = self._best(junk or dated or known) or known[0]
        if chosen.time.title.rank == STARTED and chosen.time.title.event == "started":
            self._table.notices.append(
                f"Took {one_line(chosen.time.column.title)} as the release. If it is when a "
                "vehicle started, it hides waits and peaks: export the orders' time of creation."
            )
        return chosen

    def _which(self, columns: list[_Column]) -> InputError:
        table = self._table
        columns = [it for it in columns if it.title.event != "ended"] or columns
        remedy = table.choice("time", [it.column for it in columns[:4]] or [Column(0, "TITLE")])
        titles = ", ".join(filter(None, map(one_line, table.titles[:20])))
        return table.header_error(
            f"the header is {titles}, and no title says which column holds the time at which "
            f"an order was released. Name it: {remedy}.",
        )

    def _count_or_moment(self, counts: _Source, moment: _Source) -> _Source:
        """Numbers under `Time` may count from the start of the log, or be how long a move took."""
        cells = counts.time.cells
        if (_is_literal(counts) and _rises(cells, 1)) or self._agree(counts, moment):
            return counts
        if counts.rank == 0 < moment.rank or _rises(cells, 8):
            raise self._table.two_columns("time", moment.time.column, counts.time.column)
        return moment

    def _best(self, sources: list[_Source]) -> _Source | None:
        """The one with the surest title. If `Timestamp` and `Created` differ, the user chooses."""
        if not sources:
            return None
        sources = sorted(sources, key=lambda it: (it.rank, -it.level))
        first, is_release = sources[0], self._key == "time"
        rivals = [
            it
            for it in sources[1:]
            if (it.rank == first.rank or (is_release and it.rank == NEUTRAL))
            and it.level >= first.level
            and not (it.level == first.level and self._agree(first, it, exactly=True))
        ]
        own = [it for it in (first, *rivals) if bare(it.time.column.title) == bare(self._key)]
        if len(own) == 1 and (_is_literal(own[0], self._key) or not is_release):
            return own[0]
        if rivals:
            raise self._table.two_columns(self._key, *(it.time.column for it in (first, *rivals)))
        return first

    def _agree(self, one: _Source, other: _Source, *, exactly: bool = False) -> bool:
        """Whether two sources tell the same times, or unless `exactly`, the same steps."""
        rows = self._table.rows[:: 1 + len(self._table.rows) // 100]
        for order in dates.ORDERS[:2]:
            first, second = (self._roughly(it, rows, order) for it in (one, other))
            gaps = [
                a - b for a, b in zip(first, second, strict=True) if a is not None and b is not None
            ]
            if exactly and gaps and not any(gaps):
                return True
            steps = [it for it in first if it is not None]
            if (
                not exactly
                and gaps[1:]
                and max(gaps) - min(gaps) <= min(60, (max(steps) - min(steps)) / 20)
            ):
                return True
        return False

    def _roughly(self, source: _Source, rows: list[list[str]], order: str) -> list[float | None]:
        """Seconds, read without the care that the chosen column gets."""
        table, column = self._table, source.time.column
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


def _is_literal(source: _Source, key: str = "time") -> bool:
    """Titled `time` or `time_s`, as in a file that was written for agvsim."""
    return bool(re.fullmatch(rf"{key}(_\w+)?", source.time.column.title))


def _may_be_durations(source: _Source) -> bool:
    """Numbers in no order under a mere `Time`, which are too small to cover a log."""
    column = source.time.column
    if _is_literal(source) or readings_of(column.title)[-1][0] not in ("time", "zeit"):
        return False
    longest = max(_numbers(source.time.cells), default=0) * SECONDS.get(column.unit, 1)
    return 0 < longest < 2 * HOUR and not _rises(source.time.cells, 3)


def _numbers(cells: list[str]) -> list[float]:
    return [float(it.replace(",", ".")) for it in cells if _PLAIN.fullmatch(it)]


def _rises(cells: list[str], least: int) -> bool:
    """Whether these are numbers in order, up or down, and at least `least` different ones."""
    numbers = _numbers(cells)
    signs = {later > earlier for earlier, later in pairwise(numbers) if later != earlier}
    return len(signs) < 2 and len(set(numbers)) >= least
