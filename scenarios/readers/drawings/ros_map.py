"""ROS occupancy maps: a YAML file that places an image of free, occupied and unknown cells."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.readers.drawings.pictures import on_white, open_picture
from agvsim.scenarios.readers.drawings.plan import FLOOR, KEPT_OUT, UNKNOWN, WALL, Plan
from agvsim.scenarios.readers.drawings.signatures import drawing_kind, is_ros_map
from agvsim.scenarios.readers.layouts.located_value import Item
from agvsim.scenarios.text.document import parse_text
from agvsim.scenarios.text.files import Files, decode

# ROS saves unknown cells as the grey 205, and the usual `free_thresh` of 0.25 would free them.
_UNKNOWN_OCCUPANCY = 0.19


@dataclass(frozen=True)
class OccupancyMap:
    """A map's cells, with row 0 at the top, and where they lie."""

    cells: NDArray[np.uint8]  # FLOOR, UNKNOWN or WALL
    resolution: float
    origin: complex  # of the lower left corner
    yaw: float

    def corners(self) -> list[complex]:
        height, width = self.cells.shape
        step = self.resolution * complex(math.cos(self.yaw), math.sin(self.yaw))
        return [self.origin + step * complex(x, y) for x in (0, width) for y in (0, height)]

    def seen_from(self, corner: complex, size: tuple[int, int], pixel: float) -> NDArray[np.uint8]:
        """The cells under an upright picture whose upper left corner is at `corner`."""
        turn = complex(math.cos(self.yaw), -math.sin(self.yaw)) / self.resolution
        start, right, down = (corner - self.origin) * turn, pixel * turn, -1j * pixel * turn
        top = len(self.cells) - start.imag
        matrix = right.real, down.real, start.real, -right.imag, -down.imag, top
        picture = Image.fromarray(self.cells)
        return np.array(picture.transform(size, Image.Transform.AFFINE, matrix, fillcolor=UNKNOWN))


def read_map(top: Item, files: Files) -> OccupancyMap:
    """`top` is the YAML file's content."""
    resolution, origin = top["resolution"].number(), top["origin"]
    if not 1e-4 <= resolution <= 100:
        raise top["resolution"].error(f"found {resolution:g}. Give a cell's side in metres.")
    corner = complex(origin[0].number(), origin[1].number())
    mode = top["mode"].text("trinary").lower()
    if mode not in ("trinary", "scale", "raw"):
        raise top["mode"].error(f"found {mode!r}. Give trinary, scale or raw.")
    path = _image_path(top["image"], files)
    picture = open_picture(files.read(path), str(path))

    grey = np.arange(256)
    occupancy = grey / 255 if top["negate"].flag() else 1 - grey / 255
    if mode == "raw":  # percent, and anything above 100 is unknown
        occupancy = np.where(grey <= 100, grey / 100, np.nan)
    free = occupancy <= min(top["free_thresh"].number(0.196, least=0), _UNKNOWN_OCCUPANCY)
    occupied = occupancy >= top["occupied_thresh"].number(0.65, least=0)
    meaning = np.select([occupied, free], [WALL, FLOOR], UNKNOWN).astype(np.uint8)
    mean = (
        picture if picture.mode == "L" else picture.convert("RGB").convert("L", (1 / 3,) * 3 + (0,))
    )
    cells = meaning[np.asarray(mean)]
    if picture.has_transparency_data:
        cells[np.asarray(picture.convert("RGBA").getchannel("A")) < 255] = UNKNOWN
    return OccupancyMap(cells, resolution, corner, origin[2].number(0))


def _image_path(image: Item, files: Files) -> Path:
    """Maps are often copied from a robot, with the path that the image had there."""
    if not isinstance(image.value, str) or not image.value.isprintable():
        raise image.error("is not a file's name. Name the map's image, such as map.pgm.")
    name, folder = image.value.strip(), image.source.parent
    for path in folder / name, folder / PureWindowsPath(name).name:
        if files.has(path):
            return path
    remedy = "Upload it with this file." if files.confined else "Put it beside this file."
    raise image.error(f"the map's image {name!r} is missing. {remedy}")


def read_mask(path: Path, site: OccupancyMap, files: Files) -> OccupancyMap:
    """A keep-out mask: a map of its own, or an image that was painted over the site's."""
    content = files.read(path)
    if drawing_kind(content) != "picture":
        return map_in(content, path, files)
    grey = np.asarray(on_white(open_picture(content, str(path))).convert("L"))
    if grey.shape != site.cells.shape:
        raise InputError(
            f"{path}: is not of the map's size, so its place is unknown. Give the mask's YAML file."
        )
    return replace(site, cells=np.where(grey < 90, WALL, FLOOR).astype(np.uint8))


def map_in(content: bytes, path: Path, files: Files) -> OccupancyMap:
    data = parse_text(decode(content, path), path)
    if not is_ros_map(data):
        raise InputError(f"{path}: is not a ROS map, which has `image` and `resolution`.")
    return read_map(Item(data, path), files)


def plan_of(site: OccupancyMap, keepout: OccupancyMap | None, notices: list[str]) -> Plan:
    """The map as an upright picture. What is occupied in `keepout` is closed to vehicles."""
    corners, pixel = site.corners(), site.resolution
    left, right = min(it.real for it in corners), max(it.real for it in corners)
    bottom, top = min(it.imag for it in corners), max(it.imag for it in corners)
    size = round((right - left) / pixel), round((top - bottom) / pixel)
    corner = complex(left, bottom + size[1] * pixel)
    cells = site.seen_from(corner, size, pixel)
    if keepout:
        closed = keepout.seen_from(corner, size, pixel) == WALL
        area = np.count_nonzero(closed & (cells == FLOOR)) * pixel**2
        notices.append(f"The keep-out mask closes {area:,.0f} m² of the free floor.")
        cells[closed & (cells != WALL)] = KEPT_OUT
    return Plan(Image.fromarray(cells), left, bottom, size[0] * pixel, only_obstacles=True)
