"""What a lead time costs, and what it costs to miss a due time."""

from __future__ import annotations

from typing import NamedTuple

# A second more for an order costs a + b x + c x², where x is its lead time over the typical one.
SHAPES = {"balanced": (0.15, 0.25, 0.6), "mean": (0.999, 0.001, 0.0), "p95": (0.0, 0.0, 1.0)}
LATE = 1e9  # more than any lead times can make up for
NEARLY_LATE = LATE / 8


class Objective(NamedTuple):
    """The cost of a lead time t is `first` t + `second` t² + `third` t³."""

    first: float
    second: float
    third: float

    @classmethod
    def of(cls, name: str, typical: float) -> Objective:
        (a, b, c), typical = SHAPES[name], max(typical, 0.001)
        return cls(a, b / (2 * typical), c / (3 * typical**2))

    def of_a_second(self, lead_time: float) -> float:
        return self.first + lead_time * (2 * self.second + 3 * self.third * lead_time)
