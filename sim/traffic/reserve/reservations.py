"""The queue of steps that is reserved on each node, lane, lift and area."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf
from typing import TypeAlias

from agvsim.sim.traffic.curve import NEAR
from agvsim.sim.traffic.kinematics import Kinematics
from agvsim.sim.traffic.network import Gate, Network
from agvsim.sim.traffic.steps.step import Step

Reservation: TypeAlias = "ReservedStep | Hold"
OTHER_SIDE = -1  # as a gate's area: the side of a junction that a vehicle needs for turning round


@dataclass(frozen=True, slots=True, eq=False)
class Body:
    """One vehicle, as the others have to reckon with it."""

    name: str
    length: float
    gap: float  # that it keeps to the tail ahead
    reach: float  # the metres behind its front that it holds: its length, and the largest gap
    clearing: float  # the least seconds for which a node stays taken after it leaves
    kinematics: Kinematics


@dataclass(slots=True, eq=False, repr=False)
class ReservedStep(Step):
    """A step with its places in the queues. A queue is None where there is room for everyone.

    It has its lane from `enter` until `gone`, and its node from `arrive` until `clear`.
    """

    body: Body = field(kw_only=True)
    slot: list[Reservation] | None = None  # its queue on the node
    lane: list[ReservedStep] | None = field(default=None, init=False)  # or in the lift
    holds: tuple[Hold, ...] = field(default=(), init=False)
    gone: float = field(default=0.0, init=False)
    is_stale: bool = field(default=False, init=False)  # the timetable has yet to retime it
    is_parking: bool = field(default=False, init=False)  # it comes after the last stop
    # Its longest wait for a vehicle that is not there yet, or that is only going to park.
    vain_wait: float = field(default=0.0, init=False)
    held_by: ReservedStep | None = field(default=None, init=False)
    tolerated: float = field(default=inf, init=False)  # so much of it was found to be needed

    @property
    def step(self) -> ReservedStep:
        return self

    def lets_follow(self, metres: float) -> float:
        """When the front goes on from so far along its lane, or beyond, or else the tail is out."""
        step: ReservedStep | None = self
        while step and step.arc and step.enter < self.gone:
            if metres < step.arc.length - NEAR:
                return min(self.gone, step.enter + step.curve.leaves(metres))
            metres, step = metres - step.arc.length, step.next
        return self.gone

    def next_due(self) -> float:
        """When the next vehicle is due on the step's node."""
        slot = self.slot
        return slot[slot.index(self) + 1].arrive if slot and slot[-1] is not self else inf


@dataclass(slots=True, eq=False, repr=False)
class Hold:
    """A step's place in an area, from `arrive` until `clear`."""

    step: ReservedStep
    gate: Gate
    queue: list[Reservation]
    arrive: float
    clear: float

    def _rivals(self, others: list[Reservation]) -> list[Reservation]:
        body, side = self.step.body, self.gate.side
        return [it for it in others if it.step.body is not body and shuts_out(it, side)]

    def ahead(self) -> Reservation | None:
        """Of the other vehicles' that it has to wait for, the last to be over."""
        rivals = self._rivals(self.queue[: self.queue.index(self)])
        return max(rivals, key=lambda it: it.clear, default=None)

    def behind(self) -> list[Reservation]:
        """Those that have to wait for it."""
        return self._rivals(self.queue[self.queue.index(self) + 1 :])

    def next_due(self) -> float:
        return min((it.arrive for it in self.behind()), default=inf)


def shuts_out(reservation: Reservation, side: int) -> bool:
    return not (side and isinstance(reservation, Hold) and reservation.gate.side == side)


class Reservations:
    """All queues, each in the order of use. The search reads them, and the timetable writes them.

    `cabins_travel` says whether a vehicle has to wait for a lift's cabin to come.
    """

    def __init__(self, network: Network, vehicles: int, cabins_travel: bool) -> None:
        self.cabins_travel = cabins_travel and bool(network.cabins)
        self.second_sides = network.second_sides if vehicles > 1 else {}
        # A node, or a side of one, has a queue for each vehicle that fits; none if all of them do.
        room = [node.capacity for node in network.nodes] + [1] * len(network.second_sides)
        self.slots: list[list[list[Reservation]]] = [
            [[] for _ in range(fit if fit < vehicles else 0)] for fit in room
        ]
        self.lanes: list[list[ReservedStep]] = [[] for _ in range(network.tracks)]  # and lifts
        room = [zone.capacity for zone in network.zones]
        room += [1] * (network.areas - len(room))
        self.areas: list[list[list[Reservation]]] = [
            [[] for _ in range(min(fit, vehicles))] for fit in room
        ]

    def other_side(self, node: int, slot: list[Reservation] | None) -> list[Reservation] | None:
        """The queue on the side of a junction that is not `slot`'s, if it has two."""
        if node not in self.second_sides:
            return None
        [first], [second] = self.slots[node], self.slots[self.second_sides[node]]
        return second if slot is first else first
