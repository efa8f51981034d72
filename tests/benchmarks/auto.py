"""`auto` beside the best other policy, on seeds and generated plants that it was not tuned on.

Usage: AGVSIM_TEST_DATA=DIR python -m tests.benchmarks.auto [PLANT ...]

Every rival runs on three seeds. The best, the next if it is within 10%, and the best simple rule
then run on all.
"""

import sys
from functools import cache
from multiprocessing import Pool
from statistics import fmean

import agvsim
from agvsim.dispatch.registry import SIMPLE_RULES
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
    "generated-11": ((0.6, 1, 1.5), ("mdvrp-best",)),
    "generated-12": ((0.6, 1, 1.5), ("mdvrp-best",)),
    "CrossStacks": ((0.6, 1, 1.3), ()),
    "hospital-tower": ((0.6, 1, 1.2), ()),
}


@cache
def scenario(name, scale):
    data = plant(name)
    data["demand"] = data.get("demand", {}) | {"scale": scale}
    if "duration" in data:
        data["duration"] = "9h" if name == "hospital-tower" else "4h"  # its day starts at midnight
    return agvsim.load(data)


def summary(name, scale, policy, seed):
    return agvsim.run(scenario(name, scale), policy=policy, seed=seed).summary


def row(pool, name, scale):
    done = {}

    def run(policies, seeds):
        new = [(p, s) for p in dict.fromkeys(policies) for s in seeds if (p, s) not in done]
        results = pool.starmap(summary, [(name, scale, *key) for key in new], 1)
        done.update(zip(new, results, strict=True))

    def mean(policy, figure="lead_time_p95", seeds=SEEDS):
        return fmean(done[policy, seed][figure] for seed in seeds)

    def change(policy, figure="lead_time_p95"):
        share = mean("auto", figure) / mean(policy, figure) - 1
        return f"{share:+.1%}".replace("-", "\N{MINUS SIGN}")

    rivals = *SIMPLE_RULES, *PLANTS[name][1]
    run(rivals, FIRST_SEEDS)
    # Of rivals that come to the very same figure, the first stands for all.
    ranked = sorted({mean(p, seeds=FIRST_SEEDS): p for p in reversed(rivals)}.items())
    finalists = [policy for figure, policy in ranked[:2] if figure < 1.1 * ranked[0][0]]
    finalists.append(next(policy for _, policy in ranked if policy in SIMPLE_RULES))
    run(["auto", *finalists], SEEDS)
    best, rule = min(finalists, key=mean), min(set(finalists) & set(SIMPLE_RULES), key=mean)
    return [
        name,
        max(fleet.capacity for fleet in scenario(name, scale).spec.fleet),
        f"{scale:g}",
        f"{mean('auto', 'utilisation'):.0%}",
        f"{mean('auto'):.0f}",
        f"{change(best)} `{best}`",
        f"{change(rule)} `{rule}`",
        change(rule, "distance"),
    ]


def main(names):
    header = ["Plant", "Loads", "Demand", "Busy", "95% within (s)", "Against the best other"]
    with Pool() as pool:
        table(
            [*header, "Against the best rule", "Distance against that rule"],
            (row(pool, name, scale) for name in names for scale in PLANTS[name][0]),
        )


if __name__ == "__main__":
    main(sys.argv[1:] or PLANTS)
