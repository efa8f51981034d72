"""A fleet and a demand for a layout that comes without them."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean
from typing import Any, TypeVar

import networkx as nx

from scenarios.consistency import completed_layout
from scenarios.document import Document
from scenarios.errors import Fault, counted, listing
from scenarios.graph import Graph, layout_graph, main_part
from scenarios.readers.imported import Imported
from scenarios.spec import Layout
from scenarios.units import HOUR
from scenarios.validation import validated

Item = TypeVar("Item")

HANDLING_SECONDS = 20
# Of the fleet's time, if vehicles never met. It leaves room for traffic on a tight layout.
PLANNED_UTILISATION = 0.5
STAND_IN_STATIONS = 8
DEFAULT_VEHICLE = {"name": "agv", "speed": 1.0}


def scenario_around(imported: Imported, path: Path, *, with_demand: bool) -> Document:
    data: dict[str, Any] = {"format": 1, "name": imported.name, "layout": imported.layout}
    document = Document(data, str(path), notices=list(imported.notices))
    try:
        layout = completed_layout(validated(Layout, imported.layout, ("layout",)))
    except Fault as fault:
        raise document.error(fault) from None
    graph = layout_graph(layout)
    marked = {node.id for node in layout.nodes if node.kind in ("station", "depot")}
    part = main_part(nx.strongly_connected_components(graph), marked)
    if len(part) < 2:
        part = main_part(nx.strongly_connected_components(graph), ())
    if len(part) < 2:
        document.refusal = Fault(
            (), "no two nodes are joined both ways, so no vehicle could return. Add a way back."
        )
        return document

    usable = [node for node in layout.nodes if node.id in part]
    stations = [node.id for node in usable if node.id in marked]
    if len(stations) < 2:
        junctions = [node.id for node in usable if node.kind == "junction"]
        stations += _spread(junctions, STAND_IN_STATIONS)
    if len(stations) < 2:
        stations = _spread([node.id for node in usable], STAND_IN_STATIONS)

    fleets = imported.fleets or [{**DEFAULT_VEHICLE, "count": min(4, 1 + len(part) // 10)}]
    data["fleet"] = [_working(fleet, part, document.notices) for fleet in fleets]
    vehicles = sum(fleet["count"] for fleet in fleets)
    assumed = f"{counted(vehicles, 'vehicle')}, {HANDLING_SECONDS} s each to load and unload"
    if with_demand:
        speed = min(fleet["speed"] for fleet in fleets)
        cycle = 2 * (_mean_drive(graph, stations, speed) + HANDLING_SECONDS)
        rate = f"{float(f'{PLANNED_UTILISATION * vehicles * HOUR / cycle:.2g}'):g}/h"
        data["duration"] = "8h"
        data["streams"] = [{"name": "move", "from": stations, "to": list(stations), "rate": rate}]
        assumed += f", and for 8 h random transfers at {rate} among {len(stations)} stations"
    document.notices.append(
        f"The file is only a layout. Assumed: {assumed}. `agvsim import` makes that editable."
    )
    return document


def _working(fleet: dict[str, Any], part: set[str], notices: list[str]) -> dict[str, Any]:
    fleet = {**fleet, "load_time": HANDLING_SECONDS, "unload_time": HANDLING_SECONDS}
    if outside := [node for node in fleet.get("start", ()) if node not in part]:
        notices.append(f"Ignored the start points, since these are cut off: {listing(outside)}.")
        del fleet["start"]
    return fleet


def _spread(items: list[Item], most: int) -> list[Item]:
    size = min(most, len(items))
    return [items[index * len(items) // size] for index in range(size)]


def _mean_drive(graph: Graph, stations: list[str], speed: float) -> float:
    def seconds(_source: str, _target: str, arc: dict[str, Any]) -> float:
        return float(arc["length"] / min(speed, arc["limit"] or speed))

    times = []
    for source in _spread(stations, STAND_IN_STATIONS):
        table = nx.single_source_dijkstra_path_length(graph, source, weight=seconds)
        times += [table[target] for target in stations if target != source]
    return fmean(times)
