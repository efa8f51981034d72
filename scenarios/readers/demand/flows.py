"""A from-to chart, as a matrix or as rows of from, to and per_hour."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from agvsim.scenarios.errors import InputError, counted
from agvsim.scenarios.format.distributions import LARGEST_QUANTITY
from agvsim.scenarios.format.file_options import FlowFile
from agvsim.scenarios.readers.demand.order_log import FROM, TO
from agvsim.scenarios.readers.demand.understood import Reading
from agvsim.scenarios.readers.tables.header import SECONDS, TOTALS, Column, Header, bare
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.numbers import is_number, shown_cell
from agvsim.scenarios.readers.tables.sheets import HEADER_WITHIN, Row, Sheet, read_sheets
from agvsim.scenarios.readers.tables.table import (
    Table,
    find_table,
    header_row,
    one_line,
    only_sheet,
)
from agvsim.scenarios.units import HOUR, plain

_COUNTS = "", "trips", "moves", "loads", "orders", "transports", "pallets", "flow", "rate"
_PERIODS = "perhour", "perh", "perday", "pershift", "perweek", "perminute", "shift", "week"
HEADER = Header(
    {
        "per_hour": " ".join(noun + per for noun in _COUNTS for per in ("", *_PERIODS))
        + " frequency hourly",
        "from": FROM,
        "to": TO,
        "quantity": "qty",
    },
    lambda keys: "per_hour" in keys and ("from" in keys or "to" in keys),
    "from, to and per_hour",
)
_PERIOD = re.compile(
    r"(?:(?<![a-z])per[ _]?|/ ?)(hour|hr|h|minute|min|day|d|shift|week|month|year)(?![a-z])"
    r"|\b(hourly|daily|weekly|monthly|yearly|annual)"
)
_NO_FLOW = {"-", "--", "x", "\u2013", "\u2014", "."}

Flow = tuple[str | None, str | None, int | None, float]  # from, to, quantity, orders


def read_flows(content: bytes, path: Path, options: FlowFile, names: NodeNames) -> Reading:
    """A Poisson stream for each pair of nodes, and notices."""

    def score(row: Row) -> int:
        return 1000 * HEADER.score(row, options.columns) or _named_in(row, names)

    sheets = read_sheets(content, path, options, "flows", score, names.known)
    if options.columns or any(header_row(it, HEADER, {}) is not None for it in sheets):
        table = find_table(sheets, HEADER, options, "flows")
        flows, titles = list(_listed(table, names)), [table.columns["per_hour"].title]
        titles.append(f"per {table.columns['per_hour'].unit}")
    else:
        table = _matrix(sheets, options, names)
        flows, titles = list(_crossed(table, names)), [table.columns["from"].title]
    above = table.sheet.rows[: len(table.sheet.rows) - len(table.rows) - 1][:HEADER_WITHIN]
    hours = _period(table, options, titles + [cell for row in above for cell in row]) / HOUR

    totals: defaultdict[tuple[str | None, str | None, int | None], float] = defaultdict(float)
    for source, target, quantity, orders in flows:
        if source != target:
            totals[source, target, quantity] += orders / hours
    if loops := sum(source == target for source, target, *_ in flows):
        table.notices.append(f"Left out {counted(loops, 'flow')} from a node to itself.")
    if not totals:
        raise table.error(None, None, "has no flow between two nodes. Give at least one.")
    streams = []
    # Sorted, because a stream's position picks its random numbers.
    for (source, target, quantity), rate in sorted(totals.items(), key=lambda it: str(it[0])):
        stream = {"from": source, "to": target, "rate": f"{plain(float(f'{rate:.9g}'))}/h"}
        streams.append({k: it for k, it in (stream | {"quantity": quantity}).items() if it})
    table.notices.append(
        f"Read {path.name} as {counted(len(streams), 'random stream')}, "
        f"{sum(totals.values()):,.6g} orders an hour in all."
    )
    columns = {key: repr(it.title) for key, it in table.columns.items() if not key.isdecimal()}
    return Reading(path.name, streams, columns, {}, table.notices + names.notices())


def _period(table: Table, options: FlowFile, titles: list[str]) -> float:
    if options.per == 0:
        raise table.error(None, None, "`flows.per` is 0. Give a period, like 8h.")
    if options.per:
        return options.per
    for title in titles:
        if match := _PERIOD.search(title.casefold()):
            unit = match[1] or match[2].removesuffix("ly")
            if SECONDS.get(unit) in (60, HOUR):
                return SECONDS[unit]
            # Only its owner knows how many hours a plant works in a day.
            raise table.error(
                None,
                None,
                f"says {one_line(title)!r}, so its figures are not per hour. "
                "Name the working time that they cover, as in --set flows.per=16h.",
            )
    table.notices.append(
        f"Took the figures of {table.path.name} as orders per hour; `flows.per` changes that."
    )
    return HOUR


def _orders(table: Table, key: str, *, required: bool = False) -> list[float | None]:
    def read(cell: str) -> float:
        if cell.casefold() in _NO_FLOW:
            return 0
        if not 0 <= (number := table.number(cell)) < 1e12:
            raise ValueError(f"found {shown_cell(cell)}. Give a number of orders, 0 or more.")
        return number

    return table.convert(key, read, required=required)


def _listed(table: Table, names: NodeNames) -> Iterator[Flow]:
    sources, targets = (table.convert(key, names.find) for key in ("from", "to"))
    orders = _orders(table, "per_hour", required=True)
    quantities = table.whole("quantity", 1, LARGEST_QUANTITY)
    for index, pair in enumerate(zip(sources, targets, strict=True)):
        if pair == (None, None):
            table.refuse(index, None, "has neither `from` nor `to`. Give at least one.")
    table.note_ignored()
    for index in table.good_rows():
        if count := orders[index]:
            yield sources[index], targets[index], quantities[index], count


def is_matrix(sheet: Sheet) -> bool:
    """As far as it shows without a layout: the last rows are figures, beside a name."""
    cells = [cell.strip() for row in sheet.rows[-2:] for cell in row if cell.strip()]
    others = sum(not is_number(cell) and cell not in _NO_FLOW for cell in cells)
    headed = not all(map(is_number, sheet.rows[0]))
    return headed and len(sheet.rows) > 1 and others <= 2 < len(cells) and len(sheet.rows[-1]) > 1


def _named_in(row: Row, names: NodeNames) -> int:
    """How many cells after the first name nodes."""
    return sum(bool(names.matches(cell.strip())) for cell in row[1:1000] if cell.strip())


def _matrix(sheets: list[Sheet], options: FlowFile, names: NodeNames) -> Table:
    def top_of(sheet: Sheet) -> int | None:
        # The first such row: where nodes are numbered, the figures look like names too.
        for index, row in enumerate(sheet.rows[: min(HEADER_WITHIN, len(sheet.rows) - 1)]):
            if 2 * _named_in(row, names) >= max(1, sum(map(bool, row[1:1000]))):
                return index
        return None

    tops = [(sheet, top) for sheet in sheets if (top := top_of(sheet)) is not None]
    if not tops:
        raise InputError(
            f"{sheets[0].path}: is not a from-to chart. Give the columns from, to and per_hour, "
            "or a matrix with the layout's node names across the top and down the side."
        )
    only_sheet([sheet for sheet, _ in tops], "flows")
    sheet, top = tops[0]
    titles, below = [cell.strip() for cell in sheet.rows[top]], sheet.rows[top + 1 :]
    for row in below:
        row += [""] * (len(titles) - len(row))  # a chart's empty cells are often left off
    titles += [""] * (max(map(len, below)) - len(titles))
    others = [at for at, title in enumerate(titles) if not at or not names.matches(title)]

    def cells_at(at: int) -> list[str]:
        return [row[at].strip() if row[at:] else "" for row in below]

    def likeness(at: int) -> tuple[bool, int]:
        """To the column that names the rows, which mostly stands before the figures."""
        named = sum(bool(names.matches(cell)) for cell in cells_at(at) if cell)
        return named > 0 and not any(map(names.matches, titles[1:at])), named

    side = max(others[:100], key=likeness)
    columns = {"from": Column(side, titles[side])}
    for at, title in enumerate(titles):
        figure = next((n for n, cell in enumerate(cells_at(at)) if is_number(cell)), None)
        is_node = bool(names.matches(title))
        if at == side or not (is_node or (figure is not None and bare(title) not in TOTALS)):
            continue
        if not title and figure is not None:
            raise InputError(
                f"{sheet.place}, line {sheet.lines[top + 1 + figure]}: a figure has no node above "
                "it. Name the column."
            )
        columns[str(at)] = Column(at, title)
    return Table(sheet, top, columns, options, "flows")


def _crossed(table: Table, names: NodeNames) -> Iterator[Flow]:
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
    # A corner reads "from \ to": first what the rows are, then the columns.
    turned = re.fullmatch(r"(to|nach)\W*(from|von)", table.columns["from"].title.casefold())
    rows_are = "ends, and its columns as their starts" if turned else "starts"
    table.notices.append(f"Read the rows of {table.path.name} as the orders' {rows_are}.")
    table.note_ignored()
    for index in table.good_rows():
        for top, counts in figures:
            if (side := sides[index]) and (count := counts[index]):
                yield (top, side, None, count) if turned else (side, top, None, count)
