"""Finds the lanes on a floor plan. docs/drawings.md describes the steps."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from agvsim.scenarios.errors import InputError, counted, listing
from agvsim.scenarios.format.floor_plan import picture_in
from agvsim.scenarios.readers.drawings.background import picture_of
from agvsim.scenarios.readers.drawings.building import (
    FURTHEST_MOVE,
    drivable_floor,
    outdoors_of,
)
from agvsim.scenarios.readers.drawings.centre_lines import draw_centre_lines
from agvsim.scenarios.readers.drawings.doors import doors_on_the_way
from agvsim.scenarios.readers.drawings.floor import Floor, Mask
from agvsim.scenarios.readers.drawings.found import (
    Data,
    FoundLanes,
    checked_places,
    free_names,
    in_words,
    point_of,
    position,
)
from agvsim.scenarios.readers.drawings.lane_sketch import LaneSketch
from agvsim.scenarios.readers.drawings.obstacles import obstacles_of
from agvsim.scenarios.readers.drawings.pictures import on_white, shows_only_obstacles
from agvsim.scenarios.readers.drawings.plan import UNKNOWN, Plan
from agvsim.scenarios.readers.drawings.shortcuts import add_shortcuts
from agvsim.scenarios.readers.drawings.spurs import add_parking, attach, join_parts
from agvsim.scenarios.readers.drawings.tidy import tidy

PARKING_PLACES = 6
_NAME = "The floor plan"


def lanes_on_picture(
    image: str,
    *,
    x: float,
    y: float,
    width: float,
    vehicle_width: float,
    clearance: float,
    inside: tuple[float, float] | None = None,
    stations: Sequence[Mapping[str, Any]] = (),
    parking: int = PARKING_PLACES,
) -> FoundLanes:
    """`image` is a data: address, placed as a `floor_plan` is.

    `stations` are nodes with an id, x and y, and come back with all their keys. One that no
    vehicle can reach comes back without a lane. Places to park are added until there are `parking`.
    """
    if not (0 < width <= 1e8 and abs(complex(x, y)) <= 1e8):
        raise InputError(f"{_NAME}: has no scale or no place. Give it a width above 0.")
    try:
        content, _ = picture_in(image)
    except ValueError as error:
        raise InputError(f"{_NAME}: {error}") from None
    picture, _ = picture_of(content, _NAME)
    plan = Plan(on_white(picture), x, y, width, shows_only_obstacles(picture))
    return lanes_on_plan(plan, _NAME, vehicle_width, clearance, inside, stations, parking)


def lanes_on_plan(
    plan: Plan,
    name: str,
    vehicle_width: float,
    clearance: float,
    inside: tuple[float, float] | None,
    stations: Sequence[Mapping[str, Any]],
    parking: int,
) -> FoundLanes:
    if not (0.05 <= vehicle_width <= 100 and 0 <= clearance <= 100):
        raise InputError(
            f"{name}: a vehicle {vehicle_width:g} m wide with {clearance:g} m of clearance gets no "
            "lanes. Give both in metres, such as 0.8 and 0.1."
        )
    half = vehicle_width / 2 + clearance
    places, notices = checked_places(stations, name), list[str]()
    try:
        floor, drivable = _floor(plan, half, inside, [point_of(it) for it in places], notices)
        sketch = LaneSketch(floor, half)
        draw_centre_lines(sketch, drivable)
        tidy(sketch)
        if not sketch.graph:
            raise InputError("its floor is too small for a lane. Check the scale.")
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    join_parts(sketch, drivable)
    add_shortcuts(sketch)
    named, unreached = _attach_stations(sketch, drivable, places, notices)
    if named:
        add_shortcuts(sketch, named)
    missing = parking - sum(it.get("capacity", 1) for it in places if it["kind"] == "parking")
    bays = add_parking(sketch, missing, named)
    if len(bays) < missing:
        notices.append(f"There is room for {len(bays)} of {counted(missing, 'parking place')}.")
    nodes, lanes = _written(sketch, named, bays, {it["id"] for it in places})
    passing = sum(it["type"] == "passing" for it in lanes)
    summary = (
        f"Found {counted(len(lanes), 'lane')} for vehicles {vehicle_width:g} m wide, with "
        f"{clearance:.2g} m clear on each side. Vehicles can pass on {passing:,} of them."
    )
    return FoundLanes(nodes + unreached, lanes, [summary, *notices])


def _floor(
    plan: Plan,
    half: float,
    inside: tuple[float, float] | None,
    stations: list[complex],
    notices: list[str],
) -> tuple[Floor, Mask]:
    obstacles, cell = obstacles_of(plan, half, notices)
    corner, seed = complex(plan.x, plan.y), None if inside is None else complex(*inside)
    # A robot's survey has unknown cells, and all that it shows as free is meant as floor.
    is_survey = plan.only_obstacles and plan.picture.histogram()[UNKNOWN] > 0
    outdoors = np.zeros_like(obstacles) if is_survey else outdoors_of(obstacles, cell)
    floor, about_floor = Floor.around(obstacles, corner, cell), list[str]()
    drivable = drivable_floor(floor, half, outdoors, seed, stations, about_floor)
    shut_in = [it for it in stations if not floor.nearest(it, drivable, half)]
    if shut_in and not plan.only_obstacles:
        opened, doors = doors_on_the_way(obstacles, floor, half, drivable, outdoors, shut_in)
        if doors:
            notices.append(
                f"Took the thin lines at {listing([in_words(it) for it in doors])} for doors, and "
                "led lanes through them. Check that they are."
            )
            seed = floor.point(*np.argwhere(drivable)[0]) if seed is None else seed
            floor, about_floor = Floor.around(obstacles & ~opened, corner, cell), []
            drivable = drivable_floor(floor, half, outdoors, seed, stations, about_floor)
    notices += about_floor
    return floor, drivable


def _attach_stations(
    sketch: LaneSketch, drivable: Mask, places: list[Data], notices: list[str]
) -> tuple[dict[complex, Data], list[Data]]:
    """Those that were attached, by where they stand, and the others."""
    floor, named, unreached, moved = sketch.floor, dict[complex, Data](), [], []
    for place in places:
        asked = point_of(place)
        has_room = floor.nearest(asked, drivable, floor.cell) and sketch.is_clear(asked, asked)
        point = asked if has_room else _stand_for(sketch, asked, drivable)
        if point is not None and point not in named:
            attach(sketch, point, drivable, named)
        if point is None or point in named or point not in sketch.graph:
            unreached.append(place)
        elif point == asked:
            named[point] = place
        else:
            named[point] = place | position(point)
            moved.append(f"{place['id']} by {abs(point - asked):.2f} m")
    if moved:
        notices.append(f"Moved to where the vehicle has room: {listing(moved)}.")
    if unreached:
        notices.append(
            f"Found no way that is {2 * sketch.half:.3g} m wide to "
            f"{listing([it['id'] for it in unreached])}. Move each onto free floor of its own, "
            "or draw its lane."
        )
    return named, unreached


def _stand_for(sketch: LaneSketch, point: complex, drivable: Mask) -> complex | None:
    """Where a vehicle stops for a station by a wall or on a machine, but not in another room."""
    floor = sketch.floor
    cell = floor.nearest(point, drivable, FURTHEST_MOVE)
    if cell is None:
        return None
    stand = floor.point(*cell)
    room = floor.room_along(point, stand)
    is_in_room = floor.nearest(point, floor.room >= 2 * sketch.half, 2 * sketch.half)
    if room.min() < floor.cell / 2 and is_in_room and not drivable[is_in_room] and room[0] > 0:
        return None
    return stand


def _written(
    sketch: LaneSketch, named: dict[complex, Data], bays: list[complex], taken: set[str]
) -> tuple[list[Data], list[Data]]:
    pieces = [
        piece
        for a, b in sketch.graph.edges
        for piece in ([(a, b, "single")] if a in bays or b in bays else _by_width(sketch, a, b))
    ]
    nodes = dict(named)
    points = {end for piece in pieces for end in piece[:2]} - {*named, *bays}
    junctions = sorted(points, key=lambda it: (it.real, it.imag))
    for prefix, own, kind in ("park-", bays, {"kind": "parking"}), ("j", junctions, {}):
        names = free_names(prefix, taken)
        nodes |= {it: {"id": next(names)} | position(it) | kind for it in own}
    lanes = [{"from": nodes[a]["id"], "to": nodes[b]["id"], "type": it} for a, b, it in pieces]
    return list(nodes.values()), lanes


def _by_width(sketch: LaneSketch, a: complex, b: complex) -> list[tuple[complex, complex, str]]:
    """The lane, cut where a stretch on which two vehicles fit begins or ends."""
    wide = sketch.floor.room_along(a, b) >= 2 * sketch.half
    if wide.all():
        return [(a, b, "passing")]
    last = len(wide) - 1
    gap = math.ceil(sketch.gap / abs(b - a) * last)  # in steps
    changes = np.flatnonzero(np.diff(wide, prepend=False, append=False)).tolist()
    cuts, passing = {0, last}, set()
    for first, after in zip(changes[::2], changes[1::2], strict=True):
        # A narrow stretch is made long enough for a vehicle, at the cost of the wide one.
        start = first and max(first, max(cuts - {last}) + gap)
        end = last if after > last else min(after - 1, last - gap)
        if end - start >= 2 * gap:
            cuts |= {start, end}
            passing.add(start)
    at = {it: a + (b - a) * it / last for it in cuts} | {0: a, last: b}
    return [
        (at[start], at[end], "passing" if start in passing else "single")
        for start, end in pairwise(sorted(cuts))
    ]
