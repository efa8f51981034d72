"""What the drawings' readers share: the places to attach, and the lanes found for the options."""

from __future__ import annotations

from typing import Any

from agvsim.scenarios.readers.drawings.plan import Plan
from agvsim.scenarios.readers.layouts.imported import Imported, LayoutSource
from agvsim.scenarios.readers.layouts.plain_tables import read_places

VEHICLE_WIDTH, CLEARANCE = 0.6, 0.1  # metres: a small transport robot, which fits through a door


def places_of(source: LayoutSource, imported: Imported) -> list[dict[str, Any]]:
    """The nodes that `places` lists, or those of the table that it names."""
    listed = source.options.places or ()
    if isinstance(listed, str):
        return read_places(source, source.companions["places"], imported)
    return [{"kind": "station"} | it.model_dump(mode="json", exclude_unset=True) for it in listed]


def layout_on(plan: Plan, source: LayoutSource, notices: list[str]) -> Imported:
    """The lanes that are found on the plan, with the plan as the floor plan."""
    from agvsim.scenarios.readers.drawings.found_lanes import PARKING_PLACES, lanes_on_plan

    options, imported = source.options, Imported(source.path.stem, {}, notices=notices)
    widest = max(_stated(source, "width"), default=None)
    width = options.vehicle_width or widest or VEHICLE_WIDTH
    clearance = CLEARANCE if options.clearance is None else options.clearance
    parking = options.parking
    if parking is None:
        parking = max(PARKING_PLACES, round(sum(_stated(source, "count"))))
    places = places_of(source, imported)
    found = lanes_on_plan(plan, str(source.path), width, clearance, options.inside, places, parking)
    imported.layout = {"nodes": found.nodes, "lanes": found.lanes}
    imported.floor_plan = plan.as_floor_plan()
    notices += found.notices
    if not (options.vehicle_width or widest):
        notices.append(f"Assumed that vehicles are {width:g} m wide. Give `layout.vehicle_width`.")
    if widest and widest > width:
        notices.append(
            f"The fleet is {widest:g} m wide, more than `layout.vehicle_width`, and may not fit."
        )
    if options.two_way == "passing":
        notices.append("`two_way` has no effect: the floor's width decides where vehicles pass.")
    if not places:
        notices.append("The drawing names no stations. `layout.places` adds them.")
    return imported


def _stated(source: LayoutSource, key: str) -> list[float]:
    """The numbers under one key of the scenario's fleets, which are not validated yet."""
    numbers = []
    for fleet in source.fleets:
        try:
            number = float(fleet.get(key, 0))
        except (TypeError, ValueError):
            continue
        numbers += [number] if 0 < number < 1e4 else []
    return numbers
