"""One link of a vehicle's route: it drives a lane, and then stands on or passes its end node."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from agvsim.sim.traffic.curve import Curve, Standstill
from agvsim.sim.traffic.kinematics import Motion
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.steering import Manoeuvre

UNTIMED: Final = Curve([(0.0, 0.0, 0.0, 0.0, None)])


class Step(Motion):
    """A `Motion` with times. In order, the vehicle

    - turns on the node before, and waits there `lane_wait` seconds for the lane;
    - enters the lane at `enter`, and drives it as `curve` says, with any waits in it;
    - is on the node at `arrive`, stays for `dwell` seconds, and could leave at `ready`.
    """

    def __init__(
        self,
        arc: Arc | None,
        node: int,
        limit: float,
        manoeuvre: Manoeuvre,
        enter: float,
        arrive: float,
    ) -> None:
        Motion.__init__(self, arc, node, limit, manoeuvre)
        # The controller keeps these up to date.
        self.enter = enter
        self.arrive = arrive
        self.ready = 0.0
        self.curve = UNTIMED
        self.entry_speed = 0.0
        self.lane_wait = 0.0
        self.lane_cause: Standstill | None = None
        self.clear = 0.0  # when others have no more need to know of it

        # The vehicle sets these, through its navigator.
        self.dwell = 0.0  # docking and handling
        self.not_before = 0.0  # `dwell` counts from then, if it is later
        self.stalled_until = 0.0  # it does not drive this lane before
        self.on_earlier: Callable[[], None] | None = None  # if `arrive` moves up
