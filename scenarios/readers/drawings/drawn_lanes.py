"""The route lines of a drawing as nodes and lanes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
import shapely

from agvsim.scenarios.errors import InputError, counted, listing
from agvsim.scenarios.readers.drawings.found import (
    Data,
    FoundLanes,
    checked_places,
    free_names,
    in_words,
    point_of,
    position,
)
from agvsim.scenarios.readers.drawings.route_lines import (
    JOIN_WITHIN,
    Line,
    Piece,
    length_of,
    pieces_of,
    shape_of,
)
from agvsim.scenarios.readers.layouts.imported import PATH_ERROR

_ON_THE_LINE = 0.5  # metres. A station this near to a line, or to its end, is meant to be there.
_NEAR_MISS = 0.5  # metres between a dead end and another line


def lanes_as_drawn(
    lines: list[Line], name: str, two_way: str, stations: Sequence[Mapping[str, Any]] = ()
) -> FoundLanes:
    """`lines` are in metres. A station off the lines gets a straight lane to the nearest."""
    places = checked_places(stations, name)
    pieces = pieces_of(lines)
    if not pieces:
        cause = f"no route line is over {JOIN_WITHIN * 100:g} cm long. Check the unit."
        raise InputError(f"{name}: {cause}")
    notices = _gaps(pieces)
    nodes: dict[complex, Data] = {}
    if places:
        nodes, spurs = _attached(places, pieces, name, notices)
        pieces = pieces_of([*map(np.array, pieces), *spurs], list(nodes))
    names = free_names("j", {it["id"] for it in places})
    ends = {end for piece in pieces for end in (piece[0], piece[-1])} - nodes.keys()
    for point in sorted(ends, key=lambda it: (it.real, it.imag)):
        nodes[point] = {"id": next(names)} | position(point)
    lanes = [
        {"from": nodes[it[0]]["id"], "to": nodes[it[-1]]["id"], "type": two_way} | _path(it)
        for it in pieces
    ]
    summary = (
        f"Made {counted(len(lanes), f'{two_way} lane')} of the route lines, "
        f"{sum(map(length_of, pieces)):,.1f} m in all, which vehicles drive both ways."
    )
    return FoundLanes(list(nodes.values()), lanes, [summary, *notices])


def _path(piece: Piece) -> Data:
    points = shapely.get_coordinates(shapely.simplify(shape_of(piece), PATH_ERROR))[1:-1]
    return {"path": points.round(3).tolist()} if len(points) else {}


def _attached(
    places: list[Data], pieces: list[Piece], name: str, notices: list[str]
) -> tuple[dict[complex, Data], list[Line]]:
    """The places by where they stand, and the lines that lead to those beside the routes."""
    tree = shapely.STRtree([shape_of(it) for it in pieces])
    nodes, spurs, led = dict[complex, Data](), [], []
    for place in places:
        point, spot = point_of(place), shapely.Point(place["x"], place["y"])
        nearest = tree.nearest(spot)
        root = complex(*shapely.shortest_line(tree.geometries[nearest], spot).coords[0])
        end = min(pieces[nearest][0], pieces[nearest][-1], key=lambda it: abs(it - root))
        root = end if abs(end - root) < _ON_THE_LINE else root
        if spot.distance(tree.geometries[nearest]) < _ON_THE_LINE:
            point = root
        else:
            spurs.append(np.array([root, point]))
            led.append(f"{place['id']} ({abs(root - point):.1f} m)")
        if twin := next((it for at, it in nodes.items() if abs(at - point) < 0.2), None):
            cause = f"{twin['id']} and {place['id']} are on one spot of the route. Move one."
            raise InputError(f"{name}: {cause}")
        nodes[point] = place | position(point)
    if led:
        notices.append(f"Led a straight lane to {listing(led)}. Check that nothing is in its way.")
    return nodes, spurs


def _gaps(pieces: list[Piece]) -> list[str]:
    """A line that stops just short of another makes a detour that nobody would notice."""
    graph = nx.Graph((it[0], it[-1]) for it in pieces)
    tree, misses = shapely.STRtree([shape_of(it) for it in pieces]), list[complex]()
    for end in (node for node, degree in graph.degree if degree == 1):
        around = nx.single_source_shortest_path_length(graph, end, 1).keys()
        near = tree.query(shapely.Point(end.real, end.imag), "dwithin", _NEAR_MISS)
        is_miss = any(not around & {pieces[it][0], pieces[it][-1]} for it in near)
        if is_miss and all(abs(end - it) > _NEAR_MISS for it in misses):
            misses.append(end)
    notices = []
    if misses:
        notices.append(
            f"Lines nearly meet at {listing([in_words(it) for it in misses])}, but are over "
            f"{JOIN_WITHIN * 100:g} cm apart, and were not joined. Extend them if they should be."
        )
    if len(parts := sorted(nx.connected_components(graph), key=len)) > 1:
        spots = [in_words(min(it, key=lambda at: (at.real, at.imag))) for it in parts[:-1]]
        notices.append(
            f"The route lines fall into {len(parts)} parts. The smaller are at {listing(spots)}."
        )
    return notices
