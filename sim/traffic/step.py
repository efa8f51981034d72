"""One link of a vehicle's route: it drives a lane, and then stands on or passes its end node."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import inf

from sim.network import Arc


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
        "lane",
        "lane_blocker",
        "lane_wait",
        "limit",
        "next",
        "node",
        "node_blocker",
        "node_wait",
        "not_before",
        "previous",
        "queued",
        "ready",
        "restart",
        "slot",
        "speed",
        "travel",
        "turn",
        "vehicle",
    )

    def __init__(
        self, vehicle: str, clearing: float, arc: Arc | None, node: int, slot: list[Step] | None
    ) -> None:
        self.vehicle = vehicle
        self.arc = arc  # None only where the vehicle starts the run
        self.node = node
        self.previous: Step | None = None
        self.next: Step | None = None
        # The queues that it is booked into; None where there is room for everyone.
        self.slot = slot
        self.lane: list[Step] | None = None

        # How long things take when nobody is in the way.
        self.turn = 0.0  # on the node before
        self.travel = 0.0
        self.restart = 0.0  # the most that a hold on the node before adds to `travel`
        self.dwell = 0.0  # docking and handling
        self.clearing = clearing
        self.not_before = 0.0  # when the vehicle was told to leave, if it rested here
        self.limit = 0.0  # the top speed in the lane
        self.speed = 0.0  # at the node
        self.halts = False

        # When things happen. The timetable keeps these up to date.
        self.enter = -inf
        self.arrive = 0.0
        self.ready = 0.0  # to leave
        self.clear = inf  # when the node is free again
        self.lane_wait = 0.0  # on the node before, for the lane
        self.node_wait = 0.0  # at the end of the lane, for the node
        self.lane_blocker = ""
        self.node_blocker = ""
        self.alarm: Callable[[], None] | None = None  # called if `arrive` moves earlier
        self.queued = False

    def onward(self) -> Iterator[Step]:
        """The steps after this one."""
        step = self.next
        while step:
            yield step
            step = step.next
