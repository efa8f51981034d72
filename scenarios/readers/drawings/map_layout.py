"""A ROS occupancy map as a layout file."""

from __future__ import annotations

from typing import Any

from agvsim.scenarios.readers.drawings.plan_layout import layout_on
from agvsim.scenarios.readers.drawings.ros_map import plan_of, read_map, read_mask
from agvsim.scenarios.readers.drawings.signatures import is_keepout
from agvsim.scenarios.readers.layouts.imported import Imported, LayoutSource
from agvsim.scenarios.readers.layouts.located_value import Item


def read(source: LayoutSource, data: Any) -> Imported:
    path, notices = source.path, list[str]()
    site, mask = read_map(Item(data, path), source.files), None
    if mask_path := source.companions.get("keepout"):
        mask = read_mask(mask_path, site, source.files)
    elif is_keepout(path.name):
        notices.append(
            f"By its name, {path.name} is a keep-out mask. If so, give the map, and this file as "
            "`layout.keepout`."
        )
    elif source.files.has(beside := path.with_stem(f"{path.stem}_keepout")):
        notices.append(f"Did not use the mask {beside.name}. To use it, give `layout.keepout`.")
    return layout_on(plan_of(site, mask, notices), source, notices)
