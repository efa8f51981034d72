"""The time that is shown. It moves over recorded rows, and the model never hears of it."""

from __future__ import annotations

from time import monotonic
from typing import Any, Protocol

from agvsim.ui.server.messages.requests import ClockChange

TICKS_PER_SECOND = 30
# Flat out, a run that is simulated in an instant still takes this long to go by.
QUICKEST_SECONDS = 1.0


class Timed(Protocol):
    """A run as its clock sees it: simulated up to `horizon`, and expected to last for `span`."""

    @property
    def horizon(self) -> float: ...

    @property
    def growing(self) -> bool: ...

    @property
    def span(self) -> float: ...


def until_next_tick() -> float:
    return (1.02 - monotonic() * TICKS_PER_SECOND % 1) / TICKS_PER_SECOND


class PlaybackClock:
    """All who watch its runs share it. It waits for a run that is not yet simulated that far."""

    def __init__(self, speed: float | None, playing: bool) -> None:
        self.runs: list[Timed] = []
        self.speed = speed
        self.playing = playing
        self.previous: float | None = None  # the time a tick ago, unless it jumped
        self._time = 0.0
        self._moved = monotonic()

    @property
    def end(self) -> float:
        """As far as is known."""
        return max((run.span for run in self.runs), default=0.0)

    @property
    def settled(self) -> bool:
        return not any(run.growing for run in self.runs)

    def now(self) -> float:
        """The same throughout a tick, so that one frame serves every client."""
        wall = monotonic()
        if int(wall * TICKS_PER_SECOND) != int(self._moved * TICKS_PER_SECOND):
            if self.playing:
                self._advance(wall - self._moved)
            self._moved = wall
        if self.runs and self.settled:
            self._time = min(self._time, self.end)
        return self._time

    def _advance(self, seconds: float) -> None:
        limit = min((run.horizon for run in self.runs if run.growing), default=self.end)
        speed = self.speed or max(self.end, limit) / QUICKEST_SECONDS
        if self._time < limit:
            self.previous, self._time = self._time, min(limit, self._time + seconds * speed)

    def change(self, change: ClockChange) -> None:
        given, time = change.model_fields_set, self.now()
        if "speed" in given:
            self.speed = change.speed
        if "playing" in given:
            self.playing = change.playing
        if "time" in given:
            time = change.time
        if "step" in given:
            time, self.playing = time + change.step, False
        if given & {"time", "step"}:
            self._time, self.previous = max(0.0, time), None

    def state(self) -> dict[str, Any]:
        time = self.now()
        return {
            "time": round(time, 3),
            "end": self.end,
            "ended": self.settled and time >= self.end,
            "playing": self.playing,
            "speed": self.speed,
        }
