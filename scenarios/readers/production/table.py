"""What the three tables have in common: finding them, and reading nodes, times and rates."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from agvsim.scenarios.errors import InputError, KeyPath, counted, suggest
from agvsim.scenarios.format.file_options import ProductionFile
from agvsim.scenarios.readers.demand.demand_table import DemandTable, plain_title
from agvsim.scenarios.readers.demand.finding import choose_a_sheet, headings, table_of, use_best
from agvsim.scenarios.readers.demand.row_filters import apply_filters
from agvsim.scenarios.readers.tables.header import EXACT, SECONDS, Header, bare
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.numbers import shown_cell
from agvsim.scenarios.readers.tables.sheets import read_sheets
from agvsim.scenarios.readers.tables.table import nearest_header, one_line
from agvsim.scenarios.units import HOUR, parse_duration, plain

_CLOCK = re.compile(r"(\d{1,5}):([0-5]\d):([0-5]\d(?:\.\d+)?)", re.ASCII)
_WITH_UNIT = re.compile(r"(.*?\d)\s*([a-z]+)\.?", re.ASCII)
_PER = re.compile(r"(.*?)\s*(?:/|per)\s*([a-z]+)", re.ASCII)


class Entries(NamedTuple):
    """A table as plain scenario data. `place` names the line of a key path below the list."""

    entries: list[dict[str, Any]]
    notices: list[str]
    place: Callable[[KeyPath], str]


class FactoryTable:
    """One table. Each reading gives a value or None for each row, and notes the bad cells."""

    def __init__(
        self,
        content: bytes,
        path: Path,
        options: ProductionFile,
        key: str,
        header: Header,
        names: NodeNames,
    ) -> None:
        self._time_unit = options.time_unit
        sheets = read_sheets(
            content, path, options, key, lambda row: header.score(row, options.columns), names.known
        )
        found = [
            it for it in headings(sheets, header, options, key, names) if header.enough(it.found)
        ]
        if not found:
            raise InputError(
                f"{nearest_header(sheets, header)[0]} Name the columns {header.needs}, or say "
                f'which is which, as in --set "{key}.columns.at=TITLE".'
            )
        named = [it for it in found if bare(it.sheet.title) in (key, _OTHER_NAMES.get(key))]
        heading, *others = named or found
        self.cells: DemandTable = table_of(heading, options, key, names)
        if others:
            titles = [it.sheet.title for it in (heading, *others)]
            raise choose_a_sheet(self.cells, titles, f"could each hold the {key}")
        for name, columns in heading.found.items():
            use_best(self.cells, name, columns)
        self.cells.settle_columns()
        apply_filters(self.cells)
        self.cells.check_some_left()

    def nodes(self, key: str, *, required: bool = False) -> list[str | None]:
        return self.cells.convert(key, self.cells.names.find, required=required)

    def choices(self, key: str) -> list[list[str] | None]:
        """One node, or several with `|`, `;`, `,` or `/` between."""
        names = self.cells.names

        def read(cell: str) -> list[str]:
            parts = [cell] if names.matches(cell) else re.split(r"\s*[|;,/]\s*", cell)
            return [names.find(part) for part in parts]

        return self.cells.convert(key, read, required=True)

    def seconds(self, key: str, *, required: bool = False) -> list[float | None]:
        """A cell's own unit goes first, then that of its title, and then the file's."""

        def read(cell: str) -> float:
            if clock := _CLOCK.fullmatch(cell):
                return parse_duration(HOUR * int(clock[1]) + 60 * int(clock[2]) + float(clock[3]))
            if ":" in cell:
                raise ValueError(f"{shown_cell(cell)} could be h:mm or m:ss. Write h:mm:ss.")
            own = _WITH_UNIT.fullmatch(cell.casefold())
            number = self.cells.number(own[1] if own else cell)
            size = _size(own[2]) if own else self._unit_of(key)
            return parse_duration(round(number * size, 6))

        return self.cells.convert(key, read, required=required)

    def _unit_of(self, key: str) -> float:
        cells, column = self.cells, self.cells.columns[key]
        if column.unit in SECONDS or (self._time_unit and not column.unit):
            return SECONDS[column.unit or self._time_unit or ""]
        advice = f"Put it in the title, like (min), or give {cells.advice('time_unit', 'min')}."
        # A plant's own exports mostly count in minutes or hours, and a guess would be far off.
        if column.rank != EXACT or column.unit or bare(column.title) != bare(key):
            raise cells.error(None, key, f"its numbers have no unit of time. {advice}")
        notice = f"Read the bare times in {cells.path.name} as seconds. For another unit: {advice}"
        if notice not in cells.notices:
            cells.notices.append(notice)
        return 1.0

    def rates(self, key: str) -> list[str | None]:
        """With the period in the cell, as in 30/h, or in the title."""

        def read(cell: str) -> str:
            column, own = self.cells.columns[key], _PER.fullmatch(cell.casefold())
            titled = _PER.fullmatch(column.title.casefold().replace("_", " ").strip(" )]"))
            if not (unit := own[2] if own else titled[2] if titled else ""):
                raise ValueError(f"{shown_cell(cell)} has no period. Write it like 30/h.")
            if (count := self.cells.number(own[1] if own else cell)) < 0:
                raise ValueError(f"{shown_cell(cell)} is negative. Give 0 or more.")
            return f"{plain(round(count * HOUR / _size(unit), 9))}/h"

        return self.cells.convert(key, read)

    def rows(self, columns: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
        """Each without its empty cells. No bad row is skipped, as the plant would be another."""
        cells = self.cells
        if cells.bad:
            first = next(iter(columns))
            is_gap = cells.cells(first)[0] and any(not cells.cells(first)[at] for at in cells.bad)
            advice = cells.advice("fill_down", [plain_title(cells.columns[first].title)])
            remedy = f" If an empty cell repeats the one above: {advice}." if is_gap else ""
            raise InputError(cells.bad_rows() + remedy)
        cells.note_unused()
        return [
            {key: values[at] for key, values in columns.items() if values[at] is not None}
            for at in range(len(cells.rows))
        ]

    def refuse_repeats(self, key: str, values: Sequence[str | None]) -> None:
        firsts: dict[str, int] = {}
        for at, value in enumerate(values):
            if value is not None and firsts.setdefault(value, at) != at:
                first = self.cells.line(firsts[value])
                self.cells.refuse(at, key, f"{value!r} is on {first} too. Keep one row for it.")

    def notices(self, what: str) -> list[str]:
        cells = self.cells
        titles = ", ".join(
            f"{one_line(it.title)!r} as `{key}`" for key, it in cells.columns.items()
        )
        left = [f"Left out {counted(rows, 'row')} {why}." for why, rows in cells.left_out.items()]
        read = f"Read {what} from {cells.sheet.title or cells.path.name}, with {titles}."
        return [read, *left, *cells.notices, *cells.names.notices()]

    def place(self, row: int | None, below: KeyPath) -> str:
        return self.cells.place(row, str(below[0]) if below else None)


_OTHER_NAMES = {"products": "routings"}


def _size(unit: str) -> float:
    if unit not in SECONDS:
        raise ValueError(f"unknown unit {unit!r}. {suggest(unit, SECONDS)}")
    return SECONDS[unit]


def drawn(mean: float, deviation: float | None) -> Any:
    return {"lognormal": [mean, deviation]} if mean and deviation else mean
