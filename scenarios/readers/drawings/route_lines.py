"""Makes a network of lines that were drawn by hand, and so only nearly meet."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from agvsim.scenarios.readers.drawings.geometry import angle_between

Line = NDArray[np.complex128]
Piece = list[complex]  # a lane's points, from one node to the next

JOIN_WITHIN = 0.05  # metres
_CORNER = math.radians(25)  # a curve's chords turn by less
_SHORT = 1.0  # metres. A piece this short is part of a curve, unless a junction ends it.


def pieces_of(lines: list[Line], stops: Collection[complex] = ()) -> list[Piece]:
    """The lines, cut where they meet, at their corners and at the `stops` that lie on them.

    No piece is a loop, and no two have the same ends.
    """
    lines = [part for line in lines for part in _between_corners(line)]
    shapes = np.array([shape_of(it) for it in lines])
    tree = shapely.STRtree(shapes)
    one, other = tree.query(shapes, "intersects")
    met = shapely.get_parts(
        shapely.intersection(shapes[one[one < other]], shapes[other[one < other]])
    )
    crossings = shapely.get_coordinates(met[shapely.get_type_id(met) == 0]) @ (1, 1j)
    # A crossing comes before an end, so that a line which overshoots is cut and bends nothing.
    wanted = np.array([*stops, *crossings, *(line[end] for line in lines for end in (0, -1))])
    table = np.column_stack((wanted.real, wanted.imag))
    nodes = _merged(table, len(stops))
    spots = shapely.points(table)
    on_line: defaultdict[int, list[tuple[float, complex]]] = defaultdict(list)
    spot, near = tree.query(spots, "dwithin", JOIN_WITHIN * 1.001)
    reaches = shapely.line_locate_point(shapes[near], spots[spot])
    for at, line, along in zip(spot.tolist(), near.tolist(), reaches.tolist(), strict=True):
        on_line[line].append((along, complex(wanted[nodes[at]])))
    pieces = [it for at, line in enumerate(lines) for it in _cut(line, on_line[at])]
    return _distinct(_without_joints(_once(pieces), stops))


def shape_of(points: Line | Piece) -> shapely.LineString:
    return shapely.linestrings(np.real(points), np.imag(points))


def length_of(piece: Piece) -> float:
    return sum(abs(a - b) for a, b in pairwise(piece))


def _between_corners(line: Line) -> Iterator[Line]:
    line = line[np.append(True, np.abs(np.diff(line)) > 1e-9)]
    steps = np.diff(line)
    cuts = {
        0,
        len(line) - 1,
        *(np.flatnonzero(np.abs(np.angle(steps[1:] / steps[:-1])) > _CORNER) + 1),
    }
    for first, last in pairwise(sorted(cuts)):
        if last - first > 2 and abs(line[first] - line[last]) <= 4 * JOIN_WITHIN:  # a circle
            middle = (first + last) // 2
            yield from (line[first : middle + 1], line[middle : last + 1])
        else:
            yield line[first : last + 1]


def _merged(points: NDArray[np.float64], fixed: int) -> NDArray[np.intp]:
    """For each point, the first that is close enough to stand for it."""
    leaders = np.full(len(points), -1, np.intp)
    leaders[:fixed] = range(fixed)
    tree = KDTree(points)
    for index in range(len(points)):
        if leaders[index] in (-1, index):
            near = np.array(tree.query_ball_point(points[index], JOIN_WITHIN * 1.5))
            leaders[near[leaders[near] < 0]] = index
    return leaders


def _cut(line: Line, nodes: list[tuple[float, complex]]) -> Iterator[Piece]:
    """`nodes` come with how far along the line they are."""
    driven = np.append(0, np.abs(np.diff(line)).cumsum())
    for (start, a), (end, b) in pairwise(sorted(nodes, key=lambda it: it[0])):
        if a != b:
            between = (driven > start + JOIN_WITHIN / 2) & (driven < end - JOIN_WITHIN / 2)
            yield [a, *line[between].tolist(), b]


def _once(pieces: list[Piece]) -> list[Piece]:
    """Without the second of two lines that were drawn on top of each other."""
    kept: defaultdict[frozenset[complex], list[Piece]] = defaultdict(list)
    for piece in pieces:
        twins = kept[frozenset((piece[0], piece[-1]))]
        apart = (shapely.hausdorff_distance(shape_of(piece), shape_of(it)) for it in twins)
        if all(it > 2 * JOIN_WITHIN for it in apart):
            twins.append(piece)
    return [piece for twins in kept.values() for piece in twins]


def _without_joints(pieces: list[Piece], stops: Collection[complex]) -> list[Piece]:
    """Some programs export a curve as many short lines. They become one piece again."""
    at_node: defaultdict[complex, list[int]] = defaultdict(list)
    for number, piece in enumerate(pieces):
        at_node[piece[0]].append(number)
        at_node[piece[-1]].append(number)
    is_short = {
        it for it, own in at_node.items() if min(length_of(pieces[n]) for n in own) < _SHORT
    }
    kept = dict(enumerate(pieces))
    for node, own in at_node.items():
        if len(own) != 2 or node in stops or node not in is_short:
            continue
        before, after = kept[own[0]], kept[own[1]]
        before = before if before[-1] == node else before[::-1]
        after = after if after[0] == node else after[::-1]
        if before[0] != after[-1] and angle_between(node - before[-2], after[1] - node) < _CORNER:
            kept[own[0]] = before + after[1:]
            del kept[own[1]]
            far = at_node[after[-1]]
            far[far.index(own[1])] = own[0]
    return list(kept.values())


def _distinct(pieces: list[Piece]) -> list[Piece]:
    """A lane is named by its ends, so a second way between two nodes gets a node of its own."""
    ends, distinct = set[frozenset[complex]](), []
    for piece in sorted(pieces, key=len):
        if (own := frozenset((piece[0], piece[-1]))) in ends:
            middle = len(piece) // 2
            distinct += [piece[: middle + 1], piece[middle:]]
        else:
            distinct.append(piece)
        ends.add(own)
    return distinct
