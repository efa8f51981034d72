"""A from-to chart, as a matrix or as rows of from, to and per_hour."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from agvsim.scenarios.errors import InputError, counted, listing, suggest
from agvsim.scenarios.format.distributions import LARGEST_QUANTITY
from agvsim.scenarios.format.file_options import FlowFile
from agvsim.scenarios.readers.demand import titles
from agvsim.scenarios.readers.demand.bad_rows import usable_rows
from agvsim.scenarios.readers.demand.chart_matrix import (
    NO_FLOW,
    matrix_table,
    matrix_top,
    names_across,
    nodes_across,
    rows_are,
)
from agvsim.scenarios.readers.demand.chart_period import (
    chart_period,
    check_one_period,
    period_in,
    periods_beside,
    titles_in,
)
from agvsim.scenarios.readers.demand.demand_table import DemandTable, MergedRow
from agvsim.scenarios.readers.demand.finding import (
    Heading,
    choose_a_sheet,
    headings,
    table_of,
    use_best,
    use_ends,
)
from agvsim.scenarios.readers.demand.row_filters import apply_filters
from agvsim.scenarios.readers.demand.understood import Reading
from agvsim.scenarios.readers.tables.header import TOTALS, Column, Header, bare
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.numbers import is_number, shown_cell
from agvsim.scenarios.readers.tables.sheets import Row, Sheet, read_sheets
from agvsim.scenarios.readers.tables.table import one_line
from agvsim.scenarios.units import HOUR, plain

_COUNTS = "", "trips", "moves", "loads", "orders", "transports", "pallets", "flow", "rate"
_PERIODS = "perhour", "perh", "perday", "pershift", "perweek", "perminute", "shift", "week"
_FIGURES = re.compile(
    r"(?:avg|average|mean|peak|daily|weekly|monthly|annual|hourly|noof|numberof|anzahl)?"
    r"(?:(?:trips|moves|movements|loads|orders|transports|pallets|flows?|frequency|fahrten|transporte"
    r"|bewegungen|paletten|aufträge|häufigkeit|frequenz|ladeeinheiten).*|(?:anzahl|count|le)(?:(?:per|pro|je).+|tag|h|std)?)"
    r"|(?:per|pro|je)(?:\d+\w*|stunde|tag|schicht|woche|monat|jahr|month|year)"
)
_NO_ORDERS = re.compile(
    r"distan[cz]|entfernung|travel time|fahrzeit|thousands|tausend|%|percent|prozent|interval|"
    r"every\W+min|frequen\w+\W+(in )?min|[(\[](m|ft|t)[)\]]|\bin 1[.,]?000\b|"
    r"(?<![\d])(?<!\d )\b(tons?|tonnes|tonnen|kg|lbs?|pieces|pcs|stück|stk|tsd|t(?=/))\b",
    re.IGNORECASE,
)
HEADER = Header(
    {
        "per_hour": " ".join(noun + per for noun in _COUNTS for per in ("", *_PERIODS))
        + " frequency hourly",
        "from": titles.FROM,
        "to": titles.TO,
        "quantity": "qty",
    },
    lambda keys: "per_hour" in keys and ("from" in keys or "to" in keys),
    "from, to and per_hour",
    lambda name: titles.rarer_end(name) or ("per_hour" if _FIGURES.fullmatch(name) else None),
)

Flow = tuple[str | None, str | None, int | None, float]  # from, to, quantity, orders


def read_flows(content: bytes, path: Path, options: FlowFile, names: NodeNames) -> Reading:
    """A Poisson stream for each pair of nodes."""

    def score(row: Row) -> int:
        return 1000 * HEADER.score(row, options.columns) or nodes_across(row, names)

    sheets = read_sheets(content, path, options, "flows", score, names.known)
    table, top = _table(sheets, options, names)
    above = [title for row in table.sheet.rows[:top] for title in titles_in(row)]
    if "per_hour" in table.columns:
        figures = table.columns["per_hour"]
        own = [figures.title, *([] if period_in(figures.title) else [f"per {figures.unit}"])]
        columns = {key: repr(one_line(it.title)) for key, it in table.columns.items()}
        notes = _take_notes(table)
        apply_filters(table)
        own += periods_beside(table)
        check_one_period(table, options)
        labels = [figures.title]
        flows = list(_listed(table))
    else:
        own = [it for it in table.titles if not names.matches(it)]
        labels = own
        side, reason = rows_are(table, top, options)
        columns = {"from": "the rows", "to": f"the columns, {reason}"}
        if side == "to":
            columns = {"from": "the columns", "to": f"the rows, {reason}"}
        notes = _take_notes(table)
        apply_filters(table)
        flows = list(_crossed(table, turned=side == "to"))
    # A file's name may tell the day of its export, so only a plain `per` counts there.
    is_telling = re.search(r"(?<![a-z])(per|pro|je)(?![a-z])", path.stem.casefold())
    outside = [table.sheet.title, path.stem if is_telling else ""]
    seconds, remark = chart_period(table, options, own, above + notes, outside)
    streams = _streams(table, flows, seconds / HOUR)
    notices = table.notices + names.notices()
    doubts = [
        f"says {one_line(title)!r}, but each figure was taken as a number of orders. "
        "If it is something else, convert the figures in the file."
        for title in (*labels, *above, *notes, table.sheet.title)
        if _NO_ORDERS.search(title[:300])
    ]
    return Reading(
        path.name, streams, columns, table.left_out, notices, remarks=[remark], doubts=doubts[:1]
    )


def _table(sheets: list[Sheet], options: FlowFile, names: NodeNames) -> tuple[DemandTable, int]:
    """The chart, and the index of its header among its sheet's rows."""
    lists = headings(sheets, HEADER, options, "flows", names)
    matrices = {it.title: (it, top) for it in sheets if (top := matrix_top(it, names)) is not None}
    # `From` and `Trips per day` may also be the labels above a matrix, or in its corner.
    lists = [it for it in lists if options.columns or _is_list(it, names)]
    lists = [it for it in lists if HEADER.enough(it.found)] or (
        [] if _are_square(matrices, lists) else lists
    )
    if lists:
        table, top = table_of(lists[0], options, "flows", names), lists[0].top
        found = [it.sheet.title for it in lists]
    elif matrices:
        sheet, top = next(iter(matrices.values()))
        table, found = matrix_table(sheet, top, options, names), list(matrices)
    elif unknown := [it for it in names_across(sheets[0]) if not names.matches(it)]:
        raise InputError(
            f"{sheets[0].path}: the layout lacks the names across its top: {listing(unknown)}. "
            f"{suggest(unknown[0], names.known)} Rename them in the chart, or in the layout."
        )
    else:
        raise InputError(
            f"{sheets[0].path}: is not a from-to chart. Give the columns from, to and per_hour, "
            "or a matrix with the layout's node names across the top and down the side."
        )
    if found[1:]:
        raise choose_a_sheet(table, found, "each hold a chart")
    if table.sheet.name:
        table.notices.append(f"Read the sheet {table.sheet.name!r} of {table.path.name}.")
    if lists:
        _choose_columns(table, lists[0].found)
    return table, top


def _is_list(heading: Heading, names: NodeNames) -> bool:
    """A list has names under its `from` or `to`, and none in its header."""
    below = heading.sheet.rows[heading.top + 1 : heading.top + 50]
    if nodes_across([it for it in heading.titles if not HEADER.candidates([it], {})], names):
        return False
    is_figure = [any(is_number(cell.strip()) for cell in row) for row in below]
    return not (below and nodes_across(below[0], names) > 1 and not is_figure[0] and any(is_figure))


def _are_square(matrices: dict[str, tuple[Sheet, int]], lists: list[Heading]) -> bool:
    """Whether there is a matrix elsewhere than in the rows under a header of `from` and `to`."""
    return bool(matrices.keys() - {it.sheet.title for it in lists})


def _choose_columns(table: DemandTable, found: dict[str, list[Column]]) -> None:
    use_ends(table, found)
    taken = {column.index for column in table.columns.values()}
    figures = [
        Column(at, title)
        for at, title in enumerate(table.titles[:1000])
        if at not in taken
        and (cells := table.sample(at))
        and 2 * sum(map(is_number, cells)) > len(cells)
    ]
    if "per_hour" not in found:
        remedy = table.choice("per_hour", figures[:4] or [Column(0, "TITLE")])
        raise table.error(
            None, None, f"no title says which column counts the orders. Name it: {remedy}."
        )
    numeric = [it for it in found["per_hour"] if it.index in {it.index for it in figures}]
    use_best(table, "per_hour", numeric or found["per_hour"])
    if "quantity" in found:
        use_best(table, "quantity", found["quantity"])
    table.settle_columns()


def _take_notes(table: DemandTable) -> list[str]:
    """Takes out the rows that only label or explain the chart, and gives their text."""
    notes = {}
    for index, row in enumerate(table.rows):
        cells = [cell.strip() for cell in row if cell.strip()]
        is_text = not any(is_number(cell) or table.names.matches(cell) for cell in cells)
        if is_text and (len(cells) == 1 or any(map(period_in, cells))):
            notes[index] = cells
    table.leave_out(notes, None)
    return [cell for cells in notes.values() for cell in cells]


def _streams(table: DemandTable, flows: list[Flow], hours: float) -> list[dict[str, object]]:
    totals: defaultdict[tuple[str | None, str | None, int | None], float] = defaultdict(float)
    for source, target, quantity, orders in flows:
        if source != target:
            totals[source, target, quantity] += orders / hours
    if loops := sum(source == target for source, target, *_ in flows):
        table.notices.append(f"Left out {counted(loops, 'flow')} from a node to itself.")
    if not totals:
        raise table.error(None, None, "has no flow between two nodes. Give at least one.")
    streams: list[dict[str, object]] = []
    # Sorted, because a stream's position picks its random numbers.
    for (source, target, quantity), rate in sorted(totals.items(), key=lambda it: str(it[0])):
        stream = {"from": source, "to": target, "rate": f"{plain(float(f'{rate:.9g}'))}/h"}
        streams.append({k: it for k, it in (stream | {"quantity": quantity}).items() if it})
    return streams


def _orders(table: DemandTable, key: str) -> list[float | None]:
    def read(cell: str) -> float:
        if cell.casefold() in NO_FLOW:
            return 0
        if not 0 <= (number := table.number(cell)) < 1e12:
            raise ValueError(f"found {shown_cell(cell)}. Give a number of orders, 0 or more.")
        return number

    orders, at = table.convert(key, read), table.columns[key].index
    for index, row in enumerate(table.rows):
        if isinstance(row, MergedRow) and at in row.carried and orders[index]:
            table.refuse(index, key, "its figure is merged with the row above. Give each its own.")
        elif key == "per_hour" and not row[at].strip():
            table.refuse(index, key, "is empty. Fill it in.")
    return orders


def _listed(table: DemandTable) -> Iterator[Flow]:
    # A pivot table names a start once, and leaves the cells below it empty.
    find, required = table.names.find, not table.names.has_depot
    sources, targets = (
        table.convert(key, find, required=required and key in table.columns)
        for key in ("from", "to")
    )
    orders = _orders(table, "per_hour")
    quantities = table.whole("quantity", 1, LARGEST_QUANTITY)
    for index, pair in enumerate(zip(sources, targets, strict=True)):
        if pair == (None, None):
            table.refuse(index, None, "has neither `from` nor `to`. Give at least one.")
    table.note_unused()
    for index in usable_rows(table):
        if count := orders[index]:
            yield sources[index], targets[index], quantities[index], count


def _crossed(table: DemandTable, *, turned: bool) -> Iterator[Flow]:
    names = table.names

    def row_node(cell: str) -> str:
        return "" if bare(cell) in TOTALS and not names.matches(cell) else names.find(cell)

    sides = table.convert("from", row_node, required=True)
    figures = []
    for key, column in table.columns.items():
        if key != "from":
            try:
                figures.append((names.find(column.title), _orders(table, key)))
            except InputError:
                raise
            except ValueError as error:
                raise table.error(None, key, str(error)) from None
    labels = range(table.columns["from"].index)
    table.note_ignored([*labels, *(at for at, it in enumerate(table.titles) if bare(it) in TOTALS)])
    for index in usable_rows(table):
        for top, counts in figures:
            if (side := sides[index]) and (count := counts[index]):
                yield (top, side, None, count) if turned else (side, top, None, count)
