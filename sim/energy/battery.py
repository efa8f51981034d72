"""One vehicle's battery."""

from __future__ import annotations

from math import ceil

from agvsim.scenarios.format import spec
from agvsim.scenarios.units import HOUR

SLACK = 1e-6  # of the capacity; levels this close are the same level


class Battery:
    """Levels are shares of the capacity. An empty battery stays at 0, and the vehicle goes on."""

    def __init__(self, terms: spec.Battery) -> None:
        self.terms = terms
        self.level = terms.initial
        self.reserve = terms.reserve or 0.0

    def share(self, driving: float, standing: float, load: int = 0) -> float:
        """What so many seconds use."""
        terms = self.terms
        joules = driving * (terms.drive_power + load * terms.load_power)
        return (joules + standing * terms.idle_power) / HOUR / terms.capacity

    def drain(self, share: float) -> None:
        self.level = max(0.0, self.level - share)

    def charge(self, seconds: float) -> float:
        """Returns the share gained."""
        before = self.level
        for top, rate in self._phases():
            if (gain := min(top - self.level, seconds * rate)) > 0:
                self.level += gain
                seconds -= gain / rate
        return self.level - before

    def seconds_to_fill(self, level: float) -> float:
        """In whole milliseconds, as the trace counts them."""
        seconds = 0.0
        for top, rate in self._phases():
            seconds += max(0.0, top - level) / rate
            level = max(level, top)
        return ceil(round(1000 * seconds, 3)) / 1000

    def _phases(self) -> list[tuple[float, float]]:
        """The level at which each ends, and the share that it gains in a second."""
        terms, scale = self.terms, HOUR * self.terms.capacity
        if terms.taper_above is None or terms.taper_power is None:
            return [(terms.charge_to, terms.charge_power / scale)]
        return [
            (min(terms.taper_above, terms.charge_to), terms.charge_power / scale),
            (terms.charge_to, terms.taper_power / scale),
        ]
