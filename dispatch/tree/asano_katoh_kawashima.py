"""Asano, Katoh and Kawashima, "A New Approximation Algorithm for the Capacitated Vehicle
Routing Problem on a Tree". The paper solves only case C; docs/papers.md has the completion."""

from __future__ import annotations

from functools import reduce

from agvsim.dispatch.tree.chains import LeafChain, bottom_up
from agvsim.dispatch.tree.leaves import Leaf, LeafHeap, Tours, total
from agvsim.dispatch.tree.problem import Tour, Tree
from agvsim.dispatch.tree.rounds import (
    FOUR_LEAVES,
    P_NODE_AND_LEAF,
    THREE_LEAVES,
    longest_first,
    play,
)


def asano_katoh_kawashima(tree: Tree) -> list[Tour]:
    """Tours that cost at most (sqrt(41) - 1) / 4 times the tree's lower bound."""
    return bottom_up(tree, _step)


def _step(tours: Tours, heap: LeafHeap, p_nodes: list[LeafChain], depth: float) -> bool:
    two_loads = 2 * tours.tree.capacity
    if p_nodes and heap:
        [lightest] = heap.take(1)
        if p_nodes[0].load + lightest.load < two_loads:
            p_nodes[0].absorb(lightest)
        else:
            heap.add(_break_up(tours, p_nodes.pop(), lightest, depth), lightest)
        return True
    if len(heap) < 3:
        return False
    leaves = heap.take(3)
    if total(leaves) >= two_loads:
        play(tours, THREE_LEAVES, longest_first(leaves), depth)
    elif not heap:
        p_nodes.append(LeafChain(depth, leaves))
        return False
    else:
        leaves += heap.take(1)
        if total(leaves[1:]) >= two_loads:
            play(tours, THREE_LEAVES, longest_first(leaves[1:]), depth)
        else:
            play(tours, FOUR_LEAVES, longest_first(leaves), depth)
    heap.add(*leaves)
    return True


def _break_up(tours: Tours, p_node: LeafChain, outside: Leaf, depth: float) -> Leaf | None:
    """Serve most of the p-node and the leaf. Returns the rest of the p-node, as one leaf."""
    [level] = p_node.levels
    stem = level.anchor - depth
    play(tours, P_NODE_AND_LEAF, [*longest_first(level.leaves), outside], depth, stem)
    if not (unserved := [leaf for leaf in level.leaves if leaf.load]):
        return None
    rest = reduce(Leaf.unite, unserved)
    rest.length += stem
    return rest
