"""A battery's derived defaults, and the checks that need nothing but its own keys."""

from __future__ import annotations

from agvsim.scenarios.errors import Fault, KeyPath
from agvsim.scenarios.format.spec import Battery
from agvsim.scenarios.units import HOUR, LONGEST_DURATION

RESERVE = 0.1
TOP_UP_MARGIN = 0.1
TAPER_ABOVE = 0.8
SHORTEST_SWAP = 1.0  # seconds
LEAST_CHARGE = 0.01  # of the capacity; a vehicle would hardly get off the charger on less


def completed_battery(battery: Battery | None, path: KeyPath) -> Battery | None:
    if battery is None:
        return None
    if battery.charge_power is None and battery.swap_time is None:
        cause = "is missing. Give the watts that it charges with, or else a `swap_time`."
        raise Fault((*path, "charge_power"), cause)
    if battery.swap_time is not None and battery.swap_time < SHORTEST_SWAP:
        raise Fault((*path, "swap_time"), "must be 1 s or more. Give it a unit, like 2min.")
    top = battery.charge_to
    defaults = {
        "reserve": min(RESERVE, battery.charge_below),
        "top_up_below": max(battery.charge_below, round(top - TOP_UP_MARGIN, 9)),
    }
    if battery.charge_power and (battery.taper_above is not None or battery.taper_power):
        defaults |= {"taper_above": TAPER_ABOVE, "taper_power": battery.charge_power / 2}
    battery = battery.model_copy(
        update={key: value for key, value in defaults.items() if getattr(battery, key) is None}
    )
    for key in "charge_below", "top_up_below", "reserve":
        if (level := getattr(battery, key)) > round(top - LEAST_CHARGE, 9):
            cause = (
                f"must be at least {LEAST_CHARGE} under `charge_to` ({top:g}), but is {level:g}."
            )
            raise Fault((*path, key), cause)
    if battery.charge_power:
        slowest = battery.taper_power or battery.charge_power
        if slowest > battery.charge_power:
            raise Fault((*path, "taper_power"), "is above `charge_power`. Give the slower rate.")
        if battery.capacity * HOUR > LONGEST_DURATION * slowest:
            cause = "takes years to fill it. Give watts and watt-hours."
            raise Fault((*path, "charge_power"), cause)
    if battery.capacity * HOUR < battery.idle_power * 60:
        cause = "is used up by `idle_power` within a minute. Give watt-hours and watts."
        raise Fault((*path, "capacity"), cause)
    return battery
