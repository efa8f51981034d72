"""Where a vehicle's front is at each moment of one lane."""

from __future__ import annotations

from itertools import pairwise
from math import inf, sqrt
from typing import Final, NamedTuple

from agvsim.sim.ticks import TICK, ticks

NEAR: Final = 1e-4  # metres. Positions closer than this are one, so twenty lanes of 0.1 m make 2 m.


class Standstill(NamedTuple):
    """Why a vehicle is not driving, in the words of the trace."""

    state: str  # such as "blocked"; or "riding_lift" in a cabin
    place: str
    waiting_for: str = ""  # the vehicle that is in its way


# Seconds and metres since the lane's start, the speed there, the acceleration from there to the
# next piece, and why the vehicle stands if it does.
Piece = tuple[float, float, float, float, Standstill | None]


class Curve:
    """A drive along one lane, in pieces of constant acceleration. The last piece is the arrival.

    It never changes, so drives that are alike can share one.
    """

    __slots__ = "_reached", "exit_speed", "pieces", "seconds", "stands"

    def __init__(self, pieces: list[Piece]) -> None:
        self.pieces = pieces
        self.seconds = max(TICK, ticks(pieces[-1][0]))
        self.exit_speed = pieces[-1][2]
        self.stands = [(one[0], after[0], one[4]) for one, after in pairwise(pieces) if one[4]]
        self._reached: dict[float, float] = {}

    def reaches(self, metres: float) -> float:
        """The seconds until the front first gets there."""
        seconds = self._reached.get(metres)
        if seconds is None:
            seconds = self._reached[metres] = self._time_at(metres, metres - NEAR)
        return seconds

    def leaves(self, metres: float) -> float:
        """The seconds until the front goes on from there."""
        return self._time_at(metres, metres + NEAR)

    def _time_at(self, metres: float, beyond: float) -> float:
        for (time, start, speed, acceleration, _), after in pairwise(self.pieces):
            if after[1] > beyond:
                if metres >= after[1] - NEAR:
                    return ticks(after[0])
                if metres > start + NEAR:
                    time = min(
                        after[0], time + seconds_to_cover(metres - start, speed, acceleration)
                    )
                return ticks(time)
        return self.seconds

    def knots(self) -> list[tuple[float, float, float]]:
        """(seconds, metres, speed) at both ends of each piece. None at all for an even speed."""
        if len(self.pieces) < 3 and not self.pieces[0][3]:
            return []
        knots = []
        for (time, metres, speed, acceleration, _), after in pairwise(self.pieces):
            end_speed = max(0.0, speed + acceleration * (after[0] - time))
            knots += [(time, metres, speed), (after[0], after[1], end_speed)]
        return knots


def seconds_to_cover(metres: float, speed: float, acceleration: float) -> float:
    """Where it comes to rest just short of them, that counts."""
    both_speeds = speed + sqrt(max(0.0, speed * speed + 2 * acceleration * metres))
    return 2 * metres / both_speeds if both_speeds > 0 else inf
