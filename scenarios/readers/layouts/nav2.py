"""Nav2 route graphs: GeoJSON with a point for each node, and a line for each directed edge."""

from __future__ import annotations

import math
from collections import Counter
from typing import Any

from agvsim.scenarios.errors import counted
from agvsim.scenarios.readers.layouts.imported import (
    Format,
    Imported,
    ImportedArc,
    LayoutSource,
    lanes_from,
)
from agvsim.scenarios.readers.layouts.located_value import Item

_ENDS = "startid", "endid"


def read(source: LayoutSource, data: Any) -> Imported:
    root = Item(data, source.path)
    features = list(root["features"])
    edges = [it for it in features if any(it["properties"][end] for end in _ENDS)]
    points = [it for it in features if it["geometry"]["type"].text("") == "Point"]
    if not edges:
        raise root.error(
            "is GeoJSON, but not a Nav2 route graph: no line has a `startid` and an `endid`. "
            "Give each edge the ids of its two points."
        )
    nodes = _nodes(points)
    imported = Imported(source.path.stem, {})
    arcs = [_arc(it["properties"], nodes) for it in edges]
    lanes = lanes_from(arcs, source.options.two_way, imported.notices)
    imported.layout = {"nodes": list(nodes.values()), "lanes": lanes}
    if others := len(features) - len(edges) - len(points):
        shapes = counted(others, "shape")
        imported.notices.append(f"Left out {shapes} without a `startid` and an `endid`.")
    if len(frames := {it["properties"]["frame"].text("") for it in points} - {""}) > 1:
        imported.notices.append(
            f"The nodes are in {len(frames)} frames, and were read as if those were one."
        )
    imported.notices += _unsimulated({"node": points, "edge": edges})
    return imported


def _id(item: Item) -> str:
    """GIS programs write the id 7 as 7.0 in some columns."""
    return item.text().removesuffix(".0")


def _nodes(points: list[Item]) -> dict[str, dict[str, Any]]:
    nodes: dict[str, dict[str, Any]] = {}
    for point in points:
        stated, at = point["properties"]["id"] or point["id"], point["geometry"]["coordinates"]
        name = _id(stated or point["properties"]["id"])
        node = {"id": name, "x": round(at[0].number(), 6), "y": round(at[1].number(), 6)}
        if nodes.setdefault(name, node) != node:
            raise stated.error(f"two nodes have the id {name}. Give each its own.")
    return nodes


def _arc(edge: Item, nodes: dict[str, dict[str, Any]]) -> ImportedArc:
    """Nav2 drives straight from node to node, wherever the edge's own line is drawn."""
    for end in _ENDS:
        if _id(edge[end]) not in nodes:
            raise edge[end].error(f"there is no node {_id(edge[end])}. Add it, or remove the edge.")
    start, end_node = (nodes[_id(edge[end])] for end in _ENDS)
    length = math.hypot(start["x"] - end_node["x"], start["y"] - end_node["y"])
    speed = edge["metadata"]["abs_speed_limit"].number(0, least=0) or math.inf
    return ImportedArc(start["id"], end_node["id"], round(length, 6), speed)


def _unsimulated(features: dict[str, list[Item]]) -> list[str]:
    found: Counter[tuple[str, str]] = Counter()
    for noun, own in features.items():
        for feature in own:
            keys = feature["properties"]
            stated = {
                "operations": keys["operations"],
                "routing costs": keys["cost"] or keys["metadata"]["penalty"],
                "speed limits in percent": keys["metadata"]["speed_limit"],
            }
            found.update((what, noun) for what, it in stated.items() if it.value)
    parts = [f"{what} on {counted(number, noun)}" for (what, noun), number in found.items()]
    return [f"Not simulated: {'; '.join(parts)}."] if parts else []


FORMAT = Format(
    "Nav2 route graph",
    "a Nav2 route graph",
    read,
    knows_data=lambda data: "features" in data,
)
