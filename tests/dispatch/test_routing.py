import json
from itertools import combinations, pairwise, permutations, product
from math import inf
from statistics import fmean

import networkx as nx
import numpy as np
import pytest

from agvsim.dispatch.routing.bounds import trip_bound
from agvsim.dispatch.routing.cerdeira import cerdeira, cerdeira_improved
from agvsim.dispatch.routing.forest import minimum_forest
from agvsim.dispatch.routing.janssens import Chains, janssens
from agvsim.dispatch.routing.policy import Chain, Mdvrp, MdvrpBest, PyVRP
from agvsim.dispatch.routing.problem import Depot, Routing
from agvsim.dispatch.routing.spanning import spanning_tree
from agvsim.dispatch.routing.tours import exact_tour, tree_tour
from agvsim.scenarios.readers.layouts.vrp_files import read_instance
from tests.benchmarks.papers.chains import PAPERS_ROUTES, worked_example
from tests.benchmarks.papers.depots import FIGURE_1, ratios
from tests.support.oracles import any_trips_optimum, every_vehicle_optimum, shortest_cycle
from tests.support.routing_instances import cerdeira_instance


def matrix(rng, size, low=0, high=20, symmetric=True):
    weights = rng.integers(low, high, (size, size)).astype(float)
    np.fill_diagonal(weights, 0)
    return np.triu(weights) + np.triu(weights).T if symmetric else weights


def fleet_problem(distance, vehicles):
    return Routing(np.array(distance, float), [Depot(*entry) for entry in enumerate(vehicles)])


def checked_cost(problem, routes):
    """Asserts that the routes are feasible, and adds up their legs."""
    assert sorted(node for route in routes for node in route.customers) == problem.customers
    assert all(route.customers for route in routes)
    for depot in problem.depots:
        own = [route for route in routes if route.depot == depot.node]
        if problem.demand is None:
            assert len(own) == depot.vehicles
        else:
            assert all(sum(problem.demand[c] for c in r.customers) <= depot.capacity for r in own)
    legs = (leg for r in routes for leg in pairwise([r.depot, *r.customers, r.depot]))
    return sum(problem.distance[leg] for leg in legs)


def cycle_length(distance, tour):
    return sum(distance[leg] for leg in pairwise([0, *tour, 0]))


def test_the_forest_is_the_cheapest_also_with_negative_costs_and_ties():
    for seed in range(60):
        rng = np.random.default_rng(seed)
        size = int(rng.integers(1, 6))
        vehicles = int(rng.integers(1, min(3, size) + 1))
        between, from_depot = matrix(rng, size, -3, 5), rng.integers(-3, 5, (vehicles, size)) * 1.0
        least = inf
        for gates in permutations(range(size), vehicles):
            graph = nx.Graph(
                [(a, b, {"weight": between[a, b]}) for a, b in combinations(range(size), 2)]
            )
            graph.add_edges_from((("root", gate) for gate in gates), weight=-99)
            inner = nx.minimum_spanning_tree(graph).size("weight") + 99 * vehicles
            least = min(least, inner + from_depot[range(vehicles), gates].sum())
        forest = minimum_forest(between, from_depot)
        rebuilt = (
            sum(between[e] for e in forest.edges) + from_depot[range(vehicles), forest.gates].sum()
        )
        assert forest.cost == rebuilt == least
        assert sorted(node for branch in forest.branches for node in branch) == list(range(size))
        assert all(map(list.__contains__, forest.branches, forest.gates))


@pytest.mark.parametrize("seed", range(25))
def test_bound_optimum_and_cost_are_in_order(seed):
    depots = 1 + seed % 3
    distance, vehicles = cerdeira_instance(depots + 6, depots, depots + 1 + seed % 2, seed)
    problem, optimum = fleet_problem(distance, vehicles), every_vehicle_optimum(distance, vehicles)
    (plain, bound), (better, other_bound) = cerdeira(problem), cerdeira_improved(problem)
    assert max(bound, other_bound) <= optimum <= checked_cost(problem, better) <= 1.02 * optimum
    assert checked_cost(problem, better) <= checked_cost(problem, plain) <= 2 * optimum


def test_the_multi_depot_cases(shared):
    for case in json.loads((shared / "papers" / "multi-depot-cases.json").read_text()):
        problem, optimum = fleet_problem(case["distance"], case["vehicles"]), case["optimum"]
        (plain, bound), (better, _) = cerdeira(problem), cerdeira_improved(problem)
        assert bound <= optimum <= checked_cost(problem, plain) <= 2 * optimum, case["name"]
        assert optimum <= checked_cost(problem, better) <= 1.02 * optimum, case["name"]


def test_a_row_of_cerdeiras_figure():
    row = 50, 3, 10
    plain, better = (fmean(ratios(f, *row, 10)) for f in (cerdeira, cerdeira_improved))
    assert plain == pytest.approx(FIGURE_1[row], abs=0.05)
    assert better < FIGURE_1[row]


@pytest.mark.parametrize("seed", range(24))
def test_the_trip_bound_holds_with_idle_vehicles_reloads_and_any_distances(seed):
    rng = np.random.default_rng(seed)
    depots = 1 + seed % 3
    distance = matrix(rng, depots + 5, symmetric=seed % 2 == 0)
    capacities = [9, *rng.integers(3, 25, depots - 1).tolist()]
    demand = [0] * depots + rng.integers(0, 10, 5).tolist()
    fleets = [Depot(node, 1 + 2 * node, capacity) for node, capacity in enumerate(capacities)]
    problem = Routing(distance, fleets, demand)
    optimum, costs = any_trips_optimum(distance, capacities, demand), {}
    for policy in Mdvrp, MdvrpBest, Chain, PyVRP:
        routes, bound = policy.algorithm(problem, 0.3)
        costs[policy] = checked_cost(problem, routes)
        assert bound <= optimum <= costs[policy]
    assert costs[MdvrpBest] <= costs[Mdvrp]


def test_the_trip_bound_holds_for_split_loads():
    """Three arms of 10 m on a stem of 50 m need 2 units each. Two split trips cost 280."""
    distance = np.array([[0, 60, 60, 60], [60, 0, 20, 20], [60, 20, 0, 20], [60, 20, 20, 0]], float)
    assert 240 <= trip_bound(Routing(distance, [Depot(0, None, 3)], [0, 2, 2, 2]), 360) <= 280


@pytest.mark.parametrize("seed", range(8))
def test_exact_tours_are_shortest_and_no_three_opt_move_shortens_a_tree_tour(seed):
    distance = matrix(np.random.default_rng(seed), 14, high=100)
    few = list(range(1, seed + 1))[:7]
    tour = exact_tour(distance, 0, few)
    assert (sorted(tour), cycle_length(distance, tour)) == (few, shortest_cycle(distance, 0, few))
    tour = tree_tour(distance, 0, range(1, 14))
    assert sorted(tour) == list(range(1, 14))
    for i, j, k in combinations(range(14), 3):
        for (b, c), p, q in product(permutations((tour[i:j], tour[j:k])), (1, -1), (1, -1)):
            other = tour[:i] + b[::p] + c[::q] + tour[k:]
            assert cycle_length(distance, other) >= cycle_length(distance, tour)


@pytest.mark.parametrize("seed", range(40))
def test_the_chain_partition_has_the_greatest_gain(seed):
    rng = np.random.default_rng(seed)
    distance, demand = matrix(rng, 9), [0, *rng.integers(0, 7, 8).tolist()]
    tree, reward = spanning_tree(distance), [500, 6][seed % 2]
    assert sum(distance[edge] for edge in tree) == nx.minimum_spanning_tree(
        nx.Graph([(a, b, {"weight": distance[a, b]}) for a, b in combinations(range(9), 2)])
    ).size("weight")
    down = [edge for edge in nx.bfs_edges(nx.Graph(tree), 0) if edge[0]]
    best = 0
    for kept in (kept for size in range(len(down) + 1) for kept in combinations(down, size)):
        loads = (sum(demand[n] for n in part) for part in nx.connected_components(nx.Graph(kept)))
        if len({parent for parent, _ in kept}) == len(kept) and max(loads, default=0) <= 10:
            best = max(best, sum(reward - distance[edge] for edge in kept))
    chains = list(Chains(distance, demand, 10, reward).partition(tree))
    assert sorted(node for chain in chains for node in chain) == list(range(1, 9))
    assert sum(reward - distance[leg] for chain in chains for leg in pairwise(chain)) == best


def test_janssens_worked_example(shared):
    rows = worked_example(shared)
    assert [(len(tours), cost) for _, tours, cost in rows] == [
        (8, 543),
        (7, 489),
        (8, 537),
        (5, 429),
    ]
    assert sorted(map(sorted, rows[0][1])) == sorted(PAPERS_ROUTES)


@pytest.mark.parametrize(
    ("name", "cost"), [("P-n16-k8", 486), ("B-n31-k5", 684), ("A-n32-k5", 796), ("E-n51-k5", 701)]
)
def test_the_descent_ends_where_an_independent_one_does(name, cost, shared):
    path = shared / "data" / "cvrp" / f"{name}.vrp"
    file = read_instance(path.read_bytes(), path)
    problem = Routing(file.distance, [Depot(0, None, file.capacity[0])], file.demand)
    assert checked_cost(problem, janssens(problem)) == cost
