"""How many runs a sizing spends, and the most that it can come to."""

from __future__ import annotations

REPLICATIONS = 10
MOST_REPLICATIONS = 160
SIZES_AT_ONCE = 4  # not the number of jobs, which must not change what is run
MOST_MIXES = 80  # that are tried for a better one, once some mix of fleets meets the targets
MOST_CLOSE_CALLS = 6  # mixes that get more than the first look
GROWTH = (1.02, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.35, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2.0)


def looks_between(first: int, last: int) -> list[int]:
    """The numbers of runs at which a size can pass."""
    return [*(count for doubled in range(20) if (count := first << doubled) < last), last]


def most_runs(fleets: int, sizes: int, first: int, last: int, *, extras: bool) -> int:
    """For one scenario, with `fleets` that are each sized on their own."""
    without_traffic = first
    repair_and_growth = first * (1 + len(GROWTH).bit_length()) * extras
    if fleets == 1:
        return sizes * last + without_traffic + repair_and_growth
    mixes = 1 + fleets * sizes + MOST_MIXES + 2 * fleets  # up, down, and beside the answer
    return mixes * first + MOST_CLOSE_CALLS * (last - first) + without_traffic + repair_and_growth
