"""The VDMA's Layout Interchange Format (LIF), versions 0.11 to 2.0."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from agvsim.scenarios.errors import counted, listing, suggest
from agvsim.scenarios.readers.layouts.imported import (
    Arc,
    Format,
    Imported,
    LayoutSource,
    check_size,
    lanes_from,
)
from agvsim.scenarios.readers.layouts.located_value import Item

_ACTIONS = "actions", "requiredActions", "feasibleActions"
_UNSIMULATED = {
    "loadRestriction": "load restrictions",
    "trajectory": "curves (lengths are straight lines)",
    **dict.fromkeys(_ACTIONS, "actions"),
}


def read(source: LayoutSource, data: Any) -> Imported:
    root = Item(data, source.path)
    layouts = [*root["layouts"], *(it for origin in root["origins"] for it in origin["layouts"])]
    name = root["metaInformation"].first("projectIdentification", "lifId").text(source.path.stem)
    check_size(source.path, *(sum(1 for it in layouts for _ in it[k]) for k in ("nodes", "edges")))
    plant = _Plant(Imported(name or source.path.stem, {}))
    for layout, level in zip(layouts, _levels(layouts, plant.notices), strict=True):
        for node in layout["nodes"]:
            plant.add_node(node, level)
    if not plant.nodes:
        raise root.error("the layouts have no nodes. Export the layout again.")
    for layout in layouts:
        for station in layout["stations"]:
            plant.add_station(station)
    edges = [edge for layout in layouts for edge in layout["edges"]]
    arcs = plant.arcs(edges, source.options.vehicle_type, root)
    lanes = lanes_from(arcs, source.options.two_way, plant.notices)
    if len(list(root["origins"])) > 1:
        plant.notices.append("Took the coordinates of all origins as one system.")
    plant.imported.layout = {"nodes": list(plant.nodes.values()), "lanes": lanes}
    return plant.imported


def _levels(layouts: list[Item], notices: list[str]) -> list[int]:
    names = [layout["layoutLevelId"].text("0") for layout in layouts]
    if all(re.fullmatch(r"-?\d{1,2}", name) for name in names):
        return list(map(int, names))
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    if len(numbers) > 1:
        notices.append(f"Numbered the levels from 0 in the file's order: {listing([*numbers])}.")
    return [numbers[name] for name in names]


def _properties(element: Item, kind: str) -> list[Item]:
    return [*element.first(f"vehicleType{kind}Properties", f"mobileRobotType{kind}Properties")]


def _types(properties: Item) -> Iterator[str]:
    if properties["vehicleTypeId"]:
        yield properties["vehicleTypeId"].text()
    for kind in properties["mobileRobotTypes"]:
        yield f"{kind['manufacturer'].text()}.{kind['seriesName'].text()}"


class _Plant:
    def __init__(self, imported: Imported) -> None:
        self.imported, self.notices = imported, imported.notices
        self.nodes: dict[str, dict[str, Any]] = {}
        self._allowed: dict[str, set[str]] = {}

    def add_node(self, item: Item, level: int) -> None:
        name, position = item["nodeId"].text(), item["nodePosition"]
        if name in self.nodes:
            self._fault(item["nodeId"], f"duplicate id {name!r}. Rename one.", name)
            return
        node: dict[str, Any] = {"id": name, "x": position["x"].number()}
        node |= {"y": position["y"].number()} | ({"level": level} if level else {})
        properties = _properties(item, "Node")
        actions = [
            action["actionType"].text("").lower()
            for entry in properties
            for key in _ACTIONS
            for action in entry[key]
        ]
        if any(action.startswith(("pick", "drop")) for action in actions):
            node["kind"] = "station"
        elif any("charg" in action and "stop" not in action for action in actions):
            node["kind"] = "charger"
        elif any("park" in action for action in actions):
            node["kind"] = "parking"
        self.nodes[name] = node
        self._allowed[name] = {kind for entry in properties for kind in _types(entry)}
        if alias := item["nodeName"].text(""):
            self.imported.aliases.append((alias, name))

    def add_station(self, station: Item) -> None:
        name = station["stationId"].text()
        nodes = [it.text() for it in station["interactionNodeIds"] if self._is_known(it)]
        for node in nodes:
            self.nodes[node].setdefault("kind", "station")
            self.nodes[node].setdefault("label", name)
        # A log that names a station with several nodes is served at the first.
        for alias in filter(None, (name, station["stationName"].text(""))):
            self.imported.aliases += [(alias, node) for node in nodes[:1]]
        for node in nodes[1:]:
            if self.nodes[node]["label"] == name:
                self.nodes[node]["label"] = f"{name[:95]} ({node[:95]})"

    def arcs(self, edges: list[Item], wanted: str | None, root: Item) -> list[Arc]:
        read = [self._arc(edge) for edge in edges]
        found = [pair for pair in read if pair]
        kinds = sorted({kind for _, speeds in found for kind in speeds})
        if wanted is not None and wanted not in kinds:
            raise root.error(f"no edge has the vehicle type {wanted!r}. {suggest(wanted, kinds)}")
        kinds = [wanted] if wanted else kinds
        arcs, counts = [], Counter[str]()
        for arc, speeds in found:
            usable = {kind: speeds[kind] for kind in kinds if kind in speeds}
            if speeds and not usable:
                counts["Left out {} of other vehicle types."] += 1
                continue
            counts["Opened {} without a vehicle type to all."] += not speeds
            several = len(set(usable.values())) > 1
            counts["Took the lowest of the vehicle types' speeds on {}."] += several
            fleets = tuple(usable) if 0 < len(usable) < len(kinds) else None
            arcs.append(replace(arc, speed=min(usable.values(), default=math.inf), fleets=fleets))
        self.notices += [text.format(counted(n, "edge")) for text, n in counts.items() if n]
        if any(arc.fleets for arc in arcs):
            self.imported.fleets = [{"name": kind, "count": 1} for kind in kinds]
            self.notices.append(
                f"Some edges are for certain vehicle types, so each is a fleet: {listing(kinds)}. "
                "`layout.vehicle_type` reads one type's edges alone."
            )
        entries = (entry for edge in edges for entry in _properties(edge, "Edge"))
        if lost := {what for it in entries for key, what in _UNSIMULATED.items() if it[key]}:
            self.notices.append(f"Not simulated on edges: {', '.join(sorted(lost))}.")
        return arcs

    def _arc(self, edge: Item) -> tuple[Arc, dict[str, float]] | None:
        """The edge, and the speed limit of each vehicle type that may use it."""
        items = edge["startNodeId"], edge["endNodeId"]
        ends = [item.text() for item in items]
        if not all(self._is_known(item) for item in items):
            self.imported.faulty_nodes += ends
            return None
        speeds = {
            kind: entry.first("maxSpeed", "maximumSpeed").number(0, least=0) or math.inf
            for entry in _properties(edge, "Edge")
            for kind in _types(entry)
        }
        for end in ends:
            speeds = {k: it for k, it in speeds.items() if k in self._allowed[end]} or speeds
        length = math.dist(*((self.nodes[end]["x"], self.nodes[end]["y"]) for end in ends))
        return Arc(ends[0], ends[1], round(length, 6)), speeds

    def _is_known(self, item: Item) -> bool:
        if (name := item.text()) not in self.nodes:
            hint = "" if self.imported.faults else f" {suggest(name, self.nodes)}"
            self._fault(item, f"unknown node {name!r}.{hint}", name)
        return name in self.nodes

    def _fault(self, item: Item, cause: str, node: str) -> None:
        self.imported.faults.append(str(item.error(cause)))
        self.imported.faulty_nodes.append(node)


FORMAT = Format(
    "LIF",
    "a LIF file",
    read,
    options=("vehicle_type",),
    knows_data=lambda data: bool(data.keys() & {"layouts", "origins", "metaInformation"}),
)
