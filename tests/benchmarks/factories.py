"""What each policy gets out of drawn factories whose fleet is only just large enough.

Usage: python -m tests.benchmarks.factories [FIRST_SEED LAST_SEED [POLICY ...]]

It prints the table of docs/production.md.
"""

import random
import sys
from statistics import fmean

import agvsim
from agvsim.sim.study.verdicts.static_estimate import static_estimate
from tests.support.plants import node

POLICIES = "fifo", "nearest", "auto"


def factory(seed, kind):
    """Six machines and six lines on a grid. The fleet is about the static estimate's."""
    rng = random.Random(f"{kind} {seed}")
    cells = [(x, y) for x in range(5) for y in range(4)]
    nodes = {cell: node(f"{cell[0]}-{cell[1]}", 25 * cell[0], 25 * cell[1]) for cell in cells}
    lanes = [
        {"from": nodes[x, y]["id"], "to": nodes[beside]["id"]}
        for x, y in cells
        for beside in ((x + 1, y), (x, y + 1))
        if beside in nodes
    ]
    store, exit_, *places = rng.sample(list(nodes.values()), 14)
    data = {"seed": seed, "duration": "4h", "warmup": "40min", "traffic": "free"}
    data["layout"] = {"nodes": list(nodes.values()), "lanes": lanes}
    if kind != "lines":
        for place in places[:6]:
            place["machine"] = {"input": rng.randint(1, 3), "output": rng.randint(0, 2)}
        data["products"] = [
            {
                "name": name,
                "wip": rng.randint(3, 6),
                "route": [
                    {"at": store["id"]},
                    *(
                        _operation(rng, it["id"])
                        for it in rng.sample(places[:6], rng.randint(2, 4))
                    ),
                    {"at": exit_["id"]},
                ],
            }
            for name in "abc"
        ]
    if kind != "machines":
        data["supplies"] = [_supply(rng, it["id"], store["id"]) for it in places[6:]]
    data["fleet"] = [{"start": store["id"], "speed": 1.2, "load_time": 10, "unload_time": 10}]
    needed = static_estimate(agvsim.load(data))["vehicles"]
    data["fleet"][0]["count"] = max(1, round(needed * rng.uniform(0.85, 1.05)))
    return data


def _operation(rng, at):
    mean = rng.uniform(60, 260)
    return {"at": at, "time": {"uniform": [0.7 * mean, 1.3 * mean]}}


def _supply(rng, at, store):
    level = rng.choice([0, 1, 1, 2, 4])
    terms = {
        "use_every": {"lognormal": [mean := rng.uniform(120, 360), mean / 3]},
        "stock": level + 1,
    }
    return {"name": f"line {at}", "at": at, "from": store, "reorder_at": level, **terms}


def main(first=100, last=111, *policies):
    print("| Policy | Machines: output lost | Lines: time without stock | Both: output, time |")
    for policy in policies or POLICIES:
        cells = []
        for kind in "machines", "lines", "both":
            seeds = range(int(first), int(last) + 1)
            runs = [agvsim.run(factory(seed, kind), policy=policy).summary for seed in seeds]
            keys = (
                key
                for key in ("transport_loss_share", "stockout_share")
                if runs[0][key] is not None
            )
            cells.append(", ".join(f"{fmean(run[key] for run in runs):.1%}" for key in keys))
        print(f"| `{policy}` | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
