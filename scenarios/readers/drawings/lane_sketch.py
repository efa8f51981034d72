"""Straight lanes on a floor, while they are being found."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from agvsim.scenarios.readers.drawings.floor import Floor
from agvsim.scenarios.readers.drawings.geometry import (
    Segment,
    angle_between,
    crossing,
    distance,
)

SHARPEST_FORK = math.radians(28)  # lanes that part more gently overlap for a long way
_BUCKET = 5.0  # metres


def _ordered(a: complex, b: complex) -> Segment:
    return (a, b) if (a.real, a.imag) < (b.real, b.imag) else (b, a)


class LaneSketch:
    """A graph whose nodes are their own positions. It knows what a lane would cost and touch."""

    def __init__(self, floor: Floor, half: float) -> None:
        self.floor = floor
        self.half = half  # of a vehicle's width, with its clearance
        self.gap = max(1.5, 3 * half)  # wanted between nodes, so that a vehicle fits between
        self.graph: nx.Graph[complex] = nx.Graph()
        self._buckets: defaultdict[tuple[int, int], set[Segment]] = defaultdict(set)
        self._costs: dict[Segment, float] = {}

    def add(self, *points: complex) -> None:
        """Lanes from each point to the next."""
        for a, b in pairwise(points):
            if a != b:
                self.graph.add_edge(a, b, length=abs(a - b))
                for key in self._keys(a, b, 0):
                    self._buckets[key].add(_ordered(a, b))

    def remove(self, a: complex, b: complex) -> None:
        """The lane, and each end that has no other."""
        self.graph.remove_edge(a, b)
        self.graph.remove_nodes_from([it for it in (a, b) if not self.graph[it]])
        for key in self._keys(a, b, 0):
            self._buckets[key].discard(_ordered(a, b))

    def split(self, lane: Segment, at: complex) -> None:
        if at not in lane:
            self.remove(*lane)
            self.add(lane[0], at, lane[1])

    def lanes_at(self, nodes: Iterable[complex]) -> list[Segment]:
        return list(dict.fromkeys(_ordered(a, b) for a in nodes for b in self.graph[a]))

    def lanes_near(self, a: complex, b: complex, within: float) -> set[Segment]:
        """At least those that come within so many metres of the line from `a` to `b`."""
        return {it for key in self._keys(a, b, within) for it in self._buckets.get(key, ())}

    def cost(self, a: complex, b: complex) -> float:
        """The length, and more where it runs near an obstacle. Infinite if it is too near."""
        if (lane := _ordered(a, b)) not in self._costs:
            room = self.floor.room_along(*lane) / self.half
            least = room.min()
            cost = abs(a - b) * (1 + _tightness(room)) + (least < 2) * min(abs(a - b), self.gap) / 2
            self._costs[lane] = cost if least >= 1 else math.inf
        return self._costs[lane]

    def is_clear(self, a: complex, b: complex) -> bool:
        return self.cost(a, b) < math.inf

    def crossings(self, a: complex, b: complex) -> list[tuple[complex, Segment]]:
        """In their order from `a`."""
        met = ((crossing((a, b), lane), lane) for lane in self.lanes_near(a, b, 0))
        found = [(point, lane) for point, lane in met if point is not None]
        return sorted(found, key=lambda it: abs(it[0] - a))

    def is_apart(self, a: complex, b: complex, spacing: float, joined: Iterable[Segment]) -> bool:
        """Whether a new lane keeps `spacing` from all but the `joined` lanes, and forks widely.

        Lanes at a node next to one of its ends cannot be kept from, and do not count.
        """
        joined = set(joined)
        beside = {a, b, *(end for lane in joined for end in lane)}
        for lane in self.lanes_near(a, b, spacing):
            if a in lane or b in lane:
                shared, own = (a, b) if a in lane else (b, a)
                other = lane[lane[0] == shared]
                if angle_between(own - shared, other - shared) < SHARPEST_FORK:
                    return False
            elif lane in joined:
                angle = angle_between(b - a, lane[1] - lane[0])
                if min(angle, math.pi - angle) < SHARPEST_FORK:
                    return False
            elif crossing((a, b), lane) is not None:
                return False
            else:
                gaps = [distance(end, (a, b)) for end in lane if end not in beside]
                gaps += [distance(end, lane) for end in (a, b) if end not in self.graph]
                if min(gaps, default=spacing) < spacing and not self._is_next(lane, a, b, beside):
                    return False
        return True

    def _is_next(self, lane: Segment, a: complex, b: complex, beside: set[complex]) -> bool:
        """Whether `lane` is as near as it is only through a short lane at `a` or `b`."""
        for end, other in (a, b), (b, a):
            neighbours = self.graph.adj.get(end, beside)
            near = min(lane, key=lambda it: abs(it - end))
            least = 0.9 * abs(near - end)
            if near in neighbours and min(distance(near, (a, b)), distance(other, lane)) >= least:
                return True
        return False

    @staticmethod
    def _keys(a: complex, b: complex, margin: float) -> Iterator[tuple[int, int]]:
        pieces = math.ceil(abs(b - a) / (2 * _BUCKET)) or 1
        for start, end in pairwise(a + (b - a) * it / pieces for it in range(pieces + 1)):
            columns, rows = (
                range(int((min(it) - margin) // _BUCKET), int((max(it) + margin) // _BUCKET) + 1)
                for it in ((start.real, end.real), (start.imag, end.imag))
            )
            yield from ((column, row) for column in columns for row in rows)


def _tightness(room: NDArray[np.float64]) -> float:
    """From 0 on open floor to 1 at the least clearance, with a step where passing ends.

    `room` counts in half widths.
    """
    return float(np.maximum(3 - room, 0).sum() / 4 + np.count_nonzero(room < 2) / 2) / len(room)
