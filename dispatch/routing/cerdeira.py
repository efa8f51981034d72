"""Cerdeira, "On the Multi-Depot Vehicle Routing Problem", and its extension to capacities."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from agvsim.dispatch.routing.bounds import fleet_relaxation, settled, trip_bound
from agvsim.dispatch.routing.forest import Forest, minimum_forest
from agvsim.dispatch.routing.problem import Depot, Route, Routing
from agvsim.dispatch.routing.rebuilding import rebuilt
from agvsim.dispatch.routing.tours import oriented, tree_tour


class Answer(NamedTuple):
    """The routes that solve a `Routing`, and a cost that no solution can be under."""

    routes: list[Route]
    lower_bound: float


def cerdeira(problem: Routing) -> Answer:
    """Tours on the branches of a minimum forest: within twice the optimum without capacities."""
    if not problem.customers:
        return Answer([], 0)
    routes = _on_forest(problem, _forest(problem))
    cost = problem.cost(routes)
    if problem.demand is not None:
        return Answer(routes, trip_bound(problem, cost))
    bound = fleet_relaxation(problem, _vehicle_nodes(problem), cost).bound
    return Answer(
        routes, min(cost, round(bound, 9))
    )  # not raised to a whole number, as in the paper


def cerdeira_improved(problem: Routing, effort: float = 1) -> Answer:
    """Never dearer than `cerdeira`. It tries a second start, and moves customers between routes."""
    if not problem.customers:
        return Answer([], 0)
    routes = _on_forest(problem, _forest(problem))
    if problem.demand is not None:
        nearest = _trips(problem, problem.by_nearest_depot())
        routes = rebuilt(problem, min(routes, nearest, key=problem.cost), effort)
        return Answer(routes, trip_bound(problem, problem.cost(routes)))
    bound, forest = fleet_relaxation(problem, _vehicle_nodes(problem), problem.cost(routes))
    routes = min(routes, _on_forest(problem, forest), key=problem.cost)
    if problem.cost(routes) > settled(problem, bound, problem.cost(routes)):
        routes = rebuilt(problem, routes, effort)
    return Answer(routes, settled(problem, bound, problem.cost(routes)))


def _vehicles(problem: Routing) -> list[Depot]:
    """Each working vehicle's depot. With capacities, those that get no customer stay idle."""
    customers = problem.customers
    depots = problem.working_depots
    if problem.demand is not None:
        depots = sorted(depots, key=lambda depot: problem.symmetric[depot.node, customers].min())
    rounds = range(min(len(customers), max(depot.vehicles or 1 for depot in depots)))
    dealt = [depot for number in rounds for depot in depots if number < (depot.vehicles or 1)]
    return sorted(dealt[: len(customers)], key=lambda depot: depot.node)


def _vehicle_nodes(problem: Routing) -> list[int]:
    return [depot.node for depot in _vehicles(problem)]


def _forest(problem: Routing) -> Forest:
    distance, customers = problem.symmetric, problem.customers
    from_depot = distance[np.ix_(_vehicle_nodes(problem), customers)]
    return minimum_forest(distance[np.ix_(customers, customers)], from_depot)


def _on_forest(problem: Routing, forest: Forest) -> list[Route]:
    branches = [
        (depot, [problem.customers[number] for number in sorted(branch)])
        for depot, branch in zip(_vehicles(problem), forest.branches, strict=True)
    ]
    if problem.demand is None:
        return [
            oriented(problem, Route(depot.node, tree_tour(problem.symmetric, depot.node, branch)))
            for depot, branch in branches
        ]
    # Branches are very uneven and may be too heavy, so they only give customers to depots.
    served: dict[Depot, list[int]] = {}
    for depot, branch in branches:
        for customer in branch:
            owner = depot if problem.fits(depot, customer) else problem.nearest_depot(customer)
            served.setdefault(owner, []).append(customer)
    return _trips(problem, served)


def _trips(problem: Routing, served: dict[Depot, list[int]]) -> list[Route]:
    return [
        oriented(problem, Route(depot.node, trip))
        for depot, customers in served.items()
        for trip in _cut(problem, depot, tree_tour(problem.symmetric, depot.node, customers))
    ]


def _cut(problem: Routing, depot: Depot, tour: list[int]) -> Iterator[list[int]]:
    """The cheapest way to cut a tour into trips within capacity: a shortest path over the cuts."""
    distance = problem.symmetric
    to_depot = distance[depot.node, tour].tolist()
    along = list(accumulate((float(distance[leg]) for leg in pairwise(tour)), initial=0.0))
    loads = list(accumulate((problem.load([customer]) for customer in tour), initial=0))
    best = [(0.0, 0)] + [(inf, 0)] * len(tour)  # up to each cut: the cost, and the cut before
    for start in range(len(tour)):
        for last in range(start, len(tour)):
            if loads[last + 1] - loads[start] > (depot.capacity or inf):
                break
            trip = to_depot[start] + along[last] - along[start] + to_depot[last]
            best[last + 1] = min(best[last + 1], (best[start][0] + trip, start))
    end = len(tour)
    while end:
        start = best[end][1]
        yield tour[start:end]
        end = start
