"""One run on the server: its rows so far, and the messages that its clients share."""

from __future__ import annotations

import asyncio
import json
from math import inf
from pathlib import Path
from time import monotonic, perf_counter
from typing import Any

from agvsim.sim.playback.frames import frame
from agvsim.sim.playback.recording import Recording
from agvsim.sim.playback.running_figures import figures, timeline
from agvsim.ui.server.messages.jobs import Source
from agvsim.ui.server.messages.requests import RunSettings
from agvsim.ui.server.playback_clock import PlaybackClock
from agvsim.ui.server.tasks import Overfull, ServerTask

MOST_ROWS = 4_000_000
# The simulation rests while it is this far ahead of the time shown.
MOST_ROWS_AHEAD = 400_000
SECONDS_PER_FIGURES = 0.4


def as_text(message: object) -> str:
    return json.dumps(message, separators=(",", ":"), allow_nan=False)


class Run(ServerTask):
    """A simulation or a replay. It makes frames and figures of the rows that its worker sends."""

    def __init__(
        self, home: Path, settings: RunSettings, clock: PlaybackClock, source: Source
    ) -> None:
        super().__init__(home, source)
        self.settings = settings
        self.clock = clock
        self.recording: Recording | None = None
        self.outcome: dict[str, Any] = {}
        self.deleted = False
        self.hurried = 0  # by those who wait for its files
        self._frame: tuple[object, str] = None, ""
        self._figures: tuple[object, str] = None, ""
        self._frame_due = self._figures_due = -inf

    @property
    def horizon(self) -> float:
        return self.recording.horizon if self.recording else 0.0

    @property
    def span(self) -> float:
        expected = self.recording.floor["duration"] if self.recording and self.growing else 0.0
        return max(self.horizon, expected)

    @property
    def size(self) -> int:
        return self.recording.size if self.recording else 0

    @property
    def time(self) -> float:
        return min(self.clock.now(), self.horizon)

    async def hear(self, kind: str, content: Any) -> None:
        self.clock.now()  # it must not make up for the time that it spent waiting for these rows
        if kind == "loaded":
            self.recording, self.status = Recording(content), "simulating"
            # Opening a folder to replay it is no consent to run the code that it names.
            self.trusted &= not content["replay"]
            self.clock.runs.append(self)
            self.loaded.set()
            return
        recording = self.recording
        assert recording
        if kind == "done":
            self.outcome, self.status, recording.whole = content, "done", True
            return
        recording.extend(content)
        if recording.floor["replay"]:
            return
        if recording.size > MOST_ROWS:
            raise Overfull(
                "The run is too long to keep in memory, so it stops here. "
                "Shorten its duration, or use `agvsim run`."
            )
        while recording.size_after(self.clock.now()) > self._lead():
            await asyncio.sleep(0.1)

    def _lead(self) -> float:
        """How far the simulation may get ahead. A run that its viewers have left just keeps up."""
        if self.hurried or self.clock.speed is None:
            return inf
        return MOST_ROWS_AHEAD if monotonic() < self.last_wanted else 0

    def release(self) -> None:
        super().release()
        if self in self.clock.runs and len(self.clock.runs) > 1:
            self.clock.runs.remove(self)

    def state(self) -> dict[str, Any]:
        return {"id": self.id, "status": self.status, "error": self.error, "horizon": self.horizon}

    def frame(self) -> str:
        """Made once for all clients. A frame that is slow to make is made less often."""
        assert self.recording
        time = self.time
        key = time, self.size if time == self.horizon else None
        if key != self._frame[0] and (monotonic() >= self._frame_due or time == self.horizon):
            started = perf_counter()
            self._frame = key, as_text(frame(self.recording, time, self.clock.previous))
            self._frame_due = monotonic() + 2 * (perf_counter() - started)
        return self._frame[1]

    def figures(self) -> str:
        assert self.recording
        key = self.time, self.horizon, self.status
        if key != self._figures[0] and monotonic() >= self._figures_due:
            started = perf_counter()
            shown = figures(self.recording, key[0]) | {"timeline": timeline(self.recording)}
            self._figures = key, as_text(shown)
            pause = SECONDS_PER_FIGURES if self.clock.playing else 0.0
            self._figures_due = monotonic() + max(pause, 8 * (perf_counter() - started))
        return self._figures[1]
