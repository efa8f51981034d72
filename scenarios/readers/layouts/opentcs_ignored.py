"""Names what an openTCS model holds that could change a result, but is not simulated."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from agvsim.scenarios.errors import counted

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
    "the loopback driver's acceleration (give `acceleration`)": (
        "loopback:acceleration",
        "loopback:deceleration",
    ),
}
_ELEMENTS = {
    "*/vehicleEnvelope": "vehicle envelopes (vehicles on different lanes never hinder each other)",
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
    if len({_figure(it, "routingCost") for it in root.iterfind("path")}) > 1:
        names.add("tcs:routingCost")
    for what, starts in _PROPERTIES.items():
        if any(name.startswith(starts) for name in names):
            yield what
    yield from (what for path, what in _ELEMENTS.items() if root.find(path) is not None)
    points, vehicles = root.findall("point"), root.findall("vehicle")
    if len({_figure(it, "positionZ") or _figure(it, "zPosition") for it in points}) > 1:
        yield "the points' heights (all are on one level, and a path takes only its length)"
    if any(it.get("vehicleOrientationAngle", "NaN") != "NaN" for it in points):
        yield "the orientation at points (turning takes only the fleet's `turn_time`)"
    for side in "length", "width", "height":
        room = (_figure(it, side) for it in root.iterfind("point/maxVehicleBoundingBox"))
        need = (_figure(it, side) for it in root.iterfind("vehicle/boundingBox"))
        if 0 < min(room, default=0) < max(need, default=0):
            yield "that some vehicles exceed the bounding box of some points"
    levels = "energyLevelSufficientlyRecharged", "energyLevelFullyRecharged"
    if any(0 < _figure(it, levels[0]) < _figure(it, levels[1]) for it in vehicles):
        yield "leaving a charger at the sufficiently recharged level"
    if any(_figure(it, "maxReverseVelocity") > _figure(it, "maxVelocity") for it in vehicles):
        yield "reversing faster than driving forwards"


def _figure(element: Element, attribute: str) -> float:
    """0 if it is missing or no number: a value that is not used is not worth a refusal."""
    with suppress(ValueError):
        return float(element.get(attribute, 0))
    return 0.0
