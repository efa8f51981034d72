"""Large problems: CPU seconds of `solve`, with the checks and the bound"""

import random

from agvsim.sim.solve import solve_all
from tests.benchmarks.papers.printing import table, timed
from tests.support.routing_instances import TREE_SHAPES, cerdeira_instance, random_tree


def trees(size):
    """Each shape with two ranges of demand, and a comb 10,000 deep."""
    shapes = [random_tree(size, shape, d, 0) for shape in range(len(TREE_SHAPES)) for d in (1, 3)]
    comb = [v - 1 if v < 10_000 else v % 10_000 for v in range(size)]
    keys = "parent", "length", "demand", "capacity"
    return [dict(zip(keys, data, strict=True)) for data in (*shapes, (comb, *shapes[0][1:]))]


def main():
    rng = random.Random(1)
    clusters = [
        {"amounts": [rng.randint(-19, 19) for _ in range(1000)], "capacity": capacity}
        for capacity in (5, 20, 50)
    ]
    depots = [
        dict(zip(("distance", "vehicles"), cerdeira_instance(100, 5, vehicles, seed), strict=True))
        for vehicles in (10, 33)
        for seed in range(3)
    ]
    solve_all(depots[0], "mdvrp")  # imports scipy
    cases = (
        ("trees of 100,000 nodes", trees(100_000), ("tree-itp", "tree-hk", "tree-akk")),
        ("trees of 10,000 nodes", trees(10_000), ("tree-best",)),
        ("clusters of 1,000 nodes", clusters, ("cluster-repa", "cluster-best")),
        ("100 nodes, 5 depots", depots, ("mdvrp", "mdvrp-best")),
    )
    table(
        ["Problems", "Planner", "Slowest"],
        (
            [title, f"`{name}`", f"{max(timed(solve_all, p, name)[1] for p in problems):.2f}"]
            for title, problems, planners in cases
            for name in planners
        ),
    )
