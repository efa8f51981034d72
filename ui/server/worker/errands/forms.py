"""The editor's forms, made from the format's schema. A new key needs no change here."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from agvsim.scenarios.format.schema import json_schema
from agvsim.scenarios.units import DURATION_SCHEMA
from agvsim.ui.server.messages.editing import Data
from agvsim.ui.server.worker.labels import label_of, unit_of
from agvsim.ui.server.worker.page_words import while_reading

# The keys that a form shows at once, in this order. The others are under "More".
_FIRST = {
    "Spec": "duration warmup seed traffic add_bays policy closures breakdowns",
    "Node": "id kind x y capacity machine",
    "Lane": "type speed length delay",
    "Fleet": "name count speed capacity length width load_time unload_time price yearly_cost "
    "battery shifts failures tour",
    "Battery": "capacity drive_power charge_power charge_below",
    "Stream": "from to rate",
    "ListedOrder": "time from to",
    "Product": "name rate route",
    "Step": "at time",
    "Supply": "name at from use_every stock reorder_at quantity",
    "Lift": "id stops level_time door_time",
    "Zone": "id capacity nodes",
    "Station": "id nodes",
    "Policy": "name",
    "Demand": "scale resample",
}
# What the editor keeps itself.
_WITHOUT_FIELD = {
    "Spec": "format name layout floor_plan as_read notes flows machines",
    "Layout": "nodes lanes level_names",
    "Node": "added",
    "Lane": "from to path",
    "FlowFile": "file per",
    "OrderFile": "file",
    "LayoutFile": "file fleet_config names lanes keepout places",
}


def forms() -> dict[str, list[Data]]:
    """The fields of each part, by the part's name."""
    schema = json_schema()
    readers = {
        option["title"]: option
        for key in ("layout", "orders", "flows")
        for option in schema["properties"][key]["anyOf"]
        if option.get("title", "").endswith("File")
    }
    parts = {"Spec": schema, **schema["$defs"], **readers}
    return {name: list(_fields(name, it)) for name, it in parts.items() if "properties" in it}


def _fields(part: str, schema: Data) -> Iterator[Data]:
    keys = schema["properties"]
    first = _FIRST[part].split() if part in _FIRST else list(keys)
    for key in dict.fromkeys([*first, *keys]):
        if key in _WITHOUT_FIELD.get(part, "").split():
            continue
        words = while_reading(keys[key].get("description", ""))
        otherwise = re.search(r"Default: (.*?)\.?$", words)
        yield {
            "key": key,
            "label": label_of(key, part),
            "unit": unit_of(key, part),
            "help": words,
            "fallback": keys[key].get("default"),
            "otherwise": otherwise[1] if otherwise else "",
            "required": key in schema.get("required", ()),
            "first": key in first,
            **_shape(keys[key]),
        }


def _options(schema: Data) -> list[Data]:
    if "anyOf" not in schema:
        return [] if schema.get("type") == "null" else [schema]
    return [option for inner in schema["anyOf"] for option in _options(inner)]


def _shape(schema: Data) -> Data:
    """`kind` says how a value is shown and typed. What fits no other kind is typed as JSON."""
    options = _options(schema)
    first = options[0]
    lists = [it for it in options if it.get("type") == "array"]
    is_drawn = any("uniform" in it.get("properties", ()) for it in options)
    if part := next((it["$ref"] for it in options if "$ref" in it), None):
        return {"kind": "part", "part": part.rpartition("/")[2]}
    if lists and "$ref" in lists[0].get("items", ()):
        return _shape(lists[0]["items"]) | {"kind": "parts"}
    if DURATION_SCHEMA["anyOf"] == options[:2]:
        return {"kind": "time", "drawn": is_drawn}
    if lists:
        item = _shape(lists[0].get("items") or lists[0].get("prefixItems", [{}])[0])
        is_plain = item["kind"] in ("text", "rate") and "many" not in item
        return item | {"many": True} if is_plain else {"kind": "json"}
    if all("enum" in it or "const" in it for it in options):
        return {"kind": "choice", "choices": [v for it in options for v in _values(it)]}
    match first.get("type"):
        case "boolean":
            return {"kind": "switch"}
        case "number" | "integer" if len(options) == 1 or is_drawn:
            return _number(first) | {"drawn": is_drawn}
        case "string" if "/" in first.get("pattern", ""):
            return {"kind": "rate", "unit": "per hour"}
        case "string" | "number" | "integer" | ["string", "number"]:
            return {"kind": "text"}
    return {"kind": "pairs" if first.get("additionalProperties") else "json"}


def _values(option: Data) -> list[Any]:
    return list(option["enum"]) if "enum" in option else [option["const"]]


def _number(schema: Data) -> Data:
    limits = {
        "least": schema.get("minimum"),
        "above": schema.get("exclusiveMinimum"),
        "most": schema.get("maximum"),
    }
    if schema["type"] == "number" and (limits["least"], limits["most"]) == (0, 1):
        return {"kind": "share", "unit": "%", **limits}
    return {"kind": "number", "whole": schema["type"] == "integer", **limits}
