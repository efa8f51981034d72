"""The lifts of an Open-RMF map. No lane joins two levels, so they are found from the vertices."""

from __future__ import annotations

import cmath
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from agvsim.scenarios.errors import InputError, listing
from agvsim.scenarios.readers.layouts.imported import LEVEL_SECONDS
from agvsim.scenarios.readers.layouts.located_value import Item
from agvsim.scenarios.readers.layouts.rmf_scale import to_metres
from agvsim.scenarios.readers.layouts.rmf_vertex import Vertex

LIFT_SPEED = 1.0  # m/s
SHAFT_GAP = 0.05  # metres round the cabin that Open-RMF counts as inside


class Shafts:
    """Finds each lift's stops among one graph's vertices. `numbers` are those of the levels."""

    def __init__(
        self, root: Item, vertices: list[Vertex], numbers: Mapping[str, int], notices: list[str]
    ) -> None:
        self._root, self._vertices, self._numbers, self._notices = root, vertices, numbers, notices
        self._levels, self._shafts = root["levels"].entries(), root["lifts"].entries()

    def lifts(self, door_time: float, level_time: float | None) -> list[dict[str, Any]]:
        lifts: list[dict[str, Any]] = []
        stops, uneven = self._stops(), []
        for name, at in sorted(stops.items()):
            shaft = self._shafts.get(name, Item(None, self._root.source))
            doors = shaft["level_doors"].entries()
            levels = sorted(
                (it for it in at if not doors or doors.get(it)), key=self._numbers.__getitem__
            )
            if len(levels) < 2:
                continue
            seconds = self._seconds_a_level(levels[0], levels[-1])
            if any(abs(self._seconds_a_level(*it) - seconds) > 1 for it in pairwise(levels)):
                uneven.append(name)
            # The cabin starts at the first stop.
            levels.sort(key=lambda level: level != shaft["initial_floor_name"].text(""))
            times = {
                "level_time": seconds if level_time is None else level_time,
                "door_time": door_time,
            }
            lifts.append({"id": name, "stops": [at[level] for level in levels], **times})
        if lifts and level_time is None:
            each = [f"{lift['id']} {lift['level_time']:g} s" for lift in lifts]
            mean = f" That is a mean of unequal storeys for {listing(uneven)}." if uneven else ""
            self._notices.append(
                f"The file has no lift times. Assumed {door_time:g} s for the doors, and per "
                f"level, at {LIFT_SPEED:g} m/s: {listing(each)}.{mean} `layout.level_time` "
                "changes that."
            )
        if unused := sorted({*self._shafts, *stops} - {lift["id"] for lift in lifts}):
            self._notices.append(f"Left out lifts that join no levels here: {listing(unused)}.")
        return lifts

    def _seconds_a_level(self, low: str, high: str) -> float:
        bottom, top = (self._levels[it]["elevation"].number(0) for it in (low, high))
        storey = (top - bottom) / (self._numbers[high] - self._numbers[low])
        return round(storey / LIFT_SPEED, 3) or LEVEL_SECONDS

    def _stops(self) -> dict[str, dict[str, str]]:
        """For each lift, its node on each level."""
        stops: defaultdict[str, dict[str, str]] = defaultdict(dict)
        for vertex in self._vertices:
            if name := vertex.text("lift") or vertex.text("lift_cabin"):
                stops[name].setdefault(vertex.level, vertex.id)
        marked = {node for levels in stops.values() for node in levels.values()}
        for name, shaft in self._shafts.items():
            for vertex in self._inside(name, shaft):
                if vertex.id not in marked:
                    stops[name].setdefault(vertex.level, vertex.id)
        return stops

    def _inside(self, name: str, shaft: Item) -> list[Vertex]:
        """Open-RMF takes any vertex within a cabin's outline as a stop. The most central leads."""
        if not all(shaft[key] for key in ("x", "y", "width", "depth")):
            return []  # as in a nav graph, which marks the vertices instead
        floor = shaft["reference_floor_name"].text("") or self._root["reference_level_name"].text(
            ""
        )
        floor = floor or next(iter(self._levels))
        try:
            metres = to_metres(self._root, floor, []) if floor in self._levels else None
        except InputError:
            metres = None
        if metres is None:
            self._notices.append(
                f"The lift {name} is drawn on {floor}, which is missing or has no scale, so only "
                "vertices with `lift_cabin` are its stops."
            )
            return []
        centre = metres(complex(shaft["x"].number(), shaft["y"].number()))
        turn = cmath.rect(1, -shaft["yaw"].number(0))
        across, along = (shaft[key].number() / 2 + SHAFT_GAP for key in ("width", "depth"))
        offsets = (((vertex.at - centre) * turn, vertex) for vertex in self._vertices)
        inside = [v for it, v in offsets if abs(it.real) <= across and abs(it.imag) <= along]
        return sorted(inside, key=lambda vertex: abs(vertex.at - centre))
