"""Bundles of unserved demand, which the tree algorithms carry up towards the depot."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from heapq import heappop, heappush

from agvsim.dispatch.tree.problem import Tour, Tree


@dataclass(eq=False, slots=True)
class Leaf:
    """Demand of less than one vehicle load that is not served yet, as (vertex, units) pairs."""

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
    """Makes tours from leaves, and keeps them in `made`."""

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


def total(leaves: Iterable[Leaf]) -> int:
    return sum(leaf.load for leaf in leaves)


class LeafHeap:
    """The leaves that have been carried up to one vertex, the lightest first."""

    def __init__(self, tours: Tours, leaves: Iterable[Leaf | None]) -> None:
        self._tours = tours
        self._heap: list[tuple[int, int, Leaf]] = []
        self._added = 0
        self.add(*leaves)

    def __len__(self) -> int:
        return len(self._heap)

    def add(self, *leaves: Leaf | None) -> None:
        """Those that still have a load."""
        for leaf in leaves:
            if leaf and leaf.load:
                self._added += 1
                heappush(self._heap, (leaf.load, self._added, leaf))

    def take(self, most: int) -> list[Leaf]:
        """The lightest, in order."""
        return [heappop(self._heap)[2] for _ in range(min(most, len(self._heap)))]

    def settle(self) -> None:
        """Unite leaves until no two fit in one vehicle."""
        heap, tours = self._heap, self._tours
        while len(heap) > 1 and heap[0][0] + min(heap[1:3])[0] <= tours.tree.capacity:
            self.add(tours.unite(*self.take(2)))
