"""The tables that a run with products or supplies adds to its trace."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from agvsim.scenarios.format.spec import Spec

MACHINE_STATES = ("working", "starved", "blocked", "down")


class PartRow(NamedTuple):
    """A row of parts.csv: a part, and what became of it."""

    id: str
    product: str
    released: float
    finished: float | None
    status: str
    reason: str
    ended: float | None  # when it was finished or taken out; None if it was left where it was


class Operation(NamedTuple):
    """A row of operations.csv: a part's stay at a step that has a time."""

    part: str
    node: str
    arrived: float
    start: float | None
    end: float | None
    left: float | None
    step: int
    machine: str  # empty for a wait


class MachineChange(NamedTuple):
    """A row of machine_log.csv: what a machine does from `time` until its next row."""

    time: float
    machine: str
    state: str
    part: str


class BufferChange(NamedTuple):
    """A row of buffer_log.csv: the parts in a node's buffers from `time` on."""

    time: float
    node: str
    input: int
    output: int


class StockChange(NamedTuple):
    """A row of stock_log.csv: a supplied line from `time` on. It is `working` or `starved`."""

    time: float
    line: str
    state: str
    stock: int
    on_order: int


class Total(NamedTuple):
    """A row of instant.csv: what a machine, a line or a product did in the measured period.

    The states are in seconds. The other columns are a product's, but a line's `wip` is its units on
    order.
    """

    kind: str
    name: str
    seconds: float
    working: float = 0.0
    starved: float = 0.0
    blocked: float = 0.0
    down: float = 0.0
    finished: int = 0
    flow_time_mean: float | None = None
    flow_time_p95: float | None = None
    last_finished: float | None = None
    wip_mean: float | None = None
    wip_growth: float | None = None  # from the second quarter of the period to the last


@dataclass
class ProductionTrace:
    """The factory's tables. `instant` sums up the same day with transport that takes no time."""

    parts: list[PartRow] = field(default_factory=list)
    operations: list[Operation] = field(default_factory=list)
    machine_log: list[MachineChange] = field(default_factory=list)
    buffer_log: list[BufferChange] = field(default_factory=list)
    stock_log: list[StockChange] = field(default_factory=list)
    instant: list[Total] = field(default_factory=list)

    @property
    def end(self) -> float:
        """When the last part was released, worked on or finished."""
        parts = (part.ended or part.released for part in self.parts)
        return max(chain(parts, (it.end or 0.0 for it in self.operations)), default=0.0)


def machine_names(spec: Spec) -> dict[str, list[str]]:
    """By node. A lone machine has its node's name, and several are node#1, node#2, and so on."""
    used = {at for it in spec.products for step in it.route if step.time for at in step.at}
    counts = {it.id: it.machine.count for it in spec.layout.nodes if it.machine and it.id in used}
    return {
        node: [f"{node}#{number + 1}" for number in range(count)] if count > 1 else [node]
        for node, count in counts.items()
    }


def maker_of(order: str) -> str:
    """The name of the product, the supply or the stream after which an order may be named."""
    return order.rpartition("-")[0]


def move_name(part: str, step: int) -> str:
    """The id of the order that brings a part to a step. Steps count from 0."""
    return f"{part}.{step}"
