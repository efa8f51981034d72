"""How a vehicle gets from one lane into the next: straight on, turning, or backing out."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Final, NamedTuple

from agvsim.sim.ticks import ticks
from agvsim.sim.traffic.network import Arc

# In right angles. A vehicle that needs time to turn comes to rest for a sharp corner.
_SHARP_CORNER: Final = 0.5 - 1e-9
_ABOUT_TURN: Final = 1.5 - 1e-9


class Stance(NamedTuple):
    """How a vehicle stands at the end of an arc."""

    arc: Arc
    facing: float | None  # radians. An arc without a length keeps it, and a ride forgets it.
    backwards: bool


class Manoeuvre:
    """One way into an arc."""

    def __init__(self, turn: float, halts: bool, stance: Stance | None) -> None:
        self.turn = turn  # seconds, on the node before it
        self.halts = halts  # the vehicle has to come to rest there
        self.stance = stance  # at its end. None for a fleet that can go any way at no cost.
        self.backwards = stance is not None and stance.backwards


STRAIGHT_ON: Final = (Manoeuvre(0.0, False, None),)


class Steering:
    """What vehicles that steer alike can do. `into(stance, arc)` gives their ways into an arc.

    With `turns_anywhere`, they turn round even on nodes that have `turning: false`.
    """

    def __init__(self, turn_time: float, reverse_speed: float | None, turns_anywhere: bool) -> None:
        self._turn_time = turn_time
        self.reverse_speed = reverse_speed or 0.0
        self._turns_anywhere = turns_anywhere
        self.into = lru_cache(1 << 16)(self._into)

    def seconds_backwards(self, arc: Arc, forwards: float) -> float:
        return max(forwards, ticks(arc.length / self.reverse_speed) + arc.delay)

    def _into(self, before: Stance | None, arc: Arc) -> tuple[Manoeuvre, ...]:
        """Forwards comes first."""
        if before is None:
            return (self._manoeuvre(None, arc, False, False),)
        goes_back = before.arc.source == arc.target
        if before.backwards:
            turns_round = not goes_back and _right_angles(before.facing, arc.heading) >= _ABOUT_TURN
            turns_round |= not goes_back and arc.heading is None and not arc.cabin
        else:
            turns_round = goes_back
        ways = []
        if not turns_round or before.arc.can_turn or self._turns_anywhere:
            ways.append(self._manoeuvre(before.facing, arc, False, before.backwards or goes_back))
        if self.reverse_speed and (turns_round or (before.backwards and not goes_back)):
            ways.append(self._manoeuvre(before.facing, arc, True, goes_back))
        return tuple(ways)

    def _manoeuvre(self, facing: float | None, arc: Arc, backwards: bool, halts: bool) -> Manoeuvre:
        if arc.heading is None or arc.end_heading is None:
            return Manoeuvre(0.0, halts, Stance(arc, None if arc.cabin else facing, backwards))
        about = math.pi * backwards
        angle = _right_angles(facing, arc.heading + about)
        halts |= bool(self._turn_time) and angle >= _SHARP_CORNER
        stance = Stance(arc, arc.end_heading + about, backwards)
        return Manoeuvre(ticks(self._turn_time * angle), halts, stance)


def _right_angles(before: float | None, after: float | None) -> float:
    if before is None or after is None:
        return 0.0
    return abs(math.remainder(after - before, math.tau)) / (math.pi / 2)
