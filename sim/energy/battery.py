"""One vehicle's battery."""

from __future__ import annotations

from math import ceil

from agvsim.scenarios.format import spec
from agvsim.scenarios.units import HOUR

SLACK = 1e-6  # of the capacity; levels this close are the same level
_YEAR = 365 * 86400.0
ROUNDING = 0.002  # seconds by which the trace's times can fall short of a swap's


class BatteryModel:
    """How one type of battery drains and fills. Levels are shares of its capacity, 0 to 1."""

    def __init__(self, terms: spec.Battery) -> None:
        self.terms = terms
        self.reserve = terms.reserve or 0.0
        self._phases = _phases(terms)

    def share(self, driving: float, standing: float, load: int = 0) -> float:
        """What so many seconds use."""
        terms = self.terms
        joules = driving * (terms.drive_power + load * terms.load_power)
        return (joules + standing * terms.idle_power) / HOUR / terms.capacity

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


class BatteryState:
    """The `level` of one vehicle's battery. An empty one stays at 0, and the vehicle goes on."""

    def __init__(self, model: BatteryModel) -> None:
        self.model = model
        self.level = model.terms.initial
        self._swap_left = 0.0  # seconds

    def drain(self, seconds: float, driven: int | None) -> float:
        """Standing, or driving with the load `driven`. Returns the share used."""
        share = self.model.share
        used = share(0, seconds) if driven is None else share(seconds, 0, driven)
        self.level = max(0.0, self.level - used)
        return used

    def seconds_left(self, driven: int | None) -> float:
        """Until it is flat, at most a year."""
        rate = self.model.share(0, 1) if driven is None else self.model.share(1, 0, driven)
        return min(self.level / rate, _YEAR) if rate else _YEAR

    def charge(self, seconds: float) -> float:
        """Returns the share gained."""
        before, self.level = self.level, self.model.level_after(self.level, seconds)
        return self.level - before

    def begin_swap(self) -> None:
        self._swap_left = self.model.terms.swap_time or 0.0

    def refill(self, seconds: float) -> float:
        """Go on with a visit to a charger. Over a swap, the level rises evenly."""
        if not self.model.terms.swap_time:
            return self.charge(seconds)
        done = seconds / self._swap_left if self._swap_left - seconds > ROUNDING else 1.0
        gain = done * max(0.0, self.model.terms.charge_to - self.level)
        self._swap_left -= seconds
        self.level += gain
        return gain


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
