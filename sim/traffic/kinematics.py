"""How long a vehicle takes over each lane of a route when nothing holds it up."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.ticks import TICK, ticks
from agvsim.sim.traffic.network import Arc

# A vehicle that needs time to turn comes to rest for a corner of this many right angles.
SHARP_CORNER = 0.5 - 1e-9

TurnTime = Callable[[Arc | None, Arc], float]  # the seconds to turn from one arc into another


def cruising_speed(fleet: Fleet, loaded: bool) -> float:
    return fleet.loaded_speed if loaded and fleet.loaded_speed else fleet.speed


@dataclass(slots=True, eq=False, repr=False)
class Motion:
    """The drive along one arc of a route, linked to those before and after it."""

    arc: Arc | None  # None only where the vehicle starts
    node: int  # at which it ends
    limit: float = 0.0  # the top speed in the lane
    halts: bool = field(default=False, init=False)  # the vehicle comes to rest at the node
    previous: Self | None = field(default=None, init=False)
    next: Self | None = field(default=None, init=False)

    # `Kinematics.profile` works these out.
    speed: float = field(default=0.0, init=False)  # at the node
    turn: float = field(default=0.0, init=False)  # seconds, on the node before
    travel: float = field(default=0.0, init=False)  # seconds in the lane
    past_door: float = field(default=0.0, init=False)  # the part of `travel` that follows a door
    restart: float = field(default=0.0, init=False)  # the most that a wait before adds to `travel`

    def onward(self) -> Iterator[Self]:
        """The links after this one."""
        link = self.next
        while link:
            yield link
            link = link.next


class Kinematics:
    """How one fleet's vehicles speed up, brake and turn."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self.turning = _turning(fleet.turn_time) if fleet.turn_time else None
        self.acceleration = fleet.acceleration or math.inf

    def seconds_alone(self, origin: int, arcs: Iterable[Arc], loaded: bool) -> float:
        """From rest to rest along `arcs`, with doors and rides, and after turning round."""
        first = last = Motion(None, origin)
        for arc in arcs:
            link = Motion(arc, arc.target, min(cruising_speed(self._fleet, loaded), arc.limit))
            last.next, link.previous, last = link, last, link
        self.profile(first)
        turning_round = 2 * self._fleet.turn_time if first.next else 0.0
        return turning_round + sum(link.turn + link.travel for link in first.onward())

    def start_loss(self, speed: float) -> float:
        """The time lost against cruising, by starting from rest or by braking to it."""
        return ticks(speed / (2 * self.acceleration))

    def profile(self, current: Motion) -> None:
        """Set the turns, speeds and travel times from the lane that the vehicle is in onward."""
        last = current
        while last.next:
            last = last.next
        self._set_top_speeds(current, last)
        step: Motion | None = current
        alike, timing = (0.0, 0.0, 0.0, -1.0), (0.0, 0.0, 0.0)
        while step:
            if (arc := step.arc) and (previous := step.previous):
                if arc.cabin:
                    step.travel = max(TICK, arc.delay)
                elif arc.delay:
                    self._drive_through_door(step, arc, previous.speed)
                else:
                    if (drive := (arc.length, step.limit, previous.speed, step.speed)) != alike:
                        alike, timing = drive, _drive(*drive, self.acceleration)
                    step.speed, step.travel, step.restart = timing
            step = step.next

    def _set_top_speeds(self, first: Motion, last: Motion) -> None:
        """The turns, and the speed at each node from which it can still brake in time."""
        turns, braking = self.turning, 2 * self.acceleration
        last.speed, after = 0.0, last
        while after is not first and (step := after.previous) and (onward := after.arc):
            arc = step.arc
            if turns:
                after.turn = turns(arc, onward)
            if (
                step.halts
                or braking == math.inf
                or arc is None
                or arc.source == onward.target
                or arc.cabin
                or onward.cabin
                or (turns and _right_angles(arc.heading, onward.heading) >= SHARP_CORNER)
            ):
                step.speed = 0.0
            else:
                speed = step.limit if step.limit < after.limit else after.limit
                if onward.delay:  # it stops at the door
                    speed = min(speed, math.sqrt(braking * (onward.length / 2)))
                elif after.speed < speed:
                    speed = min(speed, math.sqrt(after.speed**2 + braking * onward.length))
                step.speed = speed
            after = step

    def _drive_through_door(self, step: Motion, arc: Arc, entry: float) -> None:
        half, acceleration = arc.length / 2, self.acceleration
        _, to_door, step.restart = _drive(half, step.limit, entry, 0.0, acceleration)
        step.speed, step.past_door, _ = _drive(half, step.limit, 0.0, step.speed, acceleration)
        step.travel = to_door + arc.delay + step.past_door


@lru_cache(16)
def _turning(turn_time: float) -> TurnTime:
    """The time to turn from one arc into another. Vehicles that turn alike share the function."""

    def seconds(before: Arc | None, after: Arc) -> float:
        return _turn(turn_time, before.heading if before else None, after.heading)

    return seconds


@lru_cache(1 << 14)
def _turn(turn_time: float, before: float | None, after: float | None) -> float:
    return ticks(turn_time * _right_angles(before, after))


def _right_angles(before: float | None, after: float | None) -> float:
    if before is None or after is None:
        return 0.0
    return abs(math.remainder(after - before, math.tau)) / (math.pi / 2)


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
