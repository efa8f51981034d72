"""Where a lane lies on the floor, and what room a node has."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import accumulate

from agvsim.scenarios.format.spec import Lane, Layout, Node

Point = tuple[float, float]


def node_points(layout: Layout) -> dict[str, Point]:
    return {node.id: (node.x, node.y) for node in layout.nodes}


def lane_points(lane: Lane, nodes: Mapping[str, Point]) -> tuple[Point, ...]:
    """From its `from` through its `path` to its `to`."""
    return nodes[lane.source], *(lane.path or ()), nodes[lane.target]


class Line:
    """A line through some points. A place on it is a share of its length, from 0 to 1.

    Shares, not metres, since a lane's `length` need not be the length at which it is drawn.
    """

    def __init__(self, points: Iterable[Point]) -> None:
        self.points: list[Point] = []
        for point in points:
            if not self.points or point != self.points[-1]:
                self.points.append(point)
        self._marks = [0.0, *accumulate(map(math.dist, self.points, self.points[1:]))]
        self.length = self._marks[-1]

    def point_at(self, share: float) -> Point:
        if not self.length:
            return self.points[0]
        leg = self._leg(share)
        (x, y), (end_x, end_y) = self.points[leg : leg + 2]
        start, end = self._marks[leg : leg + 2]
        part = (share * self.length - start) / (end - start) if end > start else 0.0
        return x + part * (end_x - x), y + part * (end_y - y)

    def heading_at(self, share: float) -> float | None:
        """Radians, anticlockwise from the x axis. None if the line is only a point."""
        if not self.length:
            return None
        leg = self._leg(share)
        (x, y), (end_x, end_y) = self.points[leg : leg + 2]
        return math.atan2(end_y - y, end_x - x)

    def between(self, start: float, end: float) -> list[Point]:
        """The part from one share to a later one."""
        first = bisect_right(self._marks, start * self.length)
        last = bisect_left(self._marks, end * self.length)
        return [self.point_at(start), *self.points[first:last], self.point_at(end)]

    def _leg(self, share: float) -> int:
        return min(max(1, bisect_left(self._marks, share * self.length)), len(self._marks) - 1) - 1


def holds_whole(node: Node) -> bool:
    """Whether a vehicle on it is clear of the lanes, however long it is."""
    return node.kind in ("parking", "charger") or node.capacity > 1


def two_sided(layout: Layout) -> dict[str, tuple[str, str]]:
    """The junctions that only cut a passing corridor in two, each with its two neighbours."""
    beside: dict[str, list[str]] = defaultdict(list)
    for lane in layout.lanes:
        if lane.type == "passing":
            beside[lane.source].append(lane.target)
            beside[lane.target].append(lane.source)
    if not beside:
        return {}
    others = {end for it in layout.lanes if it.type != "passing" for end in (it.source, it.target)}
    others.update(stop for lift in layout.lifts for stop in lift.stops)
    return {
        node.id: (beside[node.id][0], beside[node.id][1])
        for node in layout.nodes
        if node.kind == "junction" and len(beside[node.id]) == 2 and node.id not in others
    }
