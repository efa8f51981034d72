"""The floor as square cells, each with its distance from the nearest obstacle."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

Mask = NDArray[np.bool_]
Cell = tuple[int, int]  # row and column

EIGHT_NEIGHBOURS = np.ones((3, 3), bool)
_CORNER = 0.75  # cells from an obstacle's centre to its corner, rounded up


@dataclass(frozen=True)
class Floor:
    """Points are x + iy in metres. Row 0 is the lowest, and all beyond the edge is an obstacle."""

    room: NDArray[np.float64]  # metres from each cell's centre to the nearest obstacle
    corner: complex  # lower left
    cell: float  # metres

    @classmethod
    def around(cls, obstacles: Mask, corner: complex, cell: float) -> Floor:
        cells = np.asarray(ndimage.distance_transform_edt(np.pad(~obstacles, 1)))[1:-1, 1:-1]
        return cls(np.ascontiguousarray((cells - _CORNER) * cell), corner, cell)

    def point(self, row: float, column: float) -> complex:
        return self.corner + complex(column + 0.5, row + 0.5) * self.cell

    def points(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.complex128]:
        return np.asarray(self.corner + (columns + 0.5 + 1j * (rows + 0.5)) * self.cell, complex)

    def cell_at(self, point: complex) -> Cell:
        at = (point - self.corner) / self.cell
        return math.floor(at.imag), math.floor(at.real)

    def room_along(self, start: complex, end: complex) -> NDArray[np.float64]:
        """The room at even steps of at most a cell, with both ends."""
        steps = math.ceil(abs(end - start) / self.cell) or 1
        return self.room_at(start + np.arange(steps + 1) * ((end - start) / steps))

    def room_at(self, points: NDArray[np.complexfloating]) -> NDArray[np.float64]:
        at = (points - self.corner) / self.cell - (0.5 + 0.5j)
        return ndimage.map_coordinates(self.room, (at.imag, at.real), order=1)

    def nearest(self, point: complex, among: Mask, within: float) -> Cell | None:
        (row, column), reach = self.cell_at(point), math.ceil(within / self.cell) + 1
        low, left = max(0, row - reach), max(0, column - reach)
        window = among[low : max(0, row + reach + 1), left : max(0, column + reach + 1)]
        rows, columns = np.nonzero(window)
        distances = np.abs(self.points(rows + low, columns + left) - point)
        if not len(rows) or distances.min() > within:
            return None
        best = distances.argmin()
        return int(rows[best]) + low, int(columns[best]) + left
