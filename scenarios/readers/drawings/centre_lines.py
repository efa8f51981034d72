"""The middle of every aisle, from the skeleton of the floor that a vehicle can drive on."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from skimage.morphology import skeletonize

from agvsim.scenarios.readers.drawings.chains import chains
from agvsim.scenarios.readers.drawings.floor import Cell, Mask
from agvsim.scenarios.readers.drawings.lane_sketch import LaneSketch

_OPEN_FLOOR = 6.0  # metres from any obstacle. Lanes run round such floor, not down its middle.


def draw_centre_lines(sketch: LaneSketch, drivable: Mask) -> None:
    floor = sketch.floor
    band = drivable & ~_open_floor(sketch, drivable)
    [window] = ndimage.find_objects(band.astype(np.uint8))
    rows, columns = np.nonzero(skeletonize(np.ascontiguousarray(band[window])))  # type: ignore[no-untyped-call]
    cells = zip(
        (rows + window[0].start).tolist(), (columns + window[1].start).tolist(), strict=True
    )
    branches = _Branches(list(cells))
    for _ in range(3):  # a fork's stem may be a spur once the prongs are gone
        spurs = []
        for branch in branches:
            ends = branches.degree(branch[0]), branches.degree(branch[-1])
            if min(ends) == 1 and max(ends) > 2:
                spur = branch if ends[0] == 1 else branch[::-1]
                # A spur into a corner is 1.4 times as long as its root is from the walls.
                if abs(floor.point(*spur[0]) - floor.point(*spur[-1])) < (
                    1.5 * floor.room[spur[-1]] + sketch.gap / 2
                ):
                    spurs.append(spur)
        branches.drop_spurs(spurs)
    for branch in branches:
        sketch.add(*straightened(sketch, branch))


def _open_floor(sketch: LaneSketch, drivable: Mask) -> Mask:
    limit, room = max(_OPEN_FLOOR, 8 * sketch.half), sketch.floor.room
    patches, count = ndimage.label(drivable & (room > limit))
    is_wide = np.zeros(count + 1, bool)
    is_wide[patches[drivable & (room > 1.2 * limit)]] = True
    return np.asarray(is_wide[patches])


def straightened(sketch: LaneSketch, cells: list[Cell]) -> list[complex]:
    """A few of the cells' points, such that straight lanes between them lose little room."""
    rows, columns = np.array(cells).T
    points, room = sketch.floor.points(rows, columns), sketch.floor.room[rows, columns]
    needed = np.where(room >= 2.1 * sketch.half, 2 * sketch.half, sketch.half)
    leeway = np.maximum(0.4 * (room - needed), sketch.floor.cell)
    kept, pending = [0], [len(cells) - 1]
    while pending:
        first, last = kept[-1], pending[-1]
        start, end = complex(points[first]), complex(points[last])
        between = slice(first + 1, last)
        strayed = _off_line(points[between], start, end)
        if not len(strayed) or ((strayed <= leeway[between]).all() and sketch.is_clear(start, end)):
            kept.append(pending.pop())
        else:
            pending.append(
                first + 1 + int(strayed.argmax() if strayed.any() else len(strayed) // 2)
            )
    return [complex(it) for it in points[kept]]


def _off_line(points: NDArray[np.complex128], start: complex, end: complex) -> NDArray[np.float64]:
    shares = ((points - start) / (end - start)).real.clip(0, 1) if start != end else 0
    return np.abs(points - start - shares * (end - start)).round(9)


class _Branches:
    """A skeleton's cells, as chains from one fork or end to the next."""

    def __init__(self, cells: list[Cell]) -> None:
        self._next: dict[Cell, list[Cell]] = {cell: [] for cell in cells}
        for row, column in cells:
            right, left, up = (row, column + 1), (row, column - 1), (row + 1, column)
            onward = [right, up]
            if up not in self._next:  # a diagonal step counts only where it is the one way
                onward += [(row + 1, it[1]) for it in (left, right) if it not in self._next]
            for cell in onward:
                if cell in self._next:
                    self._next[cell].append((row, column))
                    self._next[row, column].append(cell)

    def degree(self, cell: Cell) -> int:
        return len(self._next[cell])

    def __iter__(self) -> Iterator[list[Cell]]:
        yield from chains(self._next)

    def drop_spurs(self, spurs: list[list[Cell]]) -> None:
        """Each runs from its tip to its root. A star of spurs keeps its two longest."""
        roots = [spur[-1] for spur in spurs]
        stars = {it for it in roots if roots.count(it) == self.degree(it)}
        for spur in sorted(spurs, key=len):
            if spur[-1] not in stars or self.degree(spur[-1]) > 2:
                self._next[spur[-1]].remove(spur[-2])
                for cell in spur[:-1]:
                    del self._next[cell]
