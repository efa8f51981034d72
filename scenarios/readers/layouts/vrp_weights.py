"""The distances of a TSPLIB or CVRPLIB file, as Reinelt's "TSPLIB 95" defines them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]

# The published optima of GEO instances rest on exactly these two figures.
_EARTH_RADIUS, _PI = 6378.388, 3.141592


def _offsets(points: Matrix) -> Iterator[Matrix]:
    return (np.abs(axis[:, None] - axis) for axis in points.T)


def straight_lines(points: Matrix) -> Matrix:
    return np.asarray(reduce(np.hypot, _offsets(points)))


def _manhattan(points: Matrix) -> Matrix:
    return np.asarray(sum(_offsets(points)))


def _longest_axis(points: Matrix) -> Matrix:
    return np.asarray(reduce(np.maximum, _offsets(points)))


def _pseudo_euclidean(points: Matrix) -> Matrix:
    return np.asarray(np.sqrt(sum(offset**2 for offset in _offsets(points)) / 10))


def _thousandths(points: Matrix) -> Matrix:
    return 1000 * straight_lines(points)


def _great_circles(points: Matrix) -> Matrix:
    """In kilometres. A coordinate is degrees and minutes: 38.24 is 38° 24'."""
    degrees = np.trunc(points)
    north, east = (_PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(east[:, None] - east)
    apart, summed = np.cos(north[:, None] - north), np.cos(north[:, None] + north)
    cosine = ((1 + across) * apart - (1 - across) * summed) / 2
    return np.asarray(_EARTH_RADIUS * np.arccos(cosine.clip(-1, 1)))


@dataclass(frozen=True)
class WeightType:
    """An EDGE_WEIGHT_TYPE that works distances out from coordinates, and then rounds them."""

    axes: int
    exact: Callable[[Matrix], Matrix]
    rounded: Callable[[Matrix], Matrix] = lambda it: np.floor(it + 0.5)
    how: str = "to the nearest whole number"


WEIGHT_TYPES = {
    **{f"EUC_{axes}D": WeightType(axes, straight_lines) for axes in (2, 3)},
    **{f"MAN_{axes}D": WeightType(axes, _manhattan) for axes in (2, 3)},
    **{f"MAX_{axes}D": WeightType(axes, _longest_axis) for axes in (2, 3)},
    "CEIL_2D": WeightType(2, straight_lines, np.ceil, "up"),
    "ATT": WeightType(2, _pseudo_euclidean, np.ceil, "up"),
    "GEO": WeightType(2, _great_circles, lambda it: np.floor(it + 1), "up to whole kilometres"),
    # These two are not in TSPLIB 95, but vrplib and PyVRP read them.
    "FLOOR_2D": WeightType(2, straight_lines, np.floor, "down"),
    "EXACT_2D": WeightType(2, _thousandths, how="to a whole number, in thousandths of a unit"),
}
_TRIANGLES = [
    f"{half}{diagonal}_{order}"
    for order in ("ROW", "COL")
    for diagonal in ("", "_DIAG")
    for half in ("UPPER", "LOWER")
]
WEIGHT_FORMATS = ["FULL_MATRIX", *_TRIANGLES]


def explicit_matrix(weights: Matrix, form: str, size: int) -> Matrix:
    """`form` is one of `WEIGHT_FORMATS`. A ValueError says if the count of weights is wrong."""
    cells = np.ones((size, size), bool)
    if form != "FULL_MATRIX":
        gap = 0 if "DIAG" in form else 1
        # One half read column by column is the other half read row by row.
        is_upper = form.startswith("UPPER") == form.endswith("ROW")
        cells = np.triu(cells, gap) if is_upper else np.tril(cells, -gap)
    if len(weights) != cells.sum():
        raise ValueError(
            f"has {len(weights):,} numbers, but {form} needs {cells.sum():,} for {size} nodes"
        )
    matrix = np.zeros((size, size))
    matrix[cells] = weights
    return matrix if form == "FULL_MATRIX" else matrix + matrix.T
