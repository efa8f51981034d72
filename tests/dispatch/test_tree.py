import json
import random
from collections import Counter
from statistics import fmean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agvsim.dispatch.tree import rounds
from agvsim.dispatch.tree.asano_katoh_kawashima import asano_katoh_kawashima
from agvsim.dispatch.tree.becker import after_becker
from agvsim.dispatch.tree.best import best_tours
from agvsim.dispatch.tree.hamaguchi_katoh import hamaguchi_katoh
from agvsim.dispatch.tree.local_search import improved
from agvsim.dispatch.tree.packing import pack_and_dissolve
from agvsim.dispatch.tree.partitioning import tour_partitioning
from agvsim.dispatch.tree.problem import Tree
from tests.support.oracles import subtree_cost, tree_optimum
from tests.support.routing_instances import random_tree, tree_set

LAMBDA = (41**0.5 - 1) / 4
GUARANTEES = {
    tour_partitioning: lambda cost, bound, capacity: capacity * cost <= (2 * capacity - 1) * bound,
    hamaguchi_katoh: lambda cost, bound, _: 2 * cost <= 3 * bound,
    asano_katoh_kawashima: lambda cost, bound, _: (4 * cost + bound) ** 2 <= 41 * bound**2,
    after_becker: lambda cost, bound, _: 3 * cost <= 4 * bound,
    best_tours: lambda cost, bound, _: 3 * cost <= 4 * bound,
    pack_and_dissolve: lambda cost, bound, _: cost >= bound,
}
every_planner = pytest.mark.parametrize("planner", GUARANTEES, ids=lambda f: f.__name__)


@st.composite
def trees(draw, most=14, capacities=(1, 3, 10, 100), loads=2):
    size, capacity = draw(st.integers(1, most)), draw(st.sampled_from(capacities))
    parent = [-1, *(draw(st.integers(0, vertex - 1)) for vertex in range(1, size))]
    length = draw(st.lists(st.integers(0, 50), min_size=size, max_size=size))
    demand = draw(st.lists(st.integers(0, loads * capacity), min_size=size, max_size=size))
    return Tree(parent, length, demand, capacity)


def awkward_tree(seed):
    """A spine with bunches of leaves that are just over half a load, which no two can share."""
    rng = random.Random(seed)
    parent, length, demand, spine = [-1], [0], [0], 0
    scale = rng.choice([3, 30, 300])
    for _ in range(rng.randint(1, 5)):
        parent.append(spine if rng.random() < 0.8 else rng.randrange(len(parent)))
        spine = len(length)
        length.append(rng.choice([0, 1, rng.randint(0, scale)]))
        demand.append(0)
        for _ in range(rng.randint(1, 4)):
            parent.append(spine)
            length.append(rng.choice([rng.randint(0, 40), rng.randint(25, 30)]))
            demand.append(rng.randint(*rng.choice([(51, 53), (51, 66), (51, 66), (1, 99)])))
    return Tree(parent, length, demand, 100)


def checked_cost(tree, tours):
    """Asserts that the tours are feasible, and costs them by walking up to the depot."""
    served, cost = Counter(), 0
    for tour in tours:
        assert 0 < sum(units for _, units in tour) <= tree.capacity
        assert all(units > 0 for _, units in tour)
        served.update(dict(tour))
        cost += subtree_cost(tree, dict(tour))
    assert [served[vertex] for vertex in range(len(tree.parent))] == list(tree.demand)
    assert tree.cost(tours) == cost
    return cost


def guaranteed_cost(planner, tree):
    cost = checked_cost(tree, planner(tree))
    assert GUARANTEES[planner](cost, tree.lower_bound(), tree.capacity)
    return cost


@settings(max_examples=200)
@given(trees())
def test_every_planner_keeps_its_guarantee(tree):
    assert min(guaranteed_cost(planner, tree) for planner in GUARANTEES) >= tree.lower_bound()


@settings(max_examples=60)
@given(trees(most=5, capacities=(2, 3), loads=1))
def test_the_optimum_lies_between_the_bound_and_every_plan(tree):
    costs = [checked_cost(tree, planner(tree)) for planner in GUARANTEES]
    assert tree.lower_bound() <= tree_optimum(tree) <= min(costs)


def test_every_plan_of_every_round_is_played_and_keeps_the_ratio(monkeypatch):
    worst, best_plan = Counter(), rounds.best_plan

    def watched(*arguments):
        name, ratio = best_plan(*arguments)
        worst[name] = max(worst[name], ratio)
        return name, ratio

    monkeypatch.setattr(rounds, "best_plan", watched)
    for seed in range(2000):
        for planner in asano_katoh_kawashima, after_becker:
            guaranteed_cost(planner, awkward_tree(seed))
    assert set(worst) == {*rounds.THREE_LEAVES, *rounds.FOUR_LEAVES, *rounds.P_NODE_AND_LEAF}
    assert max(worst["B1"], worst["B2"]) <= 4 / 3
    assert max(worst.values()) <= LAMBDA


@every_planner
def test_the_hard_cases(planner, shared):
    for case in json.loads((shared / "papers" / "tree-cases.json").read_text()):
        tree = Tree(case["parent"], case["length"], case["demand"], case["capacity"])
        assert tree.lower_bound() == case["lower_bound"], case["name"]
        assert guaranteed_cost(planner, tree) >= case["optimum"], case["name"]


@pytest.mark.parametrize("k", [1, 5, 40])
def test_no_planner_can_beat_four_thirds(k):
    """A stem that ends in 2k + 1 leaves of just over half a load."""
    leaves = 2 * k + 1
    tree = Tree([-1, 0] + [1] * leaves, [0] + [1] * (leaves + 1), [0, 0] + [k + 1] * leaves, leaves)
    assert (tree.lower_bound(), guaranteed_cost(best_tours, tree)) == (6 * k + 4, 8 * k + 4)


def test_the_ratio_of_asano_et_al_is_above_the_printed_one():
    leaves = 4000
    lengths, demands = [0, 13_507] + [10_000] * leaves, [0, 0] + [50_001] * leaves
    tree = Tree([-1, 0] + [1] * leaves, lengths, demands, 100_000)
    assert 1.35 < guaranteed_cost(asano_katoh_kawashima, tree) / tree.lower_bound() < LAMBDA


@given(trees(capacities=(3, 10)))
def test_tour_partitioning_takes_the_cheapest_offset(tree):
    units = [vertex for vertex in tree.preorder for _ in range(tree.demand[vertex])]
    size = tree.capacity
    costs = [
        sum(
            subtree_cost(tree, units[max(0, start) : start + size])
            for start in range(offset - size, len(units), size)
        )
        for offset in range(size)
    ]
    assert checked_cost(tree, tour_partitioning(tree)) == min(costs)


@given(trees())
def test_local_search_never_makes_a_plan_dearer(tree):
    tours = tour_partitioning(tree)
    assert checked_cost(tree, improved(tree, tours)) <= tree.cost(tours)


def test_local_search_swaps_stops_between_full_tours():
    tree = Tree([-1, 0, 0, 1, 1, 2, 2], [0, 10, 10, 1, 1, 1, 1], [0, 0, 0, 1, 1, 1, 1], 2)
    crossed = [[(3, 1), (5, 1)], [(4, 1), (6, 1)]]
    assert (tree.cost(crossed), checked_cost(tree, improved(tree, crossed))) == (88, 48)


def test_the_best_planner_is_close_to_the_bound_on_random_trees():
    assert Tree(*random_tree(5, 0, 1, 0)).lower_bound() == 740
    forest = [Tree(*data) for data in tree_set(20, 6) + tree_set(200, 1)]
    ratios = [guaranteed_cost(best_tours, tree) / tree.lower_bound() for tree in forest]
    assert fmean(ratios) <= 1.015


@every_planner
def test_a_deep_tree_needs_no_recursion(planner):
    tree = Tree(range(-1, 4999), [1] * 5000, [0] * 4999 + [7], 10)
    assert tree.cost(planner(tree)) == 2 * 4999
