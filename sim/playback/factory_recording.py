"""A factory's rows as they arrive, to be looked up by time."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from math import inf
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from agvsim.sim.results.arrays import view
from agvsim.sim.trace.production import (
    MACHINE_STATES,
    BufferChange,
    MachineChange,
    Operation,
    PartRow,
    StockChange,
)

Change = TypeVar("Change", MachineChange, BufferChange, StockChange)


@dataclass
class FactoryRows:
    """The logs since the chunk before, and the parts and operations that are new or changed."""

    machine_log: list[MachineChange]
    buffer_log: list[BufferChange]
    stock_log: list[StockChange]
    parts: list[PartRow]
    operations: list[Operation]


class Log(Generic[Change]):
    """The changes of one machine, one node's buffers or one line."""

    def __init__(self) -> None:
        self.rows: list[Change] = []
        self.times, self.states = array("d"), array("b")

    def add(self, row: Change) -> None:
        self.rows.append(row)
        self.times.append(row.time)
        self.states.append(0 if isinstance(row, BufferChange) else MACHINE_STATES.index(row.state))

    def at(self, time: float) -> Change:
        return self.rows[max(0, bisect_right(self.times, time) - 1)]

    def seconds_by_state(self, period: tuple[float, float]) -> NDArray[np.float64]:
        spans = np.diff(np.append(view(self.times), inf).clip(*period))
        return np.bincount(view(self.states), spans, len(MACHINE_STATES)).astype(float)


class FactoryRecording:
    """Empty in a run without products or supplies."""

    def __init__(self) -> None:
        self.machines: dict[str, Log[MachineChange]] = defaultdict(Log)
        self.buffers: dict[str, Log[BufferChange]] = defaultdict(Log)
        self.lines: dict[str, Log[StockChange]] = defaultdict(Log)
        self.parts: list[PartRow] = []
        self.position: dict[str, int] = {}
        self.released, self.ended, self.finished = array("d"), array("d"), array("d")
        self.operations: dict[str, dict[int, Operation]] = defaultdict(dict)  # by part and step

    def extend(self, rows: FactoryRows) -> int:
        """Returns the number of rows that it has grown by, about."""
        for machine in rows.machine_log:
            self.machines[machine.machine].add(machine)
        for buffer in rows.buffer_log:
            self.buffers[buffer.node].add(buffer)
        for line in rows.stock_log:
            self.lines[line.line].add(line)
        for part in rows.parts:
            self._put(part)
        for operation in rows.operations:
            self.operations[operation.part][operation.step] = operation
        return len(rows.machine_log) + len(rows.buffer_log) + len(rows.stock_log)

    def _put(self, part: PartRow) -> None:
        at = self.position.setdefault(part.id, len(self.parts))
        if at == len(self.parts):
            self.parts.append(part)
            for column in self.released, self.ended, self.finished:
                column.append(part.released)
        self.parts[at] = part
        self.ended[at] = inf if part.ended is None else part.ended
        self.finished[at] = inf if part.finished is None else part.finished
