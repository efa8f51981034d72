"""Adds the lanes that shorten routes most: across open floor, or with a bend through a gap."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.spatial import KDTree

from agvsim.scenarios.readers.drawings.geometry import Segment
from agvsim.scenarios.readers.drawings.lane_sketch import LaneSketch

_LEAST_GAIN = 0.003  # of the mean route
_LEAST_DETOUR = 1.2  # of the way round, for a lane to be worth drawing
_THROUGH_STATION = 0.6  # of the gain, since traffic there waits while a vehicle loads
_MOST_ENDS, _MOST_ADDED = 48, 60
_NEIGHBOURS, _REACH = 12, 6  # a lane joins near nodes, or any points within so many gaps
# Where a bend is tried: along the straight line and aside from it, in shares of its length.
_BENDS = np.array(
    [along + 1j * aside for along in (0.25, 0.5, 0.75) for aside in (0.07, 0.15, 0.25, 0.4)]
)
_BENDS = np.concatenate([_BENDS, _BENDS.conj()])

Way = tuple[complex, ...]
Table = NDArray[np.float64]


class _Joint(NamedTuple):
    """Where a new lane may end: on `lane`, or on a node if that is both its ends."""

    at: complex
    lane: Segment


def add_shortcuts(sketch: LaneSketch, stations: Collection[complex] = ()) -> None:
    """For the routes between the stations, or else between the nodes."""
    ends = [it for it in stations or sketch.graph if it in sketch.graph]
    ends = ends[:: len(ends) // (_MOST_ENDS + 1) + 1]
    known: dict[Segment, Way] = {}  # empty where no lane can be laid
    for _ in range(_MOST_ADDED if ends[1:] else 0):
        for a, b in _by_gain(sketch, ends, stations, known):
            way, known[a.at, b.at] = known[a.at, b.at], ()
            if _join(sketch, a, b, way):
                break
        else:
            return


def _by_gain(
    sketch: LaneSketch,
    ends: list[complex],
    stations: Collection[complex],
    known: dict[Segment, Way],
) -> Iterator[tuple[_Joint, _Joint]]:
    joints = _joints(sketch)
    points, from_ends = np.array([it.at for it in joints]), _routes(sketch, ends, joints)
    numbers = {it.at: number for number, it in enumerate(joints)}
    before = from_ends[:, [numbers[it] for it in ends]]
    first, second = _near_pairs(points, len(sketch.graph), _REACH * sketch.gap)
    straight = np.abs(points[first] - points[second])
    driven = np.abs(from_ends[:, first] - from_ends[:, second]).max(axis=0)  # at least
    is_long = driven > np.maximum(_LEAST_DETOUR * straight, straight + sketch.gap)
    gains = []
    for one, other in np.column_stack([first, second])[is_long].tolist():
        a, b = joints[one].at, joints[other].at
        if (a, b) not in known:
            known[a, b] = _way(sketch, a, b)
        if not (way := known[a, b]):
            continue
        length = sum(abs(start - end) for start, end in pairwise(way))
        after = from_ends[:, one, None] + length + from_ends[:, other]
        gain = 2 * np.maximum(before / after - 1, 0).sum() / (len(ends) * (len(ends) - 1))
        gain *= _THROUGH_STATION ** ((a in stations) + (b in stations) + len(way) - 2)
        if gain > _LEAST_GAIN:
            gains.append((-round(gain, 9), one, other))
    return ((joints[one], joints[other]) for _, one, other in sorted(gains))


def _joints(sketch: LaneSketch) -> list[_Joint]:
    """The nodes, and then points along the lanes."""
    joints = [_Joint(it, (it, it)) for it in sketch.graph]
    for a, b in sketch.graph.edges:
        steps = int(abs(b - a) / (1.2 * sketch.gap))
        steps = min(steps, 2 + steps // 4)
        joints += [_Joint(a + (b - a) * it / steps, (a, b)) for it in range(1, steps)]
    return joints


def _routes(sketch: LaneSketch, ends: list[complex], joints: list[_Joint]) -> Table:
    """The metres along the lanes from each end to each joint."""
    numbers = {it: number for number, it in enumerate(sketch.graph)}
    links = nx.to_scipy_sparse_array(sketch.graph, weight="length")
    table: Table = sparse.csgraph.dijkstra(links, indices=[numbers[it] for it in ends])
    lanes = np.array([[numbers[end] for end in it.lane] for it in joints])
    offsets = np.array([[abs(end - it.at) for end in it.lane] for it in joints])
    return np.asarray((table[:, lanes] + offsets).min(axis=2))


def _near_pairs(points: NDArray[np.complex128], nodes: int, reach: float) -> NDArray[np.intp]:
    table = np.column_stack([points.real, points.imag])
    _, nearest = KDTree(table[:nodes]).query(table[:nodes], min(nodes, _NEIGHBOURS + 1))
    own = np.repeat(np.arange(nodes), np.shape(nearest)[1])
    close = KDTree(table).query_pairs(reach, output_type="ndarray")
    pairs = np.sort(np.concatenate([np.column_stack([own, np.ravel(nearest)]), close]))
    pairs = pairs[(pairs[:, 0] != pairs[:, 1]) & (pairs[:, 0] < nodes)]
    return np.asarray(np.divmod(np.unique(pairs @ [len(points), 1]), len(points)))


def _way(sketch: LaneSketch, a: complex, b: complex) -> Way:
    """Straight if it can be, or else with one bend. Empty if neither is clear."""
    if sketch.is_clear(a, b):
        return a, b
    bends = a + (b - a) * _BENDS
    shares = np.linspace(0, 1, int(abs(b - a) / sketch.half) + 2)[:, None]
    room = sketch.floor.room_at(np.array([it + (bends - it) * shares for it in (a, b)]))
    likely = bends[room.min(axis=(0, 1)) >= sketch.half].tolist()
    likely = [it for it in likely if min(abs(it - a), abs(it - b)) >= sketch.gap]
    cost, bend = min(
        ((sketch.cost(a, it) + sketch.cost(it, b), number) for number, it in enumerate(likely)),
        default=(np.inf, 0),
    )
    return (a, likely[bend], b) if cost < np.inf else ()


def _join(sketch: LaneSketch, a: _Joint, b: _Joint, way: Way) -> bool:
    """Adds the way, with a junction wherever it crosses a lane, unless that crowds the others."""
    split = [it for it in (a, b) if it.at not in sketch.graph]
    own = [lane for it in split for lane in (it.lane, it.lane[::-1])]
    stops, cuts = [a.at], [(it.at, it.lane) for it in split]
    for start, end in pairwise(way):
        crossed = [it for it in sketch.crossings(start, end) if it[1] not in own]
        if not sketch.is_apart(start, end, 3 * sketch.half, [*own, *(it for _, it in crossed)]):
            return False
        stops += [*(point for point, _ in crossed), end]
        cuts += crossed
    gaps = [*np.abs(np.diff(stops)), *(abs(at - end) for at, lane in cuts for end in lane)]
    if min(gaps) < sketch.gap or len({frozenset(lane) for _, lane in cuts}) < len(cuts):
        return False
    for point, lane in cuts:
        sketch.split(lane, point)
    sketch.add(*stops)
    return True
