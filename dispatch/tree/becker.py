"""A 4/3 algorithm after Becker, "A Tight 4/3 Approximation for Capacitated Vehicle Routing in
Trees". It is a reconstruction of her idea, and may differ from her algorithm."""

from __future__ import annotations

from agvsim.dispatch.tree.chains import LeafChain, bottom_up
from agvsim.dispatch.tree.leaves import LeafHeap, Tours, total
from agvsim.dispatch.tree.problem import Tour, Tree
from agvsim.dispatch.tree.rounds import THREE_LEAVES, longest_first, play


def after_becker(tree: Tree) -> list[Tour]:
    """Tours that cost at most 4/3 of the tree's lower bound."""
    return bottom_up(tree, _step)


def _step(tours: Tours, heap: LeafHeap, chains: list[LeafChain], depth: float) -> bool:
    capacity = tours.tree.capacity
    if len(heap) >= 3:
        leaves = heap.take(3)
        if total(leaves) >= 2 * capacity:
            play(tours, THREE_LEAVES, longest_first(leaves), depth)
            heap.add(*leaves)
        else:
            chains.append(LeafChain(depth, leaves))
        return True
    if not chains or not heap:
        return False
    [chain], leaves = chains, heap.take(2)
    room = chain.order * capacity - chain.load
    if leaves[0].load <= room:
        chain.absorb(leaves[0])
        heap.add(*leaves[1:])
    elif len(leaves) == 2 and total(leaves) <= room + capacity:
        chain.push(depth, leaves)
    else:
        heap.add(*leaves)
        return False
    top = chain.levels[-1]
    # Two leaves longer than the way to them are cheaper on tours of their own.
    if chain.order > 2 and min(leaf.length for leaf in top.leaves) >= top.anchor:
        for leaf in chain.pop():
            tours.serve(leaf)
    return True
