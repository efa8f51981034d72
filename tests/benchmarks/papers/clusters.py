"""Clusters: visits over the bound in per cent, Janáček's / ours"""

from statistics import fmean

from agvsim.dispatch.cluster.problem import Cluster, balanced
from agvsim.dispatch.registry import BUILT_IN
from tests.benchmarks.papers.printing import table
from tests.support.routing_instances import cluster_cell

NAMES = ("pda", "rpda", "epa", "repa", "eda", "reda")
# Janáček, "A vehicle routing problem in network clusters": by capacity; by share of sources.
TABLE_1 = {
    5: (13.0, 8.8, 8.9, 2.5, 12.1, 5.8),
    10: (25.1, 22.5, 11.4, 6.1, 21.2, 14.7),
    15: (27.5, 24.5, 11.4, 6.8, 23.7, 16.1),
    20: (40.4, 40.4, 11.8, 11.8, 25.1, 25.1),
    25: (32.5, 32.5, 6.5, 6.5, 22.6, 22.6),
    30: (27.4, 27.4, 3.8, 3.8, 18.1, 18.1),
    35: (23.3, 23.3, 2.1, 2.1, 14.5, 14.5),
    40: (20.1, 20.1, 1.5, 1.5, 11.7, 11.7),
    45: (17.8, 17.8, 1.3, 1.3, 10.8, 10.8),
    50: (16.0, 16.0, 0.9, 0.9, 9.2, 9.2),
}
TABLE_2 = {
    0.1: (7.7, 5.0, 6.7, 2.4, 7.8, 4.7),
    0.2: (9.9, 6.4, 7.7, 2.3, 9.6, 5.5),
    0.3: (10.7, 7.3, 7.7, 1.9, 10.4, 5.7),
    0.4: (12.7, 8.8, 8.2, 2.1, 11.7, 6.3),
    0.5: (13.2, 8.8, 8.9, 2.2, 12.5, 6.0),
    0.6: (12.5, 8.5, 8.8, 3.3, 12.0, 5.3),
    0.7: (11.0, 7.2, 8.7, 4.1, 9.7, 4.4),
    0.8: (8.9, 6.0, 7.8, 4.6, 8.3, 3.6),
    0.9: (7.5, 5.1, 7.1, 4.7, 7.1, 2.9),
}


def excess(algorithm, cell, capacity):
    """A node without an amount counts as one visit in result and bound, which fits the paper."""
    clusters = [Cluster(balanced(amounts), capacity) for amounts in cell]
    bound = sum(cluster.lower_bound() for cluster in clusters)
    empty = sum(amounts.count(0) for amounts in cell)
    return 100 * (sum(len(algorithm(cluster)) for cluster in clusters) - bound) / (bound + empty)


def main():
    misses = []

    def row(label, printed, capacity, share):
        cell = cluster_cell(share, seed=f"{label} {capacity} {share}")
        *ours, best = (
            excess(BUILT_IN[f"cluster-{n}"].algorithm, cell, capacity) for n in (*NAMES, "best")
        )
        pairs = list(zip(printed, ours, strict=True))
        misses.extend(abs(a - b) for a, b in pairs)
        return [label, *(f"{a:.1f} / {b:.1f}" for a, b in pairs), f"{best:.2f}"]

    header = [*map(str.upper, NAMES), "`cluster-best`"]
    table(["Capacity", *header], (row(key, cells, key, 0.5) for key, cells in TABLE_1.items()))
    table(["Sources", *header], (row(key, cells, 5, key) for key, cells in TABLE_2.items()))
    typical = fmean(miss**2 for miss in misses) ** 0.5
    print(f"Points from the paper: {max(misses):.2f} at most, {typical:.2f} root mean square.")
