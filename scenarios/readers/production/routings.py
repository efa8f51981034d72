"""A table with a row for each step of each product."""

from __future__ import annotations

from collections import defaultdict
from itertools import groupby
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import Fault, KeyPath, counted, listing, suggest
from agvsim.scenarios.format.file_options import RoutingFile
from agvsim.scenarios.format.production import MOST_PARTS
from agvsim.scenarios.readers.production.table import Entries, FactoryTable, drawn
from agvsim.scenarios.readers.tables.header import Header
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.table import to_name

HEADER = Header(
    {
        "product": "part item material article part_number item_number sku artikel produkt teil",
        "step": "operation op op_no operation_number seq sequence vorgang arbeitsgang",
        "at": "node station machine work_center work_centre workplace resource arbeitsplatz "
        "maschine",
        "time": "run_time cycle_time process_time processing_time operation_time duration "
        "bearbeitungszeit stückzeit",
        "deviation": "sd std standard_deviation",
        "fleet": "vehicle_type",
        "rate": "per_hour parts_per_hour per_day parts_per_day rate_per_hour",
        "every": "interval",
        "wip": "work_in_progress",
        "count": "parts",
        "batch": "",
        "priority": "",
    },
    lambda keys: "product" in keys and "at" in keys,
    "product, at and time",
)
_OF_A_PRODUCT = "rate", "every", "wip", "count", "batch", "priority"
_Row = tuple[int, dict[str, Any]]  # its number, and its values


def read_routings(content: bytes, path: Path, options: RoutingFile, names: NodeNames) -> Entries:
    table = FactoryTable(content, path, options, "products", HEADER, names)
    cells = table.cells
    rows = table.rows(
        {
            "product": cells.convert("product", to_name, required=True),
            "step": cells.convert("step", cells.number, required="step" in cells.columns),
            "at": table.choices("at"),
            **{key: table.seconds(key) for key in ("time", "deviation", "every")},
            "fleet": cells.convert("fleet", to_name),
            "rate": table.rates("rate"),
            **{key: cells.whole(key, 0, MOST_PARTS) for key in ("wip", "count", "batch")},
            "priority": cells.whole("priority", -MOST_PARTS, MOST_PARTS),
        }
    )
    by_product: dict[str, list[_Row]] = defaultdict(list)
    for number, row in enumerate(rows):
        by_product[row["product"]].append((number, row))
    for name in options.release.keys() - by_product.keys():
        cause = f"{path.name} has no product {name!r}. {suggest(name, by_product)}"
        raise Fault(("products", "release", name), cause)

    products, lines, unreleased = [], [], []
    for name, own in by_product.items():
        terms = options.release.get(name) or _terms(table, own)
        if options.release and not terms.keys() & {"rate", "every", "wip", "count"}:
            unreleased.append(name)
            continue
        own.sort(key=lambda it: it[1].get("step", 0))
        steps = [list(alike) for _, alike in groupby(own, lambda it: it[1].get("step", it[0]))]
        products.append({**terms, "name": name, "route": [_step(table, it) for it in steps]})
        lines.append([alike[0][0] for alike in steps])

    def place(below: KeyPath) -> str:
        if not below:
            return table.place(None, ())
        own = lines[int(below[0])]
        if below[1:2] == ("route",) and below[2:]:
            return table.place(own[int(below[2])], below[3:])
        return f"{table.place(own[0], below[1:])}, product {products[int(below[0])]['name']}"

    steps_read = counted(sum(len(it["route"]) for it in products), "step")
    notices = table.notices(f"{counted(len(products), 'product')} with {steps_read}")
    if unreleased:
        notices.append(f"Left out {listing(unreleased)}, which `products.release` does not name.")
    if begun := [it["name"] for it in products if "time" in it["route"][0]]:
        notices.append(
            f"Parts of {listing(begun)} appear at their first operation, with no vehicle to bring "
            "them. If they come from a store, add a first row for it with no time."
        )
    return Entries(products, notices, place)


def _terms(table: FactoryTable, rows: list[_Row]) -> dict[str, Any]:
    """A product's own values may stand on any of its rows, or on all."""
    terms: dict[str, Any] = {}
    for number, row in rows:
        for key in (key for key in _OF_A_PRODUCT if key in row):
            if terms.setdefault(key, row[key]) != row[key]:
                cause = f"{row['product']} has another value on an earlier row. Give it one."
                raise table.cells.error(number, key, cause)
    return terms


def _step(table: FactoryTable, rows: list[_Row]) -> dict[str, Any]:
    """Rows with one step number are a choice of machines."""
    (first, step), places = rows[0], []
    for number, row in rows:
        for key in "time", "deviation", "fleet":
            if row.get(key) != step.get(key):
                cause = (
                    f"differs from {table.cells.line(first)}, which has the same step number. Such "
                    "rows are a choice, and share one value. Renumber one, or make them alike."
                )
                raise table.cells.error(number, key, cause)
        if repeated := [it for it in row["at"] if it in places]:
            cause = f"{repeated[0]!r} is in this step already. Remove the row, or renumber it."
            raise table.cells.error(number, "at", cause)
        places += row["at"]
    # An export has 0 where a scenario has no time, as at a store.
    time = {"time": drawn(step["time"], step.get("deviation"))} if step.get("time") else {}
    return {"at": places, **time, **({"fleet": step["fleet"]} if "fleet" in step else {})}
