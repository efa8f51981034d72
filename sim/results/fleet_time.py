"""The figures about the vehicles' time. The summary, its tables and the dashboard get them here."""

from __future__ import annotations

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from math import fsum

import numpy as np

from agvsim.sim.results.arrays import view
from agvsim.sim.trace.columns import Rows
from agvsim.sim.trace.records import BLOCKED_STATES, BUSY_STATES, CHARGING_STATES, STATES, State

WAITING_STATES = tuple(s for s in STATES if s == "blocked" or s.startswith("waiting_"))
# Each of the summary's shares, and the states that count for it.
SHARES = {
    "utilisation": BUSY_STATES,
    "idle_share": ("idle",),
    "blocked_share": BLOCKED_STATES,
    "lift_wait_share": ("waiting_for_lift",),
    "charging_share": CHARGING_STATES,
    "down_share": ("down",),
}
_IS_WAITING = np.isin(STATES, WAITING_STATES)


class WordNumbers(dict[str, int]):
    """Numbers each text when it is first looked up. The states come first, as in `STATES`."""

    def __init__(self) -> None:
        super().__init__((state, number) for number, state in enumerate(STATES))

    def __missing__(self, word: str) -> int:
        number = self[word] = len(self)
        return number


class StateTimes:
    """One vehicle's states in the order they happened, as columns. Text is in `WordNumbers`."""

    def __init__(self) -> None:
        self.start, self.end = array("d"), array("d")
        self.state, self.place = array("i"), array("i")

    @staticmethod
    def of(rows: Rows[State], words: WordNumbers) -> StateTimes:
        times = StateTimes()
        times.start.extend(rows.column("start"))
        times.end.extend(rows.column("end"))
        times.state.extend(map(words.__getitem__, rows.column("state")))
        times.place.extend(map(words.__getitem__, rows.column("place")))
        return times


class FleetTime:
    """How the vehicles spent one period. Every share is of the time on shift."""

    def __init__(self, vehicles: Iterable[StateTimes], period: tuple[float, float]) -> None:
        start, end = period
        self._seconds = end - start
        self.by_vehicle: list[dict[str, float]] = []  # the seconds in each state
        parts, waits = [], [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
        for times in vehicles:
            rows = slice(bisect_right(times.end, start), bisect_left(times.start, end))
            seconds = view(times.end)[rows].clip(max=end) - view(times.start)[rows].clip(start)
            state = view(times.state)[rows].astype(int)
            # Whole seconds and fractions are also added up apart, which loses no digit.
            whole = seconds.round()
            spent, *split = (
                np.bincount(state, weights, len(STATES)).astype(float).tolist()
                for weights in (seconds, whole, seconds - whole)
            )
            self.by_vehicle.append(dict(zip(STATES, spent, strict=True)))
            parts += split
            waiting = np.flatnonzero(_IS_WAITING[state] & (seconds > 0))
            waits.append((state[waiting], view(times.place)[rows][waiting], seconds[waiting]))
        self._parts = {state: [p[number] for p in parts] for number, state in enumerate(STATES)}
        self._waits = [np.concatenate(column) for column in zip(*waits, strict=True)]

    def time_in(self, states: Iterable[str]) -> float:
        """The seconds of all vehicles in these states."""
        return fsum(part for state in states for part in self._parts[state])

    @property
    def on_duty(self) -> float:
        """The seconds of all vehicles, less those off shift."""
        return self._on_duty(len(self.by_vehicle), self.time_in(["off_shift"]))

    def shares(self) -> dict[str, float | None]:
        """The summary's figures, for the whole fleet."""
        on_duty = self.on_duty
        return {
            name: self.time_in(states) / on_duty if on_duty else None
            for name, states in SHARES.items()
        }

    def utilisations(self) -> list[float | None]:
        """Each vehicle's own."""
        return [
            round(sum(spent[state] for state in SHARES["utilisation"]) / on_duty, 6)
            if (on_duty := self._on_duty(1, spent["off_shift"]))
            else None
            for spent in self.by_vehicle
        ]

    def waits(self, states: Iterable[str] = WAITING_STATES) -> list[tuple[int, float, int]]:
        """Each place that was waited for, worst first: its number, the seconds and the waits."""
        state, place, seconds = self._waits
        chosen = np.isin(state, [STATES.index(name) for name in states])
        lost, counts = np.bincount(place[chosen], seconds[chosen]), np.bincount(place[chosen])
        worst = np.argsort(-lost, kind="stable")[: np.count_nonzero(counts)]
        return list(zip(worst.tolist(), lost[worst].tolist(), counts[worst].tolist(), strict=True))

    def _on_duty(self, vehicles: int, off_shift: float) -> float:
        return round(self._seconds * vehicles - off_shift, 6)
