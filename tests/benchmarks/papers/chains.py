"""Chains: Janssens' worked example, E-n22-k4"""

from agvsim.dispatch.routing.janssens import Chains
from agvsim.dispatch.routing.spanning import spanning_tree
from agvsim.scenarios.readers.layouts.vrp_files import read_instance
from tests.benchmarks.papers.printing import data_folder, table

# From Janssens, "A Descent Heuristic for the Vehicle Routing Problem Based on Chain Partitioning".
PAPERS_TREE = (
    "3-4 5-7 14-16 7-9 0-14 6-8 1-2 8-10 0-12 17-20 12-15 18-20 19-21 17-21 16-17 13-16 2-5 9-10 "
    "8-11 10-12 3-6"
)
PAPERS_ROUTES = [
    *([17, 18, 20], [19, 21], [3, 4], [11]),
    *([1, 2, 5, 7, 9], [6, 8, 10], [12, 15], [13, 14, 16]),
]


def worked_example(data):
    path = data / "data" / "cvrp" / "E-n22-k4.vrp"
    file = read_instance(path.read_bytes(), path)
    papers = [tuple(map(int, edge.split("-"))) for edge in PAPERS_TREE.split()]
    longest = max(file.distance[edge] for edge in papers)
    small, large = (
        Chains(file.distance, file.demand, file.capacity[0], m) for m in (longest, None)
    )
    ours = spanning_tree(file.distance)
    cases = (
        ("the paper's tree, M = its longest edge", small, papers),
        ("the paper's tree, M large", large, papers),
        ("Kruskal's tree, M large", large, ours),
        ("the same after the descent: `chain`", large, large.descend(ours)),
    )
    return [(title, chains.tours(tree), chains.cost(tree)) for title, chains, tree in cases]


def main():
    rows = worked_example(data_folder())
    table(
        ["Plan", "Routes", "Cost"],
        [
            ["as the paper prints it", len(PAPERS_ROUTES), 543],
            *([title, len(tours), f"{cost:g}"] for title, tours, cost in rows),
        ],
    )
