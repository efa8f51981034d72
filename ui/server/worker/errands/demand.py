"""Reads a pasted or chosen table as a draft's demand, even before its stations are drawn."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from agvsim.scenarios.errors import Fault, InputError
from agvsim.scenarios.format.file_options import FlowFile, OrderFile
from agvsim.scenarios.format.validation import validated
from agvsim.scenarios.loading.overrides import set_value
from agvsim.scenarios.readers.demand.flows import read_flows
from agvsim.scenarios.readers.demand.order_log import read_order_log
from agvsim.scenarios.readers.demand.understood import Reading, understood
from agvsim.scenarios.readers.layouts.detect import recognise
from agvsim.scenarios.readers.tables.header import TOTALS, bare
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.numbers import is_number
from agvsim.scenarios.readers.tables.sheets import Row, is_workbook, read_sheets
from agvsim.scenarios.text.document import Document
from agvsim.ui.server.messages.editing import Data, DemandTable
from agvsim.ui.server.worker.page_words import while_reading
from agvsim.ui.set_options import overrides


class _OpenNames(NodeNames):
    """A name that no node has stands for a station that is still to be placed."""

    def __init__(self, layout: Data, more: list[str]) -> None:
        nodes = layout.get("nodes", [])
        ids = [str(it.get("id")) for it in (*nodes, *(layout.get("stations") or ()))]
        labels = [(str(it["label"]), str(it.get("id"))) for it in nodes if it.get("label")]
        known = NodeNames(ids, labels)
        ids += [name for name in more if not known.matches(name)]
        super().__init__(ids, labels, any(it.get("kind") == "depot" for it in nodes))
        self._new: dict[str, str] = {}

    def find(self, cell: str) -> str:
        name = " ".join(cell.split())
        if not name or self.matches(cell):
            return super().find(cell)
        return self._new.setdefault(name.replace(" ", "").casefold(), name)


def read_demand(table: DemandTable) -> Data:
    """`key` is where the `entries` belong in the scenario: under streams or under orders."""
    path, layout = Path(table.name), table.scenario.get("layout", {})
    capacity = max([1, *(it.get("capacity", 1) for it in table.scenario.get("fleet", ()))])
    given = (("flows", FlowFile), ("orders", OrderFile))
    settings = table.settings.items()
    readers = {
        key: {"file": ""} | {name: it for name, it in settings if name in reader.model_fields}
        for key, reader in given
    }
    document = Document(readers, table.name)
    try:
        for key, value in overrides(list(table.options)).settings.items():
            set_value(document, key, value, key)
        if _is_log(table.content, path):
            log, names = validated(OrderFile, document.data["orders"]), _OpenNames(layout, [])
            key, reading = "orders", read_order_log(table.content, path, log, names, capacity)[0]
        else:
            chart = validated(FlowFile, document.data["flows"])
            key, reading = "streams", _chart(table.content, path, chart, layout)
    except (Fault, InputError) as error:
        refusal = document.error(error) if isinstance(error, Fault) else error
        raise InputError(while_reading(str(refusal))) from None
    as_read: Data = understood([reading], capacity).model_dump() | {"notices": reading.notices}
    shown = {kind: list(map(while_reading, texts)) for kind, texts in as_read.items()}
    return {"key": key, "entries": reading.entries, "as_read": as_read, "shown": shown}


def _is_log(content: bytes, path: Path) -> bool:
    with suppress(InputError):
        return recognise(content, path).kind == "orders"
    return False


def _chart(content: bytes, path: Path, options: FlowFile, layout: Data) -> Reading:
    def width(row: Row) -> int:
        return len(row) - 1

    sheet = read_sheets(content, path, options, "flows", width)[0]
    rows = [row for row in sheet.rows if sum(map(bool, row)) > 1]
    if rows and all(map(_is_flow, rows)) and not is_workbook(content):
        content = (sheet.separator or "\t").join(("from", "to", "trips\n")).encode() + content
    try:
        return read_flows(content, path, options, _OpenNames(layout, []))
    except InputError as error:
        # A matrix is known by the names across its top, and these may all be new.
        across = [it.strip() for it in rows[0][1:]] if rows else []
        new = [it for it in across if it and bare(it) not in TOTALS]
        with suppress(InputError):
            return read_flows(content, path, options, _OpenNames(layout, new))
        raise error from None


def _is_flow(row: Row) -> bool:
    """Two names and a figure, as in a list that was copied without its header."""
    return [is_number(cell.strip()) for cell in row if cell.strip()] == [False, False, True]
