"""The states of the route search."""

from __future__ import annotations

from math import inf

from agvsim.sim.traffic.network import Arc, Gate
from agvsim.sim.traffic.reserve.reservations import Reservation, ReservedStep
from agvsim.sim.traffic.steering import Manoeuvre


class Place:
    """A free window of an area, which a route takes."""

    def __init__(
        self, gate: Gate, queue: list[Reservation], arrive: float, until: float, free: float
    ) -> None:
        self.gate = gate
        self.queue = queue
        self.arrive = arrive
        self.until = until  # the window's end
        self.free = free  # and its start: when the vehicles before are out


class Label:
    """A vehicle on a node, within one of the node's free windows, and how it got there."""

    def __init__(
        self, node: int, arc: Arc | None, manoeuvre: Manoeuvre, enter: float, parent: Label | None
    ) -> None:
        self.node = node
        self.arc = arc  # by which it came
        self.manoeuvre = manoeuvre
        self.enter = enter  # that arc
        self.parent = parent
        self.ahead: ReservedStep | None = None  # the one before it in that lane
        self.behind: ReservedStep | None = None  # and the next
        self.driven = 0.0  # seconds, since the route's start
        self.places: tuple[Place, ...] = ()

        self.slot: list[Reservation] | None = None  # the node's queue that has the window
        self.free = -inf  # the window's start
        self.until = inf  # and its end
        self.arrive = enter
        self.ready = enter  # the end of its stops on the node
        self.served = 0  # the goals that it has served there

        self.tail_due = inf  # no sooner is another vehicle due on a node or area under its tail
        self.is_first = False  # its parents are the steps under its body, before the route begins

    @staticmethod
    def first(node: int, ready: float, came_by: Manoeuvre) -> Label:
        """The start of a route, where no other vehicle is."""
        label = Label(node, None, came_by, ready, None)
        label.is_first = True
        return label

    def land(
        self, slot: list[Reservation] | None, free: float, arrive: float, until: float
    ) -> None:
        self.slot, self.free, self.until = slot, free, until
        self.arrive = self.ready = arrive

    def copy(self) -> Label:
        twin = Label(self.node, self.arc, self.manoeuvre, self.enter, self.parent)
        twin.land(self.slot, self.free, self.arrive, self.until)
        twin.ahead, twin.behind, twin.driven = self.ahead, self.behind, self.driven
        twin.places, twin.ready, twin.served = self.places, self.ready, self.served
        twin.tail_due, twin.is_first = self.tail_due, self.is_first
        return twin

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
