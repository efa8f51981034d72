"""The problem on a tree, its lower bound and the cost of a plan."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import isfinite
from numbers import Integral

Tour = list[tuple[int, int]]  # (vertex, units), in driving order


class Tree:
    """Vertex 0 is the depot. Every other has a parent, a length to it, and a demand."""

    def __init__(
        self, parent: Sequence[int], length: Sequence[float], demand: Sequence[int], capacity: int
    ) -> None:
        _check(parent, length, demand, capacity)
        self.parent, self.length, self.demand, self.capacity = parent, length, demand, capacity
        children: list[list[int]] = [[] for _ in parent]
        for vertex in range(len(parent) - 1, 0, -1):
            children[parent[vertex]].append(vertex)
        self.preorder: list[int] = []
        self.position = [0] * len(parent)
        self.depth: list[float] = [0] * len(parent)  # the distance from the depot
        stack = [0]
        while stack:
            vertex = stack.pop()
            self.position[vertex] = len(self.preorder)
            self.preorder.append(vertex)
            if vertex:
                self.depth[vertex] = self.depth[parent[vertex]] + length[vertex]
            stack += children[vertex]
        if len(self.preorder) < len(parent):
            lost = min(set(range(len(parent))) - set(self.preorder))
            raise ValueError(f"vertex {lost} leads into a cycle, not to the depot (vertex 0)")

    def lower_bound(self) -> float:
        """Each edge is driven down and up by as many tours as the demand below it needs."""
        below = list(self.demand)
        bound: float = 0
        for vertex in self.preorder[:0:-1]:
            bound += 2 * self.length[vertex] * -(-below[vertex] // self.capacity)
            below[self.parent[vertex]] += below[vertex]
        return bound

    def tour(self, visits: Iterable[tuple[int, int]]) -> Tour:
        """The visits in the order that drives no edge more than twice, one to a vertex."""
        units: dict[int, int] = {}
        for vertex, amount in visits:
            units[vertex] = units.get(vertex, 0) + amount
        return sorted(units.items(), key=lambda visit: self.position[visit[0]])

    def cost(self, tours: Iterable[Tour]) -> float:
        total: float = 0
        for tour in tours:
            previous = 0
            for vertex, _ in tour:
                total += 2 * (self.depth[vertex] - self.fork_depth(previous, vertex))
                previous = vertex
        return total

    def fork_depth(self, first: int, second: int) -> float:
        """The depth at which the paths from the depot to two vertices part."""
        low, high = sorted((self.position[first], self.position[second]))
        if low == high:
            return self.depth[first]
        level = (high - low).bit_length() - 1
        minima = self._parent_depth_minima[level]
        return min(minima[low + 1], minima[high + 1 - (1 << level)])

    @cached_property
    def _parent_depth_minima(self) -> list[list[float]]:
        """A sparse table over the preorder. Walking up instead is quadratic on deep trees."""
        levels = [[0, *(self.depth[self.parent[vertex]] for vertex in self.preorder[1:])]]
        while (span := 1 << (len(levels) - 1)) < len(levels[-1]):
            levels.append(list(map(min, levels[-1], levels[-1][span:])))
        return levels


def _check(
    parent: Sequence[int], length: Sequence[float], demand: Sequence[int], capacity: int
) -> None:
    if not len(parent) == len(length) == len(demand) > 0:
        raise ValueError("parent, length and demand need one entry for each vertex, depot first")
    if not isinstance(capacity, Integral) or capacity < 1:
        raise ValueError(f"the capacity is {capacity!r}; give a whole number, 1 or more")
    for vertex, units in enumerate(demand):
        if not isinstance(units, Integral) or units < 0:
            raise ValueError(
                f"vertex {vertex} has demand {units!r}; give a whole number, 0 or more"
            )
        if vertex and not (isfinite(length[vertex]) and length[vertex] >= 0):
            raise ValueError(f"vertex {vertex} has length {length[vertex]!r}; give 0 or more")
        if vertex and not 0 <= parent[vertex] < len(parent):
            raise ValueError(f"vertex {vertex} has parent {parent[vertex]!r}, which is no vertex")
