"""The problem in a cluster, its lower bounds, and a route under construction."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from agvsim.dispatch.problems import LARGEST_NUMBER, BadProblem, check_loads, check_whole

Route = list[tuple[int, int]]  # (node, units) for each visit; positive units are loaded


@dataclass(frozen=True)
class Cluster:
    """One vehicle must move a pool's units between nodes, in as few visits as it can.

    A positive amount is a source, a negative one a sink. `distance` only breaks ties.
    """

    amounts: Sequence[int]
    capacity: int
    distance: Sequence[Sequence[float]] | None = None
    approach: Sequence[float] | None = None  # from the vehicle to each node

    def __post_init__(self) -> None:
        check_whole(self.capacity, 1, "the capacity")
        if excess := sum(_checked(self.amounts)):
            raise BadProblem(f"the amounts sum to {excess}. Add a subsidiary node of {-excess}.")
        check_loads(self.lower_bound())

    def lower_bound(self) -> int:
        """Janáček's: each node needs a visit for every vehicle load."""
        return sum(loads(amount, self.capacity) for amount in self.amounts)

    def packing_bound(self) -> int:
        """At least as strong. With all sinks merged, or all sources, the rest is bin packing."""
        sides = ([sign * a for a in self.amounts if sign * a > 0] for sign in (1, -1))
        return max(self.lower_bound(), *(_one_side(side, self.capacity) for side in sides))

    def distances_from(self, node: int | None) -> Sequence[float] | None:
        return self.approach if node is None or self.distance is None else self.distance[node]

    def travel(self, route: Route) -> float:
        legs = pairwise([None, *(node for node, _ in route)])
        return sum(row[b] for a, b in legs if b is not None and (row := self.distances_from(a)))


def balanced(amounts: Sequence[int]) -> list[int]:
    """With a subsidiary node at the end, if one is needed to make up the difference."""
    excess = sum(_checked(amounts))
    return [*amounts, -excess] if excess else list(amounts)


def loads(amount: int, capacity: int) -> int:
    return -(-abs(amount) // capacity)


def _checked(amounts: Sequence[int]) -> Sequence[int]:
    for node, amount in enumerate(amounts):
        check_whole(amount, -LARGEST_NUMBER, "the amount of node", node)
    return amounts


def _one_side(amounts: list[int], capacity: int) -> int:
    own = sum(loads(amount, capacity) + amount // capacity for amount in amounts)
    return own + _least_bins([rest for amount in amounts if (rest := amount % capacity)], capacity)


def _least_bins(items: list[int], capacity: int) -> int:
    """Martello and Toth's bound L2."""
    big = [item for item in items if 2 * item > capacity]
    small = [item for item in items if 2 * item <= capacity]

    def extra(least: int) -> int:
        spare = sum(capacity - item for item in big if item <= capacity - least)
        return loads(max(0, sum(item for item in small if item >= least) - spare), capacity)

    return len(big) + max(map(extra, {0, *small}))


class Drive:
    """The vehicle's load, what each node still gives or needs, and the visits so far."""

    def __init__(self, cluster: Cluster) -> None:
        self.cluster = cluster
        self.left = [abs(amount) for amount in cluster.amounts]
        self.load = 0
        self.route: Route = []

    @property
    def room(self) -> int:
        return self.cluster.capacity - self.load

    def visit(self, node: int, units: int | None = None) -> None:
        """Move `units`, or as many as can be moved."""
        loading = self.cluster.amounts[node] > 0
        units = units or min(self.left[node], self.room if loading else self.load)
        self.left[node] -= units
        self.load += units if loading else -units
        self.route.append((node, units if loading else -units))

    def distances(self) -> Sequence[float] | None:
        return self.cluster.distances_from(self.route[-1][0] if self.route else None)

    def nearest(self, nodes: Iterable[int]) -> int:
        """Without distances, the first."""
        row = self.distances()
        return next(iter(nodes)) if row is None else min(nodes, key=row.__getitem__)
