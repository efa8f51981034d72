"""A column of times, whichever way they are written."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import Literal

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.format.file_options import OrderFile
from agvsim.scenarios.readers.tables import dates
from agvsim.scenarios.readers.tables.dates import DAY
from agvsim.scenarios.readers.tables.header import SECONDS
from agvsim.scenarios.readers.tables.numbers import is_number, shown_cell
from agvsim.scenarios.readers.tables.table import Table
from agvsim.scenarios.units import LONGEST_DURATION

Kind = Literal["elapsed", "clock", "date"]

DEADLINES = "due", "cancel_at"
_SERIAL_1970 = 25569  # a spreadsheet counts days from the end of 1899
_SERIAL_DAYS = 30_000, 60_000  # 1982 to 2064
_WITH_UNIT = re.compile(rf"([\d.,]+)\s*({'|'.join(SECONDS)})", re.IGNORECASE)
_LIKE = {
    "elapsed": "a time like 90 or 15min",
    "clock": "a time of day like 08:30:00",
    "date": "a date and time like 2024-03-01 08:30:00",
}
_MOST_DATES = 20_000  # different ones, in three years


@dataclass
class Moments:
    """Seconds since the run's start, since midnight, or since 1970, by `kind`."""

    kind: Kind
    seconds: list[float | None]
    lead: float | None = None  # on UTC, if the times state their zones and so are in UTC


class MomentReader:
    def __init__(self, table: Table, options: OrderFile) -> None:
        self._table, self._options = table, options
        self._clock = cache(dates.clock_of)
        self._kinds = {key: self._kind(key) for key in ("time", "date", *DEADLINES)}
        if self._kinds["time"] == "date":
            table.columns.pop("date", None)
        self._days = self._read_days()

    def column(self, key: str, *, required: bool = False) -> Moments:
        kind = self._kinds[key]
        if kind == "elapsed":
            return self._numbers(key, required)
        cells = self._table.cells(key)
        stated = (self._clock(dates.split(cell)[1]) for cell in cells[:1000])
        leads = [clock[1] for clock in stated if clock]
        zoned = [lead for lead in leads if lead is not None]
        lead = zoned[0] if 2 * len(zoned) > len(leads) else None

        def read(cell: str) -> float:
            day_text, clock_text = dates.split(cell)
            day = self._days.get(day_text) if day_text or kind == "date" else 0
            clock = self._clock(clock_text) if clock_text else (0.0, lead)
            if day is None or clock is None or (kind == "clock" and day_text):
                raise ValueError(f"found {shown_cell(cell)}. Give {_LIKE[kind]}.")
            if kind == "date" and clock[0] > DAY:
                raise ValueError(f"found {shown_cell(cell)}. A day has 24 hours.")
            if (clock[1] is None) != (lead is None):
                raise ValueError("only some times state their zone. State it for all, or none.")
            return day * DAY + clock[0] - (clock[1] or 0)

        return Moments(kind, self._table.convert(key, read, required=required), lead)

    def _kind(self, key: str) -> Kind:
        """What most of the column's cells look like."""
        cells = list(filter(None, self._table.cells(key)))
        kinds = Counter(map(self._cell_kind, cells[:: 1 + len(cells) // 500]))
        return max(("date", "clock", "elapsed"), key=lambda kind: kinds[kind])

    def _cell_kind(self, cell: str) -> Kind | None:
        day, clock = dates.split(cell)
        if dates.is_compact(cell) and not self._options.time_unit:
            return "date"
        if is_number(cell) or _WITH_UNIT.fullmatch(cell):
            return "elapsed"
        if not any(map(str.isdigit, cell)):
            return None
        return "clock" if clock and not day else "date"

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
            if cell.startswith(text)
        )
        return self._table.error(
            index,
            key,
            f"day and month in {text!r} could be read two ways. "
            f"Name their order: --set orders.date_order={order}, or {other}.",
        )

    def _numbers(self, key: str, required: bool) -> Moments:
        table = self._table
        unit = self._options.time_unit or table.columns[key].unit
        if unit not in SECONDS and unit not in ("", "utc", "unix", "epoch", "local"):
            cause = f"unknown unit {unit!r}. Name one, as in --set orders.time_unit=min."
            raise table.error(None, key, cause)
        size = SECONDS.get(unit, 1.0)

        def read(cell: str) -> float:
            if cell[-1].isalpha() and (match := _WITH_UNIT.fullmatch(cell)):
                return table.number(match[1]) * SECONDS[match[2].casefold()] / size
            if not 0 <= (number := table.number(cell)) < 1e15:
                raise ValueError(f"found {shown_cell(cell)}. Give a time of 0 or more.")
            return number

        numbers = table.convert(key, read, required=required)
        given = sorted(number for number in numbers if number is not None)
        middle = given[len(given) // 2] if given else 0
        if key == "date" or (unit not in SECONDS and self._are_days(key, given)):
            size = DAY
        elif unit not in SECONDS and middle > 1e11:
            size = 0.001
        shift, digits = 0.0, 0 if size == DAY else 6
        if size == DAY and middle > _SERIAL_DAYS[0]:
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
        serial = _SERIAL_DAYS[0] <= low <= high <= _SERIAL_DAYS[1] and high - low < 1100
        fine = any(round(number, 3) != number for number in numbers[:: 1 + len(numbers) // 1000])
        if (serial and fine) or (numbers[-1] < 1 and "date" in self._table.columns):
            return True
        if serial or (numbers[-1] < 1 and fine):
            index, cell = next(it for it in enumerate(self._table.cells(key)) if is_number(it[1]))
            raise self._table.error(
                index,
                key,
                f"{shown_cell(cell)} could be seconds, or a spreadsheet's date or time of day. "
                "Name the unit: --set orders.time_unit=s, or d for a spreadsheet's days.",
            )
        return False
