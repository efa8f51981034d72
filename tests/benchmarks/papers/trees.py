"""Trees: cost over the lower bound, mean / worst"""

from statistics import fmean

from agvsim.dispatch.registry import BUILT_IN
from agvsim.dispatch.tree.problem import Tree
from tests.benchmarks.papers.printing import table
from tests.support.routing_instances import tree_set

GUARANTEES = {"tree-itp": "2", "tree-hk": "1.5", "tree-akk": "1.351", "tree-best": "1.334"}
REPETITIONS = {20: 100, 200: 20, 2000: 4}


def main():
    forests = [[Tree(*data) for data in tree_set(*entry)] for entry in REPETITIONS.items()]

    def cell(name, trees):
        ratios = [tree.cost(BUILT_IN[name].algorithm(tree)) / tree.lower_bound() for tree in trees]
        return f"{fmean(ratios):.3f} / {max(ratios):.3f}"

    table(
        ["Planner", "Guarantee", *(f"{size:,} nodes" for size in REPETITIONS)],
        (
            [f"`{n}`", ratio, *(cell(n, trees) for trees in forests)]
            for n, ratio in GUARANTEES.items()
        ),
    )
