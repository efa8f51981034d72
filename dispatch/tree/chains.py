"""Leaves that wait together for a cascade of full tours, and the walk that carries them up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from agvsim.dispatch.tree.leaves import Leaf, LeafHeap, Tours
from agvsim.dispatch.tree.problem import Tour, Tree
from agvsim.dispatch.tree.rounds import longest_first


@dataclass(slots=True)
class Level:
    """The leaves of a `LeafChain` that joined it at the same vertex."""

    anchor: float  # the depth from which its leaves' lengths are measured
    leaves: list[Leaf]


class LeafChain:
    """Leaves that wait to be served together by a cascade of full tours.

    Its lowest level has three leaves, and each above it two. With no level above, the papers call
    it a p-node.
    """

    def __init__(self, anchor: float, leaves: list[Leaf]) -> None:
        self.levels: list[Level] = []
        self.load = 0
        self.push(anchor, leaves)

    @property
    def order(self) -> int:
        """The tours that it needs."""
        return len(self.levels) + 1

    def push(self, anchor: float, leaves: list[Leaf]) -> None:
        self.levels.append(Level(anchor, leaves))
        self.load += sum(leaf.load for leaf in leaves)

    def pop(self) -> list[Leaf]:
        leaves = self.levels.pop().leaves
        self.load -= sum(leaf.load for leaf in leaves)
        return leaves

    def absorb(self, leaf: Leaf) -> None:
        """Into the lightest leaf of the top level."""
        self.load += leaf.load
        top = self.levels[-1].leaves
        top.sort(key=lambda held: held.load)
        top[0] = top[0].unite(leaf)

    def cascade(self, tours: Tours) -> None:
        """Only the shortest leaf of each level is visited twice."""
        levels = [longest_first(level.leaves) for level in self.levels]
        longest = levels[0].pop(0)
        tours.serve(longest, levels[0][-1])
        for number, leaves in enumerate(levels, 1):
            tours.serve(*leaves, *(above[-1] for above in levels[number : number + 1]))


# One step at a vertex of a given depth, on settled leaves and at most one chain.
# It returns False when nothing is left to do there.
VertexRule = Callable[[Tours, LeafHeap, list[LeafChain], float], bool]


def bottom_up(tree: Tree, step: VertexRule) -> list[Tour]:
    tours = Tours(tree)
    leaves_at: dict[int, list[Leaf]] = defaultdict(list)
    chains_at: dict[int, list[LeafChain]] = defaultdict(list)
    for vertex in reversed(tree.preorder):
        heap = LeafHeap(tours, [tours.own_leaf(vertex), *leaves_at.pop(vertex, ())])
        chains = chains_at.pop(vertex, [])
        working = True
        while working:
            heap.settle()
            while len(chains) >= 2:
                chains.pop().cascade(tours)
                chains.pop().cascade(tours)
            working = step(tours, heap, chains, tree.depth[vertex])
        parent = tree.parent[vertex] if vertex else -1
        for leaf in heap.take(len(heap)):
            leaf.length += tree.length[vertex] if vertex else 0
            leaves_at[parent].append(leaf)
        chains_at[parent] += chains
    for chain in chains_at[-1]:
        chain.cascade(tours)
    for leaf in leaves_at[-1]:
        tours.serve(leaf)
    return tours.made
