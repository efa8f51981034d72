"""Open-RMF buildings from the traffic editor, and the nav graphs that are generated from them."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from agvsim.scenarios.errors import InputError, counted, listing
from agvsim.scenarios.readers.layouts.imported import (
    DOOR_SECONDS,
    Format,
    Imported,
    ImportedArc,
    LayoutSource,
    check_size,
    lanes_from,
)
from agvsim.scenarios.readers.layouts.located_value import Item
from agvsim.scenarios.readers.layouts.places import Places
from agvsim.scenarios.readers.layouts.rmf_fleet import fleet_from
from agvsim.scenarios.readers.layouts.rmf_lifts import Shafts
from agvsim.scenarios.readers.layouts.rmf_scale import (
    ToMetres,
    parameter,
    point,
    to_metres,
    vertex_at,
)
from agvsim.scenarios.readers.layouts.rmf_vertex import Vertex
from agvsim.scenarios.readers.layouts.roles import Role
from agvsim.scenarios.text.document import parse_text
from agvsim.scenarios.text.files import decode

# Parameters of vertices and lanes that could change a result, in a building or a nav graph.
_UNSIMULATED = {
    "the orientation": ("orientation", "orientation_constraint"),
    "docking manoeuvres (give the node a `dock_time`)": ("dock_name", "undock_name"),
    "the ban on waiting at passthrough points": ("is_passthrough_point",),
    "mock lift rides": ("demo_mock_lift_name", "demo_mock_floor_name"),
}


def read(source: LayoutSource, data: Any) -> Imported:
    root = Item(data, source.path)
    building = _Building(root, source)
    name = root.first("name", "building_name").text("")
    if name in ("", "building"):  # the traffic editor's default
        name = source.path.name.partition(".")[0]
    imported = Imported(name, {}, notices=building.notices)
    vertices, numbers = building.vertices.values(), building.numbers
    nodes = {vertex.id: vertex.node(numbers[vertex.level]) for vertex in vertices}
    lanes = lanes_from(building.arcs(), source.options.two_way, building.notices)
    parts = {"lifts": building.lifts(source.options.level_time), "zones": building.zones()}
    imported.layout = {"nodes": list(nodes.values()), "lanes": lanes}
    imported.layout |= {key: part for key, part in parts.items() if part}
    if len(numbers) > 1:
        imported.layout["level_names"] = {number: name for name, number in numbers.items()}
    _places(vertices, nodes).write(imported)
    imported.aliases += [(vertex.name, vertex.id) for vertex in vertices if vertex.name]
    building.note_unsimulated()
    if path := source.companions.get("fleet_config"):
        config = Item(parse_text(decode(source.files.read(path), path), path), path)
        imported.fleets = [fleet_from(config, nodes, imported.notices)]
    elif robots := [vertex for vertex in vertices if vertex.text("spawn_robot_name")]:
        imported.fleets = [{"name": "agv", "count": len(robots), "start": [it.id for it in robots]}]
        if len(types := sorted({it.text("spawn_robot_type") for it in robots} - {""})) > 1:
            imported.notices.append(f"Took robots of several types as one fleet: {listing(types)}.")
    return imported


def _places(vertices: Iterable[Vertex], nodes: dict[str, dict[str, Any]]) -> Places:
    places = Places(nodes)
    for vertex in vertices:
        for key, role in ("is_charger", Role.CHARGE), ("is_parking_spot", Role.PARK):
            places.mark(vertex.id, role if parameter(vertex.params, key).flag() else Role.NONE)
        for key, role in ("pickup_dispenser", Role.PICK), ("dropoff_ingestor", Role.DROP):
            if workcell := vertex.text(key):
                places.add_access(workcell, vertex.id, role)
    return places


class _Building:
    def __init__(self, root: Item, source: LayoutSource) -> None:
        self.notices: list[str] = []
        self._root, self._levels = root, root["levels"].entries()
        stated = source.options.door_time
        self._door_time = DOOR_SECONDS if stated is None else stated
        # A building's vertex is [x, y, z, name, params], and a nav graph's [x, y, params].
        firsts = (level["vertices"][0] for level in self._levels.values() if level["vertices"])
        self._is_nav = any(isinstance(vertex[2].value, dict) for vertex in firsts)
        self._lanes = self._chosen_lanes(source.options.graph)
        check_size(source.path, 0, sum(map(len, self._lanes.values())))
        self._metres = {name: self._scale(name) for name in self._lanes}
        by_height = sorted(self._levels, key=self._height_order)
        self.numbers = {name: number for number, name in enumerate(by_height)}
        self.vertices = self._used_vertices()
        if len(self._levels) > 1:
            numbered = [f"{name} is {self.numbers[name]}" for name in by_height]
            self.notices.append(f"Numbered the levels: {listing(numbered, most=12)}.")

    def _scale(self, level: str) -> ToMetres:
        return complex if self._is_nav else to_metres(self._root, level, self.notices)

    def _height_order(self, name: str) -> tuple[float, int]:
        figure = re.search(r"\d{1,4}", name)
        below = -1 if re.match(r"(?i)b|-", name) else 1
        return self._levels[name]["elevation"].number(0), below * int(figure[0]) if figure else 0

    def _chosen_lanes(self, wanted: int | None) -> dict[str, list[Item]]:
        graphs: defaultdict[int, dict[str, list[Item]]] = defaultdict(dict)
        for name, level in self._levels.items():
            for lane in level["lanes"]:
                graph = (wanted or 0) if self._is_nav else parameter(lane[2], "graph_idx").whole(0)
                graphs[graph].setdefault(name, []).append(lane)
        if not graphs:
            raise self._root.error("has no lanes. Draw some in the traffic editor.")
        chosen = wanted or 0
        others = [
            f"{graph} ({counted(sum(map(len, graphs[graph].values())), 'lane')})"
            for graph in sorted(graphs.keys() - {chosen})
        ]
        if chosen not in graphs:
            raise InputError(
                f"{self._root.source}: graph {chosen} has no lanes. The file has {listing(others)}."
                f" Name one, as in --set layout.graph={min(graphs)}."
            )
        if others:
            self.notices.append(
                f"Read graph {chosen}. `layout.graph` picks another: {listing(others, most=10)}."
            )
        return graphs[chosen]

    def _used_vertices(self) -> dict[tuple[str, int], Vertex]:
        vertices = {}
        for level, lanes in self._lanes.items():
            ends = {lane[end].whole(): lane[end] for lane in lanes for end in (0, 1)}
            for index in sorted(ends):
                item = vertex_at(self._levels[level], ends[index])
                params = item[2] if self._is_nav else item[4]
                name = (params["name"] if self._is_nav else item[3]).text("")
                at = self._metres[level](point(item))
                vertices[level, index] = Vertex(level, index, name, at, params)
        uses = Counter(vertex.name for vertex in vertices.values())
        for vertex in vertices.values():
            vertex.id = vertex.name
            if not vertex.name or uses[vertex.name] > 1:
                vertex.id = f"{vertex.level}_{vertex.index}"
                while vertex.id in uses:
                    vertex.id += "_"
        if shared := [name for name, count in uses.items() if name and count > 1]:
            self.notices.append(
                f"Named by level and index, as they share names: {listing(shared)}."
            )
        return vertices

    def _ends(self, level: str, lane: Item) -> tuple[Vertex, Vertex]:
        return self.vertices[level, lane[0].whole()], self.vertices[level, lane[1].whole()]

    def arcs(self) -> list[ImportedArc]:
        arcs, with_door = [], set()
        for level, lanes in self._lanes.items():
            item, metres = self._levels[level], self._metres[level]
            doors = [
                (metres(point(vertex_at(item, door[0]))), metres(point(vertex_at(item, door[1]))))
                for door in (() if self._is_nav else item["doors"])
            ]
            for lane in lanes:
                (a, b), params = self._ends(level, lane), lane[2]
                passed = sum(_cross(a.at, b.at, *door) for door in doors) or bool(
                    params["door_name"]
                )
                speed = parameter(params, "speed_limit").number(0, least=0) or math.inf
                terms = round(abs(a.at - b.at), 6), speed, None, passed * self._door_time
                arcs.append(ImportedArc(a.id, b.id, *terms))
                if parameter(params, "bidirectional").flag() or params["is_bidirectional"].flag():
                    arcs.append(ImportedArc(b.id, a.id, *terms))
                if passed:
                    with_door.add(frozenset((a.id, b.id)))
        if with_door:
            self.notices.append(
                f"Doors delay {counted(len(with_door), 'lane')} by {self._door_time:g} s each; "
                "`layout.door_time` changes that."
            )
        return arcs

    def note_unsimulated(self) -> None:
        elements = {
            "lane": [lane[2] for lanes in self._lanes.values() for lane in lanes],
            "waypoint": [vertex.params for vertex in self.vertices.values()],
        }
        parts = []
        for what, keys in _UNSIMULATED.items():
            for noun, all_params in elements.items():
                if number := sum(
                    any(parameter(it, key).value for key in keys) for it in all_params
                ):
                    parts.append(f"{what} on {counted(number, noun)}")
        if self._root["zones"]:
            parts.append("the building's zones")
        if parts:
            self.notices.append(f"Not simulated: {'; '.join(parts)}.")

    def lifts(self, level_time: float | None) -> list[dict[str, Any]]:
        shafts = Shafts(self._root, list(self.vertices.values()), self.numbers, self.notices)
        return shafts.lifts(self._door_time, level_time)

    def zones(self) -> list[dict[str, Any]]:
        zones: defaultdict[str, dict[str, list[Any]]] = defaultdict(dict)
        for vertex in self.vertices.values():
            if group := vertex.text("mutex"):
                zones[group].setdefault("nodes", []).append(vertex.id)
        seen = set()
        for level, lanes in self._lanes.items():
            for lane in lanes:
                ends = [vertex.id for vertex in self._ends(level, lane)]
                group = parameter(lane[2], "mutex").text("")
                if group and ends[0] != ends[1] and (group, *sorted(ends)) not in seen:
                    seen.add((group, *sorted(ends)))
                    zones[group].setdefault("lanes", []).append(ends)
        if zones:
            self.notices.append(f"Mutex groups hold one vehicle each: {listing(list(zones))}.")
        return [{"id": name, **members, "capacity": 1} for name, members in zones.items()]


def _cross(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether the segments from a to b and from c to d meet."""

    def area(first: complex, second: complex) -> float:
        return (first.conjugate() * second).imag

    if abs(span := area(b - a, d - c)) < 1e-9:
        return False
    return 0 <= area(c - a, d - c) / span <= 1 and 0 <= area(c - a, b - a) / span <= 1


FORMAT = Format(
    "Open-RMF",
    "an Open-RMF map",
    read,
    options=("graph", "fleet_config", "door_time", "level_time"),
    knows_data=lambda data: "levels" in data and "rmf_fleet" not in data,
)
