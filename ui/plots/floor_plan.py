"""Draws a scenario's floor plans under a plot of its layout."""

from __future__ import annotations

from contextlib import suppress

from matplotlib.axes import Axes

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.format.floor_plan import FloorPlan, picture_in
from agvsim.scenarios.readers.drawings.background import picture_of
from agvsim.scenarios.readers.drawings.pictures import on_white

_LONGEST_SIDE = 2000  # pixels, which is more than the plot has


def draw_floor_plan(axes: Axes, plan: FloorPlan) -> None:
    with suppress(InputError):  # the lanes are worth seeing without it
        picture = on_white(picture_of(picture_in(plan.image)[0], "floor_plan")[0])
        height = plan.height or plan.width * picture.height / picture.width
        picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        extent = plan.x, plan.x + plan.width, plan.y, plan.y + height
        axes.imshow(picture.convert("RGB"), extent=extent, alpha=0.7, zorder=0)
