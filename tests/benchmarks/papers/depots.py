"""Several depots: mean cost over the bound, Cerdeira's / `mdvrp` / `mdvrp-best`"""

from statistics import fmean

from agvsim.dispatch.routing.cerdeira import cerdeira, cerdeira_improved
from agvsim.dispatch.routing.problem import Depot, Routing
from tests.benchmarks.papers.printing import table
from tests.support.routing_instances import cerdeira_instance

INSTANCES = {cerdeira: 20, cerdeira_improved: 10}
NODES_PER_VEHICLE = (10, 5, 3)
# From Cerdeira, "On the Multi-Depot Vehicle Routing Problem": by nodes and depots.
_PRINTED = {
    (50, 2): (1.102, 1.094, 1.078),
    (50, 3): (1.087, 1.099, 1.074),
    (60, 3): (1.089, 1.087, 1.073),
    (60, 4): (1.094, 1.105, 1.079),
    (70, 3): (1.098, 1.089, 1.057),
    (70, 4): (1.092, 1.091, 1.052),
    (80, 4): (1.123, 1.127, 1.078),
    (80, 5): (1.123, 1.107, 1.084),
    (90, 4): (1.157, 1.147, 1.098),
    (90, 6): (1.164, 1.139, 1.119),
    (100, 5): (1.151, 1.135, 1.081),
    (100, 6): (1.140, 1.120, 1.105),
}
FIGURE_1 = {
    (size, depots, size // share): mean
    for (size, depots), means in _PRINTED.items()
    for share, mean in zip(NODES_PER_VEHICLE, means, strict=True)
}


def problem_of(size, depots, vehicles, seed):
    distance, fleets = cerdeira_instance(size, depots, vehicles, seed)
    return Routing(distance, [Depot(*entry) for entry in enumerate(fleets)])


def ratios(algorithm, size, depots, vehicles, instances):
    for seed in range(instances):
        problem = problem_of(size, depots, vehicles, seed)
        routes, bound = algorithm(problem)
        yield problem.cost(routes) / bound


def main():
    misses, gains = [], []

    def cell(*row):
        plain, best = (fmean(ratios(f, *row, count)) for f, count in INSTANCES.items())
        misses.append(abs(plain - FIGURE_1[row]))
        gains.append(FIGURE_1[row] - best)
        return f"{FIGURE_1[row]:.3f} / {plain:.3f} / {best:.3f}"

    table(
        ["Nodes n", "Depots", *(f"n/{share} vehicles" for share in NODES_PER_VEHICLE)],
        ([n, k, *(cell(n, k, n // share) for share in NODES_PER_VEHICLE)] for n, k in _PRINTED),
    )
    print(f"mdvrp is within {max(misses):.3f}; mdvrp-best is lower by {min(gains):.3f} or more.")
