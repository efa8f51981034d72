"""The states of vehicles, machines and lines over a stretch of time, for a Gantt chart."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agvsim.sim.playback.factory_recording import Log
from agvsim.sim.playback.recording import Recording
from agvsim.sim.results.arrays import view
from agvsim.sim.trace.production import MACHINE_STATES

COLUMNS = 1_200
MOST_ROWS = 60  # of each kind


def gantt(recording: Recording, time: float, seconds: float) -> dict[str, Any]:
    """Of the `seconds` up to `time`. Each span is its first column, its width and its state."""
    step = seconds / COLUMNS
    first = max(0, int(time // step) - COLUMNS)  # on a fixed grid, so that bars do not shimmer
    times = (first + 0.5 + np.arange(COLUMNS)) * step
    times = times[times <= time]

    def spans(starts: NDArray[Any], states: NDArray[Any], words: Sequence[str]) -> list[Any]:
        if not len(starts) or not len(times):
            return []
        shown = states[np.maximum(0, starts.searchsorted(times, "right") - 1)]
        edges = np.flatnonzero(np.append(True, shown[1:] != shown[:-1]))
        widths = np.diff(np.append(edges, len(times))).tolist()
        names = (words[state] for state in shown[edges].tolist())
        return list(zip(edges.tolist(), widths, names, strict=True))

    tracks, factory = recording.tracks, recording.factory
    rows = [
        ("vehicle", name, spans(view(it.states.start), view(it.states.state), recording.words))
        for name, it in islice(tracks.items(), MOST_ROWS)
    ]
    kinds: dict[str, Mapping[str, Log[Any]]] = {"machine": factory.machines, "line": factory.lines}
    for kind, logs in kinds.items():
        rows += (
            (kind, name, spans(view(log.times), view(log.states), MACHINE_STATES))
            for name, log in islice(logs.items(), MOST_ROWS)
        )
    return {
        "start": first * step,
        "seconds": seconds,
        "columns": COLUMNS,
        "rows": [{"kind": kind, "name": name, "spans": own} for kind, name, own in rows],
        "more": len(tracks) + len(factory.machines) + len(factory.lines) - len(rows),
    }
