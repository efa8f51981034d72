"""The states of the route search."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf

from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.reserve.reservations import ReservedStep
from agvsim.sim.traffic.reserve.windows import Held


@dataclass(slots=True, eq=False)
class Label:
    """A vehicle on a node, within one of the node's free windows, and how it got there."""

    node: int
    ready: float  # its arrival, or if `served` the end of its stop
    until: float  # the window's end
    driven: float  # seconds, since the route's start
    slot: list[ReservedStep] | None  # the node's queue that has the window
    arc: Arc | None  # by which it came
    enter: float  # that arc
    parent: Label | None
    served: bool = False  # it has not moved since its parent, but has served a goal
    lane_zones: Held = ()  # its places in the zones of the arc
    node_zones: Held = ()  # and of the node

    @classmethod
    def first(cls, node: int, ready: float, came_by: Arc | None) -> Label:
        """The start of a route, on a node where nobody else is due."""
        return cls(node, ready, inf, 0.0, None, came_by, 0.0, None)

    def after_stop(self, seconds: float) -> Label:
        done, zones = self.ready + seconds, (self.lane_zones, self.node_zones)
        return Label(
            self.node,
            done,
            self.until,
            self.driven,
            self.slot,
            self.arc,
            self.enter,
            self,
            True,
            *zones,
        )

    def way(self) -> list[Label]:
        """The labels that lead here, without the route's first."""
        labels, label = [], self
        while parent := label.parent:
            labels.append(label)
            label = parent
        return labels[::-1]
