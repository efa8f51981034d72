"""A picture of the building, which the dashboard draws under the lanes."""

from __future__ import annotations

import base64
import binascii
import re
from collections.abc import Callable
from contextlib import suppress
from io import BytesIO
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from agvsim.scenarios.errors import Fault, KeyPath
from agvsim.scenarios.format.base import Part

MOST_IMAGE_BYTES = 20 << 20
_SIGNATURES = {
    "image/png": rb"\x89PNG\r\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF.{4}WEBP",
    "image/svg+xml": rb"(\xef\xbb\xbf)?\s*(<[?!].{0,4000}?)?<svg[\s>]",
}


class FloorPlan(Part):
    """A picture of one level of the building, and where it lies under the layout."""

    image: str = Field(repr=False)
    """A PNG, JPEG, GIF, WebP or SVG file, relative to the scenario, or a data: address."""
    x: float = Field(0.0, ge=-1e8, le=1e8)
    """Where its left edge lies on the layout."""
    y: float = Field(0.0, ge=-1e8, le=1e8)
    """Where its lower edge lies."""
    width: float = Field(gt=0, le=1e8)
    """The metres from its left edge to its right."""
    height: float | None = Field(None, gt=0, le=1e8)
    """Default: in proportion."""
    level: int = 0

    @field_validator("image")
    @classmethod
    def _holds_a_picture(cls, image: str) -> str:
        picture_in(image)
        return image


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


FloorPlans = Annotated[
    tuple[FloorPlan, ...],
    BeforeValidator(_listed, json_schema_input_type=FloorPlan | list[FloorPlan]),
]


def media_type(content: bytes) -> str | None:
    """What kind of picture this is, if it is one that browsers show."""
    kinds = (kind for kind, start in _SIGNATURES.items() if re.match(start, content, re.DOTALL))
    return next(kinds, None)


def picture_in(address: str) -> tuple[bytes, str]:
    """The bytes and the media type of the picture in a data: address."""
    try:
        content = base64.b64decode(address.partition(";base64,")[2], validate=True)
    except binascii.Error:
        raise ValueError("the picture's data is damaged. Name its file instead.") from None
    return content, _checked(content)


def height_of(plan: FloorPlan) -> float:
    """In metres. A picture that does not tell its proportions is taken to be square."""
    if plan.height:
        return plan.height
    content, kind = picture_in(plan.image)
    with suppress(OSError, ValueError, ZeroDivisionError):
        wide, tall = _svg_size(content) if kind == "image/svg+xml" else _pixels(content)
        return plan.width * tall / wide
    return plan.width


def _svg_size(content: bytes) -> tuple[float, float]:
    opening = content[content.index(b"<svg") :].partition(b">")[0].decode(errors="replace")
    given = dict(re.findall(r"""\s(width|height|viewBox)\s*=\s*["']([^"'%]*)["']""", opening))
    sides = f"{given['width']} {given['height']}" if {"width", "height"} <= given.keys() else ""
    *_, wide, tall = map(float, re.findall(r"[\d.]+", sides or given.get("viewBox", "")))
    return wide, tall


def _pixels(content: bytes) -> tuple[float, float]:
    from PIL import Image

    try:
        return Image.open(BytesIO(content)).size
    except Image.DecompressionBombError as error:
        raise ValueError from error


def _checked(content: bytes) -> str:
    kind = media_type(content)
    if kind is None:
        raise ValueError("this is not a PNG, JPEG, GIF, WebP or SVG picture. Save it as one.")
    if len(content) > MOST_IMAGE_BYTES:
        raise ValueError(f"the picture is over {MOST_IMAGE_BYTES >> 20} MB. Save it smaller.")
    return kind


def inline_floor_plans(data: dict[str, Any], read: Callable[[str, KeyPath], bytes]) -> None:
    """Put each picture into the scenario itself, so that a run's folder replays with it.

    `read` is given a file's name and the key that names it.
    """
    plans = data.get("floor_plan")
    if plans is None:
        return
    listed = isinstance(plans, list | tuple)
    inlined = []
    for index, plan in enumerate(plans if listed else [plans]):
        name = plan.get("image") if isinstance(plan, dict) else None
        if isinstance(name, str) and not name.startswith("data:"):
            key: KeyPath = ("floor_plan", index, "image") if listed else ("floor_plan", "image")
            content = read(name, key)
            try:
                kind = _checked(content)
            except ValueError as error:
                raise Fault(key, f"{name}: {error}") from None
            plan = plan | {"image": f"data:{kind};base64,{base64.b64encode(content).decode()}"}
        inlined.append(plan)
    data["floor_plan"] = inlined
