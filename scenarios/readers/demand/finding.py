"""Finds a log or a list of flows in a file: its sheets, its header of one or two rows, its ends."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import zip_longest

from agvsim.scenarios.errors import InputError, listing, suggest
from agvsim.scenarios.format.file_options import DemandFile
from agvsim.scenarios.readers.demand.demand_table import EMPTY, DemandTable
from agvsim.scenarios.readers.demand.row_kinds import is_starred, is_subtotal, later_day, undated
from agvsim.scenarios.readers.demand.titles import time_title
from agvsim.scenarios.readers.tables.header import UNITS, Column, Header, bare, best_named
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.sheets import HEADER_WITHIN, Row, Sheet
from agvsim.scenarios.readers.tables.table import one_line

_FIGURE = re.compile(r"\s*[-+]?\d")


@dataclass
class Heading:
    """Where a sheet's header ends, its titles, and the columns that may be each key's."""

    sheet: Sheet
    top: int
    titles: Row
    found: dict[str, list[Column]]


def headings(
    sheets: list[Sheet], header: Header, options: DemandFile, key: str, names: NodeNames
) -> list[Heading]:
    """Of the sheets that have this header, or else of those that have at least its two ends."""
    for name in options.columns:
        if name not in header.titles:
            raise InputError(
                f"{sheets[0].path}: `{key}.columns` has the unknown key {name!r}. "
                f"{suggest(name, header.titles)}"
            )
    best = [it for sheet in sheets if (it := _heading(sheet, header, options, names))]
    return [it for it in best if header.enough(it.found)] or best


def _heading(sheet: Sheet, header: Header, options: DemandFile, names: NodeNames) -> Heading | None:
    tried = []
    for top, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        tried.append(Heading(sheet, top, row, header.candidates(row, options.columns)))
        if top and (titles := _two_rows(sheet.rows[top - 1], row, header, options, names)):
            # It goes before its own two rows, and so wins a tie with them.
            both = Heading(sheet, top, titles, header.candidates(titles, options.columns))
            tried.insert(-2, both)
    fit = [it for it in tried if header.enough(it.found) or {"from", "to"} <= it.found.keys()]
    return max(fit, key=lambda it: (header.enough(it.found), len(it.found)), default=None)


def _two_rows(
    upper: Row, lower: Row, header: Header, options: DemandFile, names: NodeNames
) -> Row | None:
    """The titles of a header in which `Created` spans `Date` and `Time`, or `s` is under `time`."""

    def is_known(title: str) -> bool:
        return bool(header.candidates([title], options.columns))

    if len(upper) > 1000 or any(map(_FIGURE.match, upper + lower)):
        return None
    if any(names.matches(cell.strip()) for cell in lower if cell.strip() and not is_known(cell)):
        return None
    titles, group, known = [], "", set[str]()
    for above, below in zip_longest(map(str.strip, upper), map(str.strip, lower), fillvalue=""):
        below = "" if below.casefold() in EMPTY or below == above else below
        group = above or (group if below else "")  # a title spans the empty cells to its right
        both, unit = f"{group} {below}".strip(), below.strip("()[] ")
        is_end = time_title(bare(both)).event == "ended"  # its `Time` is not the release
        if not below:
            title, part = above, "upper"
        elif group and (is_known(both) or is_end):
            title, part = both, "both"
        elif unit.casefold() in UNITS or (above and not is_known(below)):
            title, part = f"{above} ({unit})", "both" if unit.casefold() in UNITS else "upper"
        else:
            title, part = below, "lower"
        titles.append(title)
        known.update([part] if is_known(title) else [])
    return titles if "both" in known or {"upper", "lower"} <= known else None


def table_of(heading: Heading, options: DemandFile, key: str, names: NodeNames) -> DemandTable:
    sheet, top = heading.sheet, heading.top
    for name, title in options.columns.items():
        if title is not None and name not in heading.found:
            hint = suggest(title, filter(None, map(one_line, heading.titles)))
            place = f"{sheet.place}, line {sheet.lines[top]}"
            raise InputError(f"{place}: has no column {title!r}. {hint}")
    # A printed list repeats its title and its header on each page, and SAP stars its subtotals.
    above = sheet.rows[: top + 1]
    headlines = {undated(row[0]) for row in above if len(row) == 1} - {""}
    kept = [
        index
        for index in range(top + 1, len(sheet.rows))
        if (row := sheet.rows[index]) not in above
        and not (len(row) == 1 and undated(row[0]) in headlines)
        and not ("*" in row[0] + "".join(row[1:2]) and is_starred(row))
    ]
    sums = {i for i in kept if "" in sheet.rows[i] and is_subtotal(sheet.rows[i], names)}
    kept = [index for index in kept if index not in sums] if sums else kept
    rows = [*above[:-1], heading.titles, *(sheet.rows[index] for index in kept)]
    lines = [*sheet.lines[: top + 1], *(sheet.lines[index] for index in kept)]
    table = DemandTable(replace(sheet, rows=rows, lines=lines), top, {}, options, key, names)
    table.later_day = later_day(sheet.rows, top)
    if sums:
        table.left_out["of totals"] = len(sums)
    return table


def choose_a_sheet(table: DemandTable, sheets: list[str], why: str, joined: str = "") -> InputError:
    """`joined` is the condition on which they may all be read."""
    remedy = f"Choose one, as in {table.advice('sheet', sheets[:1])}."
    if joined:
        remedy += f" If {joined}: {table.advice('sheet', sheets)}."
    return InputError(
        f"{table.path}: the sheets {listing(list(map(repr, sheets)))} {why}. {remedy}"
    )


def use_ends(table: DemandTable, found: dict[str, list[Column]]) -> None:
    """Of the columns that may be `from` or `to`, the one that holds the layout's nodes."""

    def share(column: Column) -> float:
        cells = table.sample(column.index)[:200]
        return sum(bool(table.names.matches(cell)) for cell in cells) / max(1, len(cells))

    for key in "from", "to":
        shares = {column: share(column) for column in found.get(key, ())}
        most = max(shares.values(), default=0)
        fit = [it for it in shares if 2 * shares[it] > most or shares[it] == most]
        if not most:  # `Start` and `End` may as well be times
            fit = [it for it in fit if bare(it.title) not in ("start", "end")]
        if fit:
            use_best(table, key, fit)


def use_best(table: DemandTable, key: str, columns: list[Column]) -> None:
    first, *others = best_named(columns)
    if any(table.column(it.index) != table.column(first.index) for it in others):
        raise table.two_columns(key, first, *others)
    table.use(key, first)
