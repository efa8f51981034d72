"""The queue of steps that is reserved on each node, lane, lift and zone."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf

from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.network import Network
from agvsim.sim.traffic.steps.step import Step


@dataclass(slots=True, eq=False, repr=False)
class ReservedStep(Step):
    """A step with its places in the queues. A queue is None where there is room for everyone."""

    vehicle: str = ""
    clearing: float = 0.0  # the seconds for which the node stays taken after the vehicle leaves
    slot: list[ReservedStep] | None = None  # its queue on the node
    lane: list[ReservedStep] | None = field(default=None, init=False)  # or in the lift
    holds: tuple[Hold, ...] = field(default=(), init=False)  # in zones
    clear: float = field(default=inf, init=False)  # when the node is free again
    is_stale: bool = field(default=False, init=False)  # the timetable has yet to retime it

    def next_due(self) -> float:
        """When the next vehicle is due on the step's node, or in a zone around it."""
        slot = self.slot
        due = slot[slot.index(self) + 1].arrive if slot and slot[-1] is not self else inf
        return min([due, *(hold.next_due() for hold in self.holds if hold.on_node)])


@dataclass(slots=True, eq=False, repr=False)
class Hold:
    """A step's place in a zone that contains its lane, its node or both."""

    step: ReservedStep
    zone: int
    queue: list[Hold]
    on_lane: bool
    on_node: bool

    @property
    def arrive(self) -> float:
        return self.step.enter if self.on_lane else self.step.arrive

    @property
    def clear(self) -> float:
        return self.step.clear if self.on_node else self.step.arrive + TICK

    def ahead(self) -> Hold | None:
        """The other vehicle's hold that it has to wait for."""
        position = self.queue.index(self)
        hold = self.queue[position - 1]
        return hold if position and hold.step.vehicle != self.step.vehicle else None

    def behind(self) -> Hold | None:
        """The next hold of another vehicle."""
        later = self.queue[self.queue.index(self) + 1 :]
        return next((hold for hold in later if hold.step.vehicle != self.step.vehicle), None)

    def next_due(self) -> float:
        behind = self.behind()
        return behind.arrive if behind else inf


class Reservations:
    """All queues, each in the order of use. The search reads them, and the timetable writes them.

    `cabins_travel` says whether a vehicle has to wait for a lift's cabin to come.
    """

    def __init__(self, network: Network, vehicles: int, cabins_travel: bool) -> None:
        self.cabins_travel = cabins_travel and bool(network.cabins)
        # A node has one queue for each vehicle that fits, or none if all of them do.
        self.slots: list[list[list[ReservedStep]]] = [
            [[] for _ in range(node.capacity if node.capacity < vehicles else 0)]
            for node in network.nodes
        ]
        self.lanes: list[list[ReservedStep]] = [[] for _ in range(network.tracks)]  # and lifts
        self.zones: list[list[list[Hold]]] = [
            [[] for _ in range(min(zone.capacity, vehicles))] for zone in network.zones
        ]
