"""Tells what a file holds, and hands a layout to its reader."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import Fault, InputError
from agvsim.scenarios.format.file_options import NamedFile
from agvsim.scenarios.readers.demand import chart_matrix, flows, order_log
from agvsim.scenarios.readers.drawings.signatures import DWG_REMEDY, drawing_kind
from agvsim.scenarios.readers.layouts import plain_tables, vrp_files
from agvsim.scenarios.readers.layouts.drawings import DRAWINGS
from agvsim.scenarios.readers.layouts.imported import Format, Imported, LayoutSource, check_size
from agvsim.scenarios.readers.tables.sheets import HEADER_WITHIN, Row, is_workbook, read_sheets
from agvsim.scenarios.text.document import parse_text
from agvsim.scenarios.text.files import decode, marked_encoding

_OPENING = 200_000  # bytes
_TABLE_SUFFIXES = ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls"


# The first that knows a file reads it. openTCS claims all XML, so it follows other XML formats.
_READERS = ("opentcs", "lif", "rmf", "nav2", "grid", "vrp_scenario", "plain_tables")
LAYOUTS: dict[str, Format] = {
    name: import_module(f"{__package__}.{name}").FORMAT for name in _READERS
} | DRAWINGS
FORMATS = ", or ".join(", ".join(it.name for it in LAYOUTS.values()).rsplit(", ", 1))
# What to do with a file that was given in a layout's place.
_REMEDIES = {
    "orders": "is an order log. Give a layout or a scenario, and this file with --orders.",
    "flows": "is a from-to chart. Give a layout or a scenario, and this file with --flows.",
    "fleet_config": "is an Open-RMF fleet's config. Give the building's map, and this file with "
    "--set layout.fleet_config=FILE.",
    "dwg": DWG_REMEDY,
    "scenario": f"is not a layout's file. Name one of these: {FORMATS}.",
    "table": "is a table with no header that is known. A layout's tables have the columns id, x "
    "and y for nodes, and from and to for lanes.",
    "empty": "empty. For a scenario to start from, run: agvsim import hospital --out my.yaml",
    "other": f"neither a scenario nor a layout ({FORMATS}). "
    "For a scenario to start from, run: agvsim import hospital --out my.yaml",
}


@dataclass(frozen=True)
class Recognised:
    kind: str  # a key of LAYOUTS or of _REMEDIES
    data: Any = None
    text: str = ""

    def refusal(self, path: Path) -> InputError:
        return InputError(f"{path}: {_REMEDIES[self.kind]}")


def recognise(content: bytes, path: Path) -> Recognised:
    if is_workbook(content):
        return Recognised(_table_kind(content, path) or "table")
    if drawing := drawing_kind(content):
        return Recognised("picture" if drawing in ("pdf", "svg") else drawing)
    opening = content[:_OPENING].decode(marked_encoding(content), "replace").replace("\r", "\n")
    if not opening.strip() and len(content) <= _OPENING:
        return Recognised("empty")
    for reader, layout in LAYOUTS.items():
        if layout.knows_opening(opening):
            return Recognised(reader)
    if problem := vrp_files.read_instance(content, path):
        return Recognised("vrp_scenario", problem)
    named_as_table = path.suffix.lower() in _TABLE_SUFFIXES
    if named_as_table and (kind := _table_kind(opening.encode(), path)):
        return Recognised(kind)
    try:
        text = decode(content, path)
        data = parse_text(text, path)
    except InputError:
        if kind := _table_kind(opening.encode(), path):
            return Recognised(kind)
        if path.suffix.lower() in (".csv", ".tsv"):
            return Recognised("table")
        raise
    if isinstance(data, dict) and not (path.suffix.lower() == ".csv" and "layout" not in data):
        return Recognised(_data_kind(data), data, text)
    fallback = "table" if named_as_table else "empty" if data is None else "other"
    return Recognised(_table_kind(opening.encode(), path) or fallback)


def _data_kind(data: dict[str, Any]) -> str:
    if "layout" in data:
        return "scenario"
    known = (kind for kind, layout in LAYOUTS.items() if layout.knows_data(data))
    return next(known, "fleet_config" if "rmf_fleet" in data else "scenario")


def _table_kind(content: bytes, path: Path) -> str | None:
    def score(row: Row) -> int:
        return max(plain_tables.score(row), order_log.HEADER.score(row), flows.HEADER.score(row))

    if not is_workbook(content):
        content = content.replace(b'"', b"")  # the opening may end inside a quoted cell
    try:
        sheets = read_sheets(content, path, NamedFile(file=""), "layout", score, most=HEADER_WITHIN)
    except InputError:
        if is_workbook(content):
            raise
        return None
    tables = [(max(sheet.rows, key=score), sheet.rows) for sheet in sheets]
    kinds = [plain_tables.demand_kind(*it) or "plain_tables" for it in tables if score(it[0])]
    if any(map(chart_matrix.is_matrix, sheets)):
        kinds.append("flows")
    return "plain_tables" if "plain_tables" in kinds else next(iter(kinds), None)


def read_layout(source: LayoutSource, found: Recognised) -> Imported:
    if found.kind not in LAYOUTS:
        raise found.refusal(source.path)
    own = LAYOUTS[found.kind]
    for option in (option for other in LAYOUTS.values() for option in other.options):
        if getattr(source.options, option) is not None and option not in own.options:
            cause = f"does not apply, since {source.path.name} is {own.title}. Remove it."
            raise Fault(("layout", option), cause)
    imported = own.read(source, found.data)
    if imported is None:
        raise Recognised("other").refusal(source.path)
    check_size(source.path, len(imported.layout["nodes"]), len(imported.layout["lanes"]))
    return imported
