"""The states of the route search."""

from __future__ import annotations

from dataclasses import dataclass, fields
from math import inf
from operator import attrgetter
from typing import NamedTuple

from agvsim.sim.traffic.network import Arc, Gate
from agvsim.sim.traffic.reserve.reservations import Reservation, ReservedStep
from agvsim.sim.traffic.steering import Manoeuvre


class Place(NamedTuple):
    """A free window of an area, which a route takes."""

    gate: Gate
    queue: list[Reservation]
    arrive: float
    until: float  # the window's end
    free: float  # and its start: when the vehicles before are out


@dataclass(slots=True, eq=False)
class Label:
    """A vehicle on a node, within one of the node's free windows, and how it got there."""

    node: int
    arrive: float
    ready: float  # the end of its stops there
    until: float  # the window's end
    driven: float  # seconds, since the route's start
    slot: list[Reservation] | None  # the node's queue that has the window
    arc: Arc | None  # by which it came
    manoeuvre: Manoeuvre
    enter: float  # that arc
    behind: ReservedStep | None  # the next in that arc's lane
    parent: Label | None
    ahead: ReservedStep | None = None  # the one before it in that lane
    free: float = -inf  # the window's start
    places: tuple[Place, ...] = ()
    tail_due: float = inf  # no sooner is another vehicle due in an area or on a node that it covers
    served: int = 0  # the goals that it has served on this node
    is_first: bool = False  # its parents are the steps under its body, before the route begins

    @classmethod
    def first(cls, node: int, ready: float, came_by: Manoeuvre) -> Label:
        """The start of a route, where no other vehicle is."""
        return cls(
            node, ready, ready, inf, 0.0, None, None, came_by, 0.0, None, None, is_first=True
        )

    def copy(self) -> Label:
        return Label(*_fields(self))

    def after_stop(self, seconds: float) -> Label:
        label = self.copy()
        label.ready += seconds
        label.served += 1
        return label

    def way(self) -> list[Label]:
        """The labels that lead here, from the route's first."""
        labels = [label := self]
        while not label.is_first and (parent := label.parent):
            labels.append(label := parent)
        return labels[::-1]


_fields = attrgetter(*(field.name for field in fields(Label)))
