"""Splits a graph at its forks."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Mapping
from typing import TypeVar

Point = TypeVar("Point", bound=Hashable)


def chains(neighbours: Mapping[Point, Collection[Point]]) -> Iterator[list[Point]]:
    """Each run of points from a fork or an end to the next. A ring ends where it starts."""
    passed: set[Point] = set()
    finished: set[tuple[Point, Point]] = set()
    for start in sorted(neighbours, key=lambda it: len(neighbours[it]) == 2):
        for second in () if start in passed else neighbours[start]:
            if (start, second) in finished:
                continue
            chain = [start, second]
            while len(onward := neighbours[chain[-1]]) == 2 and chain[-1] != start:
                passed.add(chain[-1])
                one, other = onward
                chain.append(other if one == chain[-2] else one)
            finished.add((chain[-1], chain[-2]))
            yield chain
