"""The rows under a header, converted column by column, with the bad ones listed by line."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TypeVar

from agvsim.scenarios.errors import InputError, counted, listing, suggest
from agvsim.scenarios.format.file_options import NamedFile
from agvsim.scenarios.readers.tables.header import TOTALS, UNITS, Column, Header, bare, best_named
from agvsim.scenarios.readers.tables.numbers import (
    TwoReadings,
    decimal_mark,
    is_number,
    shown_cell,
    to_number,
)
from agvsim.scenarios.readers.tables.sheets import HEADER_WITHIN, Row, Sheet

Value = TypeVar("Value")

_NUMERIC_KEYS = (
    *(
        "time",
        "due",
        "cancel_at",
        "quantity",
        "per_hour",
        "x",
        "y",
        "length",
        "speed",
        "reverse_speed",
    ),
    *("delay", "dock_time", "load_time", "unload_time", "from_x", "from_y", "to_x", "to_y"),
    *("deviation", "every", "rate", "use_every", "mtbf", "mttr"),
)
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "x", "ja", "wahr", "oui", "vrai"), True),
    **dict.fromkeys(("false", "no", "n", "0", "nein", "falsch", "non", "faux"), False),
}
_MOST_EXPLAINED = 10
_MOST_LISTED = 200


class Table:
    """The rows of a sheet under its header row `top`, and the column of each key.

    `key` is the scenario key that holds `options`, for messages that name one.
    """

    def __init__(
        self, sheet: Sheet, top: int, columns: dict[str, Column], options: NamedFile, key: str
    ) -> None:
        self.sheet, self.columns, self.options, self.key = sheet, columns, options, key
        self.titles = [title.strip() for title in sheet.rows[top]]
        self.notices = list(sheet.notices)
        self.bad: dict[int, str] = {}
        self.rows, self.lines = sheet.rows[top + 1 :], sheet.lines[top + 1 :]
        if sheet.rows[top] in self.rows:  # exports that were joined, or split into pages
            kept = [index for index, row in enumerate(self.rows) if row != sheet.rows[top]]
            self.rows, self.lines = [self.rows[i] for i in kept], [self.lines[i] for i in kept]
        self._cells: dict[str, list[str]] = {}
        self._take_units()
        self._drop_total()
        self._check_widths()

    @property
    def path(self) -> Path:
        return self.sheet.path

    def _take_units(self) -> None:
        """A row of units may stand under the header."""
        cells = [cell.strip("()[] ").casefold() for cell in self.rows[0]] if self.rows else []
        units = {key: cells[it.index] for key, it in self.columns.items() if cells[it.index :]}
        units = {key: unit for key, unit in units.items() if unit not in ("", "-")}
        if not any(cell in UNITS or cell == "-" for cell in cells):
            return
        if units.keys() <= set(_NUMERIC_KEYS) and not re.search(r"\d", "".join(cells)):
            self.columns |= {key: replace(self.columns[key], unit=it) for key, it in units.items()}
            self._drop(0, "units")

    def _drop_total(self) -> None:
        first, *rest = [cell for cell in self.rows[-1] if cell.strip()] if self.rows else [""]
        if bare(first) in TOTALS and all(is_number(cell.strip()) for cell in rest):
            self._drop(-1, "totals")

    def _drop(self, index: int, what: str) -> None:
        self.notices.append(f"Took line {self.lines[index]} of {self.path.name} as {what}.")
        del self.rows[index], self.lines[index]

    def _check_widths(self) -> None:
        least = 1 + max((column.index for column in self.columns.values()), default=-1)
        most = len(self.titles)
        for index, row in enumerate(self.rows):
            if least <= len(row) <= most:
                continue
            if self.sheet.separator and (len(row) < least or "".join(row[most:]).strip()):
                self.bad[index] = (
                    f": {counted(len(row), 'cell')} under {most} columns. "
                    "Give each column one cell, and quote a cell that holds the separator."
                )
            row += [""] * (least - len(row))

    def add(self, key: str, index: int) -> None:
        """Use a further column for `key`, unless that has one."""
        self.columns.setdefault(key, Column(index, self.titles[index]))
        self._check_widths()

    def cells(self, key: str) -> list[str]:
        if key not in self.columns:
            return [""] * len(self.rows)
        if key not in self._cells:
            at = self.columns[key].index
            cells = (row[at] for row in self.rows)
            # `strip` would also make plain text of a workbook's numbers.
            self._cells[key] = [cell.strip() if type(cell) is str else cell for cell in cells]
        return self._cells[key]

    def convert(
        self, key: str, read: Callable[[str], Value], *, required: bool = False
    ) -> list[Value | None]:
        """`read` each cell. An empty one gives None, and a ValueError makes its row bad."""
        if key not in self.columns and not required:
            return [None] * len(self.rows)
        cells = self.cells(key)
        values: dict[str, Value | None] = dict.fromkeys(cells)
        causes = {"": "is empty. Fill it in."} if required and "" in values else {}
        for cell in filter(None, values):
            try:
                values[cell] = read(cell)
            except ValueError as error:
                causes[cell] = str(error)
            except TwoReadings:
                raise self.error(
                    cells.index(cell),
                    key,
                    f"the mark in {shown_cell(cell)} could be a decimal mark or a thousands mark. "
                    f"Name the decimal mark: --set {self.key}.decimal=point or "
                    f"--set {self.key}.decimal=comma.",
                ) from None
        if causes:
            for index, cell in enumerate(cells):
                if cell in causes:
                    self.refuse(index, key, causes[cell])
        return list(map(values.__getitem__, cells))

    @cached_property
    def _mark(self) -> str | None:
        keys = [key for key in self.columns if key in _NUMERIC_KEYS or key.isdecimal()]
        return decimal_mark(chain.from_iterable(map(self.cells, keys)), self.options.decimal)

    def number(self, cell: str, *, whole: bool = False) -> float:
        try:
            return to_number(cell, self._mark)
        except TwoReadings:
            # Where commas part the cells, points mark decimals, unless someone typed 1.200 units.
            if self.sheet.separator != "," or "," in cell or (whole and cell[-3:] != "000"):
                raise
        notice = (
            f"Read the points in {self.path.name} as decimal marks. "
            f"If they mark thousands, set `{self.key}.decimal` to comma."
        )
        if notice not in self.notices:
            self.notices.append(notice)
        return to_number(cell, ".")

    def whole(self, key: str, least: int, most: int, *, required: bool = False) -> list[int | None]:
        def read(cell: str) -> int:
            number = self.number(cell, whole=True)
            if number % 1 or not least <= number <= most:
                raise ValueError(
                    f"found {shown_cell(cell)}. Give a whole number from {least:,} to {most:,}."
                )
            return int(number)

        return self.convert(key, read, required=required)

    def measures(
        self, key: str, units: Mapping[str, float], *, required: bool = False
    ) -> list[float | None]:
        """In metres and seconds, whatever unit the column's title names."""
        unit = self.columns[key].unit if key in self.columns else ""
        if unit and unit not in units:
            raise self.error(None, key, f"unknown unit {unit!r}. {suggest(unit, units)}")
        size = units.get(unit, 1.0)
        return self.convert(key, lambda it: round(self.number(it) * size, 9), required=required)

    def refuse(self, index: int, key: str | None, cause: str) -> None:
        self.bad.setdefault(index, f"{self._column(key)}: {cause}")

    def error(self, index: int | None, key: str | None, cause: str) -> InputError:
        return InputError(f"{self.place(index, key)}: {cause}")

    def place(self, index: int | None, key: str | None) -> str:
        line = "" if index is None else f", {self.line(index)}"
        return f"{self.sheet.place}{line}{self._column(key)}"

    def line(self, index: int) -> str:
        return f"line {self.lines[index]}"

    def _column(self, key: str | None) -> str:
        return f", column {one_line(self.columns[key].title) or key}" if key in self.columns else ""

    def bad_rows(self) -> str:
        """The first bad rows with their causes, and then the lines of the others."""
        indexes = sorted(self.bad)
        told = [f"{self.line(i)[1:]}{self.bad[i]}" for i in indexes[:_MOST_EXPLAINED]]
        others = [self.line(index).removeprefix("line ") for index in indexes[_MOST_EXPLAINED:]]
        rest = f" Other bad lines: {listing(others, _MOST_LISTED)}." if others else ""
        return f"{self.sheet.place}, l{' L'.join(told)}{rest}"

    def good_rows(self) -> list[int]:
        """The rows to use, or a refusal that lists the bad ones."""
        if not self.rows:
            raise self.error(None, None, "has no rows under its header. Add some.")
        if self.bad:
            raise InputError(self.bad_rows())
        return list(range(len(self.rows)))

    def note_ignored(self, also_used: Collection[int] = (), hint: str = "") -> None:
        used = {*also_used, *(column.index for column in self.columns.values())}
        ignored = [one_line(it) for index, it in enumerate(self.titles) if it and index not in used]
        if ignored:
            self.notices.append(
                f"Ignored these columns of {self.path.name}: {listing(ignored, most=20)}.{hint}"
            )


def one_line(text: str) -> str:
    return " ".join("".join(it if it.isprintable() else " " for it in text[:60]).split())


def to_flag(cell: str) -> bool:
    if (flag := _FLAGS.get(cell.casefold().removesuffix(".0"))) is None:
        raise ValueError(f"found {shown_cell(cell)}. Give yes or no.")
    return flag


def to_name(cell: str) -> str:
    if len(cell) <= 200 and cell.isprintable():
        return str(cell)
    name = " ".join(cell.split())
    if len(name) > 200 or any(letter < " " or letter == "\x7f" for letter in name):
        raise ValueError(f"found {shown_cell(cell)}. Give a name of up to 200 printable letters.")
    return name


def table_under(sheet: Sheet, top: int, header: Header, options: NamedFile, key: str) -> Table:
    columns = {}
    for name, found in header.candidates(sheet.rows[top], {}).items():
        columns[name], *others = best_named(found)
        if others:
            raise InputError(
                f"{sheet.place}, line {sheet.lines[top]}: the columns {columns[name].title!r} and "
                f"{others[0].title!r} could both be `{name}`. Rename one."
            )
    return Table(sheet, top, columns, options, key)


def find_table(sheets: list[Sheet], header: Header, options: NamedFile, key: str) -> Table:
    """In the first sheet that has such a header, under the row that names the most keys."""
    for sheet in sheets:
        scores = list(map(header.score, sheet.rows[:HEADER_WITHIN]))
        if any(scores):
            table = table_under(sheet, scores.index(max(scores)), header, options, key)
            if sheet.name:
                table.notices.append(f"Read the sheet {sheet.name!r} of {table.path.name}.")
            return table
    raise InputError(f"{nearest_header(sheets, header)[0]} Name the columns {header.needs}.")


def nearest_header(sheets: list[Sheet], header: Header) -> tuple[str, Row]:
    """For a refusal: a sentence on the row that is most like the header, and that row."""

    def likeness(at: tuple[Sheet, int]) -> tuple[int, int]:
        row = at[0].rows[at[1]]
        return len(header.candidates(row, {})), sum(map(bool, row))

    rows = [(it, top) for it in sheets for top in range(min(len(it.rows), HEADER_WITHIN))]
    sheet, top = max(rows, key=likeness)
    titles = listing([one_line(cell) for cell in sheet.rows[top] if cell], most=20)
    return f"{sheet.place}, line {sheet.lines[top]}: the header is {titles}.", sheet.rows[top]
