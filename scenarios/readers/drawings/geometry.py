"""Plane geometry on points that are written x + iy."""

from __future__ import annotations

import cmath

Segment = tuple[complex, complex]


def cross(one: complex, other: complex) -> float:
    return one.real * other.imag - one.imag * other.real


def angle_between(one: complex, other: complex) -> float:
    """Of two directions, from 0 to pi."""
    return abs(cmath.phase(one * other.conjugate()))


def foot(point: complex, segment: Segment) -> complex:
    """The point of the segment that is nearest."""
    start, end = segment
    share = ((point - start) / (end - start)).real if start != end else 0
    return start if share <= 0 else end if share >= 1 else start + share * (end - start)


def distance(point: complex, segment: Segment) -> float:
    return abs(point - foot(point, segment))


def crossing(one: Segment, other: Segment) -> complex | None:
    """Where two segments cross, other than at an end that they share."""
    (a, b), (c, d) = one, other
    turn = cross(b - a, d - c)
    if not turn or a in other or b in other:
        return None
    along_one, along_other = cross(c - a, d - c) / turn, cross(c - a, b - a) / turn
    return a + along_one * (b - a) if 0 <= along_one <= 1 and 0 <= along_other <= 1 else None
