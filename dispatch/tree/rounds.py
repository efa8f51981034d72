"""Rounds in which a few leaves are served by the plan that best keeps the guarantee."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import inf

from agvsim.dispatch.tree.leaves import Leaf, Tours

# Each plan is a list of tours. A tour takes all it can from the numbered leaves in turn.
# Leaves are numbered from the longest; in P_NODE_AND_LEAF, 3 is the leaf outside the p-node.
Plans = Mapping[str, Sequence[Sequence[int]]]

THREE_LEAVES: Plans = {"B1": [[0], [1], [2]], "B2": [[0, 2]]}
FOUR_LEAVES: Plans = {"C1": [[0, 2], [1, 2, 3]], "C2": [[0, 3], [1, 3], [2]]}
P_NODE_AND_LEAF: Plans = {
    "D1": [[0, 2], [1, 2, 3]],
    "D2": [[0, 2], [1, 2], [3]],
    "D3": [[3, 1, 2], [0, 1, 2]],
    "D4": [[3], [0], [1]],
}


def longest_first(leaves: Sequence[Leaf]) -> list[Leaf]:
    return sorted(leaves, key=lambda leaf: -leaf.length)


def play(tours: Tours, plans: Plans, leaves: Sequence[Leaf], depth: float, stem: float = 0) -> None:
    """The first three leaves hang `stem` below the vertex, which is `depth` from the depot."""
    name, _ratio = best_plan(plans, leaves, tours.tree.capacity, depth, stem)
    for tour in plans[name]:
        tours.serve(*(leaves[number] for number in tour))


def best_plan(
    plans: Plans, leaves: Sequence[Leaf], capacity: int, depth: float, stem: float
) -> tuple[str, float]:
    """The plan with the lowest price for what it takes off the lower bound, and that ratio."""
    ratios = {name: _ratio(plan, leaves, capacity, depth, stem) for name, plan in plans.items()}
    return min(ratios.items(), key=lambda entry: entry[1])


def _ratio(
    plan: Sequence[Sequence[int]], leaves: Sequence[Leaf], capacity: int, depth: float, stem: float
) -> float:
    left = [leaf.load for leaf in leaves]
    price: float = 0
    drop: float = 0
    served = 0
    for tour in plan:
        room, drives_stem = capacity, False
        for number in tour:
            if units := min(room, left[number]):
                room -= units
                left[number] -= units
                price += leaves[number].length
                drop += 0 if left[number] else leaves[number].length
                drives_stem |= number < 3
        served += capacity - room
        price += depth + stem * drives_stem
    drop += depth * (served // capacity) + stem * (2 - -(-sum(left[:3]) // capacity))
    return price / drop if drop else inf if price else 1
