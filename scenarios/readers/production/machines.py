"""A table with a row for each node that has machines."""

from __future__ import annotations

from pathlib import Path

from agvsim.scenarios.errors import counted
from agvsim.scenarios.format.file_options import ProductionFile
from agvsim.scenarios.format.production import MOST_MACHINES, MOST_PARTS
from agvsim.scenarios.readers.production.table import Entries, FactoryTable
from agvsim.scenarios.readers.tables.header import Header
from agvsim.scenarios.readers.tables.node_lookup import NodeNames

HEADER = Header(
    {
        "at": "node id station machine work_center work_centre workplace resource arbeitsplatz "
        "maschine",
        "count": "machines number number_of_machines anzahl",
        "input": "input_buffer buffer_in in_buffer eingangspuffer",
        "output": "output_buffer buffer_out out_buffer ausgangspuffer",
        "mtbf": "mean_time_between_failures",
        "mttr": "mean_time_to_repair repair_time",
    },
    lambda keys: "at" in keys and len(keys) > 1,
    "at and count",
)


def read_machines(content: bytes, path: Path, options: ProductionFile, names: NodeNames) -> Entries:
    """Each entry is a node's `machine`, with the node under `at`."""
    table = FactoryTable(content, path, options, "machines", HEADER, names)
    cells, nodes = table.cells, table.nodes("at", required=True)
    table.refuse_repeats("at", nodes)
    mtbf, mttr = table.seconds("mtbf"), table.seconds("mttr")
    for at, pair in enumerate(zip(mtbf, mttr, strict=True)):
        if pair.count(None) == 1:
            given, missing = ("mttr", "mtbf") if pair[0] is None else ("mtbf", "mttr")
            cells.refuse(at, given, f"needs `{missing}` too. Give both, or neither.")
    rows = table.rows(
        {
            "at": nodes,
            "count": cells.whole("count", 1, MOST_MACHINES),
            **{key: cells.whole(key, 0, MOST_PARTS) for key in ("input", "output")},
            "failures": [
                {"mtbf": a, "mttr": b} if a or b else None for a, b in zip(mtbf, mttr, strict=True)
            ],
        }
    )
    machines = counted(sum(row.get("count", 1) for row in rows), "machine")
    notices = table.notices(f"{machines} on {counted(len(rows), 'node')}")
    return Entries(rows, notices, lambda below: table.place(int(below[0]), below[-1:]))
