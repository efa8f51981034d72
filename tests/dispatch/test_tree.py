import json
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dispatch.tree.hamaguchi_katoh import hamaguchi_katoh
from dispatch.tree.problem import Tree


@st.composite
def trees(draw):
    size, capacity = draw(st.integers(1, 14)), draw(st.sampled_from([1, 3, 10, 100]))
    parent = [-1, *(draw(st.integers(0, vertex - 1)) for vertex in range(1, size))]
    length = draw(st.lists(st.integers(0, 50), min_size=size, max_size=size))
    demand = draw(st.lists(st.integers(0, 2 * capacity), min_size=size, max_size=size))
    return Tree(parent, length, demand, capacity)


def checked_cost(tree, tours):
    """Asserts that the tours are feasible, and costs them by walking up to the depot."""
    served, cost = Counter(), 0
    for tour in tours:
        assert 0 < sum(units for _, units in tour) <= tree.capacity
        edges = set()
        for vertex, units in tour:
            assert units > 0
            served[vertex] += units
            while vertex and vertex not in edges:
                edges.add(vertex)
                vertex = tree.parent[vertex]
        cost += 2 * sum(tree.length[vertex] for vertex in edges)
    assert [served[vertex] for vertex in range(len(tree.parent))] == list(tree.demand)
    assert tree.cost(tours) == cost
    return cost


@settings(max_examples=300)
@given(trees())
def test_the_cost_is_within_three_halves_of_the_bound(tree):
    cost = checked_cost(tree, hamaguchi_katoh(tree))
    assert 2 * tree.lower_bound() <= 2 * cost <= 3 * tree.lower_bound()


def test_the_hard_cases(shared):
    for case in json.loads((shared / "papers" / "tree-cases.json").read_text()):
        tree = Tree(case["parent"], case["length"], case["demand"], case["capacity"])
        cost = checked_cost(tree, hamaguchi_katoh(tree))
        assert tree.lower_bound() == case["lower_bound"], case["name"]
        assert case["optimum"] <= cost <= 1.5 * case["lower_bound"], case["name"]


def test_a_deep_tree_needs_no_recursion():
    tree = Tree(range(-1, 4999), [1] * 5000, [0] * 4999 + [7], 10)
    assert tree.cost(hamaguchi_katoh(tree)) == 2 * 4999


@pytest.mark.parametrize(
    ("parent", "demand", "capacity", "cause"),
    [
        ([-1, 2, 1], [0, 1, 1], 5, "cycle"),
        ([-1, 0, 0], [0, -1, 1], 5, "demand"),
        ([-1, 0, 0], [0, 1, 1], 0, "capacity"),
    ],
)
def test_a_bad_tree_is_refused(parent, demand, capacity, cause):
    with pytest.raises(ValueError, match=cause):
        Tree(parent, [1, 1, 1], demand, capacity)
