"""Keeps each run as it ends, so that a study which was cut short can carry on."""

from __future__ import annotations

import json
import os
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from agvsim.sim.study.execution.run_record import Record

JOURNAL = ".finished-runs.jsonl"


class Journal:
    """One line a run, found again only by its variant's key and its seed."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._saved: dict[tuple[str, int], Record] = {}
        with suppress(FileNotFoundError), path.open("rb") as lines:
            for line in lines:
                # A crash can leave half a line. That run is simply done again.
                with suppress(ValueError, TypeError):
                    key, seed, fields = json.loads(line)
                    self._saved[key, seed] = Record(**fields)

    def find(self, key: str, seed: int) -> Record | None:
        return self._saved.get((key, seed))

    def add(self, key: str, seed: int, record: Record) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        line = json.dumps([key, seed, asdict(record)], separators=(",", ":"))
        with self._path.open("ab") as file:
            file.write(f"\n{line}".encode())  # the line break comes first, to end any half line
            file.flush()
            os.fsync(file.fileno())
