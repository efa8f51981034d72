"""Checks that the static routing problems share."""

from __future__ import annotations

from numbers import Integral, Real

LARGEST_NUMBER = 10**12
MOST_LOADS = 5_000_000  # each is a route or a visit in the answer


class BadProblem(ValueError):
    """A routing problem that makes no sense, or has no solution."""


def check_whole(value: object, least: int, *name: object, most: int = LARGEST_NUMBER) -> None:
    is_whole = type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))
    if not is_whole or not least <= value <= most:  # type: ignore[operator]
        raise _refusal(value, name, f"a whole number from {least:,} to {most:,}")


def check_length(value: object, *name: object) -> None:
    is_number = isinstance(value, int | float | Real) and not isinstance(value, bool)
    if not is_number or not 0 <= value <= LARGEST_NUMBER:  # type: ignore[operator]
        raise _refusal(value, name, f"a number from 0 to {LARGEST_NUMBER:,}")


def check_loads(loads: int) -> None:
    if loads > MOST_LOADS:
        raise BadProblem(f"there are over {MOST_LOADS:,} vehicle loads. Check the capacity.")


def _refusal(value: object, name: tuple[object, ...], wanted: str) -> BadProblem:
    return BadProblem(f"{' '.join(map(str, name))} is {value!r:.40}. Give {wanted}.")
