"""One link of a vehicle's route: it drives a lane, and then stands on or passes its end node."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

from agvsim.sim.traffic.curve import Curve, Standstill
from agvsim.sim.traffic.kinematics import Motion

UNTIMED = Curve([(0.0, 0.0, 0.0, 0.0, None)])


@dataclass(slots=True, eq=False, repr=False)
class Step(Motion):
    """A `Motion` with times. In order, the vehicle

    - turns on the node before, and waits there `lane_wait` seconds for the lane;
    - enters the lane at `enter`, and drives it as `curve` says, with any waits in it;
    - is on the node at `arrive`, stays for `dwell` seconds, and could leave at `ready`.
    """

    # The controller keeps these up to date.
    enter: float = -inf
    arrive: float = 0.0
    ready: float = field(default=0.0, init=False)
    curve: Curve = field(default=UNTIMED, init=False)
    entry_speed: float = field(default=0.0, init=False)
    lane_wait: float = field(default=0.0, init=False)
    lane_cause: Standstill | None = field(default=None, init=False)
    clear: float = field(default=0.0, init=False)  # when others have no more need to know of it

    # The vehicle sets these, through its navigator.
    dwell: float = field(default=0.0, init=False)  # docking and handling
    not_before: float = field(default=0.0, init=False)  # `dwell` counts from then, if it is later
    stalled_until: float = field(default=0.0, init=False)  # it does not drive this lane before
    on_earlier: Callable[[], None] | None = field(default=None, init=False)  # if `arrive` moves up
