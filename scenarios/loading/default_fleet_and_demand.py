"""A fleet and a demand for a layout that comes without them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import permutations
from typing import Any, TypeVar

import numpy as np

from agvsim.scenarios.errors import Fault, counted, listing
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.readers.layouts.imported import Imported
from agvsim.scenarios.text.document import Document
from agvsim.scenarios.units import HOUR

Item = TypeVar("Item")

HANDLING_SECONDS = 20
# Of the fleet's time, if vehicles never met. It leaves room for traffic on a tight layout.
PLANNED_UTILISATION = 0.5
STAND_IN_STATIONS = 8
MOST_STATIONS = 500
DEFAULT_SPEED = 1.0


@dataclass
class Range:
    """The main connected part of what one fleet may drive."""

    fleet: dict[str, Any]
    nodes: list[dict[str, Any]]
    seconds: Any  # of each arc among those nodes, as a sparse matrix


def add_fleet(document: Document, imported: Imported, overrides: Overrides) -> list[Range]:
    fleets = imported.fleets or [{"name": "agv"}]
    ranges = [
        _range(imported.layout, {**it, "speed": it.get("speed", DEFAULT_SPEED)}) for it in fleets
    ]
    if all(len(it.nodes) < 2 for it in ranges):
        raise Fault(
            (), "no two nodes are joined both ways, so no vehicle could return. Add a way back."
        )
    for it in ranges:
        it.fleet.setdefault("count", min(4, 1 + len(it.nodes) // 10))
        it.fleet |= {"load_time": HANDLING_SECONDS, "unload_time": HANDLING_SECONDS}
        _fit(it, document.notices)
    document.data["fleet"] = [it.fleet for it in ranges]
    vehicles = counted(sum(it.fleet["count"] for it in ranges), "vehicle")
    speeds = listing(list(dict.fromkeys(f"{it.fleet['speed']:g}" for it in ranges)))
    changed = overrides.vehicles or any(key.startswith("fleet") for key in overrides.settings)
    assumed = "Assumed, before your changes" if changed else "Assumed"
    document.notices.append(
        f"There is no `fleet`. {assumed}: {vehicles} at {speeds} m/s, {HANDLING_SECONDS} s each to "
        "load and unload. `agvsim import` makes that editable."
    )
    return [it for it in ranges if it.fleet["count"]]


def _fit(it: Range, notices: list[str]) -> None:
    fleet, part = it.fleet, {node["id"] for node in it.nodes}
    if len(part) < 2:
        notices.append(f"The fleet {fleet['name']} has no way back from anywhere, and no vehicles.")
        fleet["count"] = 0
    if outside := [node for node in fleet.get("start", ()) if node not in part]:
        notices.append(f"Ignored the start points, since these are cut off: {listing(outside)}.")
        del fleet["start"]
    if "battery" in fleet and all(node.get("kind") != "charger" for node in it.nodes):
        notices.append(f"Left out the battery of {fleet['name']}, which can reach no charger.")
        del fleet["battery"]


def add_demand(document: Document, imported: Imported, ranges: list[Range]) -> None:
    groups: dict[tuple[str, ...], list[Range]] = {}
    for it in ranges:
        groups.setdefault(tuple(node["id"] for node in it.nodes), []).append(it)
    streams: list[dict[str, Any]] = []
    told = []
    for group in groups.values():
        # Fleets with one range share a stream, unless others must be kept off it.
        for members in [group] if len(groups) == 1 else [[it] for it in group]:
            slowest = min(members, key=lambda it: it.fleet["speed"])
            sources, targets = _stations(slowest.nodes, imported)
            cycle = 2 * (_mean_drive(slowest, sources, targets) + HANDLING_SECONDS)
            vehicles = sum(it.fleet["count"] for it in members)
            rate = f"{float(f'{PLANNED_UTILISATION * vehicles * HOUR / cycle:.2g}'):g}/h"
            stream = {"name": "move", "from": sources, "to": list(targets), "rate": rate}
            if len(groups) > 1:
                stream |= {"name": f"move{len(streams) + 1}", "fleet": slowest.fleet["name"]}
            streams.append(stream)
            told.append(f"at {rate} among {len({*sources, *targets})} stations")
    document.data |= {"duration": "8h", "streams": streams}
    document.notices.append(
        f"There is no demand. Assumed: for 8 h, random transfers {listing(told)}."
    )


def _range(layout: dict[str, Any], fleet: dict[str, Any]) -> Range:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    nodes, speed = layout["nodes"], fleet["speed"]
    index = {node["id"]: at for at, node in enumerate(nodes)}
    arcs: list[float] = []  # start, end and seconds, one after another
    for lane in layout["lanes"]:
        if "fleets" not in lane or fleet["name"] in lane["fleets"]:
            a, b = index[lane["from"]], index[lane["to"]]
            length = lane.get("length")
            if length is None:
                length = math.dist(*((nodes[end]["x"], nodes[end]["y"]) for end in (a, b)))
            time = length / min(speed, lane.get("speed", speed)) + lane.get("delay", 0)
            arcs += (a, b, time) if lane.get("type") == "one-way" else (a, b, time, b, a, time)
    for lift in layout.get("lifts", ()):
        for a, b in permutations(map(index.__getitem__, lift["stops"]), 2):
            levels = abs(nodes[a].get("level", 0) - nodes[b].get("level", 0))
            # The empty cabin must come too, and a lift is soon the bottleneck.
            arcs += a, b, 2 * (levels * lift["level_time"] + 2 * lift["door_time"])
    table = np.array(arcs, float).reshape(-1, 3)
    ends, seconds = table[:, :2].astype(np.int32), table[:, 2].clip(1e-9, 1e12)  # 0 would be no arc
    matrix = csr_array((seconds, (ends[:, 0], ends[:, 1])), shape=(len(nodes), len(nodes)))
    _, parts = connected_components(matrix, connection="strong")
    sizes = np.bincount(parts)
    stations = np.bincount(parts, [node.get("kind") in ("station", "depot") for node in nodes])
    main = np.lexsort((sizes, stations, sizes > 1))[-1]
    inside = np.flatnonzero(parts == main)
    return Range(fleet, [nodes[at] for at in inside.tolist()], matrix[inside][:, inside])


def _stations(nodes: list[dict[str, Any]], imported: Imported) -> tuple[list[str], list[str]]:
    """Where orders start, and where they end."""
    usable = {node["id"] for node in nodes}
    pickups, drops = (
        [it for it in ends if it in usable] for ends in (imported.pickups, imported.drops)
    )
    if pickups and drops and len({*pickups, *drops}) > 1:
        return _spread(pickups, MOST_STATIONS), _spread(drops, MOST_STATIONS)
    stations = [node["id"] for node in nodes if node.get("kind") in ("station", "depot")]
    if len(stations) < 2:
        cabins = {stop for lift in imported.layout.get("lifts", ()) for stop in lift["stops"]}
        plain = [node["id"] for node in nodes if node.get("kind", "junction") == "junction"]
        plain = [name for name in plain if name not in cabins]
        named = {node for _, node in imported.aliases}  # people name the places that matter
        chosen = [name for name in plain if name in named]
        stations += _spread(chosen if len(chosen) > 1 else plain, STAND_IN_STATIONS)
    if len(stations) < 2:
        stations = _spread([node["id"] for node in nodes], STAND_IN_STATIONS)
    return (_spread(stations, MOST_STATIONS),) * 2


def _spread(items: list[Item], most: int) -> list[Item]:
    size = min(most, len(items))
    return [items[index * len(items) // size] for index in range(size)]


def _mean_drive(it: Range, sources: list[str], targets: list[str]) -> float:
    from scipy.sparse.csgraph import dijkstra

    index = {node["id"]: at for at, node in enumerate(it.nodes)}
    starts = _spread(sources, STAND_IN_STATIONS)
    table = dijkstra(it.seconds, indices=[index[name] for name in starts])
    times = [row[index[b]] for a, row in zip(starts, table, strict=True) for b in targets if a != b]
    return math.fsum(times) / len(times)
