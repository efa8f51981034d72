"""Opens the doors that lie between the floor and a station, which a plan draws across the way."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from skimage.graph import MCP_Geometric

from agvsim.scenarios.readers.drawings.floor import EIGHT_NEIGHBOURS, Floor, Mask

_THICKEST_WALL = 0.42  # metres between the two lines of a wall
_THINNEST_WALL = 0.07
_DOOR_SIZES = 0.4, 2.8  # metres, up to a double door's
_DOOR_COST = 30  # times that of open floor, so that a way takes few doors


def door_swings(ink: Mask, floor: Floor) -> Mask:
    """Single thin lines of a door's size. Walls are thick, double or longer."""
    cell = floor.cell
    spaces, count = ndimage.label(~ink)
    is_sliver = np.ones(count + 1, bool)
    is_sliver[spaces[floor.room > _THICKEST_WALL / 2]] = False
    is_sliver[0] = True
    size = ((max(3, round(_THINNEST_WALL / cell)) | 1) + 2,) * 2
    walls = ndimage.grey_opening(ndimage.grey_closing(is_sliver[spaces], size), size)
    # Where a door's leaf meets its swing, the two lines look like a stub of wall.
    pieces, _ = ndimage.label(walls, EIGHT_NEIGHBOURS)
    walls = _of_size(pieces, 0.6 / cell, np.inf)
    lines, _ = ndimage.label(ink & ~walls, EIGHT_NEIGHBOURS)
    return _of_size(lines, _DOOR_SIZES[0] / cell, _DOOR_SIZES[1] / cell)


def _of_size(labels: NDArray[np.integer[Any]], least: float, most: float) -> Mask:
    boxes = ndimage.find_objects(labels)
    sizes = np.array([-1, *(max(it.stop - it.start for it in box) for box in boxes)])
    return np.asarray(((sizes >= least) & (sizes <= most))[labels])


def doors_on_the_way(
    obstacles: Mask,
    floor: Floor,
    half: float,
    drivable: Mask,
    outdoors: Mask,
    stations: Sequence[complex],
) -> tuple[Mask, list[complex]]:
    """The ink to take away so that a vehicle reaches the stations, and where each door is."""
    swings = door_swings(obstacles, floor)
    roomy = Floor.around(obstacles & ~swings, floor.corner, floor.cell).room >= half
    areas, _ = ndimage.label(drivable | (roomy & ~outdoors), EIGHT_NEIGHBOURS)
    reached = areas == areas[drivable][0]
    goals = [it for station in stations if (it := floor.nearest(station, reached, 2 * half))]
    opened = np.zeros_like(swings)
    if not goals:
        return opened, []
    costs = np.where(reached & ~ndimage.binary_erosion(drivable), 1.0, -1.0)
    costs[(costs > 0) & (floor.room < half)] = _DOOR_COST
    search = MCP_Geometric(costs)
    totals, _ = search.find_costs(np.argwhere(drivable & (costs > 0)), goals)
    driven = np.zeros_like(swings)
    for goal in goals:
        if np.isfinite(totals[goal]):
            driven[tuple(np.array(search.traceback(goal)).T)] = True
    swept = ndimage.maximum_filter(driven, 2 * round(half / floor.cell + 1) + 1)
    lines, _ = ndimage.label(swings, EIGHT_NEIGHBOURS)
    met = np.unique(lines[swept & swings])
    opened = np.isin(lines, met)
    centres = np.array(ndimage.center_of_mass(opened, lines, met) if len(met) else [])
    return opened, [floor.point(float(it[0]), float(it[1])) for it in centres]
