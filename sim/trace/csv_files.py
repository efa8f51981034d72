"""The trace's tables as CSV, and back."""

from __future__ import annotations

import csv
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO, get_args, get_type_hints

from agvsim.scenarios.errors import InputError
from agvsim.sim.trace.production import ProductionTrace
from agvsim.sim.trace.records import Trace


def _row_types(trace: type) -> dict[str, Any]:
    tables = get_type_hints(trace).items()
    return {name: get_args(rows)[0] for name, rows in tables if name != "production"}


FLEET_TABLES, PRODUCTION_TABLES = _row_types(Trace), _row_types(ProductionTrace)
ROW_TYPES = FLEET_TABLES | PRODUCTION_TABLES
# A spreadsheet would run such a cell as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@")


def columns_of(table: str) -> tuple[str, ...]:
    return tuple(name.rstrip("_") for name in ROW_TYPES[table]._fields)


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        write_rows(file, columns, rows)


def write_rows(file: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip("'").startswith(_FORMULA_STARTS) else value
    if isinstance(value, float):
        text = f"{value:.3f}"
        return text if float(text) == value else repr(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    return value


def read_table(path: Path, table: str) -> list[Any]:
    row_type = ROW_TYPES[table]
    parsers = [_parser(kind) for kind in get_type_hints(row_type).values()]
    columns = list(zip(columns_of(table), parsers, strict=True))
    try:
        with path.open(newline="", encoding="utf-8-sig") as file:
            reader = csv.DictReader(file, restval="")
            try:
                later = row_type._field_defaults.keys() - set(reader.fieldnames or ())
                reader.fieldnames = [*(reader.fieldnames or ()), *later]  # read as empty cells
                return [row_type(*(parse(row[name]) for name, parse in columns)) for row in reader]
            except (KeyError, ValueError, csv.Error) as error:
                raise InputError(
                    f"{path}, line {reader.line_num}: not as agvsim wrote it ({error}). "
                    "Run scenario.json again to restore it."
                ) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None


def _parser(kind: Any) -> Callable[[str], Any]:
    if kind is str:
        return lambda text: (
            text.removeprefix("'") if text.lstrip("'").startswith(_FORMULA_STARTS) else text
        )
    if kind is bool:
        return lambda text: text.lower() == "true"
    if kind in (int, float):
        return lambda text: kind(text)
    return lambda text: float(text) if text else None
