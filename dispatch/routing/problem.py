"""The problem on a distance matrix, and the cost of a plan."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agvsim.dispatch.problems import LARGEST_NUMBER, BadProblem, check_whole

Matrix = NDArray[np.float64]


class Route(NamedTuple):
    """From a depot's node through the customers, and back."""

    depot: int
    customers: list[int]


@dataclass(frozen=True)
class Depot:
    """A node at which routes start and end, and the limits of the vehicles there."""

    node: int
    vehicles: int | None = None  # None: as many as needed
    capacity: int | None = None
    longest_route: float | None = None  # driving and service


@dataclass(frozen=True)
class Routing:
    """A vehicle routing problem: serve every customer on round trips from the depots.

    Every node that is no depot is a customer. Without demands this is Cerdeira's problem, in which
    every vehicle drives exactly one route.
    """

    distance: Matrix
    depots: Sequence[Depot]
    demand: Sequence[int] | None = None
    service: Sequence[float] | None = None

    def __post_init__(self) -> None:
        _check(self)

    @cached_property
    def customers(self) -> list[int]:
        taken = {depot.node for depot in self.depots}
        return [node for node in range(len(self.distance)) if node not in taken]

    @cached_property
    def working_depots(self) -> list[Depot]:
        return [depot for depot in self.depots if depot.vehicles != 0]

    @cached_property
    def symmetric(self) -> Matrix:
        """The mean of both directions, for the methods that know of no one-way lanes."""
        return (self.distance + self.distance.T) / 2

    @cached_property
    def is_symmetric(self) -> bool:
        return bool(np.allclose(self.distance, self.distance.T, rtol=1e-12, atol=0))

    def load(self, customers: Iterable[int]) -> int:
        return sum(self.demand[customer] for customer in customers) if self.demand else 0

    def fits(self, depot: Depot, customer: int) -> bool:
        return depot.capacity is None or self.load([customer]) <= depot.capacity

    def nearest_depot(self, customer: int) -> Depot:
        """Of those whose vehicles can carry its demand."""
        able = (depot for depot in self.working_depots if self.fits(depot, customer))
        return min(able, key=lambda depot: self.symmetric[depot.node, customer])

    def by_nearest_depot(self) -> dict[Depot, list[int]]:
        groups: dict[Depot, list[int]] = {}
        for customer in self.customers:
            groups.setdefault(self.nearest_depot(customer), []).append(customer)
        return groups

    def length(self, route: Route) -> float:
        legs = pairwise([route.depot, *route.customers, route.depot])
        return float(sum(self.distance[leg] for leg in legs))

    def cost(self, routes: Iterable[Route]) -> float:
        return sum(map(self.length, routes))


def _check(problem: Routing) -> None:
    distance, size = problem.distance, len(problem.distance)
    if distance.shape != (size, size):
        raise BadProblem("the distances are not a square matrix. Give a full row for each node.")
    for a, b in np.argwhere(~((distance >= 0) & (distance <= LARGEST_NUMBER)))[:1]:
        raise BadProblem(
            f"the distance from {a} to {b} is {distance[a, b]:g}. "
            f"Give a number from 0 to {LARGEST_NUMBER:,}."
        )
    if len(problem.depots) > size:
        raise BadProblem(f"there are {len(problem.depots)} depots in {size} nodes. Add the nodes.")
    for depot in problem.depots:
        check_whole(depot.node, 0, "a depot's node", most=size - 1)
        if depot.vehicles is not None or problem.demand is None:
            check_whole(depot.vehicles, 0, "the number of vehicles at depot", depot.node)
        if depot.capacity is not None:
            check_whole(depot.capacity, 1, "the capacity")
    customers = problem.customers
    if customers and not problem.working_depots:
        raise BadProblem("there are customers but no vehicles. Give a depot with a vehicle.")
    if problem.demand is None:
        if 0 < len(customers) < (vehicles := sum(d.vehicles or 0 for d in problem.depots)):
            raise BadProblem(
                f"there are fewer customers ({len(customers)}) than vehicles ({vehicles}), "
                "and every vehicle must serve one. Give fewer vehicles."
            )
        return
    if len(problem.demand) != size:
        raise BadProblem(f"there are {len(problem.demand)} demands. Give one for each node.")
    for node, units in enumerate(problem.demand):
        check_whole(units, 0, "the demand of node", node)
    for depot in problem.depots:
        if problem.demand[depot.node]:
            raise BadProblem(f"node {depot.node} is a depot, but has a demand. Put depots first.")
    for customer in customers:
        if not any(problem.fits(depot, customer) for depot in problem.working_depots):
            raise BadProblem(
                f"node {customer} needs {problem.demand[customer]} units, more than any vehicle "
                "holds. Split it into several customers."
            )
