"""Adds straight lanes across open floor, where the way round is much longer."""

from __future__ import annotations

import math
from collections.abc import Collection

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

from agvsim.scenarios.readers.drawings.geometry import Segment
from agvsim.scenarios.readers.drawings.lane_sketch import LaneSketch

_DETOUR = 1.45  # a grid's way round a corner, 1.41, is not worth a diagonal
_STATION_DETOUR = 1.25
_NEIGHBOURS = 20


def add_shortcuts(sketch: LaneSketch, stations: Collection[complex] = ()) -> None:
    """Junctions are joined first, since traffic through a station waits while a vehicle loads."""
    graph = sketch.graph
    junctions = [it for it in graph if it not in stations]
    for a, b in _near_pairs(junctions):
        _shorten(sketch, a, b, _DETOUR)
    placed = [it for it in stations if it in graph]
    for a, b in _near_pairs(placed):
        _shorten_route(sketch, a, b, stations)


def _near_pairs(points: list[complex]) -> list[Segment]:
    if len(points) < 2:
        return []
    table = np.array([(it.real, it.imag) for it in points])
    _, nearest = KDTree(table).query(table, min(len(points), _NEIGHBOURS + 1))
    rows = enumerate(np.asarray(nearest).tolist())
    pairs = sorted({(min(a, b), max(a, b)) for a, row in rows for b in row if a != b})
    return sorted(((points[a], points[b]) for a, b in pairs), key=lambda it: abs(it[0] - it[1]))


def _route(sketch: LaneSketch, a: complex, b: complex) -> tuple[float, list[complex]]:
    try:
        length, nodes = nx.bidirectional_dijkstra(sketch.graph, a, b, weight="length")
    except nx.NetworkXNoPath:
        return math.inf, []
    return length, nodes


def _shorten(sketch: LaneSketch, a: complex, b: complex, detour: float) -> None:
    if not sketch.graph.has_edge(a, b) and sketch.is_clear(a, b):
        limit = max(detour * sketch.cost(a, b), abs(a - b) + 2 * sketch.gap)
        if _route(sketch, a, b)[0] > limit:
            _join(sketch, a, b)


def _shorten_route(
    sketch: LaneSketch, start: complex, end: complex, stations: Collection[complex]
) -> None:
    """Cuts the corners of a route between two stations, until it is short enough."""
    for _ in range(3):
        length, nodes = _route(sketch, start, end)
        if length <= _STATION_DETOUR * abs(start - end):
            return
        driven = np.cumsum([0, *np.abs(np.diff(nodes))]).tolist()
        cuts = [
            (saved, nodes[first], nodes[last])
            for last in range(len(nodes))
            for first in range(last - 1)
            if (saved := driven[last] - driven[first] - abs(nodes[last] - nodes[first]))
            > max(0.12 * length, sketch.gap)
        ]
        cuts.sort(key=lambda it: -it[0] * (0.6 if it[1] in stations or it[2] in stations else 1))
        if not any(sketch.is_clear(a, b) and _join(sketch, a, b) for _, a, b in cuts[:40]):
            return


def _join(sketch: LaneSketch, a: complex, b: complex) -> bool:
    """Adds the lane, with a junction wherever it crosses one, unless that crowds the others."""
    crossed = sketch.crossings(a, b)
    stops = [a, *(point for point, _ in crossed), b]
    gaps = [*np.abs(np.diff(stops)), *(abs(at - end) for at, lane in crossed for end in lane)]
    if crossed and min(gaps) < sketch.gap:
        return False
    if not sketch.is_apart(a, b, 4 * sketch.half, (lane for _, lane in crossed)):
        return False
    for point, lane in crossed:
        sketch.split(lane, point)
    sketch.add(*stops)
    return True
