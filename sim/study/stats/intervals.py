"""Confidence intervals for the mean of independent values, one from each run."""

from __future__ import annotations

from collections.abc import Sequence
from math import sqrt
from statistics import fmean, stdev
from typing import NamedTuple

from scipy.special import stdtrit


class Interval(NamedTuple):
    runs: int
    mean: float | None = None
    low: float | None = None
    high: float | None = None

    @property
    def excludes_zero(self) -> bool:
        return self.low is not None and self.high is not None and not self.low <= 0 <= self.high

    def written(self) -> dict[str, float | None]:
        return {key: rounded(value) for key, value in self._asdict().items()}


def rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 6) + 0  # the sum turns -0.0 into 0.0


def mean_interval(
    values: Sequence[float], tail: float, *, exact: bool = False, skew: float = 0
) -> Interval:
    """Student's interval. Each end is wrong with the chance `tail`.

    `exact` says that nothing is random, so that one value is the truth. `skew` widens both ends
    by the first Cornish-Fisher term, which is what values of that skewness need at one of them.
    """
    runs = len(values)
    if not runs:
        return Interval(0)
    mean = fmean(values)
    if exact:
        return Interval(runs, mean, mean, mean)
    if runs == 1:
        return Interval(runs, mean)
    student = -float(stdtrit(runs - 1, tail))
    half = (student + skew * (2 * student**2 + 1) / (6 * sqrt(runs))) * stdev(values) / sqrt(runs)
    return Interval(runs, mean, mean - half, mean + half)


def paired_interval(differences: Sequence[float], tail: float, *, exact: bool = False) -> Interval:
    """As `mean_interval`, but a few equal differences do not pass for certainty.

    Counts can tie by luck, and then Student's interval has no width. So it is given only if
    that many differences of one sign would be as rare as `tail` among tosses of a coin.
    """
    differences = [round(value, 6) for value in differences]
    is_tie = len(set(differences)) == 1 and differences[0] != 0
    if is_tie and not exact and 0.5 ** len(differences) > tail:
        return Interval(len(differences), differences[0])
    return mean_interval(differences, tail, exact=exact)
