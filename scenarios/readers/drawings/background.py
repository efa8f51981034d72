"""Any drawing as a picture to put under a layout."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PIL import Image

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.readers.drawings import ros_map
from agvsim.scenarios.readers.drawings.pictures import (
    address_of,
    fitted,
    on_white,
    open_picture,
    pdf_page,
    shows_only_obstacles,
)
from agvsim.scenarios.readers.drawings.plan import Plan
from agvsim.scenarios.readers.drawings.signatures import (
    DWG_REMEDY,
    drawing_kind,
    is_keepout,
)
from agvsim.scenarios.text.files import Files

# Layers whose names say that nothing on them is in a vehicle's way.
_NO_WALLS = re.compile(
    r"door|opening|t(ü|ue)r(en)?\b|text|note|anno|dims?\b|dimension|bema(ß|ss)|defpoints",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Background:
    """A drawing as a picture. `x`, `y` and `width` are None unless the file knows its scale."""

    image: str  # a data: address, as `floor_plan` takes it
    pixels: tuple[int, int]  # width and height
    pages: int = 1
    layers: tuple[str, ...] = ()  # a DXF file's, the fullest first
    walls: tuple[str, ...] = ()  # those of them that are drawn as obstacles
    layout: dict[str, Any] | None = None  # the nodes and lanes of its route layers
    x: float | None = None  # of the lower left corner, in metres
    y: float | None = None
    width: float | None = None
    notices: tuple[str, ...] = ()


def read_background(
    content: bytes,
    name: str,
    *,
    page: int = 1,
    others: Mapping[str, bytes] = {},
    wall_layers: Sequence[str] = (),
    route_layers: Sequence[str] = (),
    unit: str | None = None,
) -> Background:
    """`others` are the files that came with it: a ROS map's image, and its keep-out mask.

    Of a DXF file, `wall_layers` are drawn as obstacles in `unit`. The default is all layers
    but those named for doors, text or dimensions. Its `route_layers` become lanes.
    """
    kind = drawing_kind(content)
    if kind == "dwg":
        raise InputError(f"{name}: {DWG_REMEDY}")
    if kind == "dxf":
        return _of_dxf(content, name, wall_layers, route_layers, unit)
    if kind is None and b"resolution" in content[:10_000].replace(b"\0", b""):
        return _of_ros_map(content, name, others)
    picture, pages = picture_of(content, name, page)
    exact = shows_only_obstacles(picture)
    picture = fitted(on_white(picture), only_obstacles=exact)
    return Background(address_of(picture, only_obstacles=exact), picture.size, pages)


def picture_of(content: bytes, name: str, page: int = 1) -> tuple[Image.Image, int]:
    """The pixels of a picture, an SVG drawing or a PDF page, and the file's number of pages."""
    kind = drawing_kind(content)
    if kind == "pdf":
        return pdf_page(content, name, page)
    if kind == "svg":
        from agvsim.scenarios.readers.drawings.svg import svg_picture

        return svg_picture(content, name), 1
    return open_picture(content, name), 1


def _placed(plan: Plan, notices: Sequence[str]) -> Background:
    plan = replace(plan, picture=fitted(plan.picture, only_obstacles=True))
    return Background(pixels=plan.picture.size, notices=tuple(notices), **plan.as_floor_plan())


def _of_dxf(
    content: bytes,
    name: str,
    wall_layers: Sequence[str],
    route_layers: Sequence[str],
    unit: str | None,
) -> Background:
    from agvsim.scenarios.readers.drawings import drawn_lanes, dxf, dxf_plan

    if unit is not None and unit not in dxf_plan.METRES_IN:
        raise InputError(f"{name}: {unit!r} is no unit. Give {', '.join(dxf_plan.METRES_IN)}.")
    drawing = dxf.read_dxf(content, name)
    routes = dxf_plan.named_layers(drawing, route_layers, name)
    solid = [it for it in drawing.shown if not _NO_WALLS.search(it.rpartition("$")[2])]
    walls = dxf_plan.named_layers(drawing, wall_layers, name) or solid or drawing.shown
    walls = [it for it in walls if it not in routes]
    measured = routes or walls
    drawing.drop_strays(measured)
    unit = unit or dxf_plan.believed_unit(drawing, measured)
    metres = dxf_plan.METRES_IN[unit or "m"]
    if unit:
        size = dxf_plan.size_in_words(drawing, measured, unit)
        notice = f"Read in {unit}, {size}. If that is wrong, set the scale."
    elif routes:
        raise InputError(f"{name}: {dxf_plan.doubt_about_unit(drawing, routes)} Choose the unit.")
    else:
        notice = f"{dxf_plan.doubt_about_unit(drawing, walls)} Choose the unit, or set the scale."
    notices, layout = [*drawing.notices, notice], None
    if routes:
        lines = [line * metres for line in drawing.lines(routes)]
        drawn = drawn_lanes.lanes_as_drawn(lines, name, "single")
        notices, layout = notices + drawn.notices, {"nodes": drawn.nodes, "lanes": drawn.lanes}
    frame = dxf_plan.frame_for(drawing, routes, walls) if routes else walls
    placed = _placed(dxf_plan.plan_of(drawing, metres, walls, frame), notices)
    placed = replace(placed, layers=tuple(drawing.layers), walls=tuple(walls), layout=layout)
    return placed if unit else replace(placed, x=None, y=None, width=None)


def _of_ros_map(content: bytes, name: str, others: Mapping[str, bytes]) -> Background:
    files = Files(others)
    site = ros_map.map_in(content, Path(name), files)
    masks = [it for it in others if it != name and is_keepout(it)]
    keepout = ros_map.read_mask(Path(masks[0]), site, files) if masks else None
    notices = [f"Took {mask} for the keep-out mask." for mask in masks[:1]]
    return _placed(ros_map.plan_of(site, keepout, notices), notices)
