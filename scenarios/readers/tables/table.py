"""The rows under a header, converted column by column, with the bad ones listed by line."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TypeVar

from agvsim.scenarios.errors import InputError, counted, listing, suggest
from agvsim.scenarios.format.file_options import DemandFile, NamedFile
from agvsim.scenarios.readers.tables.header import TOTALS, UNITS, Column, Header, bare
from agvsim.scenarios.readers.tables.numbers import (
    TwoReadings,
    decimal_mark,
    is_number,
    shown_cell,
    to_number,
)
from agvsim.scenarios.readers.tables.sheets import HEADER_WITHIN, Sheet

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
)
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "x", "ja", "wahr", "oui", "vrai"), True),
    **dict.fromkeys(("false", "no", "n", "0", "nein", "falsch", "non", "faux"), False),
}
_MOST_EXPLAINED = 10
_MOST_LISTED = 200


class Table:
    """`key` is the scenario key that holds `options`, for messages that name one."""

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
        least = 1 + max(column.index for column in self.columns.values())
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
                    f"Name the decimal mark: --set {self.key}.decimal=point, or comma.",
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
        line = "" if index is None else f", line {self.lines[index]}"
        return f"{self.sheet.place}{line}{self._column(key)}"

    def _column(self, key: str | None) -> str:
        return f", column {one_line(self.columns[key].title)}" if key in self.columns else ""

    def bad_rows(self) -> str:
        """The first bad rows with their causes, and then the lines of the others."""
        indexes = sorted(self.bad)
        told = [f"ine {self.lines[i]}{self.bad[i]}" for i in indexes[:_MOST_EXPLAINED]]
        others = [str(self.lines[index]) for index in indexes[_MOST_EXPLAINED:]]
        rest = f" Other bad lines: {listing(others, _MOST_LISTED)}." if others else ""
        return f"{self.sheet.place}, l{' L'.join(told)}{rest}"

    def good_rows(self) -> list[int]:
        """The rows to use. Bad ones are skipped only if the user asked for that."""
        good = [index for index in range(len(self.rows)) if index not in self.bad]
        if not self.rows:
            raise self.error(None, None, "has no rows under its header. Add some.")
        if not self.bad:
            return good
        share = f"{len(self.bad):,} of {counted(len(self.rows), 'row')}"
        if not good or not isinstance(self.options, DemandFile):
            raise InputError(self.bad_rows())
        if not self.options.skip_bad_rows:
            raise InputError(
                f"{self.bad_rows()} To go on without {share}: --set {self.key}.skip_bad_rows=true."
            )
        self.notices.append(f"Skipped {share} as bad. {self.bad_rows()}")
        return good

    def note_ignored(self) -> None:
        used = {column.index for column in self.columns.values()}
        ignored = [one_line(it) for index, it in enumerate(self.titles) if it and index not in used]
        if ignored:
            mappable = isinstance(self.options, DemandFile)
            hint = f" To use one: --set {self.key}.columns.KEY=TITLE." if mappable else ""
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


def header_row(sheet: Sheet, header: Header, chosen: Mapping[str, str | None]) -> int | None:
    """Of the rows that could be the header, the one that names the most keys."""
    scores = [header.score(row, chosen) for row in sheet.rows[:HEADER_WITHIN]]
    return scores.index(max(scores)) if any(scores) else None


def table_under(sheet: Sheet, top: int, header: Header, options: NamedFile, key: str) -> Table:
    chosen = getattr(options, "columns", {})
    found = header.candidates(sheet.rows[top], chosen)
    place = f"{sheet.place}, line {sheet.lines[top]}"
    for name, title in chosen.items():
        if title is not None and name not in found:
            titles = [one_line(cell) for cell in sheet.rows[top]]
            raise InputError(f"{place}: has no column {title!r}. {suggest(title, titles)}")
    for name, (first, *others) in found.items():
        if others:
            remedy = "Rename one"
            if isinstance(options, DemandFile) and bare(first.title) != bare(others[0].title):
                remedy = f'Choose one, as in --set "{key}.columns.{name}={one_line(first.title)}"'
            raise InputError(
                f"{place}: the columns {first.title!r} and {others[0].title!r} could both be "
                f"`{name}`. {remedy}."
            )
    return Table(sheet, top, {name: columns[0] for name, columns in found.items()}, options, key)


def only_sheet(found: list[Sheet], key: str) -> None:
    if len(found) > 1:
        raise InputError(
            f"{found[0].path}: the sheets {listing([repr(sheet.name) for sheet in found])} each "
            f'hold such a table. Choose one, as in --set "{key}.sheet={found[0].name}".'
        )


def find_table(sheets: list[Sheet], header: Header, options: NamedFile, key: str) -> Table:
    chosen = getattr(options, "columns", {})
    for name in chosen:
        if name not in header.titles:
            raise InputError(
                f"{sheets[0].path}: `{key}.columns` has the unknown key {name!r}. "
                f"{suggest(name, header.titles)}"
            )
    tops = [(it, top) for it in sheets if (top := header_row(it, header, chosen)) is not None]
    if not tops:
        raise _no_header(sheets, header, options, key)
    if isinstance(options, DemandFile):
        only_sheet([sheet for sheet, _ in tops], key)
    table = table_under(*tops[0], header, options, key)
    if table.sheet.name:
        table.notices.append(f"Read the sheet {table.sheet.name!r} of {table.path.name}.")
    return table


def _no_header(sheets: list[Sheet], header: Header, options: NamedFile, key: str) -> InputError:
    def likeness(at: tuple[Sheet, int]) -> tuple[int, int]:
        row = at[0].rows[at[1]]
        return len(header.candidates(row, {})), sum(map(bool, row))

    rows = [(it, top) for it in sheets for top in range(min(len(it.rows), HEADER_WITHIN))]
    sheet, top = max(rows, key=likeness)
    titles = listing([one_line(cell) for cell in sheet.rows[top] if cell], most=20)
    remedy = ""
    if isinstance(options, DemandFile):
        found = header.candidates(sheet.rows[top], options.columns)
        missing = next((name for name in header.titles if name not in found), "from")
        remedy = f', or say which is which, as in --set "{key}.columns.{missing}=TITLE"'
    return InputError(
        f"{sheet.place}, line {sheet.lines[top]}: the header is {titles}. "
        f"Name the columns {header.needs}{remedy}."
    )
