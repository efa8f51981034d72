"""How long a vehicle takes over each lane of a route when nothing holds it up."""

from __future__ import annotations

import math
from functools import lru_cache

from scenarios.spec import Fleet
from sim.clock import TICK, ticks
from sim.network import Arc
from sim.traffic.step import Step

# A vehicle that needs time to turn comes to rest for a corner of this many right angles.
SHARP_CORNER = 0.5 - 1e-9


class Kinematics:
    def __init__(self, fleet: Fleet) -> None:
        self.turn_time = fleet.turn_time
        self.acceleration = fleet.acceleration or math.inf
        self.clearing = max(2 * TICK, ticks(fleet.length / fleet.speed))

    def turning_time(self, before: Arc | None, after: Arc) -> float:
        return ticks(self.turn_time * _right_angles(before, after))

    def start_loss(self, speed: float) -> float:
        """The time lost against cruising, by starting from rest or by braking to it."""
        return ticks(speed / (2 * self.acceleration))

    def profile(self, current: Step) -> None:
        """Set the turns, speeds and travel times from the lane that the vehicle is in onward."""
        steps = [current, *current.onward()]
        acceleration = self.acceleration
        for step in steps:
            after = step.next
            step.speed = 0.0
            if after and after.arc:
                if self.turn_time:
                    after.turn = self.turning_time(step.arc, after.arc)
                if acceleration < math.inf and not self._stops_between(step, after.arc):
                    step.speed = min(step.limit, after.limit)
        if acceleration < math.inf:
            for step in reversed(steps[:-1]):
                if step.speed and (after := step.next) and after.arc:
                    run, speed = after.arc.length, after.speed
                    if after.arc.delay:  # it stops at the door
                        run, speed = run / 2, 0.0
                    step.speed = min(step.speed, math.sqrt(speed**2 + 2 * acceleration * run))
        for step in steps:
            if (arc := step.arc) and step.previous:
                entry = step.previous.speed
                if arc.cabin:
                    step.travel = max(TICK, arc.delay)
                elif arc.delay:
                    self._drive_through_door(step, arc, entry)
                else:
                    step.speed, step.travel, step.restart = _drive(
                        arc.length, step.limit, entry, step.speed, acceleration
                    )

    def _drive_through_door(self, step: Step, arc: Arc, entry: float) -> None:
        half, acceleration = arc.length / 2, self.acceleration
        _, to_door, step.restart = _drive(half, step.limit, entry, 0.0, acceleration)
        step.speed, step.past_door, _ = _drive(half, step.limit, 0.0, step.speed, acceleration)
        step.travel = to_door + arc.delay + step.past_door

    def _stops_between(self, step: Step, onward: Arc) -> bool:
        if step.halts or step.arc is None or step.arc.source == onward.target:
            return True
        if step.arc.cabin or onward.cabin:
            return True
        return bool(self.turn_time) and _right_angles(step.arc, onward) >= SHARP_CORNER


def _right_angles(before: Arc | None, after: Arc) -> float:
    if before is None or before.heading is None or after.heading is None:
        return 0.0
    return abs(math.remainder(after.heading - before.heading, math.tau)) / (math.pi / 2)


@lru_cache(1 << 14)
def _drive(
    length: float, limit: float, entry: float, exit_: float, acceleration: float
) -> tuple[float, float, float]:
    """The exit speed reached, the time taken, and what a start from rest would add."""
    if acceleration == math.inf:
        return 0.0, max(TICK, ticks(length / limit)), 0.0
    gain = 2 * acceleration * length  # in speed squared
    exit_ = min(exit_, math.sqrt(entry**2 + gain))
    entry = min(entry, math.sqrt(exit_**2 + gain))
    peak = min(limit, math.sqrt((gain + entry**2 + exit_**2) / 2))
    ramps = (2 * peak**2 - entry**2 - exit_**2) / (2 * acceleration)
    time = (2 * peak - entry - exit_) / acceleration + (length - ramps) / peak if peak else 0.0
    return exit_, max(TICK, ticks(time)), ticks(entry / (2 * acceleration))
