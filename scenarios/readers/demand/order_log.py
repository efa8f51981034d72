"""An order log: a table with one order a row."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise, repeat
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError, KeyPath, counted, listing
from agvsim.scenarios.format.file_options import OrderFile
from agvsim.scenarios.readers.demand import titles
from agvsim.scenarios.readers.demand.bad_rows import usable_rows
from agvsim.scenarios.readers.demand.demand_table import DemandTable
from agvsim.scenarios.readers.demand.finding import (
    choose_a_sheet,
    headings,
    table_of,
    use_best,
    use_ends,
)
from agvsim.scenarios.readers.demand.loads import Loads
from agvsim.scenarios.readers.demand.priorities import priorities
from agvsim.scenarios.readers.demand.row_filters import (
    Statuses,
    apply_filters,
    leave_out_own_errands,
)
from agvsim.scenarios.readers.demand.run_clock import run_times
from agvsim.scenarios.readers.demand.time_choice import choose_times
from agvsim.scenarios.readers.demand.time_column import DATE_OF
from agvsim.scenarios.readers.demand.understood import Reading
from agvsim.scenarios.readers.tables.header import Column, Header, bare
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.sheets import Sheet, read_sheets
from agvsim.scenarios.readers.tables.table import nearest_header, one_line, to_flag, to_name


def _rarer(name: str) -> str | None:
    if end := titles.rarer_end(name):
        return end
    if titles.COUNT_OF_LOADS.fullmatch(name):
        return "quantity"
    title = titles.time_title(name)
    return title.key and (DATE_OF[title.key] if title.part == "date" else title.key)


HEADER = Header(
    {
        **dict.fromkeys((*DATE_OF, *DATE_OF.values()), ""),  # `time_title` knows their titles
        "from": titles.FROM,
        "to": titles.TO + " deliverylocation sink senke",
        "quantity": f"{titles.QUANTITY} pallets loads",
        "id": "order orderid orderno ordernumber job jobid task taskid auftrag",
        "priority": "prio priorität prioritaet",
        **dict.fromkeys(("splittable", "pool", "fleet", "status"), ""),
    },
    lambda keys: ("time" in keys or "date" in keys) and ("from" in keys or "to" in keys),
    "time, from and to",
    _rarer,
)
_DIGITS = re.compile(r"\d+")


def read_order_log(
    content: bytes, path: Path, options: OrderFile, names: NodeNames, capacity: int
) -> tuple[Reading, Callable[[KeyPath], str]]:
    """The orders by rising time, and a way to name the place of one in the file.

    `capacity` is that of the largest vehicle.
    """
    sheets = read_sheets(
        content, path, options, "orders", lambda it: HEADER.score(it, options.columns), names.known
    )
    table, found = _table(sheets, options, names)
    loads = _choose_columns(table, found, options, capacity)
    statuses = Statuses(table)
    table.settle_columns()
    statuses.leave_out_cancelled()
    apply_filters(table)
    leave_out_own_errands(table)
    on_statuses = list(statuses.remarks())
    loads.leave_out_further_lines()
    clock = run_times(table, options)
    times = clock.columns
    if later := statuses.later_events(times["time"]):
        kept = table.leave_out(later, "for a later state of the same order")
        times = {key: [column[index] for index in kept] for key, column in times.items()}
    quantities, on_quantities = loads.quantities()
    levels, on_levels = priorities(table, options)
    values: dict[str, Sequence[Any]] = {
        "id": table.convert("id", to_name),
        **times,
        **_ends(table),
        "quantity": quantities,
        "priority": levels,
        "splittable": table.convert("splittable", to_flag),
        "pool": table.convert("pool", to_name),
        "fleet": table.convert("fleet", to_name),
    }
    values = {key: column for key, column in values.items() if key in table.columns}
    if "id" in values:
        values["id"] = _distinct(table, list(values["id"]))
    table.note_unused()
    rows = _by_time([i for i in usable_rows(table) if values["time"][i] >= 0], values)
    if not rows:
        raise InputError(f"{path}: every order is before `orders.start`. Give an earlier start.")
    orders = _orders(table, values, rows)
    columns = {key: _titles_of(table, key) for key in values}
    if statuses.columns:
        columns["status"] = " and ".join(
            repr(one_line(table.titles[at])) for at in statuses.columns
        )
    remarks = [it for it in (*on_statuses, on_quantities, on_levels) if it]
    notices = table.notices + names.notices()
    reading = Reading(
        path.name, orders, columns, table.left_out, notices, clock.start, clock.kind, remarks
    )
    return reading, _places(table, rows)


def _table(
    sheets: list[Sheet], options: OrderFile, names: NodeNames
) -> tuple[DemandTable, dict[str, list[Column]]]:
    """The rows of every sheet that holds the log, and the columns that may be each key's."""
    every = headings(sheets, HEADER, options, "orders", names)
    if not every:
        sentence, row = nearest_header(sheets, HEADER)
        found = HEADER.candidates(row, options.columns)
        missing = next((key for key in ("from", "to") if key not in found), "time")
        raise InputError(
            f"{sentence} Name the columns {HEADER.needs}, or say which is which, as in "
            f'--set "orders.columns.{missing}=TITLE".'
        )

    def known(found: dict[str, list[Column]]) -> list[str]:
        return sorted(bare(column.title) for columns in found.values() for column in columns)

    first, *others = every
    table = table_of(first, options, "orders", names)
    for other in others:
        if known(other.found) != known(first.found):
            named = [it.sheet.title for it in every]
            raise choose_a_sheet(table, named, "each hold a log, under different headers")
        table.join(table_of(other, options, "orders", names))
    table.check_some_left()
    if table.sheet.name or table.sheets[1:]:
        read = listing(list(map(repr, table.sheets)))
        rest = listing([repr(it.title) for it in sheets if it.title not in table.sheets])
        table.notices.append(
            f"Read the sheet{'s' * bool(others)} {read} of {table.path.name}"
            f"{f', and not {rest}' if rest else ''}."
        )
    if others:
        return table, HEADER.candidates(table.titles, options.columns)
    return table, first.found


def _choose_columns(
    table: DemandTable,
    found: dict[str, list[Column]],
    options: OrderFile,
    capacity: int,
) -> Loads:
    use_ends(table, found)
    for key in "from", "to":
        if key not in table.columns and not table.names.has_depot:
            columns = _unused_places(table)[:4] or [Column(0, "TITLE")]
            raise table.error(
                None,
                None,
                f"has no column `{key}`, and the layout has no depot to stand in. "
                f"Name the column, as in {table.choice(key, columns)}.",
            )
    _note_unused_places(table)
    for key in "id", "priority", "splittable", "pool", "fleet":
        if key in found:
            use_best(table, key, found[key])
    if options.columns.get("status"):
        table.use("status", found["status"][0])
    loads = Loads(table, found.get("quantity", []), options, capacity)
    choose_times(table, found)
    return loads


def _note_unused_places(table: DemandTable) -> None:
    """With a depot an end may be missing, so a title that is not known would go unnoticed."""
    for key in sorted({"from", "to"} - table.columns.keys() - table.options.columns.keys()):
        for column in _unused_places(table):
            table.notices.append(
                f"{table.path.name} has no column `{key}`, so a depot stands in. If "
                f"{one_line(column.title)} is that column: {table.choice(key, [column])}."
            )


def _unused_places(table: DemandTable) -> list[Column]:
    """The columns of no key that hold the layout's nodes."""
    taken, found = {column.index for column in table.columns.values()}, []
    for at, title in enumerate(table.titles[:1000]):
        cells = [it for it in table.sample(at)[:50] if not it.isdecimal()]
        if at not in taken and cells and all(map(table.names.matches, cells)):
            found.append(Column(at, title))
    return found


def _orders(
    table: DemandTable, values: dict[str, Sequence[Any]], rows: list[int]
) -> list[dict[str, Any]]:
    columns = (list(map(column.__getitem__, rows)) for column in values.values())
    orders = list(map(dict, map(zip, repeat(tuple(values)), zip(*columns, strict=True))))
    for key in (key for key, column in values.items() if None in column):
        for order in (order for order in orders if order[key] is None):
            del order[key]
    if "id" not in values:
        for number, order in enumerate(orders, 1):
            order["id"] = f"o{number}"
    if None in values.get("quantity", ()) and (empty := sum("quantity" not in o for o in orders)):
        table.notices.append(f"Took the quantity as 1 in {counted(empty, 'row')} without one.")
    return orders


def _titles_of(table: DemandTable, key: str) -> str:
    parts = [it for it in (DATE_OF.get(key), key) if it in table.columns]
    return " + ".join(repr(one_line(table.columns[it].title)) for it in parts if it)


def _places(table: DemandTable, rows: list[int]) -> Callable[[KeyPath], str]:
    """It keeps only the line numbers, so that the table's memory is freed."""
    source, lines = table.sheet.place, [table.lines[index] for index in rows]
    sheets = [table.rows[index][-1] for index in rows] if table.sheets[1:] else None

    def place(below: KeyPath) -> str:
        parts = [source]
        if below:
            at = int(below[0])
            parts.append(f"line {lines[at]}" + (f" of {sheets[at]!r}" if sheets else ""))
        return ", ".join([*parts, *(f"column {key}" for key in below[1:2])])

    return place


def _ends(table: DemandTable) -> dict[str, list[str | None]]:
    find, has_depot = table.names.find, table.names.has_depot
    ends = {key: table.convert(key, find, required=not has_depot) for key in ("from", "to")}
    for index, pair in enumerate(zip(*ends.values(), strict=True)):
        if pair == (None, None):
            table.refuse(index, None, "has neither `from` nor `to`. Give at least one.")
    return ends


def _distinct(table: DemandTable, ids: list[str | None]) -> list[str | None]:
    """An order number may have several lines. A column that is called `id` may not repeat."""
    taken = set(ids)
    if len(taken) == len(ids):
        return ids
    seen: Counter[str] = Counter()
    renamed = 0
    for index, name in enumerate(ids):
        if name is None or index in table.bad:
            continue
        seen[name] += 1
        if seen[name] > 1 and bare(table.columns["id"].title) == "id":
            table.refuse(index, "id", f"duplicate id {name!r}. Rename it.")
        elif seen[name] > 1:
            while (numbered := f"{name[:190]}#{seen[name]}") in taken:
                seen[name] += 1
            taken.add(numbered)
            ids[index], renamed = numbered, renamed + 1
    if renamed:
        table.notices.append(
            f"Kept {counted(renamed, 'row')} with an earlier row's id as orders of their own."
        )
    return ids


def _by_time(rows: list[int], values: dict[str, Sequence[Any]]) -> list[int]:
    """Orders of one instant keep the sequence that they had in the log, as far as it shows."""
    times = values["time"]
    if all(times[a] <= times[b] for a, b in pairwise(rows)):
        return rows
    if all(times[a] >= times[b] for a, b in pairwise(rows)):
        rows.reverse()
    rows.sort(key=times.__getitem__)
    if "id" not in values:
        return rows

    def natural(index: int) -> str:
        return _DIGITS.sub(lambda digits: digits[0].zfill(20), values["id"][index] or "")

    ties = (list(group) for _, group in groupby(rows, times.__getitem__))
    return [index for tie in ties for index in (sorted(tie, key=natural) if tie[1:] else tie)]
