"""Each battery's balance over the whole run, from the trace."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from math import fsum
from typing import NamedTuple

from agvsim.scenarios.format.spec import Battery, Spec
from agvsim.sim.energy.battery import SLACK
from agvsim.sim.trace.records import State, Trace


class Balance(NamedTuple):
    """In watt-hours: initial + charged - used + shortfall = final."""

    vehicle: str
    initial: float
    charged: float
    used: float
    shortfall: float  # used while the battery was empty
    final: float
    battery_min: float
    charges: int


def balances(spec: Spec, trace: Trace) -> list[Balance]:
    batteries = {fleet.name: fleet.battery for fleet in spec.fleet}
    charges = Counter(event.vehicle for event in trace.events if event.kind == "charge")
    return [
        _balance(
            vehicle.vehicle,
            battery,
            list(trace.states.by_vehicle[vehicle.vehicle]),
            charges[vehicle.vehicle],
        )
        for vehicle in trace.vehicles
        if (battery := batteries[vehicle.fleet])
    ]


def _balance(vehicle: str, battery: Battery, rows: list[State], charges: int) -> Balance:
    levels = [battery.initial, *(row.battery or 0.0 for row in rows)]
    changes = [row.energy or 0.0 for row in rows]
    missing = (
        -change - before * battery.capacity
        for change, (before, after) in zip(changes, pairwise(levels), strict=True)
        if not after
    )
    shortfall = fsum(energy for energy in missing if energy > SLACK * battery.capacity)
    charged, used = fsum(e for e in changes if e > 0), fsum(-e for e in changes if e < 0)
    sums = levels[0] * battery.capacity, charged, used, shortfall, levels[-1] * battery.capacity
    return Balance._make((vehicle, *(round(n, 6) for n in (*sums, min(levels))), charges))
