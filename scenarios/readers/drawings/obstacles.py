"""A plan's obstacles, on cells of a size that suits the vehicle."""

from __future__ import annotations

import math

import numpy as np

from agvsim.scenarios.errors import InputError, counted
from agvsim.scenarios.readers.drawings.floor import Mask
from agvsim.scenarios.readers.drawings.ink import ink_of, without_lettering
from agvsim.scenarios.readers.drawings.plan import DETAIL, UNKNOWN, Plan

MOST_FLOOR_CELLS = 12_000_000
CELLS_IN_HALF = 12  # of a vehicle: finer cells find no more, and take longer
_FEWEST_CELLS_IN_HALF = 4
_QUICK_CELLS = 3_000_000


def obstacles_of(plan: Plan, half: float, notices: list[str]) -> tuple[Mask, float]:
    """The blocked cells, with row 0 the lowest, and a cell's side in metres."""
    if plan.pixel > 4 * half:
        raise InputError(
            f"at {plan.width:,.0f} m wide, one pixel of it is {plan.pixel:.2g} m, too coarse for "
            "this vehicle. Check the scale, or use a part of the drawing."
        )
    if plan.only_obstacles:
        blocked: Mask = np.asarray(plan.picture.convert("L")) < (DETAIL + UNKNOWN) // 2
    else:
        blocked, words = without_lettering(ink_of(plan.picture), plan.pixel)
        if words:
            rows = counted(words, "row")
            notices.append(f"Took {rows} of small marks for lettering, which lanes may cross.")
    blocked = blocked[::-1]
    finer = min(
        math.ceil(_FEWEST_CELLS_IN_HALF * plan.pixel / half),
        math.isqrt(_QUICK_CELLS // blocked.size),
    )
    if finer > 1:
        return blocked.repeat(finer, 0).repeat(finer, 1), plan.pixel / finer
    coarser = max(
        min(int(half / CELLS_IN_HALF / plan.pixel), min(blocked.shape)),
        math.ceil(math.sqrt(blocked.size / MOST_FLOOR_CELLS)),
    )
    rows_left, columns_left = (side // coarser for side in blocked.shape)
    blocks = blocked[: rows_left * coarser, : columns_left * coarser]
    pooled = blocks.reshape(rows_left, coarser, -1).any(axis=1)
    return np.asarray(pooled.reshape(rows_left, -1, coarser).any(axis=2)), plan.pixel * coarser
