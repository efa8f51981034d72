"""The problem on a tree, its lower bound and the cost of a plan."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from agvsim.dispatch.problems import BadProblem, check_length, check_loads, check_whole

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
            raise BadProblem(
                f"vertex {lost} leads into a cycle, not to the depot. Correct `parent`."
            )

    def demand_below(self) -> list[int]:
        """Of each vertex's subtree."""
        below = list(self.demand)
        for vertex in self.preorder[:0:-1]:
            below[self.parent[vertex]] += below[vertex]
        return below

    def lower_bound(self) -> float:
        """Each edge is driven down and up by as many tours as the demand below it needs."""
        below = self.demand_below()
        return sum(2 * self.length[v] * -(-below[v] // self.capacity) for v in self.preorder[1:])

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
                here = self.position[vertex]
                total += 2 * (self.depth[vertex] - self.fork_depth_at(*sorted((previous, here))))
                previous = here
        return total

    def fork_depth_at(self, low: int, high: int) -> float:
        """The depth at which the paths to two positions in the preorder part."""
        if low == high:
            return self.depth[self.preorder[low]]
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
        raise BadProblem("parent, length and demand need one entry for each vertex, depot first.")
    check_whole(capacity, 1, "the capacity")
    if parent[0] not in (-1, 0, None):
        raise BadProblem(f"the depot (vertex 0) has parent {parent[0]!r}, a cycle. Give it -1.")
    for vertex, units in enumerate(demand):
        check_whole(units, 0, "the demand of vertex", vertex)
        if vertex:
            check_length(length[vertex], "the length of vertex", vertex)
            check_whole(parent[vertex], 0, "the parent of vertex", vertex, most=len(parent) - 1)
    check_loads(sum(demand) // capacity)
