"""The cheapest forest in which each vehicle has one branch, hanging from its depot."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from agvsim.dispatch.routing.problem import Matrix
from agvsim.dispatch.routing.spanning import Edge, spanning_tree


@dataclass(frozen=True)
class Forest:
    """Trees that together span the customers, each joined to the depot of one vehicle."""

    cost: float
    gates: list[int]  # for each vehicle, the customer that is joined to its depot
    edges: list[Edge]
    branches: list[list[int]]


class _Parts:
    """Disjoint sets that list their members."""

    def __init__(self, size: int) -> None:
        self.of = [[node] for node in range(size)]

    def join(self, a: int, b: int) -> list[int]:
        small, large = sorted((self.of[a], self.of[b]), key=len)
        large += small
        for node in small:
            self.of[node] = large
        return large


def minimum_forest(between: Matrix, from_depot: Matrix) -> Forest:
    """`from_depot` has a row for each vehicle. Costs may be negative.

    It is one assignment: each customer either is a gate, or pays for an edge of the customers'
    spanning tree that joined its component to another.
    """
    from scipy.optimize import linear_sum_assignment

    vehicles, size = from_depot.shape
    tree = spanning_tree(between)
    table = np.full((size + vehicles - 1, size + vehicles - 1), np.inf)
    table[:size, :vehicles] = from_depot.T
    table[size:, vehicles:] = 0  # these rows take the edges that go unused
    parts = _Parts(size)
    for column, edge in enumerate(tree, vehicles):
        table[parts.join(*edge), column] = between[edge]
    rows, columns = linear_sum_assignment(table)
    gates = rows[np.argsort(columns)[:vehicles]].tolist()

    parts, edges = _Parts(size), []
    has_gate = {id(parts.of[gate]) for gate in gates}
    for a, b in tree:
        gated = [id(parts.of[node]) in has_gate for node in (a, b)]
        if not all(gated):
            edges.append((a, b))
            has_gate -= {id(parts.of[a]), id(parts.of[b])}
            joined = parts.join(a, b)
            if any(gated):
                has_gate.add(id(joined))
    cost = float(table[rows, columns].sum())
    return Forest(cost, gates, edges, [parts.of[gate] for gate in gates])
