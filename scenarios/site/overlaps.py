"""The geometry behind `clearance`: which straight pieces of wide lanes overlap, and how far."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from agvsim.scenarios.format.spec import Layout
from agvsim.scenarios.site.geometry import lane_points, node_points

PLAY = 0.001  # metres. Bodies that only just touch have room.
# Two lanes that leave one node at a wider angle are apart within two widths of it.
NARROW_FORK = math.radians(30)
_PAIRS_AT_ONCE = 200_000


class Overlap(NamedTuple):
    """Two straight pieces of different lanes that overlap, in metres from each lane's `from`."""

    lane: int
    other: int
    start: float
    end: float
    other_start: float
    other_end: float
    crosses: bool  # their middle lines do
    touches: bool  # their middle lines have a point in common
    parallel: bool


class Pieces:
    """The straight pieces of all lanes on which something with a width drives, as arrays."""

    def __init__(self, layout: Layout, widths: Sequence[float]) -> None:
        points = node_points(layout)
        numbers = {name: number for number, name in enumerate(points)}
        levels = {node.id: node.level for node in layout.nodes}
        rows: list[float] = []
        for number, lane in enumerate(layout.lanes):
            level = levels[lane.source]
            if widths[number] <= 2 * PLAY or not lane.length or level != levels[lane.target]:
                continue
            facts = number, numbers[lane.source], numbers[lane.target], level, widths[number] / 2
            line = lane_points(lane, points)
            sizes = list(map(math.dist, line, line[1:]))
            scale, start = lane.length / (sum(sizes) or 1.0), 0.0
            for leg, size in enumerate(sizes):
                if size > 2 * PLAY:
                    rows += *facts, len(sizes), *line[leg], *line[leg + 1], start, scale
                start += size * scale
        table = np.array(rows, float).reshape(-1, 12)
        self.lane, self.source, self.target, self.level = table[:, :4].astype(np.int64).T
        self.half, self.straight = table[:, 4], table[:, 5] == 1
        self.first, self.last = table[:, 6:8], table[:, 8:10]
        self.start, self.scale = table[
            :, 10:
        ].T  # in the lane's own metres, and those per drawn one
        self.size = np.hypot(*(self.last - self.first).T)
        self.along = (self.last - self.first) / self.size[:, None]

    def overlaps(self, corridors: Sequence[int]) -> Iterator[Overlap]:
        """Lanes with the same number in `corridors` have room for each other."""
        corridor = np.array(corridors, np.int64)[self.lane]
        ahead = PLAY * self.along
        aside = (self.half - PLAY)[:, None] * self.along[:, ::-1] * (-1, 1)
        near, far = self.first + ahead, self.last - ahead
        corners = np.stack((near + aside, far + aside, far - aside, near - aside), axis=1)
        for level in np.unique(self.level):
            here = np.flatnonzero(self.level == level)
            rectangles = shapely.polygons(corners[here])
            for mine, theirs in _neighbours(rectangles):
                a, b = here[mine], here[theirs]
                kept = np.flatnonzero((corridor[a] != corridor[b]) & ~self._part_widely(a, b))
                kept = kept[shapely.intersects(rectangles[mine[kept]], rectangles[theirs[kept]])]
                for first in range(0, len(kept), 2_000):  # the caller may soon have seen enough
                    some = kept[first : first + 2_000]
                    shared = shapely.intersection(rectangles[mine[some]], rectangles[theirs[some]])
                    yield from self._measured(a[some], b[some], shared)

    def _part_widely(self, a: Any, b: Any) -> Any:
        """Which pairs are straight lanes that meet only at a node. That is nearly all of them."""
        alike = (self.source[a] == self.source[b]) | (self.target[a] == self.target[b])
        in_line = (self.source[a] == self.target[b]) | (self.target[a] == self.source[b])
        cosine = (self.along[a] * self.along[b]).sum(axis=1) * np.where(alike, 1, -1)
        wide = cosine < math.cos(NARROW_FORK)
        return (alike | in_line) & self.straight[a] & self.straight[b] & wide

    def _measured(self, a: Any, b: Any, shared: Any) -> Iterator[Overlap]:
        real = ~shapely.is_empty(shared)
        a, b, shared = a[real], b[real], shared[real]
        if not len(a):
            return
        corners, owner = shapely.get_coordinates(shared, return_index=True)
        firsts = np.searchsorted(owner, np.arange(len(a)))
        columns = [self.lane[a], self.lane[b]]
        for piece in a, b:
            reach = ((corners - self.first[piece][owner]) * self.along[piece][owner]).sum(axis=1)
            low = np.minimum.reduceat(reach, firsts) - 2 * PLAY
            high = np.maximum.reduceat(reach, firsts) + 2 * PLAY
            for drawn in low, high:
                drawn = drawn.clip(0, self.size[piece])
                columns.append(self.start[piece] + drawn * self.scale[piece])
        middles = [shapely.linestrings(np.stack((self.first[p], self.last[p]), 1)) for p in (a, b)]
        parallel = abs((self.along[a] * self.along[b]).sum(axis=1)) > math.cos(NARROW_FORK / 2)
        columns += shapely.crosses(*middles), shapely.distance(*middles) < PLAY, parallel
        yield from map(Overlap._make, zip(*(column.tolist() for column in columns), strict=True))


def _neighbours(shapes: Any) -> Iterator[tuple[Any, Any]]:
    """Each pair whose bounding boxes meet, once, in batches that fit into memory."""
    tree, first, count = shapely.STRtree(shapes), 0, 64
    while first < len(shapes):
        mine, theirs = tree.query(shapes[first : first + count])
        mine += first
        later = mine < theirs
        yield mine[later], theirs[later]
        first += count
        count = min(2 * count, 4096) if len(mine) < _PAIRS_AT_ONCE else max(1, count // 2)
