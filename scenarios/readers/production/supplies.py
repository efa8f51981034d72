"""A table with a row for each supplied line."""

from __future__ import annotations

from pathlib import Path

from agvsim.scenarios.errors import KeyPath, counted
from agvsim.scenarios.format.distributions import LARGEST_QUANTITY
from agvsim.scenarios.format.file_options import ProductionFile
from agvsim.scenarios.readers.production.table import Entries, FactoryTable, drawn
from agvsim.scenarios.readers.tables.header import Header
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.table import to_flag, to_name

HEADER = Header(
    {
        "name": "supply part item material article part_number item_number sku artikel",
        "at": "to node station line point_of_use destination verbrauchsort",
        "from": "source store supermarket origin quelle",
        "use_every": "lasts container_lasts bin_lasts takt reichweite",
        "deviation": "sd std standard_deviation",
        "stock": "initial_stock start_stock on_hand bestand",
        "reorder_at": "reorder_point reorder_level rop meldebestand",
        "quantity": "order_quantity reorder_quantity qty lot_size bestellmenge",
        "splittable": "",
        "priority": "",
        "fleet": "vehicle_type",
    },
    lambda keys: all(key in keys for key in ("at", "use_every", "reorder_at")),
    "name, at, use_every, stock and reorder_at",
)


def read_supplies(content: bytes, path: Path, options: ProductionFile, names: NodeNames) -> Entries:
    table = FactoryTable(content, path, options, "supplies", HEADER, names)
    cells, most = table.cells, LARGEST_QUANTITY
    rows = table.rows(
        {
            "at": table.nodes("at", required=True),
            "name": cells.convert("name", to_name),
            "from": table.nodes("from"),
            "use_every": table.seconds("use_every", required=True),
            "deviation": table.seconds("deviation"),
            "stock": cells.whole("stock", 0, most),
            "reorder_at": cells.whole("reorder_at", 0, most, required=True),
            "quantity": cells.whole("quantity", 1, most),
            "splittable": cells.convert("splittable", to_flag),
            "priority": cells.whole("priority", -most, most),
            "fleet": cells.convert("fleet", to_name),
        }
    )
    notices = table.notices(counted(len(rows), "supplied line"))
    if unstocked := sum("stock" not in row for row in rows):
        notices.append(
            f"Assumed for {counted(unstocked, 'line')} without a `stock` that it starts with its "
            "reorder level and one order."
        )
    given = [row.get("name") for row in rows]
    for row in rows:
        if "name" not in row or given.count(row["name"]) > 1:  # one material at several lines
            row["name"] = " at ".join(filter(None, [row.get("name"), row["at"]]))
        row["use_every"] = drawn(row["use_every"], row.pop("deviation", None))
        row.setdefault("stock", row["reorder_at"] + row.get("quantity", 1))

    def place(below: KeyPath) -> str:
        return table.place(int(below[0]) if below else None, below[1:])

    return Entries(rows, notices, place)
