"""When a fleet's vehicles take work."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

from agvsim.scenarios.format.spec import Shift
from agvsim.sim.ticks import ticks


class Shifts:
    """A fleet's working hours. Without any shifts it is always on."""

    def __init__(self, shifts: Sequence[Shift] | None) -> None:
        self._shifts = [(ticks(s.start), ticks(s.end), ticks(s.every or 0)) for s in shifts or ()]

    def next_on(self, time: float) -> float:
        """The first moment on shift from `time`. Infinite after the last shift."""
        if not self._shifts:
            return time
        return min((max(start, time) for start, _ in self._unfinished(time)), default=inf)

    def next_change(self, time: float) -> float:
        """The next start or end of any shift."""
        edges = (start if start > time else end for start, end in self._unfinished(time))
        return min(edges, default=inf)

    def _unfinished(self, time: float) -> Iterator[tuple[float, float]]:
        for start, end, every in self._shifts:
            # A night shift that repeats has also begun on the evening before the run.
            later = every * ((time - end) // every + 1) if every else 0.0
            if start >= every:
                later = max(0.0, later)
            if end + later > time:
                yield start + later, end + later
