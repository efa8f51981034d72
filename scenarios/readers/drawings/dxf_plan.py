"""A DXF drawing's scale, and its picture."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from agvsim.scenarios.errors import InputError, listing, suggest
from agvsim.scenarios.readers.drawings.dxf import CadDrawing, Line, extent
from agvsim.scenarios.readers.drawings.pictures import LONGEST_SIDE
from agvsim.scenarios.readers.drawings.plan import DETAIL, FLOOR, WALL, Plan

METRES_IN = {"m": 1.0, "mm": 0.001, "cm": 0.01, "in": 0.0254, "ft": 0.3048}
_UNIT_OF_CODE = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_SMALLEST_SITE, _LARGEST_SITE = 5, 1000  # metres; beyond these the header is not believed
_MARGIN = 0.03  # of the longer side


def named_layers(drawing: CadDrawing, names: Sequence[str], place: str) -> list[str]:
    """The drawing's own spelling of each. A bound reference's prefix may be left out."""
    found: list[str] = []
    for name in names:
        wanted = name.strip().casefold()
        meant = [it for it in drawing.layers if it.casefold() == wanted] or [
            it for it in drawing.layers if it.casefold().rpartition("$0$")[2] == wanted
        ]
        if not meant:
            raise InputError(
                f"{place}: no layer {name!r} has lines. {suggest(name, drawing.layers)}"
            )
        found += meant
    return list(dict.fromkeys(found))


def believed_unit(drawing: CadDrawing, layers: Sequence[str]) -> str | None:
    """The header's unit, unless it gives these layers a size that no plant has."""
    unit, (_, size) = _UNIT_OF_CODE.get(drawing.unit_code), extent(drawing.lines(layers))
    return unit if unit and _is_plausible(size * METRES_IN[unit]) else None


def possible_units(drawing: CadDrawing, layers: Sequence[str]) -> list[str]:
    """Those that give these layers a plant's size, the commonest first."""
    _, size = extent(drawing.lines(layers))
    return [it for it in METRES_IN if _is_plausible(size * METRES_IN[it])] or list(METRES_IN)


def doubt_about_unit(drawing: CadDrawing, layers: Sequence[str]) -> str:
    stated, (_, size) = _UNIT_OF_CODE.get(drawing.unit_code), extent(drawing.lines(layers))
    doubt = "The file states no unit that agvsim knows."
    if stated:
        doubt = f"The file's unit is {stated}, which makes it {in_words(size * METRES_IN[stated])}."
    units = possible_units(drawing, layers)
    sizes = [f"{in_words(size * METRES_IN[it])} if drawn in {it}" for it in units]
    return f"{doubt} It measures {listing(sizes)}."


def size_in_words(drawing: CadDrawing, layers: Sequence[str], unit: str) -> str:
    return f"the drawing measures {in_words(extent(drawing.lines(layers))[1] * METRES_IN[unit])}"


def in_words(size: complex) -> str:
    digits = 1 if abs(size) >= 2 else 3
    return f"{round(size.real, digits):,g} by {round(size.imag, digits):,g} m"


def _is_plausible(size: complex) -> bool:
    return _SMALLEST_SITE <= max(size.real, size.imag) <= _LARGEST_SITE


def frame_for(drawing: CadDrawing, routes: Sequence[str], others: Sequence[str]) -> list[str]:
    """The route layers, and those of the others that reach no further than a building would."""
    reach = 4 * abs(extent(drawing.lines(routes))[1])
    return [*routes, *(it for it in others if abs(extent(drawing.lines([*routes, it]))[1]) < reach)]


def plan_of(drawing: CadDrawing, metres: float, walls: Sequence[str], frame: Sequence[str]) -> Plan:
    """`walls` in black and the other layers pale, as far as the layers in `frame` reach."""
    corner, size = extent(drawing.lines(frame))
    margin = _MARGIN * max(size.real, size.imag) * (1 + 1j)
    corner, size = corner - margin, size + 2 * margin
    pixel = max(size.real, size.imag) / LONGEST_SIDE
    width, height = (math.ceil(side / pixel - 1e-6) for side in (size.real, size.imag))
    picture = Image.new("L", (width, height), FLOOR)
    pen = ImageDraw.Draw(picture)
    for line in drawing.lines(dict.fromkeys([*drawing.shown, *walls])):
        at = (line - corner) / pixel
        points = np.floor([at.real, height - at.imag]).T.clip(-1e6, 1e6)
        pen.line(points.ravel().tolist(), DETAIL, width=3)
    greys = np.array(picture)
    for line in drawing.lines(walls):
        rows, columns = _pixels_under((line - corner) / pixel, width, height)
        greys[height - 1 - rows, columns] = WALL
    picture = Image.fromarray(greys)
    corner *= metres
    return Plan(picture, corner.real, corner.imag, width * pixel * metres, only_obstacles=True)


def _pixels_under(line: Line, width: int, height: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Rows and columns. A pen strays by a pixel, which a door's clearance cannot spare."""
    driven = np.append(0, np.abs(np.diff(line)).cumsum())
    steps = np.linspace(0, driven[-1], min(int(3 * driven[-1]) + 2, 10**6))
    at = np.append(line, np.interp(steps, driven, line))
    at = at[(at.real >= 0) & (at.real < width) & (at.imag >= 0) & (at.imag < height)]
    return at.imag.astype(np.intp), at.real.astype(np.intp)
