"""`auto` beside the best simple rule, on seeds and tasks that it was not tuned on.

Usage: AGVSIM_TEST_DATA=DIR python -m tests.benchmarks.auto [SEEDS [PLANT ...]]

Every rule runs on the first seed. Those within 10% of the best, in either figure, run on all.
"""

import sys
from functools import cache
from statistics import fmean

import agvsim
from agvsim.dispatch.registry import SIMPLE_RULES
from tests.benchmarks.papers.printing import table
from tests.benchmarks.pickup import fresh, percent
from tests.benchmarks.plants import plant

FIRST_SEED = 101
FIGURES = "lead_time_mean", "lead_time_p95"
# Each plant's demand, from light to overload: `demand.scale`, or tasks a second.
PLANTS = {
    "floor-10": (0.2, 1),
    "floor-30": (1, 2),
    "floor-50": (1, 2, 10),
    "hospital": (0.6, 1, 2),
    "factory": (0.6, 1, 2.5),
    "multi-depot": (0.6, 1, 2),
    "warehouse": (0.6, 1, 1.6),
}
ON_REQUEST = {"Demo-01": (0.6, 1.8, 3), "generated-11": (0.6, 1.5, 3), "CrossStacks": (0.6, 1.3)}


@cache
def scenario(name, demand, seed):
    if name.startswith("floor-"):
        return agvsim.load(fresh(int(name.removeprefix("floor-")), demand, seed, tasks=300))
    data = plant(name) | {"seed": seed}
    data["demand"] = data.get("demand", {}) | {"scale": demand}
    return agvsim.load(data | {"duration": "2h"} if "duration" in data else data)


def row(name, demand, seeds):
    @cache
    def summary(policy, seed):
        return agvsim.run(scenario(name, demand, seed), policy=policy).summary

    def mean(policy, figure, seeds=seeds):
        return fmean(summary(policy, seed)[figure] for seed in seeds)

    cells = [name, f"{demand:g}", f"{mean('auto', 'utilisation'):.0%}"]
    for figure in FIGURES:
        # Of rules that come to the very same figure, the first stands for all.
        first = {mean(rule, figure, seeds[:1]): rule for rule in reversed(SIMPLE_RULES)}
        close = [first[value] for value in sorted(first)[:2] if value < 1.1 * min(first)]
        best = min(close, key=lambda rule: mean(rule, figure))
        change = percent(mean("auto", figure) / mean(best, figure) - 1)
        cells += f"{mean('auto', figure):.0f}", f"{change} `{best}`"
    return cells


def main(seeds=2, *names):
    seeds = range(FIRST_SEED, FIRST_SEED + int(seeds))
    against = "Against the best rule"
    table(
        ["Plant", "Demand", "Busy", "Mean (s)", against, "95% within (s)", against],
        (
            row(name, demand, seeds)
            for name in names or PLANTS
            for demand in (PLANTS | ON_REQUEST)[name]
        ),
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
