"""Joins stations to the lanes, and finds room for parking places beside them."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator

import networkx as nx
import numpy as np
from skimage.graph import MCP_Geometric

from agvsim.scenarios.readers.drawings.centre_lines import straightened
from agvsim.scenarios.readers.drawings.floor import Mask
from agvsim.scenarios.readers.drawings.geometry import Segment, distance, foot
from agvsim.scenarios.readers.drawings.lane_sketch import LaneSketch

_TRIED = 12  # of the nearest lanes


def attach(sketch: LaneSketch, point: complex, drivable: Mask, taken: Collection[complex]) -> None:
    """Makes a node at `point`, which lies on the drivable floor. `taken` nodes stay in place."""
    if point in sketch.graph or _lead_through(sketch, point, taken):
        return
    lanes = list(sketch.graph.edges)
    for spacing in 2 * sketch.half, 0:
        if _branch_off(sketch, [point], lanes, taken, spacing):
            return
    _find_way(sketch, point, lanes, drivable, taken)


def join_parts(sketch: LaneSketch, drivable: Mask) -> None:
    """Open floor parts the lanes round a block in its middle from those along its walls."""
    while len(parts := sorted(nx.connected_components(sketch.graph), key=len)) > 1:
        lanes = [it for it in sketch.graph.edges if it[0] not in parts[0]]
        others = np.array([end for lane in lanes for end in lane])
        start = min(parts[0], key=lambda it: float(np.abs(others - it).min()))
        if not _branch_off(sketch, [start], lanes, (), 0):
            _find_way(sketch, start, lanes, drivable, ())
        if nx.number_connected_components(sketch.graph) == len(parts):
            for lane in sketch.lanes_at(parts[0]):
                sketch.remove(*lane)


def _lead_through(sketch: LaneSketch, point: complex, taken: Collection[complex]) -> bool:
    """A vehicle on a spur this short would block the lane anyway, so the lane bends to it."""
    reach = 2 * sketch.half
    near = [it for it in sketch.lanes_near(point, point, reach) if distance(point, it) < reach]
    near.sort(key=lambda it: distance(point, it))
    nodes = [it for lane in near for it in lane if abs(it - point) < sketch.gap and it not in taken]
    nodes.sort(key=lambda it: abs(it - point))
    options = [(sketch.lanes_at([it]), list(sketch.graph[it])) for it in nodes]
    for old, ends in options + [([lane], list(lane)) for lane in near]:
        crossed = {lane for end in ends for _, lane in sketch.crossings(point, end)}
        if crossed <= set(old) and all(sketch.is_clear(point, end) for end in ends):
            for lane in old:
                sketch.remove(*lane)
            for end in ends:
                sketch.add(point, end)
            return True
    return False


def _branch_off(
    sketch: LaneSketch,
    way: list[complex],
    lanes: list[Segment],
    taken: Collection[complex],
    spacing: float,
) -> bool:
    """Adds `way`, and a straight lane from its end to one of `lanes`, if there is one."""
    point = way[-1]
    nearest = sorted(lanes, key=lambda it: distance(point, it))[:_TRIED]
    roots = [(root, lane) for lane in nearest for root in _roots(sketch, point, lane)]

    def awkwardness(root: complex, lane: Segment) -> float:
        is_crowded = 0 < min(abs(root - end) for end in lane) < sketch.gap
        return abs(root - point) + sketch.gap * (is_crowded + 3 * (root in taken))

    for root, lane in sorted(roots, key=lambda it: awkwardness(*it)):
        joined = [it for it in (lane, lane[::-1]) if root not in lane]
        if not sketch.is_clear(point, root):
            continue
        if any(it not in joined for _, it in sketch.crossings(point, root)):
            continue
        if not spacing or sketch.is_apart(point, root, spacing, joined):
            sketch.split(lane, root)
            sketch.add(*way, root)
            return True
    return False


def _roots(sketch: LaneSketch, point: complex, lane: Segment) -> Iterator[complex]:
    nearest = foot(point, lane)
    if min(abs(nearest - end) for end in lane) > sketch.floor.cell:
        yield nearest
    yield from (end for end in lane if abs(end - nearest) < sketch.gap)


def _find_way(
    sketch: LaneSketch,
    point: complex,
    lanes: list[Segment],
    drivable: Mask,
    taken: Collection[complex],
) -> None:
    """Adds a way with bends, for a point from which no lane is in sight."""
    floor = sketch.floor
    start = floor.nearest(point, drivable, 2 * floor.cell)
    if start is None:
        return
    shares = [np.linspace(a, b, math.ceil(abs(a - b) / floor.cell) + 1) for a, b in lanes]
    at = (np.concatenate(shares) - floor.corner) / floor.cell
    goals = np.array([at.imag, at.real], int).T
    reach = round(5 / floor.cell)
    while reach < 3 * max(drivable.shape):  # a search of the whole floor is slow, and seldom needed
        low = np.maximum(np.array(start) - reach, 0)
        window = slice(low[0], start[0] + reach), slice(low[1], start[1] + reach)
        room = floor.room[window] / sketch.half
        costs = np.where(drivable[window], 1 + np.maximum(2 - room, 0), -1.0)
        near = (goals - low)[((goals >= low) & (goals - low < costs.shape)).all(axis=1)]
        search = MCP_Geometric(costs)
        totals = search.find_costs([start - low])[0][near[:, 0], near[:, 1]]
        if np.isfinite(totals).any():
            cells = [(r + low[0], c + low[1]) for r, c in search.traceback(near[totals.argmin()])]
            way = straightened(sketch, cells)
            if len(way) > 1 and sketch.is_clear(point, way[1]):
                del way[0]
            way = _fewer_bends(sketch, [point, *way])
            for size in range(2, len(way) + 1):
                if _branch_off(sketch, way[:size], lanes, taken, 0):
                    return
        reach *= 3


def _fewer_bends(sketch: LaneSketch, way: list[complex]) -> list[complex]:
    kept = [0]
    while (last := kept[-1]) < len(way) - 1:
        in_sight = (it for it in range(last + 2, len(way)) if sketch.is_clear(way[last], way[it]))
        kept.append(max(in_sight, default=last + 1))
    return [way[it] for it in kept]


def add_parking(sketch: LaneSketch, count: int, stations: Collection[complex]) -> list[complex]:
    """Up to `count` dead ends at right angles to a lane: near the stations, and by a wall."""
    depth = max(2.0, 3 * sketch.half + 1)
    sites = [it for lane in sketch.graph.edges for it in _sites(sketch, lane, depth)]
    sites = [it for it in sites if it[0] not in stations]
    if not sites:
        return []
    wanted = list(stations) or list(sketch.graph)[:: max(1, len(sketch.graph) // max(1, count))]
    ends = np.array([end for _, end in sites])
    room = np.array([sketch.floor.room_along(end, end)[0] for _, end in sites])
    places: list[complex] = []
    untried = np.ones(len(sites), bool)
    while len(places) < count and untried.any():
        near = wanted[len(places) % len(wanted)]
        best = int(np.where(untried, np.abs(ends - near) + 2 * room, np.inf).argmin())
        untried[best] = False
        root, end = sites[best]
        lane = min(sketch.lanes_near(root, root, 0.01), key=lambda it: distance(root, it))
        root = next((it for it in lane if abs(it - root) < 1e-6), root)
        if root not in lane and min(abs(root - it) for it in lane) < sketch.gap - 1e-6:
            continue
        others = sketch.lanes_near(end, end, depth)
        is_off_lanes = all(distance(end, it) > 3 * sketch.half for it in others)
        joined = [] if root in lane else [lane, lane[::-1]]
        if is_off_lanes and sketch.is_apart(root, end, 2 * sketch.half, joined):
            sketch.split(lane, root)
            sketch.add(root, end)
            places.append(end)
    return places


def _sites(sketch: LaneSketch, lane: Segment, depth: float) -> Iterator[Segment]:
    start, end = lane
    steps = int(abs(end - start) / sketch.gap) or 1
    ahead = (end - start) / abs(end - start)
    for root in (start, *(start + (end - start) * it / steps for it in range(1, steps)), end):
        for side in 1j, -1j:
            if sketch.is_clear(root, place := root + side * ahead * depth):
                yield root, place
