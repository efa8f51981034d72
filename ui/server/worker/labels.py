"""What the page calls the scenario's keys. Its forms and its advice both take their words here."""

from __future__ import annotations

# Any other key is called by its own words.
_LABELS = {
    "id": "Name",
    "label": "Shown as",
    "turning": "Vehicles may turn round",
    "fleets": "Fleets allowed",
    "mtbf": "Time between failures",
    "mttr": "Time to repair",
    "initial": "Charge at the start",
    "input": "Buffer in front",
    "output": "Buffer behind",
    "wip": "Parts in progress",
    "streams": "Flows",
    "warmup": "Warm-up",
    "add_bays": "Add parking bays",
    "per": "Period",
    "invented": "Invented by agvsim",
    "floor_plan": "Drawing",
}


def label_of(key: str) -> str:
    return _LABELS.get(key, key.replace("_", " ").capitalize())
