"""Lower bounds on the cost of a plan."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from agvsim.dispatch.routing.forest import Forest, minimum_forest
from agvsim.dispatch.routing.problem import Matrix, Routing
from agvsim.dispatch.routing.tours import greedy_tour

LEAST_STEPS = 50
# Steps times the squared number of customers. It cuts the steps from about 270 customers on.
MOST_WORK = 20_000_000


class Relaxation(NamedTuple):
    """A lower bound on a plan's cost, and the forest with which it was found."""

    bound: float
    forest: Forest  # at the best multipliers


def relax(between: Matrix, from_depot: Matrix, cost: float, steps: int) -> Relaxation:
    """Cerdeira's Lagrangian bound. A plan is a forest and a matching with two edges a customer.

    `cost` is that of a known plan, and sets the length of the subgradient steps.
    """
    from scipy.optimize import linear_sum_assignment

    size = len(between)
    steps = max(1, min(steps, MOST_WORK // size**2))
    prices, best = np.zeros(size), None
    for step in range(steps):
        to_customer = from_depot - prices
        forest = minimum_forest(between - prices - prices[:, None], to_customer)
        vehicles, matched = linear_sum_assignment(to_customer)
        bound = forest.cost + float(to_customer[vehicles, matched].sum() + 2 * prices.sum())
        if best is None or bound > best.bound:
            best = Relaxation(bound, forest)
        ends = [*forest.gates, *matched, *(node for edge in forest.edges for node in edge)]
        slack = 2 - np.bincount(ends, minlength=size)
        if not slack.any() or bound >= cost - 1e-9:
            break
        boldness = 2 * 0.05 ** (step / max(1, steps - 1))
        prices = prices + boldness * (cost - bound) / (slack @ slack) * slack
    assert best
    return best


def fleet_relaxation(problem: Routing, depots: list[int], cost: float) -> Relaxation:
    """For one route from each entry of `depots`."""
    distance, customers = np.minimum(problem.distance, problem.distance.T), problem.customers
    between, from_depot = (distance[np.ix_(rows, customers)] for rows in (customers, depots))
    return relax(between, from_depot, cost, max(LEAST_STEPS, len(distance)))


def trip_bound(problem: Routing, cost: float) -> float:
    """Holds if vehicles may stay idle, reload, or end at another depot.

    If distances are shortest paths, it holds for split loads too.
    """
    from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

    customers = problem.customers
    if not customers:
        return 0
    distance = np.minimum(problem.distance, problem.distance.T)
    depots = [depot.node for depot in problem.depots]
    capacity = max(depot.capacity or math.inf for depot in problem.working_depots)
    to_depot = distance[np.ix_(depots, customers)].min(axis=0)
    radial = 0.0
    if problem.demand and capacity < math.inf:
        # Rounded distances can break the triangle inequality, so take shortest paths.
        graph = csgraph_from_dense(distance, null_value=np.inf)
        nearest = dijkstra(graph, indices=depots, min_only=True)
        radial = 2 * float(nearest[customers] @ np.array(problem.demand)[customers]) / capacity
    # Any plan has at least this many trips. Joining two through a merged depot costs nothing.
    trips = 1 if capacity == math.inf else max(1, int(-(-problem.load(customers) // capacity)))
    between = np.minimum(distance[np.ix_(customers, customers)], to_depot + to_depot[:, None])
    steps = max(LEAST_STEPS, len(distance))
    # The steps must aim at the cost of a plan without capacities, which can be far below `cost`.
    aim = min(cost, _without_capacities(between, to_depot, trips))
    merged = relax(between, np.tile(to_depot, (trips, 1)), aim, steps).bound if aim > radial else 0
    return settled(problem, max(radial, merged), cost)


def _without_capacities(between: Matrix, to_depot: Matrix, trips: int) -> float:
    """The cost of a greedy tour, cut into trips where that adds least."""
    first = int(to_depot.argmin())
    tour = [first, *greedy_tour(between, first, [c for c in range(len(to_depot)) if c != first])]
    legs = between[tour[:-1], tour[1:]]
    cuts = np.sort(to_depot[tour[:-1]] + to_depot[tour[1:]] - legs)[: trips - 1]
    return float(to_depot[first] + legs.sum() + to_depot[tour[-1]] + cuts.sum())


def settled(problem: Routing, bound: float, cost: float) -> float:
    """Without rounding noise, and raised to a whole number if every distance is one."""
    if not (problem.distance % 1).any():
        bound = math.ceil(bound - 1e-6 - 1e-12 * cost)
    return max(0, min(bound, cost))
