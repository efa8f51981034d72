"""`auto` beside the best other policy, on seeds and generated plants that it was not tuned on.

Usage: AGVSIM_TEST_DATA=DIR python -m tests.benchmarks.auto [PLANT ...]

Every rival runs on a few seeds. Only the closest two, and the best simple rule, run on all.
"""

import sys
from functools import cache
from statistics import fmean

import agvsim
from dispatch.registry import SIMPLE_RULES
from tests.benchmarks.papers.printing import table
from tests.benchmarks.plants import plant

SEEDS = range(101, 121)
FIRST_SEEDS = SEEDS[:3]
# Each plant: its light, normal and heavy demand, and the papers' planners that apply.
PLANTS = {
    "hospital": ((0.6, 1, 1.4), ("tree-best", "mdvrp-best")),
    "factory": ((0.6, 1, 1.5), ("cluster-best", "mdvrp-best")),
    "multi-depot": ((0.6, 1, 1.3), ("mdvrp-best",)),
    "warehouse": ((0.6, 1, 1.2), ()),
    "Demo-01": ((0.6, 1, 1.8), ()),
    "CrossStacks": ((0.6, 1, 1.3), ()),
    "generated-11": ((0.6, 1, 1.5), ("mdvrp-best",)),
    "generated-12": ((0.6, 1, 1.5), ("mdvrp-best",)),
    "hospital-tower": ((0.6, 1, 1.2), ()),
}


def row(name, scale, planners):
    data = plant(name)
    data["demand"] = data.get("demand", {}) | {"scale": scale}
    if "duration" in data:
        data["duration"] = "4h"
    scenario = agvsim.load(data)
    summary = cache(lambda policy, seed: agvsim.run(scenario, policy=policy, seed=seed).summary)

    def mean(policy, figure="lead_time_p95", seeds=SEEDS):
        return fmean(summary(policy, seed)[figure] for seed in seeds)

    def change(policy, figure="lead_time_p95"):
        return f"{mean('auto', figure) / mean(policy, figure) - 1:+.0%}".replace(
            "-", "\N{MINUS SIGN}"
        )

    ranked = sorted((*SIMPLE_RULES, *planners), key=lambda policy: mean(policy, seeds=FIRST_SEEDS))
    close = [
        p
        for p in ranked[:2]
        if mean(p, seeds=FIRST_SEEDS) < 1.1 * mean(ranked[0], seeds=FIRST_SEEDS)
    ]
    finalists = [*close, next(policy for policy in ranked if policy in SIMPLE_RULES)]
    best, rule = min(finalists, key=mean), min(set(finalists) & set(SIMPLE_RULES), key=mean)
    return [
        name,
        f"{scale:g}",
        f"{mean('auto', 'utilisation'):.0%}",
        f"{mean('auto'):.0f}",
        f"{change(best)} `{best}`",
        f"{change(rule)} `{rule}`",
        change(rule, "distance"),
    ]


def main(names):
    header = ["Plant", "Demand", "Busy", "95% within (s)", "Against the best other"]
    table(
        [*header, "Against the best rule", "Its distance"],
        (row(name, scale, PLANTS[name][1]) for name in names for scale in PLANTS[name][0]),
    )


if __name__ == "__main__":
    main(sys.argv[1:] or PLANTS)
