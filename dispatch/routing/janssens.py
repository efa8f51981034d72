"""Janssens, "A Descent Heuristic for the Vehicle Routing Problem Based on Chain Partitioning"."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from math import inf

import numpy as np

from agvsim.dispatch.routing.problem import Depot, Matrix, Route, Routing
from agvsim.dispatch.routing.spanning import Edge, rooted, spanning_tree
from agvsim.dispatch.routing.tours import MOST_EXACT_CUSTOMERS, exact_tour, oriented, tree_tour

# In steps that take about as long as one node of a tree tried. Every plan on the way is feasible,
# so the descent may stop early.
MOST_WORK = 1_000_000


def janssens(problem: Routing) -> list[Route]:
    """With several depots, each customer goes to its nearest."""
    routes = []
    for depot, customers in problem.by_nearest_depot().items():
        nodes = [depot.node, *customers]
        chains = _chains_at(problem, depot, nodes)
        for tour in chains.tours(chains.descend(spanning_tree(chains.distance))):
            routes.append(oriented(problem, Route(depot.node, [nodes[stop] for stop in tour])))
    return routes


def _chains_at(problem: Routing, depot: Depot, nodes: list[int]) -> Chains:
    demand = [0, *(problem.load([customer]) for customer in nodes[1:])]
    return Chains(problem.symmetric[np.ix_(nodes, nodes)], demand, depot.capacity or inf)


class Chains:
    """Plans from spanning trees, with the depot at node 0.

    A kept edge gains `reward` less its length. The default reward means fewest chains first.
    """

    def __init__(
        self, distance: Matrix, demand: Sequence[int], capacity: float, reward: float | None = None
    ) -> None:
        self.distance = distance
        self._demand = demand
        self._capacity = capacity
        self._reward = 1 + len(distance) * float(distance.max()) if reward is None else reward
        self._tour = cache(self._new_tour)
        self._work = 0

    def partition(self, tree: Sequence[Edge]) -> Iterator[list[int]]:
        """The chains, each straight down the tree and within capacity, of the greatest gain."""
        preorder, children = rooted(tree, len(self.distance))
        # For each node, the chains down from it: (the subtree's gain, load, customers, bottom).
        chains: dict[int, list[tuple[float, int, int, int]]] = {}
        best: dict[int, tuple[float, int, int, int]] = {}
        for node in preorder[:0:-1]:
            own, apart = self._demand[node], sum(best[child][0] for child in children[node])
            chains[node] = [(apart, own, 1, node)]
            for child in children[node]:
                joined = apart - best[child][0] + self._reward - float(self.distance[node, child])
                chains[node] += [
                    (joined + gain, load + own, size + 1, bottom)
                    for gain, load, size, bottom in chains.pop(child)
                    if load + own <= self._capacity
                ]
            most = max(chains[node])[0]
            best[node] = min((c for c in chains[node] if c[0] >= most - 1e-7), key=lambda c: c[2:])
        parent = {child: node for node in preorder for child in children[node]}
        placed: set[int] = set()
        for top in preorder[1:]:
            if top not in placed:
                chain = [best[top][3]]
                while chain[-1] != top:
                    chain.append(parent[chain[-1]])
                placed.update(chain)
                yield chain

    def tours(self, tree: Sequence[Edge]) -> list[list[int]]:
        return [self._tour(*sorted(chain))[0] for chain in self.partition(tree)]

    def cost(self, tree: Sequence[Edge]) -> float:
        return sum(self._tour(*sorted(chain))[1] for chain in self.partition(tree))

    def descend(self, tree: list[Edge]) -> list[Edge]:
        """Forbid the tree edge whose loss saves most, for as long as one saves anything."""
        allowed = self.distance.copy()
        cost = self.cost(tree)
        while True:
            best = None
            for edge in sorted(tree):
                self._work += len(allowed)
                if self._work > MOST_WORK:
                    break
                other = _without(tree, edge, allowed)
                if other and (other_cost := self.cost(other)) < cost - 1e-9:
                    cost, best = other_cost, (edge, other)
            if best is None:
                return tree
            (a, b), tree = best
            allowed[a, b] = allowed[b, a] = inf

    def _new_tour(self, *customers: int) -> tuple[list[int], float]:
        solve = exact_tour if len(customers) <= MOST_EXACT_CUSTOMERS else tree_tour
        self._work += 3 * len(customers) ** 2
        tour = solve(self.distance, 0, list(customers))
        return tour, float(self.distance[[0, *tour], [*tour, 0]].sum())


def _without(tree: list[Edge], edge: Edge, allowed: Matrix) -> list[Edge] | None:
    """The tree with the edge replaced by the first other, in Kruskal's order, that mends it."""
    rest = [other for other in tree if other != edge]
    at_depot = np.zeros(len(allowed), bool)
    at_depot[rooted(rest, len(allowed))[0]] = True
    near, far = np.flatnonzero(at_depot), np.flatnonzero(~at_depot)
    across = allowed[np.ix_(near, far)]
    inner, outer = edge if at_depot[edge[0]] else edge[::-1]
    across[near.searchsorted(inner), far.searchsorted(outer)] = inf
    if (least := across.min()) == inf:
        return None
    ties = ((int(near[row]), int(far[column])) for row, column in np.argwhere(across == least))
    return [*rest, min((min(pair), max(pair)) for pair in ties)]
