"""What the page calls the scenario's keys. Its forms and its advice both take their words here.

A name like `Battery.capacity` is for one part of the format, and a bare key for all the others.
"""

from __future__ import annotations

from collections.abc import Mapping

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
    "added": "Added by agvsim",
    "delay": "Wait at a door",
    "Lane.speed": "Speed limit",
    "Lane.reverse_speed": "Limit the other way",
    "Fleet.count": "Vehicles",
    "Fleet.capacity": "Loads at once",
    "Node.capacity": "Vehicles at once",
    "Zone.capacity": "Vehicles at once",
    "Machine.count": "Machines",
    "Product.count": "Parts in all",
    "Costs.charger": "Price of a charger",
    "Demand.scale": "Demand, times",
    "Policy.name": "Dispatch policy",
    "Layout.stations": "Stations with several nodes",
}
# A time's unit is the one that a bare number is taken in. Without an entry it is seconds.
_UNITS = {
    "m": "x y length width gap cell_size plan_width vehicle_width clearance",
    "m/s": "speed loaded_speed reverse_speed",
    "m/s²": "acceleration deceleration",
    "W": "drive_power idle_power load_power charge_power taper_power",
    "Wh": "Battery.capacity",
    "h": "duration start end mtbf per Shift.every",
    "min": "warmup mttr every use_every time due due_after cancel_at cancel_after after_delay "
    "swap_time max_wait",
}
_UNIT_OF = {name: unit for unit, names in _UNITS.items() for name in names.split()}


def label_of(key: str, part: str = "") -> str:
    return _entry(_LABELS, key, part) or key.replace("_", " ").capitalize()


def unit_of(key: str, part: str) -> str:
    return _entry(_UNIT_OF, key, part)


def _entry(table: Mapping[str, str], key: str, part: str) -> str:
    return table.get(f"{part}.{key}") or table.get(key, "")
