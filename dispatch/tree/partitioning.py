"""Iterated tour partitioning: one walk round the tree, cut into vehicle loads."""

from __future__ import annotations

from collections import defaultdict

from agvsim.dispatch.tree.problem import Tour, Tree


def tour_partitioning(tree: Tree) -> list[Tour]:
    """Tours that cost at most 2 - 1/capacity times the tree's lower bound."""
    tours: list[Tour] = [[]]
    room = _cheapest_offset(tree) or tree.capacity
    for vertex in tree.preorder:
        left = tree.demand[vertex]
        while left:
            if not room:
                tours.append([])
                room = tree.capacity
            units = min(left, room)
            tours[-1].append((vertex, units))
            left -= units
            room -= units
    return tours if tours[0] else []


def _cheapest_offset(tree: Tree) -> int:
    """The first tour's load. Each edge is driven once too often for a cyclic range of offsets."""
    capacity, below = tree.capacity, tree.demand_below()
    changes: dict[int, float] = defaultdict(int, {0: 0})
    units_before = 0
    for vertex in tree.preorder:
        if vertex and below[vertex]:
            start = (units_before + 1) % capacity
            end = start + (below[vertex] - 1) % capacity
            changes[start] += tree.length[vertex]
            changes[end % capacity] -= tree.length[vertex]
            if end >= capacity:
                changes[0] += tree.length[vertex]
        units_before += tree.demand[vertex]
    extra: float = 0
    extras = {offset: (extra := extra + changes[offset]) for offset in sorted(changes)}
    return min(extras, key=extras.__getitem__)
