"""`agvsim positions`: prints where each vehicle of a saved run was, step by step."""

from __future__ import annotations

import sys
from pathlib import Path

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.units import parse_duration
from agvsim.sim.playback.positions import Position, positions, replay
from agvsim.sim.results.result import read_run
from agvsim.sim.trace.csv_files import write_rows

SHORTEST_STEP = 0.001  # as fine as a run's times


def print_positions(folder: Path, every: str) -> None:
    try:
        step = parse_duration(every)
    except ValueError as error:
        raise InputError(f"--every: {error}") from None
    if step < SHORTEST_STEP:
        raise InputError(f"--every: {every} is too short. Give {SHORTEST_STEP} seconds or more.")
    write_rows(sys.stdout, Position._fields, positions(replay(read_run(folder)), step))
