"""Each battery's balance over the whole run, from the trace."""

from __future__ import annotations

from typing import NamedTuple

from scenarios.spec import Spec
from sim.trace import Trace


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
    return []
