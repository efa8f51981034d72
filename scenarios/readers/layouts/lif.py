"""The VDMA's Layout Interchange Format (LIF), versions 0.11 to 2.0."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from agvsim.scenarios.errors import counted, listing, suggest
from agvsim.scenarios.readers.layouts.imported import (
    Format,
    Imported,
    ImportedArc,
    LayoutSource,
    check_size,
    lanes_from,
)
from agvsim.scenarios.readers.layouts.lif_floors import WIDEST_CABIN, join_floors
from agvsim.scenarios.readers.layouts.lif_ignored import ignored, is_closed, loads_of
from agvsim.scenarios.readers.layouts.lif_trajectory import Way, along, straight
from agvsim.scenarios.readers.layouts.lif_turning import reverse_speed, tight_nodes
from agvsim.scenarios.readers.layouts.located_value import Item
from agvsim.scenarios.readers.layouts.places import Places, words_as_read
from agvsim.scenarios.readers.layouts.roles import Role, roles_in

_ACTIONS = "actions", "requiredActions", "feasibleActions"
_STANDARD_ACTIONS = "pick", "drop", "startCharging", "stopCharging"  # of VDA 5050
_SEAM = (
    "Took {} from one map to the same spot on another for level ground. If those are lifts, give "
    "each floor's layout its `layoutLevelId`."
)


class _Edge(NamedTuple):
    source: str
    target: str
    properties: list[Item]


def read(source: LayoutSource, data: Any) -> Imported:
    root, options = Item(data, source.path), source.options
    layouts = [*root["layouts"], *(it for origin in root["origins"] for it in origin["layouts"])]
    name = root["metaInformation"].first("projectIdentification", "lifId").text(source.path.stem)
    check_size(source.path, *(sum(1 for it in layouts for _ in it[k]) for k in ("nodes", "edges")))
    imported = Imported(name or source.path.stem, {})
    plant, notices = _Plant(imported, options.vehicle_type), imported.notices
    for layout, level in zip(layouts, _levels(layouts, notices), strict=True):
        for node in layout["nodes"]:
            plant.add_node(node, level)
    if not plant.nodes:
        raise root.error("the layouts have no nodes. Export the layout again.")
    stations = [station for layout in layouts for station in layout["stations"]]
    for station in stations:
        plant.add_station(station)
    arcs = plant.arcs([edge for layout in layouts for edge in layout["edges"]], root)
    levels = {name: node.get("level", 0) for name, node in plant.nodes.items()}
    floors = join_floors(arcs, levels, options, notices)
    lanes = lanes_from(floors.arcs, options.two_way, notices, zones=floors.zones)
    imported.layout = {"nodes": list(plant.nodes.values()), "lanes": lanes}
    imported.layout |= {k: it for k, it in (("lifts", floors.lifts), ("zones", floors.zones)) if it}
    plant.write_places()
    plant.write_turning()
    if len({str(it["stationHeight"].value) for it in stations if it["stationHeight"]}) > 1:
        notices.append("The stations' heights differ. Give a node its own `load_time` for lifting.")
    if len(list(root["origins"])) > 1:
        notices.append("Took the coordinates of all origins as one system.")
    return imported


def _levels(layouts: list[Item], notices: list[str]) -> list[int]:
    names = [layout["layoutLevelId"].text("0") for layout in layouts]
    if all(re.fullmatch(r"-?\d{1,2}", name) for name in names):
        return list(map(int, names))
    distinct = list(dict.fromkeys(names))
    # Such as L1, L2 and L3, which the file may list in any order.
    if len({re.sub(r"\d+", "0", it) for it in distinct}) == 1 and "-" not in distinct[0]:
        distinct.sort(key=lambda name: list(map(int, re.findall(r"\d{1,4}", name))))
    if len(distinct) > 1:
        notices.append(f"Numbered the levels from 0 in this order: {listing(distinct)}.")
    return list(map(distinct.index, names))


def _properties(element: Item, kind: str) -> list[Item]:
    return [*element.first(f"vehicleType{kind}Properties", f"mobileRobotType{kind}Properties")]


def _types(properties: Item) -> Iterator[str]:
    if properties["vehicleTypeId"]:
        yield properties["vehicleTypeId"].text()
    yield from (it.text() for it in properties["vehicleTypeIds"])
    for kind in properties["mobileRobotTypes"]:
        yield f"{kind['manufacturer'].text()}.{kind['seriesName'].text()}"


class _Plant:
    def __init__(self, imported: Imported, vehicle_type: str | None) -> None:
        self._imported, self._notices, self._wanted = imported, imported.notices, vehicle_type
        self.nodes: dict[str, dict[str, Any]] = {}
        self._places = Places(self.nodes)
        self._allowed: dict[str, set[str] | None] = {}  # the vehicle types; None for all
        self._maps: dict[str, str] = {}
        self._node_properties: list[list[Item]] = []
        self._driven: dict[tuple[str, str], list[Item]] = {}
        self._actions: dict[str, Role] = {}
        self._unlike_actions: list[str] = []
        self._doubts = Counter[str]()  # notices, each with {} for its number of edges

    def _concerns_us(self, entry: Item) -> bool:
        return self._wanted is None or self._wanted in ([*_types(entry)] or [self._wanted])

    def add_node(self, item: Item, level: int) -> None:
        name, position = item["nodeId"].text(), item["nodePosition"]
        if name in self.nodes:
            self._fault(item["nodeId"], f"duplicate id {name!r}. Rename one.", name)
            return
        node: dict[str, Any] = {"id": name, "x": position["x"].number()}
        self.nodes[name] = (
            node | {"y": position["y"].number()} | ({"level": level} if level else {})
        )
        self._maps[name] = item["mapId"].text("")
        properties = _properties(item, "Node")
        typed = [it for it in properties if any(_types(it))]
        allowed = {kind for it in typed if not is_closed(it) for kind in _types(it)}
        self._allowed[name] = allowed if typed else None
        self._node_properties.append(own := list(filter(self._concerns_us, properties)))
        by_type = set(map(self._roles, own))
        for roles in by_type:
            self._places.mark(name, roles)
        if len(by_type) > 1:
            self._unlike_actions.append(name)
        if alias := item["nodeName"].text(""):
            self._imported.aliases.append((alias, name))

    def _roles(self, entry: Item) -> Role:
        roles = Role.NONE
        for action in (it["actionType"].text("") for key in _ACTIONS for it in entry[key]):
            roles |= self._actions.setdefault(action, roles_in(action))
        return roles

    def add_station(self, station: Item) -> None:
        name = station["stationId"].text()
        for node in [it.text() for it in station["interactionNodeIds"] if self._is_known(it)]:
            roles = self._places.roles(node) | Role.STATION
            self._places.add_access(name, node, roles, station["stationName"].text(""))
            self.nodes[node].setdefault("label", name)

    def write_places(self) -> None:
        own = {it: roles for it, roles in self._actions.items() if it not in _STANDARD_ACTIONS}
        self._notices += words_as_read("actions", own)
        self._places.write(self._imported)
        if self._unlike_actions:
            self._notices.append(
                "Let every vehicle type do the actions that only some have at "
                f"{listing(self._unlike_actions)}. An order's `fleet` keeps it to one type."
            )
        self._notices += ignored("node", self._node_properties)

    def write_turning(self) -> None:
        if tight := tight_nodes(self._driven):
            for name in tight:
                self.nodes[name]["turning"] = False
            self._imported.reverse_speed = reverse_speed(self._driven, tight)
            self._notices.append(f"The edges let no vehicle turn round at {listing(tight)}.")

    def arcs(self, items: list[Item], root: Item) -> list[ImportedArc]:
        edges, wanted = list(filter(None, map(self._edge, items))), self._wanted
        kinds = sorted({kind for it in edges for entry in it.properties for kind in _types(entry)})
        if wanted is not None and wanted not in kinds:
            raise root.error(f"no edge has the vehicle type {wanted!r}. {suggest(wanted, kinds)}")
        kinds = [wanted] if wanted else kinds
        arcs = list(filter(None, (self._arc(edge, kinds) for edge in edges)))
        self._notices += [
            it.format(counted(n, "edge")) for it, n in self._doubts.items() if it and n
        ]
        if any(arc.fleets for arc in arcs):
            self._imported.fleets = [{"name": kind, "count": 1} for kind in kinds]
            self._notices.append(
                f"Some edges are for certain vehicle types, so each is a fleet: {listing(kinds)}. "
                "`layout.vehicle_type` reads one type's edges alone."
            )
        self._notices += ignored(
            "edge", ([*filter(self._concerns_us, it.properties)] for it in edges)
        )
        return arcs

    def _edge(self, item: Item) -> _Edge | None:
        ends = item["startNodeId"], item["endNodeId"]
        source, target = (end.text() for end in ends)
        if all(map(self._is_known, ends)):
            return _Edge(source, target, _properties(item, "Edge"))
        self._imported.faulty_nodes += source, target
        return None

    def _arc(self, edge: _Edge, kinds: list[str]) -> ImportedArc | None:
        """`kinds` are all the vehicle types that are read."""
        doubts, ends = self._doubts, (edge.source, edge.target)
        stated = {kind: entry for entry in edge.properties for kind in _types(entry)}
        own = {kind: stated[kind] for kind in kinds if kind in stated}
        unbarred = {kind: entry for kind, entry in own.items() if not is_closed(entry)}
        if stated and not unbarred:
            why = "closed to loaded and empty vehicles" if own else "of other vehicle types"
            doubts[f"Left out {{}} {why}."] += 1
            return None
        usable = {k: it for k, it in unbarred.items() if all(self._admits(end, k) for end in ends)}
        if unbarred and not usable:
            doubts["Kept {} whose nodes admit none of the edge's vehicle types."] += 1
            usable = unbarred
        doubts["Opened {} without a vehicle type to all."] += not stated
        entries = list(usable.values()) or edge.properties
        limits = {it.first("maxSpeed", "maximumSpeed").number(math.inf, least=0) for it in entries}
        doubts["Took a speed limit of 0 for no limit on {}."] += 0 in limits
        speeds = {limit or math.inf for limit in limits} or {math.inf}
        doubts["Took the lowest of the vehicle types' speeds on {}."] += len(speeds) > 1
        start, end = (complex(self.nodes[it]["x"], self.nodes[it]["y"]) for it in ends)
        ways = [_way(entry, start, end) for entry in entries] or [straight(start, end)]
        way = max(ways, key=lambda it: it.length)
        doubts[way.doubt] += 1
        unlike = any(it.length < 0.99 * way.length for it in ways)
        doubts["Took the longest of the vehicle types' trajectories on {}."] += unlike
        doubts[_SEAM] += way.length <= WIDEST_CABIN and self._changes_only_the_map(*ends)
        fleets = tuple(usable) if 0 < len(usable) < len(kinds) else None
        loads = set(map(loads_of, entries))
        doubts["Opened {} to any load, as the vehicle types' restrictions differ."] += (
            len(loads) > 1
        )
        self._driven.setdefault(ends, []).extend(entries)
        arc = ImportedArc(*ends, round(way.length, 6), min(speeds), fleets, line=way.line)
        return replace(arc, loads=loads.pop()) if len(loads) == 1 else arc

    def _admits(self, node: str, kind: str) -> bool:
        return (allowed := self._allowed[node]) is None or kind in allowed

    def _changes_only_the_map(self, a: str, b: str) -> bool:
        is_level = self.nodes[a].get("level") == self.nodes[b].get("level")
        return is_level and self._maps[a] != self._maps[b]

    def _is_known(self, item: Item) -> bool:
        if (name := item.text()) not in self.nodes:
            hint = "" if self._imported.faults else f" {suggest(name, self.nodes)}"
            self._fault(item, f"unknown node {name!r}.{hint}", name)
        return name in self.nodes

    def _fault(self, item: Item, cause: str, node: str) -> None:
        self._imported.faults.append(str(item.error(cause)))
        self._imported.faulty_nodes.append(node)


def _way(entry: Item, start: complex, end: complex) -> Way:
    if entry["trajectory"]:
        return along(entry["trajectory"], start, end)
    way = straight(start, end)
    stated = entry["physicalLineGuidedProperty"]["length"].number(0, least=0)
    return way._replace(length=stated or way.length)


FORMAT = Format(
    "LIF",
    "a LIF file",
    read,
    options=("vehicle_type", "door_time", "level_time"),
    knows_data=lambda data: bool(data.keys() & {"layouts", "origins", "metaInformation"}),
)
