"""Whether the chargers can replace the energy that the work uses."""

from __future__ import annotations

from collections.abc import Mapping
from math import ceil
from statistics import fmean
from typing import NamedTuple

from agvsim.scenarios.errors import counted
from agvsim.scenarios.format.spec import Battery
from agvsim.scenarios.units import HOUR
from agvsim.sim.results.lone_trips import LoneTrips
from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.stats.figure_labels import duration, joined, show

SLACK = 0.02  # of the charging that the work needs; batteries end a period a little up or down


class Shortage(NamedTuple):
    """Of some fleets that share chargers, in an average run. Times are seconds on a charger."""

    fleets: list[str]
    lost: float  # the watt-hours by which their batteries end the period emptier
    needed: float
    missing: float
    period: float
    lacks_chargers: bool  # or else the vehicles have no time for them

    @property
    def words(self) -> str:
        faster = self.needed / max(self.needed - self.missing, 0.01 * self.needed) - 1
        places = counted(ceil(self.missing / self.period), "more charging place")
        cause = (
            f"which calls for {places},"
            if self.lacks_chargers
            else "which the vehicles have no time for. That calls for more vehicles,"
        )
        return (
            f"lives off its starting charge: the batteries of {joined(self.fleets)} end the "
            f"{duration(self.period)} with {show('energy_used', self.lost)} less. To keep this "
            f"up, they lack {duration(self.missing)} of charging, {cause} or "
            f"{faster:.0%} more charging power"
        )


def refill_power(battery: Battery) -> float:
    """The mean watts of a charge from `charge_below` to `charge_to`."""
    low, top, power = battery.charge_below, battery.charge_to, battery.refill_power
    if battery.swap_time or battery.taper_above is None or battery.taper_power is None:
        return power
    slow = min(1.0, max(0.0, (top - battery.taper_above) / (top - low)))
    return 1 / ((1 - slow) / power + slow / battery.taper_power)


def is_sustainable(sample: Sample) -> bool | None:
    has_batteries = any(run.energy for run in sample.good.values())
    return shortage(sample) is None if has_batteries else None


def shortage(sample: Sample) -> Shortage | None:
    """The worst, if any.

    Batteries may well end the period emptier than they began. That matters only if the chargers
    and the vehicles had too little free time to make up for it.
    """
    accounts = [run.energy for run in sample.good.values() if run.energy]
    if not accounts:
        return None
    trips = LoneTrips(sample.variant.scenario.spec)
    chargers, mean = {}, {}
    for fleet in trips.fleets:
        if battery := fleet.battery:
            own = [account[fleet.name] for account in accounts]
            values = {key: fmean(account[key] for account in own) for key in own[0]}
            # On a charger it gains, and also saves what it would use standing elsewhere.
            values["extra"] = values["lost"] * HOUR / (refill_power(battery) + battery.idle_power)
            mean[fleet.name], chargers[fleet.name] = values, trips.chargers(fleet)
    found = []
    for name, own_chargers in chargers.items():
        sharing = [other for other in chargers if chargers[other].keys() <= own_chargers.keys()]
        period = mean[name]["period"]
        free = period * sum(own_chargers.values()) - sum(mean[it]["charging"] for it in sharing)
        found.append(_shortage({it: mean[it] for it in sharing}, max(0.0, free), True))
        found.append(_shortage({name: mean[name]}, mean[name]["spare"], False))
    return max(filter(None, found), key=lambda it: it.missing, default=None)


def _shortage(
    fleets: Mapping[str, Mapping[str, float]], free: float, lacks_chargers: bool
) -> Shortage | None:
    lost, extra, charging = (
        sum(own[key] for own in fleets.values()) for key in ("lost", "extra", "charging")
    )
    needed, missing = charging + extra, extra - free
    if missing <= max(0.0, SLACK * needed):
        return None
    period = next(iter(fleets.values()))["period"]
    return Shortage(list(fleets), lost, needed, missing, period, lacks_chargers)
