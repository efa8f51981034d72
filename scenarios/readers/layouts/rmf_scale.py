"""From the coordinates of an Open-RMF building to metres.

Points are complex numbers, so scaling and turning a level is one multiplication.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from itertools import combinations
from statistics import fmean

from agvsim.scenarios.errors import suggest
from agvsim.scenarios.readers.layouts.located_value import Item

ToMetres = Callable[[complex], complex]

_EQUATOR_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669438  # of WGS 84
_MOST_FIDUCIALS = 200


def point(item: Item) -> complex:
    return complex(item[0].number(), item[1].number())


def parameter(holder: Item, key: str) -> Item:
    """A building writes `[type code, value]`, and a nav graph the value alone."""
    item = holder[key]
    return item[1] if isinstance(item.value, list) else item


def vertex_at(level: Item, index: Item) -> Item:
    vertex = level["vertices"][index.whole()]
    if not vertex:
        raise index.error(f"the level has no vertex {index.whole()}. Save the map again.")
    return vertex


def to_metres(root: Item, name: str, notices: list[str]) -> ToMetres:
    """For the level `name` of a building."""
    system, levels = root["coordinate_system"].text("reference_image"), root["levels"].entries()
    if system == "cartesian_meters":
        return complex
    if system == "wgs84":
        first = next(vertex for level in levels.values() for vertex in level["vertices"])
        return _projection(first)
    if system != "reference_image":
        raise root["coordinate_system"].error(
            f"{system!r} is not read. Give the nav graph that Open-RMF generates from this file."
        )
    reference = root["reference_level_name"].text("") or next(iter(levels))
    if reference not in levels:
        raise root["reference_level_name"].error(f"no such level. {suggest(reference, levels)}")
    scale = _measured(levels[reference])
    if scale and name != reference and (aligned := _aligned(levels[name], levels[reference])):
        turn, shift = aligned
        return lambda pixel: ((pixel * turn + shift) * scale).conjugate()
    if not (own := _measured(levels[name])):
        raise levels[name].error(
            "has no measurement, so its pixels have no size. Add one in the traffic editor"
            + ("." if name == reference else f", or two fiducials that {reference} has too.")
        )
    if name != reference:
        notices.append(
            f"Scaled {name} by its own measurements: no fiducials tie it to {reference}."
        )
    return lambda pixel: (pixel * own).conjugate()  # an image's y points down


def _measured(level: Item) -> float | None:
    """Metres per pixel."""
    scales = []
    for line in level["measurements"]:
        pixels = abs(point(vertex_at(level, line[0])) - point(vertex_at(level, line[1])))
        metres = parameter(line[2], "distance").number(least=0)
        if pixels < 1e-6 or not metres:
            raise line.error("the measurement has no length. Correct it in the traffic editor.")
        scales.append(metres / pixels)
    return fmean(scales) if scales else None


def _aligned(level: Item, reference: Item) -> tuple[complex, complex] | None:
    """The factor and the shift that put the level's fiducials onto the reference level's."""
    theirs = {it[2].text(""): point(it) for it in reference["fiducials"]}
    own = {it[2].text(""): point(it) for it in level["fiducials"]}
    pairs = [(own[name], theirs[name]) for name in own if name in theirs][:_MOST_FIDUCIALS]
    ratios = [
        (a - b) / (to_a - to_b)
        for (a, to_a), (b, to_b) in combinations(pairs, 2)
        if min(abs(a - b), abs(to_a - to_b)) > 1e-6
    ]
    if not ratios:
        return None
    angle = cmath.phase(sum(ratio / abs(ratio) for ratio in ratios))
    turn = 1 / cmath.rect(fmean(map(abs, ratios)), angle)
    return turn, sum(there - here * turn for here, there in pairs) / len(pairs)


def _projection(vertex: Item) -> ToMetres:
    """Onto the plane that touches the earth at `vertex`, which is exact enough for a site."""
    origin = point(vertex)
    if abs(origin.imag) > 90 or abs(origin.real) > 360:
        raise vertex.error("is no longitude and latitude. Check `coordinate_system`.")
    latitude = math.radians(origin.imag)
    flat = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
    east = math.radians(_EQUATOR_RADIUS) * math.cos(latitude) / flat**0.5
    north = math.radians(_EQUATOR_RADIUS) * (1 - _ECCENTRICITY_SQUARED) / flat**1.5
    return lambda it: complex((it - origin).real * east, (it - origin).imag * north)
