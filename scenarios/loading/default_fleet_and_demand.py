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
_STATION_KINDS = "station", "depot"

Stops = dict[str, list[str]]  # what orders name, each with its nodes


@dataclass
class Range:
    """The main connected part of what one fleet may drive."""

    fleet: dict[str, Any]
    nodes: list[dict[str, Any]]
    seconds: Any  # of each arc among those nodes, as a sparse matrix


def add_fleet(document: Document, imported: Imported, overrides: Overrides) -> list[Range]:
    fleets = imported.fleets or [{"name": "agv"}]
    ranges = [_range(imported, {**it, "speed": it.get("speed", DEFAULT_SPEED)}) for it in fleets]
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
            sources, targets = _stops(slowest, imported, document.notices)
            vehicles = sum(it.fleet["count"] for it in members)
            rate = f"{float(f'{_rate(slowest, vehicles, sources, targets):.2g}'):g}/h"
            stream = {"name": "move", "from": list(sources), "to": list(targets), "rate": rate}
            if len(groups) > 1:
                stream |= {"name": f"move{len(streams) + 1}", "fleet": slowest.fleet["name"]}
            streams.append(stream | {"invented": True})
            told.append(f"at {rate} {_route_words(sources, targets)}")
    notice = f"There is no demand. Assumed: for 8 h, random transfers {listing(told)}."
    document.data |= {"duration": "8h", "streams": streams, "as_read": {"notices": [notice]}}


def _range(imported: Imported, fleet: dict[str, Any]) -> Range:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    layout, marked = imported.layout, {*imported.pickups, *imported.drops}
    nodes, speed = layout["nodes"], fleet["speed"]
    index = {node["id"]: at for at, node in enumerate(nodes)}
    arcs: list[float] = []  # start, end and seconds, one after another
    for lane in layout["lanes"]:
        if "fleets" not in lane or fleet["name"] in lane["fleets"]:
            a, b = index[lane["from"]], index[lane["to"]]
            length = lane.get("length")
            if length is None:
                first, last = ((nodes[end]["x"], nodes[end]["y"]) for end in (a, b))
                line = first, *lane.get("path", ()), last
                length = sum(map(math.dist, line, line[1:]))
            pace, delay = min(speed, lane.get("speed", speed)), lane.get("delay", 0)
            arcs += a, b, length / pace + delay
            if lane.get("type") != "one-way":
                arcs += b, a, length / min(pace, lane.get("reverse_speed", pace)) + delay
    for lift in layout.get("lifts", ()):
        stops = lift["stops"] if "fleets" not in lift or fleet["name"] in lift["fleets"] else ()
        for a, b in permutations(map(index.__getitem__, stops), 2):
            levels = abs(nodes[a].get("level", 0) - nodes[b].get("level", 0))
            # The empty cabin must come too, and a lift is soon the bottleneck.
            arcs += a, b, 2 * (levels * lift["level_time"] + 2 * lift["door_time"])
    table = np.array(arcs, float).reshape(-1, 3)
    ends, seconds = table[:, :2].astype(np.int32), table[:, 2].clip(1e-9, 1e12)  # 0 would be no arc
    matrix = csr_array((seconds, (ends[:, 0], ends[:, 1])), shape=(len(nodes), len(nodes)))
    _, parts = connected_components(matrix, connection="strong")
    sizes = np.bincount(parts)
    stations = np.bincount(
        parts, [it.get("kind") in _STATION_KINDS or it["id"] in marked for it in nodes]
    )
    main = np.lexsort((sizes, stations, sizes > 1))[-1]
    inside = np.flatnonzero(parts == main)
    return Range(fleet, [nodes[at] for at in inside.tolist()], matrix[inside][:, inside])


def _stops(it: Range, imported: Imported, notices: list[str]) -> tuple[Stops, Stops]:
    """Where orders start, and where they end."""
    usable = {node["id"] for node in it.nodes}
    starts, ends = _end_nodes(it, imported, notices)

    def stations(action: str) -> Stops:
        return {
            station["id"]: [n for n in station.get(action, station["nodes"]) if n in usable]
            for station in imported.layout.get("stations", ())
        }

    sources, targets = _by_station(starts, stations("pick")), _by_station(ends, stations("drop"))
    if len(sources | targets) < 2:  # loads can only move within the one station
        return _by_station(starts, {}), _by_station(ends, {})
    return sources, targets


def _end_nodes(it: Range, imported: Imported, notices: list[str]) -> tuple[list[str], list[str]]:
    nodes, marked = it.nodes, {*imported.pickups, *imported.drops}
    usable = {node["id"] for node in nodes}
    pickups, drops = (
        [it for it in ends if it in usable] for ends in (imported.pickups, imported.drops)
    )
    if pickups and drops and len({*pickups, *drops}) > 1:
        return pickups, drops
    others = [n["id"] for n in nodes if n.get("kind") in _STATION_KINDS and n["id"] not in marked]
    if pickups != drops:  # only one of the two is marked
        missing, end = ("delivery", "end") if pickups else ("pick-up", "start")
        stand_ins = others or _stand_ins(nodes, imported) or [n["id"] for n in nodes]
        notices.append(
            f"The file marks no {missing} place that vehicles can reach and leave, so the assumed "
            f"orders {end} at {listing(stand_ins)}."
        )
        return pickups or stand_ins, drops or stand_ins
    stations = pickups + others
    if len(stations) < 2:
        stations += _stand_ins(nodes, imported)
    if len(stations) < 2:
        stations = _spread([node["id"] for node in nodes], STAND_IN_STATIONS)
    return stations, stations


def _stand_ins(nodes: list[dict[str, Any]], imported: Imported) -> list[str]:
    cabins = {stop for lift in imported.layout.get("lifts", ()) for stop in lift["stops"]}
    plain = [node["id"] for node in nodes if node.get("kind", "junction") == "junction"]
    plain = [name for name in plain if name not in cabins]
    named = {node for _, node in imported.aliases}  # people name the places that matter
    chosen = [name for name in plain if name in named]
    return _spread(chosen if len(chosen) > 1 else plain, STAND_IN_STATIONS)


def _by_station(nodes: list[str], stations: Stops) -> Stops:
    """A station among the `nodes` gets orders as one place, and not a share for each node."""
    wanted = set(nodes)
    whole = {name: own for name, own in stations.items() if own and wanted.issuperset(own)}
    covered = {node for own in whole.values() for node in own}
    stops = {node: [node] for node in nodes if node not in covered} | whole
    return dict(_spread(list(stops.items()), MOST_STATIONS))


def _route_words(sources: Stops, targets: Stops) -> str:
    if sources.keys() == targets.keys():
        return f"among {len(sources)} stations"
    ends = counted(len(sources), "pick-up place"), counted(len(targets), "delivery place")
    return "from {} to {}".format(*ends)


def _spread(items: list[Item], most: int) -> list[Item]:
    size = min(most, len(items))
    return [items[index * len(items) // size] for index in range(size)]


def _rate(it: Range, vehicles: int, sources: Stops, targets: Stops) -> float:
    """Orders an hour. Where few nodes send or receive, those limit it rather than the fleet."""
    drives = _mean_drive(it, sources, targets) + _mean_drive(it, targets, sources)
    nodes = min(sum(map(len, stops.values())) for stops in (sources, targets))
    capacity = min(vehicles / (drives + 2 * HANDLING_SECONDS), nodes / HANDLING_SECONDS)
    return PLANNED_UTILISATION * HOUR * capacity


def _mean_drive(it: Range, sources: Stops, targets: Stops) -> float:
    from scipy.sparse.csgraph import dijkstra

    index = {node["id"]: at for at, node in enumerate(it.nodes)}
    times = []
    for source in _spread(list(sources), STAND_IN_STATIONS):
        row = dijkstra(it.seconds, indices=[index[node] for node in sources[source]], min_only=True)
        others = (nodes for name, nodes in targets.items() if name != source)
        times += [min(row[index[node]] for node in nodes) for nodes in others]
    return math.fsum(times) / len(times)
