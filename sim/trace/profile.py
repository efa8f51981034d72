"""How a vehicle's front gets along one move: the `profile` column of moves.csv."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter

# Seconds after the move's start, metres along it, and the speed there. The acceleration between
# two knots is constant. A sudden change of speed is two knots at one time.
Knot = tuple[float, float, float]


def write_profile(knots: Iterable[Knot]) -> str:
    texts = (" ".join(f"{round(value, 3) + 0.0:.12g}" for value in knot) for knot in knots)
    return "|".join(text for text, _ in groupby(texts))


def read_profile(text: str) -> list[Knot]:
    """Raises ValueError for text that `write_profile` did not write."""
    rows = (map(float, knot.split()) for knot in text.split("|"))
    return [(seconds, metres, speed) for seconds, metres, speed in rows]


def metres_at(knots: Sequence[Knot], seconds: float) -> float:
    """On the cubic through two knots, which takes up their rounding without a jump."""
    after = bisect_right(knots, seconds, key=itemgetter(0))
    if after in (0, len(knots)):
        return knots[-bool(after)][1]
    (start, near, entry), (end, far, exit_) = knots[after - 1 : after + 1]
    share, gain = (seconds - start) / (end - start), far - near
    # Steeper ends than these would make it run backwards in between.
    first, last = (min(speed * (end - start), 3 * gain) for speed in (entry, exit_))
    bend = (1 - share) * (first - gain) - share * (last - gain)
    return near + share * (gain + (1 - share) * bend)
