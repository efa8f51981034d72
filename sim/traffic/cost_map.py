"""Shortest paths by one measure, such as one fleet's seconds when it is loaded."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import inf
from typing import Final

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from agvsim.sim.traffic.network import Arc

TABLE_BYTES: Final = 256 << 20  # for each cache of tables to a goal
LARGE_LAYOUT: Final = 2_000  # nodes


class CostMap:
    """Some arcs with a cost each, and the least cost from every node to a goal.

    `to(goal)[node]` is that cost, or infinite without a way. `exits[node]` lists the arcs that
    leave a node, each with its target and its cost.
    """

    def __init__(self, nodes: int, costs: Mapping[Arc, float]) -> None:
        self.exits: list[list[tuple[Arc, int, float]]] = [[] for _ in range(nodes)]
        for arc, cost in costs.items():
            self.exits[arc.source].append((arc, arc.target, cost))
        # It sharpens the search's estimate, which pays only where many ways are equally short.
        entries = Counter(arc.target for arc in costs if nodes >= LARGE_LAYOUT)
        self.only_entry = {
            a.target: (a, cost) for a, cost in costs.items() if entries[a.target] == 1
        }
        ends = np.array([(arc.source, arc.target) for arc in costs], np.int32).reshape(-1, 2)
        weights = np.array(list(costs.values()), float)
        self._forward = csr_array((weights, (ends[:, 0], ends[:, 1])), shape=(nodes, nodes))
        self._backward = self._forward.T.tocsr()
        self._is_symmetric = not (self._forward - self._backward).count_nonzero()
        self.to = lru_cache(TABLE_BYTES // (8 * nodes) + 1)(self._table_to)

    def _table_to(self, goal: int) -> Sequence[float]:
        return array("d", dijkstra(self._backward, indices=[goal]).tobytes())

    def between(self, start: int, goal: int) -> CostMap:
        """The map whose `exits` lead from one to the other."""
        return self

    def path(self, start: int, goal: int) -> list[Arc]:
        """A cheapest one. There must be a way, and no arc may be free."""
        ways = self.between(start, goal)
        table, arcs = ways.to(goal), []
        while start != goal:
            least, exits = inf, ways.exits[start]
            for arc, target, cost in exits:
                if cost + table[target] < least:
                    least, best = cost + table[target], arc
            arcs.append(best)
            start = best.target
        return arcs

    def by_cost_from(self, start: int, goals: Sequence[int]) -> list[int]:
        if self._is_symmetric:
            costs = np.asarray(self.to(start))
        else:
            costs = dijkstra(self._forward, indices=[start])[0]
        return [goals[at] for at in np.argsort(costs[list(goals)], kind="stable").tolist()]


class RestrictedCostMap(CostMap):
    """Keeps to the `permitted` arcs, except from a node where those leave no way to the goal."""

    def __init__(self, permitted: CostMap, unrestricted: CostMap) -> None:
        self.permitted, self.unrestricted = permitted, unrestricted
        self.exits = permitted.exits
        self.to = lru_cache(TABLE_BYTES // (8 * len(permitted.exits)) + 1)(self._table_to)

    def _table_to(self, goal: int) -> Sequence[float]:
        tables = zip(self.permitted.to(goal), self.unrestricted.to(goal), strict=True)
        return array("d", (own if own < inf else other for own, other in tables))

    def between(self, start: int, goal: int) -> CostMap:
        return self.permitted if self.permitted.to(goal)[start] < inf else self.unrestricted

    def by_cost_from(self, start: int, goals: Sequence[int]) -> list[int]:
        return self.permitted.by_cost_from(start, self.unrestricted.by_cost_from(start, goals))
