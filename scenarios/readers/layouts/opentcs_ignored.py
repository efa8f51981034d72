"""Names what an openTCS model holds that could change a result, but is not simulated."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from agvsim.scenarios.errors import counted
from agvsim.scenarios.readers.layouts.opentcs_xml import figure

# By how their names start, in the kernel's default strategies and the loopback driver.
_PROPERTIES = {
    "routing costs and groups (vehicles take the quickest route)": ("tcs:routing",),
    "preferred parking positions (vehicles take the nearest)": (
        "tcs:parkingPositionPriority",
        "tcs:preferredParkingPosition",
        "tcs:assignedParkingPosition",
    ),
    "preferred chargers": ("tcs:preferredRecharge", "tcs:assignedRecharge"),
    "the loopback driver's operating time (give `load_time` and `unload_time`)": (
        "loopback:operatingTime",
    ),
}
_ELEMENTS = {
    "point[@type='REPORT_POSITION']": "the ban on halting at report positions",
    "staticRoute": "static routes",
    "vehicle/acceptableOrderType": "the order types that vehicles accept",
}


def ignored(root: Element) -> list[str]:
    notices = []
    if doors := len(root.findall("path/peripheralOperation")):
        notices.append(
            f"Left out {counted(doors, 'door operation')}, as the model has no times for them. "
            "For a door or a lift, give its lane a `delay`."
        )
    if parts := list(dict.fromkeys(_unsimulated(root))):
        notices.append(f"Not simulated: {'; '.join(parts)}.")
    return notices


def _unsimulated(root: Element) -> Iterator[str]:
    names = {it.get("name", "") for it in root.iterfind("*/property")}
    if len({figure(it, "routingCost") for it in root.iterfind("path")}) > 1:
        names.add("tcs:routingCost")
    for what, starts in _PROPERTIES.items():
        if any(name.startswith(starts) for name in names):
            yield what
    yield from (what for path, what in _ELEMENTS.items() if root.find(path) is not None)
    points, vehicles = root.findall("point"), root.findall("vehicle")
    if len({figure(it, "positionZ") or figure(it, "zPosition") for it in points}) > 1:
        yield "the points' heights (all are on one level, and a path takes only its length)"
    if any(it.get("vehicleOrientationAngle", "NaN") != "NaN" for it in points):
        yield "the orientation at points (turning takes only the fleet's `turn_time`)"
    for side in "length", "width", "height":
        room = (figure(it, side) for it in root.iterfind("point/maxVehicleBoundingBox"))
        need = (figure(it, side) for it in root.iterfind("vehicle/boundingBox"))
        if 0 < min(room, default=0) < max(need, default=0):
            yield "that some vehicles exceed the bounding box of some points"
    levels = "energyLevelSufficientlyRecharged", "energyLevelFullyRecharged"
    if any(0 < figure(it, levels[0]) < figure(it, levels[1]) for it in vehicles):
        yield "leaving a charger at the sufficiently recharged level"
    if any(figure(it, "maxReverseVelocity") > figure(it, "maxVelocity") for it in vehicles):
        yield "reversing faster than driving forwards"
