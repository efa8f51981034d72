"""Works out a drive along one lane: as quick as the vehicle, the one ahead and its waits allow.

A vehicle brakes for its own stops at its own rate. For traffic it drives up to the place where it
must wait, and the braking counts as part of the wait: after a short one it still has some speed.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import inf, sqrt
from typing import Final, NamedTuple

from agvsim.sim.ticks import TICK
from agvsim.sim.traffic.curve import NEAR, Curve, Piece, Standstill, seconds_to_cover

_TOUCHING: Final = 1e-5  # metres
_SAME_SPEED: Final = 1e-7
_INSTANT: Final = 4 * TICK  # a shorter wait is only rounding


class Course(NamedTuple):
    """A lane as one vehicle drives it when nothing is in its way."""

    length: float
    limit: float
    entry_speed: float
    exit_speed: float  # at most
    acceleration: float
    deceleration: float
    delay: float  # halfway along it: a door, or the whole of a ride
    delayed: Standstill | None


class Leader(NamedTuple):
    """How far the vehicle ahead lets this one go. From the last piece on, it is out of the way."""

    pieces: Sequence[Piece]
    cause: Standstill


@lru_cache(1 << 14)
def unhindered(
    length: float,
    limit: float,
    entry_speed: float,
    exit_speed: float,
    acceleration: float,
    deceleration: float,
    delay: float,
    delayed: Standstill | None,
) -> Curve:
    """The drive along a `Course`, which is given field by field since that is quicker."""
    speeds = limit, entry_speed, exit_speed
    return Drive(Course(length, *speeds, acceleration, deceleration, delay, delayed)).finish()


def speed_after_wait(speed: float, seconds: float, deceleration: float) -> float:
    """Slowing down to this speed would have lost as much time as the wait does."""
    if seconds <= _INSTANT or not speed:
        return speed
    return max(0.0, speed - sqrt(2 * deceleration * speed * seconds))


class Drive:
    """Builds a `Curve` from the lane's start onward. Its `time` is in seconds since then."""

    def __init__(self, course: Course, leader: Leader | None = None) -> None:
        self._course = course
        self._leader = leader
        self._ahead = 0  # the leader's piece at this time
        self._pieces: list[Piece] = []
        self._delay_left = course.delay
        self._halted: tuple[float, float] | None = None  # since when it stands, and from what speed
        self.time, self._metres, self._speed = 0.0, 0.0, course.entry_speed

    def resume(self, curve: Curve, seconds: float) -> None:
        """Take over the first `seconds` of an earlier plan, since they are past."""
        for piece, after in zip(curve.pieces, curve.pieces[1:], strict=False):
            time, metres, speed, acceleration, cause = piece
            if time >= seconds:
                break
            end = min(seconds, after[0])
            if cause:
                self._metres = metres
                self.wait(end, cause)
                self._delay_left -= end - time if cause == self._course.delayed else 0.0
            else:
                self.time, self._metres, self._speed = time, metres, speed
                self._move(acceleration, end - time)
        self.time = seconds

    def wait(self, until: float, cause: Standstill) -> None:
        """A wait of rounding's size is left out whole, or it would pass for a later arrival."""
        if until > self.time + _INSTANT:
            since, speed = self._halted = self._halted or (self.time, self._speed)
            if not self._pieces or self._pieces[-1][4] != cause:
                self._pieces.append((self.time, self._metres, 0.0, 0.0, cause))
            self._speed = speed_after_wait(speed, until - since, self._course.deceleration)
            self.time = until

    def break_down(self, until: float, cause: Standstill) -> None:
        self._speed, self._halted = 0.0, None
        self.wait(until, cause)

    def go_to(self, metres: float) -> None:
        course = self._course
        door = course.length / 2
        if course.delayed and self._delay_left > _INSTANT:
            self._drive(min(metres, door), door, 0.0)
            if metres < door:
                return
            self._speed = 0.0
            self.wait(self.time + self._delay_left, course.delayed)
            self._delay_left = 0.0
        self._drive(metres, course.length, course.exit_speed)

    def finish(self) -> Curve:
        course = self._course
        self.go_to(course.length)
        speed = min(self._speed, course.exit_speed)
        speed = course.exit_speed if speed > course.exit_speed - _SAME_SPEED else speed
        return Curve([*self._pieces, (self.time, course.length, speed, 0.0, None)])

    def _drive(self, target: float, end: float, end_speed: float) -> None:
        """Up to `target`, never so fast that it could not slow to `end_speed` by `end`."""
        limit, braking = self._course.limit, self._course.deceleration
        while target - self._metres > NEAR:
            safe = end_speed * end_speed + 2 * braking * (end - self._metres)  # a speed, squared
            if self._course.acceleration == inf:
                self._speed = limit
            self._speed = min(self._speed, limit, sqrt(safe))
            if braking < inf and safe - self._speed**2 <= 2 * braking * _TOUCHING:
                acceleration = -braking
            else:
                acceleration = (
                    self._course.acceleration if self._speed < limit - _SAME_SPEED else 0.0
                )
            until = inf
            if leader := self._leader:
                acceleration, until = self._behind(leader, acceleration)
                if until < inf and self._speed <= _SAME_SPEED and acceleration <= 0:
                    self.wait(until, leader.cause)
                    continue
            speed, metres = self._speed, target - self._metres
            if acceleration > 0:
                metres = min(metres, (limit * limit - speed * speed) / (2 * acceleration))
            if acceleration > -braking > -inf:
                metres = min(metres, (safe - speed * speed) / (2 * (acceleration + braking)))
            seconds = seconds_to_cover(max(metres, _TOUCHING / 10), speed, acceleration)
            until = min(until, self.time + seconds)
            self._move(
                acceleration, min(seconds, until - self.time) if until > self.time else seconds
            )
            self.time = until
        self._metres = max(self._metres, target) if self._metres > target + NEAR else target

    def _behind(self, leader: Leader, acceleration: float) -> tuple[float, float]:
        """The acceleration that the leader leaves it, and until when that holds."""
        pieces, soon = leader.pieces, self.time + _INSTANT
        while self._ahead + 1 < len(pieces) and pieces[self._ahead + 1][0] <= soon:
            self._ahead += 1
        if self._ahead + 1 == len(pieces):
            self._leader = None
            return acceleration, inf
        time, metres, speed, theirs, _ = pieces[self._ahead]
        until, passed = pieces[self._ahead + 1][0], max(0.0, self.time - time)
        room = metres + (speed + theirs * passed / 2) * passed - self._metres
        speed = max(0.0, speed + theirs * passed)
        closing = self._speed - speed
        if room <= _TOUCHING and closing >= -_SAME_SPEED:
            self._metres += room if room > -NEAR else 0.0
            if closing > _SAME_SPEED:
                if not speed and not self._halted:
                    self._halted = self.time, self._speed
                self._speed, acceleration = speed, self._course.acceleration
            return min(acceleration, theirs), until
        room, gaining = max(0.0, room), acceleration - theirs
        square = closing * closing + 2 * gaining * room
        if square >= 0 and closing > 0:
            until = min(until, self.time + 2 * room / (closing + sqrt(square)))
        elif gaining > 0:
            until = min(until, self.time + (sqrt(square) - closing) / gaining)
        return acceleration, until

    def _move(self, acceleration: float, seconds: float) -> None:
        speed, goes_on = self._speed, False
        if self._pieces:
            time, _, before, earlier, cause = self._pieces[-1]
            expected = before + earlier * (self.time - time)
            goes_on = not cause and earlier == acceleration and abs(expected - speed) <= _SAME_SPEED
        if not goes_on:
            self._pieces.append((self.time, self._metres, speed, acceleration, None))
        self.time += seconds
        self._metres += (speed + acceleration * seconds / 2) * seconds
        self._speed, self._halted = max(0.0, speed + acceleration * seconds), None
