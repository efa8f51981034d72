"""Late orders under `auto`, earliest-due-first and `nearest`, on random plants.

Usage: python -m tests.benchmarks.due_times [FIRST_SEED [PLANTS]]
"""

import random
import sys

import agvsim
from tests.benchmarks.papers.printing import table
from tests.benchmarks.plants import generated
from tests.support.due_times import EarliestDue, with_due_times


def shift(seed):
    """Two hours on a grid, at 0.8 to 2 times its usual demand, with rush, usual and slow orders."""
    data, draw = generated(seed), random.Random(seed)
    if draw.random() < 0.5:
        data["fleet"][0]["capacity"] = 1
        data["streams"] = [stream | {"quantity": 1} for stream in data["streams"]]
    allowances = draw.choice([300, 450]), draw.choice([700, 1200]), draw.choice([3600, None])
    streams = [it | {"due_after": allowed} for it in data["streams"] for allowed in allowances]
    demand = {"scale": draw.uniform(0.8, 2) / 3}
    return data | {"streams": streams, "duration": "2h", "warmup": 0, "demand": demand}


def row(name, make, seeds):
    late = []
    for seed in seeds:
        scenario = agvsim.load(make(seed))
        policies = "auto", EarliestDue, "nearest"
        late.append([agvsim.run(scenario, policy=it).summary["late"] for it in policies])
    worse = [auto - min(others) for auto, *others in late if auto > min(others)]
    return [name, len(late), *map(sum, zip(*late, strict=True)), len(worse), max(worse, default=0)]


def main(first=1000, plants=48):
    header = ["Plants", "Number", "Late: `auto`", "Earliest due first", "`nearest`"]
    kinds = ("small, any shape", with_due_times, plants), ("grids, two hours", shift, plants // 8)
    table(
        [*header, "Plants where `auto` has more than either", "At most more"],
        (row(name, make, range(first, first + count)) for name, make, count in kinds),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
