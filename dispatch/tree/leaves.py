"""Bundles of unserved demand, which the tree algorithms carry up towards the depot."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass

from dispatch.tree.problem import Tour, Tree


@dataclass(eq=False, slots=True)
class Leaf:
    load: int
    length: float  # one way, from the vertex that it has been carried up to
    customers: deque[tuple[int, int]]

    def unite(self, other: Leaf) -> Leaf:
        """The smaller list joins the larger, which keeps the whole run near linear."""
        big, small = (self, other) if len(self.customers) >= len(other.customers) else (other, self)
        big.load += small.load
        big.length += small.length
        big.customers += small.customers
        return big

    def take(self, most: int) -> list[tuple[int, int]]:
        taken = []
        while most and self.customers:
            vertex, units = self.customers.popleft()
            if units > most:
                self.customers.appendleft((vertex, units - most))
                units = most
            taken.append((vertex, units))
            most -= units
            self.load -= units
        return taken


class Tours:
    """The tours made so far."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.made: list[Tour] = []

    def own_leaf(self, vertex: int) -> Leaf | None:
        """Serve the vertex's full loads directly, and return what is left of its demand."""
        full, rest = divmod(self.tree.demand[vertex], self.tree.capacity)
        self.made += ([(vertex, self.tree.capacity)] for _ in range(full))
        return Leaf(rest, 0, deque([(vertex, rest)])) if rest else None

    def serve(self, *leaves: Leaf) -> None:
        """One tour that takes all it can from each leaf in turn."""
        visits, room = [], self.tree.capacity
        for leaf in leaves:
            units = min(room, leaf.load)
            visits += leaf.take(units)
            room -= units
        if visits:
            self.made.append(self.tree.tour(visits))

    def unite(self, first: Leaf, second: Leaf) -> Leaf | None:
        """Both in one leaf, unless that fills a vehicle and so leaves as a tour."""
        united = first.unite(second)
        if united.load < self.tree.capacity:
            return united
        self.serve(united)
        return None
