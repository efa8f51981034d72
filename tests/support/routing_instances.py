"""The random routing problems on which the papers' planners are measured."""

import random
from math import isqrt

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

TREE_SHAPES = ("bushy", "deep", "hubs")
DEMAND_RANGES = ((1, 10), (1, 99), (30, 70), (51, 60), (1, 300))


def random_tree(size, shape, demands, repetition):
    """The arguments of a `Tree`. A fixed linear congruential generator keeps them portable."""
    state = 1_000_000 * size + 10_000 * shape + 1_000 * demands + repetition

    def draw(low, high):
        nonlocal state
        state = (6364136223846793005 * state + 1442695040888963407) % 2**64
        return low + (state >> 33) % (high - low + 1)

    parent, length, demand = [-1], [0], [0]
    for vertex in range(1, size):
        low = max(0, vertex - 3) if TREE_SHAPES[shape] == "deep" else 0
        high = min(vertex, isqrt(size)) if TREE_SHAPES[shape] == "hubs" else vertex
        parent.append(draw(low, high - 1))
        length.append(draw(1, 100))
        demand.append(draw(*DEMAND_RANGES[demands]))
    return parent, length, demand, 100


def tree_set(size, repetitions):
    return [
        random_tree(size, shape, demands, repetition)
        for shape in range(len(TREE_SHAPES))
        for demands in range(len(DEMAND_RANGES))
        for repetition in range(repetitions)
    ]


def cluster_cell(source_share, seed, repetitions=20):
    """The amounts behind one cell of Janáček's tables, before the subsidiary node is added."""
    rng = random.Random(seed)
    return [
        [rng.randrange(20) * (1 if rng.random() < source_share else -1) for _ in range(size - 1)]
        for size in range(10, 101, 10)
        for _ in range(repetitions)
    ]


def cerdeira_instance(size, depots, vehicles, seed):
    """Shortest paths over random weights, and a random split of the fleet."""
    rng = np.random.default_rng([size, depots, vehicles, seed])
    weights = np.triu(rng.integers(0, 101, (size, size)), 1)
    graph = csgraph_from_dense((weights + weights.T).astype(float), null_value=np.inf)
    cuts = np.sort(rng.choice(np.arange(1, vehicles), depots - 1, replace=False))
    return floyd_warshall(graph), np.diff([0, *cuts, vehicles]).tolist()
