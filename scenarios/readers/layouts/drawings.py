"""Drawings as layout files. Their readers need large libraries, so each is imported when used."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

from agvsim.scenarios.readers.drawings.signatures import is_ros_map
from agvsim.scenarios.readers.layouts.imported import Format, Imported, LayoutSource

FINDING_OPTIONS = "vehicle_width", "clearance", "inside", "parking"


def _reader(module: str) -> Callable[[LayoutSource, Any], Imported]:
    def read(source: LayoutSource, data: Any) -> Imported:
        reader = import_module(f"agvsim.scenarios.readers.drawings.{module}")
        imported: Imported = reader.read(source, data)
        return imported

    return read


DRAWINGS = {
    "dxf": Format(
        "DXF",
        "a DXF drawing",
        _reader("dxf_layout"),
        options=("route_layers", "wall_layers", "unit", "places", *FINDING_OPTIONS),
    ),
    "ros_map": Format(
        "ROS map",
        "a ROS map",
        _reader("map_layout"),
        options=("keepout", "places", *FINDING_OPTIONS),
        knows_data=is_ros_map,
    ),
    "picture": Format(
        "a floor plan's picture",
        "a picture",
        _reader("picture_layout"),
        options=("plan_width", "scale", "page", "places", *FINDING_OPTIONS),
    ),
}
