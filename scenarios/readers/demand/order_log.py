"""An order log: a table with one order a row."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError, KeyPath, counted
from agvsim.scenarios.format.distributions import LARGEST_QUANTITY
from agvsim.scenarios.format.file_options import OrderFile
from agvsim.scenarios.readers.demand.understood import Reading
from agvsim.scenarios.readers.tables.header import Header, bare
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.run_clock import run_times
from agvsim.scenarios.readers.tables.sheets import read_sheets
from agvsim.scenarios.readers.tables.table import Table, find_table, to_flag, to_name


def _places(*words: str) -> str:
    nouns = "", "node", "location", "loc", "station", "point", "id", "name", "dock", "bin"
    return " ".join(word + noun for word in words for noun in nouns)


FROM = _places("from", "source", "src", "origin", "pickup", "pick") + " startnode von quelle"
TO = _places("to", "destination", "dest", "dst", "target", "dropoff", "drop") + " endnode nach ziel"
HEADER = Header(
    {
        "time": "timestamp datetime t release released releasetime releasedat created createdat "
        "createdtime creationtime ordertime requested requesttime requestedat calltime "
        "starttime arrivaltime timeofday zeit uhrzeit zeitstempel",
        "from": FROM,
        "to": TO + " deliverylocation sink senke",
        "quantity": "qty units pallets pieces pcs loads amount count menge anzahl",
        "date": "day orderdate createdon createddate creationdate releasedate datum",
        "id": "order orderid orderno ordernumber job jobid task taskid auftrag",
        "due": "duetime duedate dueat deadline",
        "priority": "prio priorität",
        "cancel_at": "cancelledat canceledat canceltime",
        "splittable": "",
        "pool": "",
        "fleet": "",
    },
    lambda keys: ("time" in keys or "date" in keys) and ("from" in keys or "to" in keys),
    "time, from and to",
)
_DIGITS = re.compile(r"\d+")


def read_order_log(
    content: bytes, path: Path, options: OrderFile, names: NodeNames, *, has_depot: bool
) -> tuple[Reading, Callable[[KeyPath], str]]:
    """The orders by rising time, so that the order of the rows changes nothing."""
    sheets = read_sheets(
        content, path, options, "orders", lambda it: HEADER.score(it, options.columns), names.known
    )
    table = find_table(sheets, HEADER, options, "orders")
    times, start, clock = run_times(table, options)
    values: dict[str, Sequence[Any]] = {
        "id": table.convert("id", to_name),
        **times,
        **_ends(table, names, has_depot),
        "quantity": table.whole("quantity", 1, LARGEST_QUANTITY),
        "priority": table.whole("priority", -(10**9), 10**9),
        "splittable": table.convert("splittable", to_flag),
        "pool": table.convert("pool", to_name),
        "fleet": table.convert("fleet", to_name),
    }
    values = {key: column for key, column in values.items() if key in table.columns}
    if "id" in values:
        values["id"] = _distinct(table, list(values["id"]))
    table.note_ignored()
    rows = _by_time([i for i in table.good_rows() if values["time"][i] >= 0], values)
    if not rows:
        raise InputError(f"{path}: every order is before `orders.start`. Give an earlier start.")
    every = [dict(zip(values, row, strict=True)) for row in zip(*values.values(), strict=True)]
    orders = list(map(every.__getitem__, rows))
    for key in (key for key, column in values.items() if None in column):
        for order in (order for order in orders if order[key] is None):
            del order[key]
    if "id" not in values:
        for number, order in enumerate(orders, 1):
            order["id"] = f"o{number}"
    if None in values.get("quantity", ()) and (empty := sum("quantity" not in o for o in orders)):
        table.notices.append(f"Took the quantity as 1 in {counted(empty, 'row')} without one.")
    lines = [table.lines[index] for index in rows]
    source = table.sheet.place

    def place(below: KeyPath) -> str:
        line = [f"line {lines[int(below[0])]}"] if below else []
        return ", ".join([source, *line, *(f"column {key}" for key in below[1:2])])

    columns = {key: repr(column.title) for key, column in table.columns.items()}
    notices = table.notices + names.notices()
    return Reading(path.name, orders, columns, {}, notices, start, clock), place


def _ends(table: Table, names: NodeNames, has_depot: bool) -> dict[str, list[str | None]]:
    for key in "from", "to":
        if key not in table.columns and not has_depot:
            raise table.error(
                None,
                None,
                f"has no column `{key}`, and the layout has no depot to stand in. "
                f'Name the column, as in --set "orders.columns.{key}=TITLE".',
            )
    ends = {key: table.convert(key, names.find, required=not has_depot) for key in ("from", "to")}
    for index, pair in enumerate(zip(*ends.values(), strict=True)):
        if pair == (None, None):
            table.refuse(index, None, "has neither `from` nor `to`. Give at least one.")
    return ends


def _distinct(table: Table, ids: list[str | None]) -> list[str | None]:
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
            cause = f"duplicate id {name!r}. Rename it, or --set orders.columns.id=null."
            table.refuse(index, "id", cause)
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
