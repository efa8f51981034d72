"""Hamaguchi and Katoh, "A Capacitated Vehicle Routing Problem on a Tree"."""

from __future__ import annotations

from agvsim.dispatch.tree.leaves import Leaf, Tours
from agvsim.dispatch.tree.problem import Tour, Tree


def hamaguchi_katoh(tree: Tree) -> list[Tour]:
    """Tours that cost at most 1.5 times the tree's lower bound."""
    tours = Tours(tree)
    held = [tours.own_leaf(vertex) for vertex in range(len(tree.parent))]
    for vertex in tree.preorder[:0:-1]:
        if leaf := held[vertex]:
            leaf.length += tree.length[vertex]
            parent = tree.parent[vertex]
            waiting = held[parent]
            held[parent] = _meet(tours, waiting, leaf, tree.depth[parent]) if waiting else leaf
    if held[0]:
        tours.serve(held[0])
    return tours.made


def _meet(tours: Tours, first: Leaf, second: Leaf, depth: float) -> Leaf | None:
    """Two leaves hang at one vertex. Returns what still hangs there afterwards."""
    if first.load + second.load <= tours.tree.capacity:
        return tours.unite(first, second)
    long, short = (first, second) if first.length >= second.length else (second, first)
    # The paper's rule (8). Its text says to take the cheaper strategy, which breaks the ratio.
    if depth * (depth + long.length) <= long.length * (depth + long.length + short.length):
        tours.serve(long)
        tours.serve(short)
        return None
    tours.serve(long, short)
    return short
