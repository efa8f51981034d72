"""Finds lanes on a picture of a floor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.format.floor_plan import picture_in
from agvsim.scenarios.readers.drawings.background import picture_of
from agvsim.scenarios.readers.drawings.floor import Floor
from agvsim.scenarios.readers.drawings.pictures import on_white


@dataclass(frozen=True)
class FoundLanes:
    """A layout's `nodes` and `lanes` as plain scenario data, and what the user should know."""

    nodes: list[dict[str, Any]]
    lanes: list[dict[str, Any]]
    notices: list[str]


def lanes_on_picture(
    image: str,
    *,
    x: float,
    y: float,
    width: float,
    vehicle_width: float,
    clearance: float,
    inside: tuple[float, float] | None = None,
    stations: Sequence[Mapping[str, Any]] = (),
) -> FoundLanes:
    """A square grid of lanes on the free floor. `stations` are nodes: id, x, y and any more."""
    try:
        picture = on_white(picture_of(picture_in(image)[0], "The floor plan")[0])
    except ValueError as error:
        raise InputError(f"The floor plan: {error}") from None
    if min(width, vehicle_width) <= 0 or clearance < 0:
        raise InputError(
            "Give a scale and a vehicle's width above 0, and a clearance of 0 or more."
        )
    ink = np.asarray(picture.convert("L"))[::-1] < 200
    floor = Floor.around(ink, complex(x, y), width / picture.width)
    half = vehicle_width / 2 + clearance
    step = max(1, round(max(2.5, 5 * half) / floor.cell))
    graph: nx.Graph[complex] = nx.Graph()
    for row in range(0, ink.shape[0], step):
        for column in range(0, ink.shape[1], step):
            here = floor.point(row, column)
            for there in floor.point(row + step, column), floor.point(row, column + step):
                if floor.room_along(here, there).min() >= half:
                    graph.add_edge(here, there)
    if not graph:
        raise InputError("No floor is wide enough for the vehicle. Check the scale.")
    places = {complex(it["x"], it["y"]): {"kind": "station", **it} for it in stations}
    seed = complex(*inside) if inside else next(iter(places), None)
    parts = list(nx.connected_components(graph))
    part = max(parts, key=lambda it: len(it) if seed is None else -min(abs(p - seed) for p in it))
    graph, notices = graph.subgraph(part).copy(), []
    for point, place in places.items():
        near = sorted(part, key=lambda it: abs(it - point))[:8]
        if ways := [it for it in near if floor.room_along(point, it).min() >= half]:
            graph.add_edge(point, ways[0])
        else:
            graph.add_node(point)
            notices.append(f"Found no way to {place['id']}.")
    nodes = {
        it: places.get(it) or {"id": f"j{n}", "x": round(it.real, 3), "y": round(it.imag, 3)}
        for n, it in enumerate(graph, 1)
    }
    lanes = [
        {"from": nodes[a]["id"], "to": nodes[b]["id"]}
        | {"type": "passing" if floor.room_along(a, b).min() >= 2 * half else "single"}
        for a, b in graph.edges
    ]
    return FoundLanes(list(nodes.values()), lanes, notices)
