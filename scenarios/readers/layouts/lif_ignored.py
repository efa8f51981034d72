"""Names what a LIF file holds that could change a result, but is not simulated."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from agvsim.scenarios.errors import counted
from agvsim.scenarios.readers.layouts.lif_turning import faces_backwards
from agvsim.scenarios.readers.layouts.located_value import Item
from agvsim.scenarios.readers.layouts.roles import roles_in

_TURNING = "orientations and limits on rotation (other than where vehicles cannot turn round)"
_KEYS = {
    _TURNING: "theta mobileRobotOrientations maxRotationSpeed maximumRotationSpeed",
    "height limits": "minHeight maxHeight minimumLoadHandlingDeviceHeight maximumMobileRobotHeight",
    "corridors (vehicles keep to the edge)": "corridor",
}


def ignored(noun: str, elements: Iterable[list[Item]]) -> list[str]:
    """`elements` are nodes or edges, each as its list of properties for the vehicle types."""
    counts = Counter(
        what
        for properties in elements
        for what in dict.fromkeys(it for entry in properties for it in _unsimulated(entry, noun))
    )
    parts = [f"{what} on {counted(number, noun)}" for what, number in counts.items()]
    return [f"Not simulated: {'; '.join(parts)}."] if parts else []


def _unsimulated(entry: Item, noun: str) -> Iterator[str]:
    if entry["loadRestriction"]["loadSetNames"] and loads_of(entry) != "empty":
        yield "load sets (all loads are alike)"
    if noun == "node" and loads_of(entry) != "any":
        yield "load restrictions"
    required = [it for it in entry["actions"] if it["requirementType"].text("") == "REQUIRED"]
    for action in *required, *entry["requiredActions"]:
        if noun == "edge" or not roles_in(action["actionType"].text("")):
            yield "required actions (they take no time)"
    rotations = (entry[f"rotationAt{end}NodeAllowed"].text("BOTH") for end in ("Start", "End"))
    is_askew = entry["vehicleOrientation"].value and faces_backwards(entry) is None
    if is_askew or any(it not in ("BOTH", "NONE") for it in rotations):
        yield _TURNING
    for what, keys in _KEYS.items():
        if any(entry[key] and entry[key].value != 0 for key in keys.split()):
            yield what


def is_closed(entry: Item) -> bool:
    """Whether it admits neither loaded nor empty vehicles."""
    loads = entry["loadRestriction"]
    return bool(loads) and _is_false(loads["loaded"]) and _is_false(loads["unloaded"])


def loads_of(entry: Item) -> str:
    """As a lane's `loads`."""
    loads = entry["loadRestriction"]
    if _is_false(loads["loaded"]):
        return "empty"
    return "loaded" if _is_false(loads["unloaded"]) else "any"


def _is_false(item: Item) -> bool:
    return str(item.value).lower() == "false"
