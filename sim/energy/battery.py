"""One vehicle's battery."""

from __future__ import annotations

from math import ceil

from agvsim.scenarios.format import spec
from agvsim.scenarios.units import HOUR

SLACK = 1e-6  # of the capacity; levels this close are the same level
ROUNDING = 0.002  # seconds by which the trace's times can fall short of a swap's


class BatteryState:
    """One battery's charge, as a `level` from 0 to 1, and how it drains and fills.

    An empty battery stays at 0, and the vehicle goes on.
    """

    def __init__(self, terms: spec.Battery) -> None:
        self.terms = terms
        self.level = terms.initial
        self.reserve = terms.reserve or 0.0
        self._phases = _phases(terms)
        self._swap_left = 0.0  # seconds

    def share(self, driving: float, standing: float, load: int = 0) -> float:
        """What so many seconds use."""
        terms = self.terms
        joules = driving * (terms.drive_power + load * terms.load_power)
        return (joules + standing * terms.idle_power) / HOUR / terms.capacity

    def drain(self, share: float) -> None:
        self.level = max(0.0, self.level - share)

    def charge(self, seconds: float) -> float:
        """Returns the share gained."""
        before, self.level = self.level, self.level_after(self.level, seconds)
        return self.level - before

    def begin_swap(self) -> None:
        self._swap_left = self.terms.swap_time or 0.0

    def swap(self, seconds: float) -> float:
        """Go on with the swap, over which the level rises evenly. Returns the share gained."""
        done = seconds / self._swap_left if self._swap_left - seconds > ROUNDING else 1.0
        gain = done * max(0.0, self.terms.charge_to - self.level)
        self._swap_left -= seconds
        self.level += gain
        return gain

    def level_after(self, level: float, seconds: float) -> float:
        """What so many seconds on a charger make of `level`."""
        for top, rate in self._phases:
            if (gain := min(top - level, seconds * rate)) > 0:
                level += gain
                seconds -= gain / rate
        return level

    def seconds_to_fill(self, level: float) -> float:
        """By charging, in whole milliseconds as the trace counts them."""
        seconds = 0.0
        for top, rate in self._phases:
            seconds += max(0.0, top - level) / rate
            level = max(level, top)
        return ceil(round(1000 * seconds, 3)) / 1000

    def seconds_on_charger(self, level: float) -> float:
        """How long a visit to a charger takes after docking: a swap, or else a full charge."""
        return self.terms.swap_time or self.seconds_to_fill(level)


def _phases(terms: spec.Battery) -> list[tuple[float, float]]:
    """The level at which each phase of charging ends, and the share that it gains in a second."""
    scale = HOUR * terms.capacity
    if terms.charge_power is None:
        return []
    if terms.taper_above is None or terms.taper_power is None:
        return [(terms.charge_to, terms.charge_power / scale)]
    return [
        (min(terms.taper_above, terms.charge_to), terms.charge_power / scale),
        (terms.charge_to, terms.taper_power / scale),
    ]
