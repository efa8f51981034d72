"""Chooses the part of the floor that gets lanes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from agvsim.scenarios.errors import InputError, counted
from agvsim.scenarios.readers.drawings.floor import EIGHT_NEIGHBOURS, Floor, Mask
from agvsim.scenarios.readers.drawings.found import in_words

FURTHEST_MOVE = 2.0  # metres from where the user pointed to where a vehicle can stand
_WIDEST_GATE = 5.0  # metres. A wider gap in the outer wall is no gate, but open ground.
_LEAST_INDOORS = 0.05  # of the largest area; what is smaller is a rack or a machine, not a building


def drivable_floor(
    floor: Floor,
    half: float,
    outdoors: Mask,
    inside: complex | None,
    stations: Sequence[complex],
    notices: list[str],
) -> Mask:
    """The cells, all connected, on which a vehicle's centre may be."""
    roomy = floor.room >= half
    if not roomy.any():
        raise InputError(
            f"nowhere is the floor {2 * half:g} m wide, as the vehicle needs with its clearance. "
            "Check the scale and the vehicle's width."
        )
    areas, _ = ndimage.label(roomy, EIGHT_NEIGHBOURS)
    sizes, sizes_indoors = (
        np.bincount(areas[roomy]),
        np.bincount(areas[roomy & ~outdoors], minlength=1),
    )
    pointed = [floor.nearest(it, roomy, FURTHEST_MOVE) for it in stations]
    if inside is not None:
        pointed.insert(0, floor.nearest(inside, roomy, FURTHEST_MOVE))
        if pointed[0] is None:
            raise InputError(
                f"the vehicle has no room at {in_words(inside)}, the point inside the building. "
                "Choose one on open floor, and check the scale."
            )
    cells = [it for it in pointed if it]
    if inside is not None:
        chosen = areas[cells[0]]
    elif cells:  # a station may stand in a small room, but most stand where the traffic is
        votes = Counter(int(areas[it]) for it in cells)
        chosen = max(votes, key=lambda it: votes[it] * sizes[it] ** 0.5)
    else:
        is_building = sizes_indoors.max() >= _LEAST_INDOORS * sizes.max()
        chosen = (sizes_indoors if is_building else sizes).argmax()
    drivable: Mask = areas == chosen
    if (drivable & outdoors).any():
        indoors = _indoor_part(
            drivable & ~outdoors, [it for it in cells if drivable[it]], sizes[chosen]
        )
        if indoors is None:
            notices.append("No walls enclose the floor, so the lanes reach the drawing's edge.")
        else:
            drivable = indoors
            notices.append("The outer walls have gaps. Check that no lane runs outdoors.")
    others = int(np.count_nonzero(sizes >= _LEAST_INDOORS * sizes[chosen])) - 1
    if others and inside is None and not cells:
        rows, columns = np.nonzero(drivable)
        around = in_words(floor.point(rows[len(rows) // 2], columns[len(rows) // 2]))
        notices.append(
            f"The lanes cover the floor around {around}, from which the vehicle cannot reach "
            f"{counted(others, 'other area')}. For one of those, give a point inside it."
        )
    return drivable


def _indoor_part(indoors: Mask, cells: list[tuple[int, int]], whole: int) -> Mask | None:
    """The part that holds all the cells, if there is one that could be a building."""
    parts, _ = ndimage.label(indoors, EIGHT_NEIGHBOURS)
    sizes = np.bincount(parts[indoors], minlength=1)
    meant = {int(parts[it]) for it in cells} or {int(sizes.argmax())}
    if len(meant) > 1 or sizes[min(meant)] < _LEAST_INDOORS * whole:
        return None
    return np.asarray(parts == min(meant))


def outdoors_of(obstacles: Mask, cell: float) -> Mask:
    """What a disc wider than any gate sweeps from beyond the drawing, unless walls surround it."""
    radius = _WIDEST_GATE / 2
    step = max(1, int(radius / 12 / cell))  # coarse cells are enough, and much quicker
    starts = [np.arange(0, side, step) for side in obstacles.shape]
    ink = np.logical_or.reduceat(np.logical_or.reduceat(obstacles, starts[0], 0), starts[1], 1)
    reach = radius / (step * cell)
    margin = int(reach) + 2
    parts, _ = ndimage.label(_distances(np.pad(~ink, margin, constant_values=True)) > reach)
    swept = (_distances(parts != parts[0, 0]) <= reach + 1.5)[margin:-margin, margin:-margin]
    # A hall with a wide opening is swept too, but has walls on three sides at least.
    sides = sum(
        np.rot90(np.logical_or.accumulate(np.rot90(ink, turns)), -turns).astype(np.uint8)
        for turns in range(4)
    )
    swept &= ~ndimage.grey_opening(np.asarray(sides) >= 3, size=(2 * margin + 1,) * 2)
    return np.asarray(swept.repeat(step, 0).repeat(step, 1)[: len(obstacles), : obstacles.shape[1]])


def _distances(mask: Mask) -> NDArray[np.float64]:
    return np.asarray(ndimage.distance_transform_edt(mask))
