"""One link of a vehicle's route: it drives a lane, and then stands on or passes its end node."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf

from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.network import Arc


class Step:
    __slots__ = (
        "alarm",
        "arc",
        "arrive",
        "clear",
        "clearing",
        "dwell",
        "enter",
        "halts",
        "holds",
        "lane",
        "lane_blocker",
        "lane_gate",
        "lane_wait",
        "limit",
        "next",
        "node",
        "node_blocker",
        "node_gate",
        "node_wait",
        "not_before",
        "past_door",
        "previous",
        "queued",
        "ready",
        "restart",
        "slot",
        "speed",
        "stall",
        "travel",
        "turn",
        "vehicle",
    )

    def __init__(
        self,
        vehicle: str,
        clearing: float,
        arc: Arc | None,
        node: int,
        slot: list[Step] | None,
        enter: float = -inf,
        arrive: float = 0.0,
        limit: float = 0.0,
    ) -> None:
        self.vehicle = vehicle
        self.arc = arc  # None only where the vehicle starts the run
        self.node = node
        self.previous: Step | None = None
        self.next: Step | None = None
        # The queues that it is booked into; None where there is room for everyone.
        self.slot = slot
        self.lane: list[Step] | None = None
        self.holds: tuple[Hold, ...] = ()

        # How long things take when nobody is in the way.
        self.turn = 0.0  # on the node before
        self.travel = 0.0
        self.past_door = 0.0  # the part of `travel` that follows a door
        self.restart = 0.0  # the most that a hold on the node before adds to `travel`
        self.stall = 0.0  # broken down in the lane
        self.dwell = 0.0  # docking and handling
        self.clearing = clearing
        self.not_before = 0.0  # when the vehicle was told to leave, if it rested here
        self.limit = limit  # the top speed in the lane
        self.speed = 0.0  # at the node
        self.halts = False

        # When things happen. The timetable keeps these up to date.
        self.enter = enter
        self.arrive = arrive
        self.ready = 0.0  # to leave
        self.clear = inf  # when the node is free again
        self.lane_wait = 0.0  # on the node before, for the lane
        self.node_wait = 0.0  # at the end of the lane, for the node
        self.lane_blocker = ""
        self.node_blocker = ""
        # The state and place of each wait, unless it is for the lane or the node itself.
        self.lane_gate: tuple[str, str] | None = None
        self.node_gate: tuple[str, str] | None = None
        self.alarm: Callable[[], None] | None = None  # called if `arrive` moves earlier
        self.queued = False

    def onward(self) -> Iterator[Step]:
        """The steps after this one."""
        step = self.next
        while step:
            yield step
            step = step.next


@dataclass(slots=True, eq=False)
class Hold:
    """A step's place in a zone that contains its lane, its node or both."""

    step: Step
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
