"""The search for one fleet, or for several that keep their proportions.

More vehicles can do worse, so there is no bisection: sizes are tried from the smallest up.
"""

from __future__ import annotations

from math import floor

from agvsim.scenarios.loading.overrides import in_proportion
from agvsim.sim.study.execution.runner import Runner
from agvsim.sim.study.search.effort import SIZES_AT_ONCE
from agvsim.sim.study.search.trials import Trials
from agvsim.sim.study.verdicts.purchase import Mix

CURVE = (-1, 1, 2)  # the sizes beside the answer that get a full set of runs
SMALLEST_PROBE = 6


def proportional(trials: Trials, vehicles: int) -> Mix:
    return tuple(in_proportion(vehicles, [fleet.count for fleet in trials.purchase.fleets]))


def search_line(trials: Trials, runner: Runner) -> None:
    _probe(trials, runner)
    sizes = [size for size in trials.allowed if size > trials.too_few]
    for at, size in enumerate(sizes):
        if at % SIZES_AT_ONCE == 0:
            trials.screen(runner, (proportional(trials, n) for n in sizes[at : at + SIZES_AT_ONCE]))
        if trials.decide(runner, proportional(trials, size)):
            beside = (size + step for step in CURVE if size + step in trials.allowed)
            trials.describe(runner, (proportional(trials, n) for n in beside))
            return


def _probe(trials: Trials, runner: Runner) -> None:
    """Spare a large plant its smallest sizes, which are also the slowest to simulate.

    If 20 vehicles are overloaded while they work 90% of the time, 18 cannot keep up even
    without a pause. Vehicles that stand in a jam do no work, so a jam rules nothing out.
    """
    size = floor(trials.plainly_too_few)
    if size in trials.allowed and size >= trials.allowed.start + SMALLEST_PROBE - 1:
        mix = proportional(trials, size)
        trials.decide(runner, mix, first_look_only=True)
        if (flaw := trials.standing(mix).flaw) and flaw.kind == "overloaded":
            busy = trials.tried[mix].values("utilisation").values()
            trials.too_few = floor(size * min(busy, default=0))
