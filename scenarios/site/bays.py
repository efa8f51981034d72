"""Draws parking bays beside nodes, clear of other lanes and nodes."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import count, pairwise
from typing import Any

import numpy as np

from agvsim.scenarios.format.spec import Lane, Node, Spec
from agvsim.scenarios.site.clearance import ASSUMED_WIDTH
from agvsim.scenarios.site.geometry import Point, lane_points, node_points

SHORTEST_BAY = 2.0
DIRECTIONS = 48
DRAWN_SHARES = 1.0, 0.7, 0.5, 0.35, 0.25

Piece = tuple[Point, Point]  # a straight part of a lane. A node is one without a length.
_HOST = 0.0, 0.0


def with_bays(
    spec: Spec, wanted: Iterable[tuple[str, float]], room_for: int = 1
) -> tuple[Spec, list[str]]:
    """The spec with a bay for each host and vehicle length, and the bays' ids.

    Each lies at the end of a short lane from its host. A bay for one vehicle is a parking place.
    A bay for several is only for turning.
    """
    layout, wanted = spec.layout, list(wanted)
    if not wanted:
        return spec, []
    nodes = {node.id: node for node in layout.nodes}
    names = (name for number in count(1) if (name := f"bay-{number}") not in nodes)
    room = max(fleet.width or min(ASSUMED_WIDTH, fleet.length) for fleet in spec.fleet)
    floor, bays, lanes = _Floor(spec, len(wanted)), [], []
    for (host, vehicle_length), name in zip(wanted, names, strict=False):
        length, centre = max(SHORTEST_BAY, round(1.5 * vehicle_length, 3)), nodes[host]
        dx, dy = _free_spot(floor.around(centre, length + room), length, room)
        x, y = round(centre.x + dx, 3), round(centre.y + dy, 3)
        floor.add(centre, (x, y))
        bay = Node(id=name, x=x, y=y, level=centre.level, kind="parking", added=True)
        lane = Lane.model_validate({"from": host, "to": name, "length": length})
        if room_for > 1:
            bay = bay.model_copy(update={"kind": "junction", "capacity": room_for})
            lane = lane.model_copy(update={"type": "passing"})
        bays.append(bay)
        lanes.append(lane)
    grown = layout.model_copy(
        update={"nodes": (*layout.nodes, *bays), "lanes": (*layout.lanes, *lanes)}
    )
    return spec.model_copy(update={"layout": grown}), [bay.id for bay in bays]


class _Floor:
    """The pieces of all lanes and nodes, with space for those of `bays` more."""

    def __init__(self, spec: Spec, bays: int) -> None:
        import shapely  # it takes a while to import

        layout, points = spec.layout, node_points(spec.layout)
        levels = {node.id: node.level for node in layout.nodes}
        rows = [(node.x, node.y, node.x, node.y, node.level, node.level) for node in layout.nodes]
        rows += (
            (*a, *b, levels[lane.source], levels[lane.target])
            for lane in layout.lanes
            for a, b in pairwise(lane_points(lane, points))
        )
        self._pieces = np.array(rows, float)
        self._tree = shapely.STRtree(shapely.linestrings(self._pieces[:, :4].reshape(-1, 2, 2)))
        self._box = shapely.box
        self._added, self._count = np.empty((bays, 6)), 0

    def add(self, host: Node, spot: Point) -> None:
        self._added[self._count] = host.x, host.y, *spot, host.level, host.level
        self._count += 1

    def around(self, host: Node, reach: float) -> tuple[Piece, ...]:
        """Those that may be within `reach`, as seen from the host."""
        box = self._box(host.x - reach, host.y - reach, host.x + reach, host.y + reach)
        added = self._added[: self._count]
        spans = abs(added[:, :2] - added[:, 2:4]) + reach
        is_near = (abs(added[:, :2] - (host.x, host.y)) < spans).all(axis=1)
        near = np.concatenate((self._pieces[self._tree.query(box)], added[is_near]))
        near = near[(near[:, 4:] == host.level).any(axis=1), :4] - 2 * (host.x, host.y)
        return tuple(sorted(((ax, ay), (bx, by)) for ax, ay, bx, by in near.round(6).tolist()))


@lru_cache(1024)  # on a grid, most hosts look alike
def _free_spot(pieces: tuple[Piece, ...], length: float, room: float) -> Point:
    """From the host, the first spot to which a lane has room, or else the one with the most.

    Only the drawing is shortened where it is tight. The drive stays as long.
    """
    import shapely

    neighbours = [b if a == _HOST else a for a, b in pieces if a != b and _HOST in (a, b)]
    first = _widest_gap([math.atan2(y, x) for x, y in neighbours])
    turns = sorted(range(1 - DIRECTIONS // 2, DIRECTIONS // 2 + 1), key=abs)
    angles = first + np.array(turns) * math.tau / DIRECTIONS
    ways = np.column_stack((np.cos(angles), np.sin(angles)))
    spots = np.concatenate([share * length * ways for share in DRAWN_SHARES])
    lanes = shapely.linestrings(np.stack((np.zeros_like(spots), spots), axis=1))

    def space_around(shapes: Any, others: list[Piece]) -> Any:
        obstacles = shapely.multilinestrings(others) if others else None
        return np.fmin(shapely.distance(shapes, obstacles), room)  # with none, it is NaN

    beside = space_around(lanes, [it for it in pieces if _HOST not in it])
    at_end = space_around(shapely.points(spots), list(pieces))
    x, y = spots[np.where(beside > 1e-3, beside + at_end, 0.0).round(3).argmax()].tolist()
    return x, y


def _widest_gap(angles: list[float]) -> float:
    """The direction that is farthest from all of `angles`."""
    around = sorted(angles) or [0.0]
    low, high = max(pairwise([*around, around[0] + math.tau]), key=lambda gap: gap[1] - gap[0])
    return (low + high) / 2
