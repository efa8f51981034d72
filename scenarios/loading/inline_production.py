"""Puts the tables of routings, machines and supplies that a scenario names into the scenario."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from agvsim.scenarios.errors import Fault, KeyPath, listing
from agvsim.scenarios.format.file_options import ProductionFile, RoutingFile
from agvsim.scenarios.format.validation import validated
from agvsim.scenarios.loading.inline_demand import node_names
from agvsim.scenarios.loading.overrides import Overrides, set_value
from agvsim.scenarios.readers.production.machines import read_machines
from agvsim.scenarios.readers.production.routings import read_routings
from agvsim.scenarios.readers.production.supplies import read_supplies
from agvsim.scenarios.readers.production.table import Entries
from agvsim.scenarios.text.document import Document

_TABLES: dict[str, tuple[type[ProductionFile], Any]] = {
    "machines": (ProductionFile, read_machines),
    "products": (RoutingFile, read_routings),
    "supplies": (ProductionFile, read_supplies),
}


def inline_production(document: Document, overrides: Overrides) -> Overrides:
    """Returns the changes that are still to be made, which may name what the tables hold."""
    data, later = document.data, {}
    for path, value in overrides.settings.items():
        key, _, rest = path.partition(".")
        is_option = key in _TABLES and rest.partition(".")[0] in _TABLES[key][0].model_fields
        if path in _TABLES or (is_option and not isinstance(data.get(key), list)):
            if is_option and isinstance(data.get(key), str):
                data[key] = {"file": data[key]}
            set_value(document, path, value, f"--set {path}")
        else:
            later[path] = value
    if isinstance(data.get("machines"), list):
        raise Fault(("machines",), "must name a table's file. Or give each node a `machine`.")
    for key in _TABLES:
        if read := _read(document, key):
            document.notices += read.notices
            document.origins = {at: it for at, it in document.origins.items() if at[0] != key}
            if key == "machines":
                _put_on_nodes(document, read)
            else:
                data[key], document.origins[key,] = read.entries, read.place
            if key == "products":
                document.notices += _waits(data)
    data.pop("machines", None)
    return replace(overrides, settings=later)


def _read(document: Document, key: str) -> Entries | None:
    named = document.data.get(key)
    named = {"file": named} if isinstance(named, str) else named
    if not isinstance(named, dict):
        return None
    if "file" not in named and key != "machines":
        raise Fault(
            (key,), "must be a list, with `- ` before each entry, or name a table's `file`."
        )
    kind, read = _TABLES[key]
    options = validated(kind, named, (key,))
    if options.skip_bad_rows:
        cause = "would change the plant. Correct the rows, or leave some out with `skip`."
        raise Fault((key, "skip_bad_rows"), cause)
    path = document.locate(options.file, (key, "file"))
    entries: Entries = read(document.files.read(path), path, options, node_names(document))
    return entries


def _put_on_nodes(document: Document, read: Entries) -> None:
    def place(row: int, below: KeyPath) -> str:
        return read.place((row, *below))

    nodes = document.data["layout"]["nodes"]
    numbers = {str(node["id"]): number for number, node in enumerate(nodes)}
    for row, machine in enumerate(read.entries):
        if (number := numbers.get(name := machine.pop("at"))) is None:
            document.origins["machines",] = partial(place, row)
            cause = f"{name!r} is a station with several nodes. Name the node that has the machine."
            raise Fault(("machines", "at"), cause)
        nodes[number] = nodes[number] | {"machine": machine}
        document.origins["layout", "nodes", number, "machine"] = partial(place, row)


def _waits(data: dict[str, Any]) -> list[str]:
    """A routing's operations are nearly always on machines, which its table cannot say."""
    machines = {str(node["id"]) for node in data["layout"]["nodes"] if node.get("machine")}
    steps = (step for product in data["products"] for step in product["route"] if "time" in step)
    if places := list(dict.fromkeys(at for it in steps for at in it["at"] if at not in machines)):
        return [
            f"Took the operations at {listing(places)} for waits, of any number of parts at once, "
            "as there is no machine. If there is one, list it under `machines`."
        ]
    return []
