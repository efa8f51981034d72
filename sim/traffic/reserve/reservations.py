"""The queue of steps that is reserved on each node, lane, lift and area."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from typing import Final, TypeAlias

from agvsim.sim.traffic.curve import NEAR
from agvsim.sim.traffic.kinematics import Kinematics
from agvsim.sim.traffic.network import Arc, Gate, Network
from agvsim.sim.traffic.steering import Manoeuvre
from agvsim.sim.traffic.steps.step import Step

Reservation: TypeAlias = "ReservedStep | Hold"
OTHER_SIDE: Final = (
    -1
)  # as a gate's area: the side of a junction that a vehicle needs for turning round


@dataclass(eq=False)
class Body:
    """One vehicle, as the others have to reckon with it."""

    name: str
    length: float
    gap: float  # that it keeps to the tail ahead
    reach: float  # the metres behind its front that it holds: its length, and the largest gap
    clearing: float  # the least seconds for which a node stays taken after it leaves
    kinematics: Kinematics


class ReservedStep(Step):
    """A step with its places in the queues. A queue is None where there is room for everyone.

    It has its lane from `enter` until `gone`, and its node from `arrive` until `clear`.
    """

    def __init__(
        self,
        body: Body,
        arc: Arc | None,
        node: int,
        limit: float,
        manoeuvre: Manoeuvre,
        enter: float,
        arrive: float,
    ) -> None:
        Step.__init__(self, arc, node, limit, manoeuvre, enter, arrive)
        self.body = body
        self.slot: list[Reservation] | None = None  # its queue on the node
        self.lane: list[ReservedStep] | None = None  # or in the lift
        self.holds: tuple[Hold, ...] = ()
        self.gone = self.clear = arrive  # until the timetable knows better
        self.is_stale = False  # the timetable has yet to retime it
        self.is_parking = False  # it comes after the last stop
        # Its longest wait for a vehicle that is not there yet, or that is only going to park.
        self.vain_wait = 0.0
        self.held_by: ReservedStep | None = None
        self.tolerated = inf  # so much of it was found to be needed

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


class Hold:
    """A step's place in an area, from `arrive` until `clear`."""

    def __init__(self, step: ReservedStep, gate: Gate, queue: list[Reservation], arrive: float):
        self.step = step
        self.gate = gate
        self.queue = queue
        self.arrive = arrive
        self.clear = step.clear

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
