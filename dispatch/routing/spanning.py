"""Minimum spanning trees of complete graphs, in which a cost of 0 or less is an edge too."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from agvsim.dispatch.routing.problem import Matrix

Edge = tuple[int, int]


def spanning_tree(cost: Matrix) -> list[Edge]:
    """Its edges, lower node first, in Kruskal's order: by cost, lower node, higher node."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    size = len(cost)
    if size < 2:
        return []
    low, high = np.triu_indices(size, 1)
    order = np.argsort(cost[low, high], kind="stable")
    ranks = np.empty(len(order))  # distinct and positive, so ties and zeros cannot go astray
    ranks[order] = np.arange(1, len(order) + 1)
    starts = np.concatenate(([0], np.cumsum(np.arange(size - 1, -1, -1))))
    graph = csr_array((ranks, high.astype(np.int32), starts.astype(np.int32)), shape=cost.shape)
    kept = order[np.sort(minimum_spanning_tree(graph, overwrite=True).data).astype(int) - 1]
    return list(zip(low[kept].tolist(), high[kept].tolist(), strict=True))


def rooted(edges: Iterable[Edge], size: int) -> tuple[list[int], list[list[int]]]:
    """The preorder from node 0, and each node's children."""
    children: list[list[int]] = [[] for _ in range(size)]
    for a, b in edges:
        children[a].append(b)
        children[b].append(a)
    preorder, stack = [], [0]
    while stack:
        preorder.append(node := stack.pop())
        for child in children[node]:
            children[child].remove(node)
        stack += reversed(children[node])
    return preorder, children
