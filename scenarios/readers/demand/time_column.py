"""A column of times, whichever way they are written."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import groupby, islice
from typing import Literal

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.format.file_options import OrderFile
from agvsim.scenarios.readers.demand import clock_digits, date_digits
from agvsim.scenarios.readers.demand.demand_table import DemandTable
from agvsim.scenarios.readers.tables import dates
from agvsim.scenarios.readers.tables.dates import DAY
from agvsim.scenarios.readers.tables.header import SECONDS, bare
from agvsim.scenarios.readers.tables.numbers import is_number, shown_cell
from agvsim.scenarios.units import LONGEST_DURATION

Kind = Literal["elapsed", "clock", "date"]

DATE_OF = {"time": "date", "due": "due_date", "cancel_at": "cancel_date"}  # a key's other column
DEADLINES = "due", "cancel_at"
SERIAL_DAYS = 30_000, 60_000  # 1982 to 2064
WITH_UNIT = re.compile(rf"([\d.,]+)\s*({'|'.join(SECONDS)})", re.IGNORECASE)
DAY_NUMBER = re.compile(r"(?:day|tag) ?(\d{1,3})", re.IGNORECASE)
_SERIAL_1970 = 25569  # a spreadsheet counts days from the end of 1899
_NO_UNIT = "", "utc", "gmt", "cet", "mez", "unix", "epoch", "local", "lokal", "uhr"
_ZEROS = re.compile(r"0[-0./ :]{7,}")
_LIKE = {
    "elapsed": "a time like 90 or 15min",
    "clock": "a time of day like 08:30:00",
    "date": "a date and time like 2024-03-01 08:30:00",
}
_COUNTERS = (  # below which value it lies today, its step, and its seconds before 1970
    (1e14, 1e-3, 0.0),  # Unix time
    (1e17, 1e-6, 0.0),
    (2e17, 1e-7, 11_644_473_600.0),  # Windows file time
    (7e17, 1e-7, 62_135_596_800.0),  # .NET ticks
    (1e19, 1e-9, 0.0),
)
_MOST_DAYS = LONGEST_DURATION / DAY  # in a column that counts them
_MOST_DATES = 20_000  # different ones, in three years


@dataclass
class Moments:
    """Seconds since the run's start, since midnight, or since 1970, by `kind`."""

    kind: Kind
    seconds: list[float | None]
    lead: float | None = None  # on UTC, if the times state their zones and so are in UTC


def undated_day(text: str) -> int | None:
    """Spreadsheets and databases put a time of day on a day near 1900. Days since its midnight."""
    if not re.search("1899|190[04]", text):
        return None
    if re.fullmatch(r"0?0\W0?1\W1900|0?1\W0?0\W1900", text):
        return 0
    days = [it for order in ("dmy", "mdy") if (it := dates.day_of(text, order)) is not None]
    day = min(days, default=0) + _SERIAL_1970
    return max(0, day - 1) if 0 <= day < 32 else day - 1462 if 1462 <= day < 1493 else None


def is_placeholder(cell: str) -> bool:
    """What systems write for no date: zeros, or the first or the last day that they know."""
    if cell[:2] == "20" and cell[4:5] == "-":
        return False
    day, clock = dates.split(cell)
    if _ZEROS.fullmatch(day) or re.search(
        r"(^|\W)(9999|2999|4712|0001|1753)(\W|$)|^99991231$", day
    ):
        return not re.fullmatch(r"\d{1,4}([.,]\d+)?", cell)
    is_first = re.fullmatch(r"1970\W01\W01|0?1\W0?1\W1970", day) or undated_day(day) is not None
    return (bool(is_first) and not clock.strip("0:. +Z")) or cell in ("infinity", "-infinity")


def _long_numbers(cells: Iterable[str]) -> list[str]:
    return [it for it in cells if re.fullmatch(r"[1-9]\d{4,7}|0[1-9]\d{4,6}", it, re.ASCII)]


class MomentReader:
    """Reads a table's columns of times. They share one order of day and month."""

    def __init__(self, table: DemandTable, options: OrderFile) -> None:
        self._table, self._options = table, options
        self._clock = cache(dates.clock_of)
        self._unit = options.time_unit if options.time_unit in SECONDS else None
        form = None
        for key in (key for key in DATE_OF if key in table.columns):
            if key in DEADLINES:
                self._blank_placeholders(key)
            form = clock_digits.rewrite(table, key, DATE_OF[key] in table.columns, form) or form
        self._join_halves_of_day()
        keys = [key for pair in DATE_OF.items() for key in pair if key in table.columns]
        self._kinds = {key: self._kind(key) for key in keys}
        self._days = self._read_days()

    def _join_halves_of_day(self) -> None:
        """AM and PM may stand in the next column, as after a spreadsheet split the times."""
        table = self._table
        for key in (key for key in DATE_OF if key in table.columns):
            at = table.columns[key].index + 1
            if (marks := {bare(it) for it in table.sample(at)}) and marks <= {"am", "pm"}:
                cells = table.cells(key)
                halves = zip(cells, table.column(at), strict=True)
                cells[:] = [cell and f"{cell} {half}".strip() for cell, half in halves]
                table.consulted.add(at)

    def _blank_placeholders(self, key: str) -> None:
        for its_key in (it for it in (key, DATE_OF[key]) if it in self._table.columns):
            cells = self._table.cells(its_key)
            blank = set(filter(is_placeholder, set(cells)))
            if its_key == key and any(it and not dates.split(it)[0] for it in cells[:1000]):
                blank = {it for it in blank if not it.startswith("190")}  # a workbook's 24:00
            cells[:] = ["" if cell in blank else cell for cell in cells]

    def column(self, key: str, *, required: bool = False) -> Moments:
        kind = self._kinds[key]
        if kind == "elapsed":
            return self._numbers(key, required)
        cells = self._table.cells(key)
        parts = [dates.split(cell) for cell in islice(filter(None, cells), 1000)]
        stated = [(day, it[1]) for day, clock in parts if (it := self._clock(clock))]
        zoned = [(day, zone) for day, zone in stated if zone is not None]
        lead = None
        if 2 * len(zoned) > len(stated):
            lead = dates.lead_of(zoned[0][1], (self._days.get(zoned[0][0]) or 0) * DAY + DAY / 2)
            self._check_zones(key)
        days = self._days if kind == "date" else self._days_past_midnight(cells)

        def read(cell: str) -> float:
            day_text, clock_text = dates.split(cell)
            day = days.get(day_text)
            clock = self._clock(clock_text) if clock_text else (0.0, lead)
            if day is None or clock is None:
                raise ValueError(f"found {shown_cell(cell)}. Give {_LIKE[kind]}.")
            if kind == "date" and clock[0] > DAY:
                raise ValueError(f"found {shown_cell(cell)}. A day has 24 hours.")
            if (clock[1] is None) != (lead is None):
                raise ValueError("only some times state their zone. State it for all, or none.")
            local = day * DAY + clock[0]
            return local if lead is None else local - (dates.lead_of(clock[1], local) or 0)

        return Moments(kind, self._table.convert(key, read, required=required), lead)

    def _days_past_midnight(self, cells: list[str]) -> dict[str, int | None]:
        """A workbook holds 25:00 as 01:00 on the first day of 1900."""
        texts = {dates.split(cell)[0] for cell in set(cells) if cell}
        days = {text: day for text in texts if (day := undated_day(text)) is not None}
        first = 0 if "" in texts else min(days.values(), default=0)
        return {"": 0, **{text: day - first for text, day in days.items()}}

    def _check_zones(self, key: str) -> None:
        cells = [cell for its in DATE_OF for cell in set(self._table.cells(its)) if cell]
        for name, summer in dates.UNCLEAR_ZONES.items():
            ends = (f" {name}", f" {summer}")
            if any(ends[0] in it for it in cells) and not all(
                ends[0] in it or ends[1] in it for it in cells
            ):
                cause = f"{name} names several zones. Beside other zones, write it like +08:00."
                raise self._table.error(None, key, cause)

    def _kind(self, key: str) -> Kind:
        """What most of the column's cells look like."""
        cells = self._table.cells(key)
        if key in DATE_OF.values():
            self._number_days(key, cells)
        cells = list(filter(None, cells))
        kinds = Counter(self._cell_kind(key, cell) for cell in cells[:: 1 + len(cells) // 500])
        return max(("date", "clock", "elapsed"), key=lambda kind: kinds[kind])

    def _number_days(self, key: str, cells: list[str]) -> None:
        """`Day 2` and `Tue` become numbers, as in a column that counts days, and 140324 a date."""
        distinct = dict.fromkeys(filter(None, cells))
        numbers = {it: match[1] for it in distinct if (match := DAY_NUMBER.fullmatch(it))}
        weekdays = {it: dates.WEEKDAYS[bare(it)] for it in distinct if bare(it) in dates.WEEKDAYS}
        if weekdays:
            runs = [day for day, _ in groupby(weekdays[it] for it in cells if it in weekdays)]
            counts = [(day - runs[0]) % 7 for day in runs]
            if counts != sorted(counts) or (len(runs) > 2 and runs == sorted(runs, reverse=True)):
                cause = "its weekdays are not those of one week, in order. Give dates."
                raise self._table.error(None, key, cause)
            numbers |= {it: str(1 + (day - runs[0]) % 7) for it, day in weekdays.items()}
        if not all(SERIAL_DAYS[0] < int(it) < SERIAL_DAYS[1] for it in _long_numbers(distinct)):
            numbers |= date_digits.with_separators(distinct)
        if numbers:
            cells[:] = [numbers.get(cell, cell) for cell in cells]

    def _cell_kind(self, key: str, cell: str) -> Kind | None:
        day, clock = dates.split(cell)
        if dates.is_compact(cell) and not (
            self._unit and cell.isdecimal() and len(cell) == 8 and key in DATE_OF
        ):
            return "date"
        if is_number(cell) or WITH_UNIT.fullmatch(cell):
            return "elapsed"
        if not any(map(str.isdigit, cell)):
            return None
        return "clock" if (clock and not day) or undated_day(day) is not None else "date"

    def _read_days(self) -> dict[str, int | None]:
        table, stated = self._table, self._options.date_order
        keys = [key for key, kind in self._kinds.items() if kind == "date" and key in table.columns]
        cells = (cell for key in keys for cell in table.cells(key))
        texts = list(dict.fromkeys(dates.split(cell)[0] for cell in cells))
        if len(texts) > _MOST_DATES:
            cause = f"has too many different dates. Give {_LIKE['date']}, within three years."
            raise table.error(None, keys[0], cause)
        if stated:
            return {text: dates.day_of(text, stated) for text in texts}
        (order, days), *others = dates.readings(texts).items()
        if not others:
            return days
        other, other_days = others[0]
        text = next(text for text in texts if days[text] != other_days[text])
        one_day = all(len(set(it.values()) - {None}) == 1 for _, it in [(order, days), *others])
        if not one_day and not (order == "dmy" and "." in text):
            raise self._two_dates(keys, text, order, other)
        table.notices.append(
            f"Day and month could be read two ways in {table.path.name}. Read {text!r} as {order}"
            f"{', which for one day changes nothing' if one_day else ''}; "
            "`orders.date_order` settles it."
        )
        return days

    def _two_dates(self, keys: list[str], text: str, order: str, other: str) -> InputError:
        key, index = next(
            (key, index)
            for key in keys
            for index, cell in enumerate(self._table.cells(key))
            if dates.split(cell)[0] == text
        )
        return self._table.error(
            index,
            key,
            f"day and month in {text!r} could be read two ways. "
            f"Name their order: --set orders.date_order={order} or "
            f"--set orders.date_order={other}.",
        )

    def _numbers(self, key: str, required: bool) -> Moments:
        table = self._table
        is_date = key in DATE_OF.values()
        unit = "" if is_date else self._unit or table.columns[key].unit
        if (
            not is_date
            and clock_digits.stated_form(table, table.columns[key]) in clock_digits.FORMS
        ):
            index, cell = next(it for it in enumerate(table.cells(key)) if it[1])
            raise table.error(
                index, key, f"{shown_cell(cell)} is no time of day. Check `orders.time_unit`."
            )
        if unit not in SECONDS and unit not in _NO_UNIT:
            cause = f"unknown unit {unit!r}. Name one, as in --set orders.time_unit=min."
            raise table.error(None, key, cause)
        size = SECONDS.get(unit, 1.0)

        def read(cell: str) -> float:
            if cell[-1].isalpha() and (match := WITH_UNIT.fullmatch(cell)):
                return table.number(match[1]) * SECONDS[match[2].casefold()] / size
            if type(cell) is str and re.fullmatch(r"\d[.,]\d{1,5}E\+(09|1\d)", cell):
                raise ValueError(f"a spreadsheet has rounded {cell}. Export the log again.")
            if not 0 <= (number := table.number(cell)) < 1e19:
                raise ValueError(f"found {shown_cell(cell)}. Give a time of 0 or more.")
            is_serial = SERIAL_DAYS[0] < number < SERIAL_DAYS[1]
            if is_date and not is_serial and (number % 1 or number > _MOST_DAYS):
                raise ValueError(f"found {shown_cell(cell)}. Give a date like 2024-03-01.")
            return number

        numbers = table.convert(key, read, required=required)
        given = sorted(number for number in numbers if number is not None)
        middle = given[len(given) // 2] if given else 0
        shift = 0.0
        if is_date or (unit not in SECONDS and self._are_days(key, given)):
            size = DAY
        elif unit not in SECONDS and middle > 1e11:
            size, shift = next((size, shift) for top, size, shift in _COUNTERS if middle < top)
        digits = 0 if size == DAY else 3 if shift else 6
        if size == DAY and middle > SERIAL_DAYS[0]:
            shift = _SERIAL_1970 * DAY
            table.notices.append(
                f"Read the column {table.columns[key].title} as spreadsheet dates."
            )
        seconds = [None if it is None else round(it * size - shift, digits) for it in numbers]
        if shift or middle * size > LONGEST_DURATION:
            return Moments("date", seconds)
        return Moments("clock" if size == DAY and middle < 1 else "elapsed", seconds)

    def _are_days(self, key: str, numbers: list[float]) -> bool:
        """A spreadsheet's dates and times of day are numbers too, if they lost their format."""
        if not numbers or not numbers[-1]:
            return False
        low, high = numbers[len(numbers) // 10], numbers[-1 - len(numbers) // 10]
        serial = SERIAL_DAYS[0] <= low <= high <= SERIAL_DAYS[1] and high - low < 1100
        fine = any(round(number, 3) != number for number in numbers[:: 1 + len(numbers) // 1000])
        if (serial and fine) or (
            DATE_OF[key] in self._table.columns and (numbers[-1] < 1 or (fine and numbers[-1] < 2))
        ):
            return True
        if serial or (numbers[-1] < 1 and fine):
            index, cell = next(it for it in enumerate(self._table.cells(key)) if is_number(it[1]))
            raise self._table.error(
                index,
                key,
                f"{shown_cell(cell)} could be seconds, or a spreadsheet's date or time of day. "
                "For seconds: --set orders.time_unit=s. For a spreadsheet's days: "
                "--set orders.time_unit=d.",
            )
        return False
