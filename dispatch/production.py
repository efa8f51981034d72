"""What a planner can see of a factory. docs/production.md is the manual.

Times to come are estimates from the mean times, since nobody knows what will be drawn.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol


@dataclass(frozen=True, slots=True)
class Step:
    """A step that a part has still to take."""

    nodes: tuple[str, ...]  # it goes to one of them
    seconds: float  # 0 at a step that is only a place
    fleet: str | None  # the only one that may bring it there
    on_machine: tuple[str, ...]  # those of the nodes at which it needs a machine


@dataclass(frozen=True, slots=True, kw_only=True)
class Part:
    """A part in progress."""

    id: str
    product: str
    priority: int
    node: str  # of its present step, which it keeps until it has arrived at the next
    ready_at: float  # when that step ends, or ended
    order: str  # the id that its next move has, or will have
    route: tuple[Step, ...]  # after its present step


@dataclass(frozen=True, slots=True, kw_only=True)
class Machine:
    """The machines on one node, if no part were brought or fetched any more."""

    node: str
    free_at: tuple[float, ...]  # when each is done with the parts that are there, soonest first
    blocks_at: float  # when one cannot put a finished part down; infinite if that never happens
    has_limited_buffers: bool

    @property
    def starves_at(self) -> float:
        return self.free_at[0]


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """A supplied line."""

    name: str
    stock: int
    starves_at: float  # if nothing more were delivered
    orders: Mapping[str, float]  # those under way by id, each with the time when it is needed


class Production(Protocol):
    """The factory at the time of one request. Each table is worked out when it is first read."""

    @property
    def parts(self) -> Mapping[str, Part]:
        """By id, the oldest first."""

    @property
    def machines(self) -> Mapping[str, Machine]:
        """By node."""

    @property
    def lines(self) -> Mapping[str, Line]:
        """By name."""

    @property
    def is_batch(self) -> bool:
        """Whether all work is a fixed number of parts, each product's released at once."""

    def part_of(self, order: str) -> Part | None:
        """The part that an open or announced order moves."""
