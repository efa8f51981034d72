"""Every vehicle's position at even steps of time, as a table."""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from agvsim.sim.playback.chunks import Packer
from agvsim.sim.playback.poses import pose
from agvsim.sim.playback.progress import fleet_progress
from agvsim.sim.playback.recording import Recording
from agvsim.sim.playback.static_scene import describe
from agvsim.sim.results.result import Result, measured_of


class Position(NamedTuple):
    time: float
    vehicle: str
    travelled: float
    x: float
    y: float
    level: int
    heading: float


def replay(result: Result) -> Recording:
    measured = measured_of(result)
    recording = Recording(describe(measured.spec, measured.trace.vehicles))
    recording.extend(Packer(measured.spec).pack_rest(measured.trace))
    recording.whole = True
    return recording


def positions(recording: Recording, every: float) -> Iterator[Position]:
    """From 0 to the first step at or after the run's end."""
    latest: dict[str, tuple[tuple[int, float], tuple[float, float, float, int, float]]] = {}
    for step in range(ceil(round(recording.horizon / every, 9)) + 1):
        time = round(step * every, 9)
        for at in fleet_progress(recording, time):
            name, place = at.track.name, (at.move, at.share)
            if name not in latest or latest[name][0] != place:  # most stand still
                x, y, level, heading = pose(recording, at)
                cells = _short(at.travelled), _short(x), _short(y), level, _short(heading)
                latest[name] = place, cells
            yield Position(time, name, *latest[name][1])


def _short(value: float) -> float:
    return round(value, 3) + 0.0
