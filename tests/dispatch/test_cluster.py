import json
import random
import re
from collections import Counter
from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import agvsim
from agvsim.dispatch.cluster import janacek
from agvsim.dispatch.cluster.best import best_route
from agvsim.dispatch.cluster.exact import OutOfWork, shorter_route
from agvsim.dispatch.cluster.free_transfer import largest_free_transfer, nearest_free_transfer
from agvsim.dispatch.cluster.grouping import clusters_by_distance
from agvsim.dispatch.cluster.problem import Cluster, balanced
from tests.benchmarks.papers.clusters import TABLE_1, TABLE_2, excess
from tests.support.oracles import fewest_visits
from tests.support.routing_instances import cluster_cell

SIX = [getattr(janacek, name) for name in ("pda", "rpda", "epa", "repa", "eda", "reda")]


def clusters(nodes, largest, capacities):
    amounts = st.lists(st.integers(-largest, largest), max_size=nodes).map(balanced)
    return st.builds(Cluster, amounts, st.sampled_from(capacities))


def visits(cluster, route):
    """Asserts that the route is feasible."""
    moved = Counter()
    for node, units in route:
        assert units * cluster.amounts[node] > 0
        moved[node] += units
    assert [moved[node] for node in range(len(cluster.amounts))] == list(cluster.amounts)
    assert all(0 <= load <= cluster.capacity for load in accumulate(units for _, units in route))
    assert all(a[0] != b[0] for a, b in pairwise(route))
    return len(route)


def on_a_line(cluster, places):
    table = [[abs(a - b) for b in places] for a in places]
    return Cluster(cluster.amounts, cluster.capacity, table, places)


@settings(max_examples=200)
@given(clusters(12, 30, [1, 4, 9, 17, 50]))
def test_every_route_is_feasible_and_the_best_never_loses_to_repa(cluster):
    counts = {f: visits(cluster, f(cluster)) for f in [*SIX, nearest_free_transfer, best_route]}
    assert cluster.lower_bound() <= cluster.packing_bound() <= min(counts.values())
    assert counts[best_route] <= counts[janacek.repa]


def test_the_best_route_is_optimal_on_small_clusters():
    rng, searched = random.Random(1), 0
    for _ in range(120):
        capacity = rng.randint(3, 5)
        amounts = balanced([rng.choice([-1, 1, 1]) * rng.randint(2, capacity) for _ in range(4)])
        cluster, optimum = Cluster(amounts, capacity), fewest_visits(amounts, capacity)
        assert cluster.packing_bound() <= optimum == visits(cluster, best_route(cluster))
        assert visits(cluster, shorter_route(cluster, optimum + 3, 10**6)) == optimum
        searched += optimum > cluster.lower_bound()
    assert searched > 5


def test_the_exact_counts_of_the_cases(shared):
    for case in json.loads((shared / "papers" / "cluster-cases.json").read_text()):
        cluster = Cluster(case["amounts"], case["capacity"])
        stated = re.search(r"LFT: ([\d/]+)", case["why"])[1]
        counts = [visits(cluster, f(cluster)) for f in [*SIX, largest_free_transfer]]
        assert "/".join(map(str, counts)) == stated, case["name"]
        assert cluster.lower_bound() == case["lower_bound"], case["name"]
        assert visits(cluster, best_route(cluster)) == case["optimum"], case["name"]


def test_routes_worked_out_on_paper():
    cluster = Cluster([3, 7, -4, -6], 5)
    assert janacek.pda(cluster) == [(0, 3), (1, 2), (2, -4), (3, -1), (1, 5), (3, -5)]
    assert janacek.epa(cluster) == [(1, 5), (3, -5), (1, 2), (3, -1), (0, 3), (2, -4)]
    assert janacek.eda(cluster) == [(0, 3), (2, -3), (1, 5), (2, -1), (3, -4), (1, 2), (3, -2)]
    assert janacek.reda(cluster) == [(1, 5), (3, -5), (1, 2), (0, 3), (3, -1), (2, -4)]


def test_the_best_route_holds_where_the_greedy_loses_to_repa():
    cluster = Cluster([-9, -12, -11, -14, -12, 6, -16, 68], 17)
    assert [len(f(cluster)) for f in (largest_free_transfer, janacek.repa)] == [13, 12]
    assert visits(cluster, best_route(cluster)) <= 12


def test_the_search_gives_up_when_its_work_is_spent():
    with pytest.raises(OutOfWork):
        shorter_route(Cluster([3, 7, -4, -6], 5), 9, work=2)


@given(clusters(12, 6, [3, 5, 8]), st.randoms(use_true_random=False))
def test_distances_change_no_count(cluster, rng):
    placed = on_a_line(cluster, [rng.randint(0, 99) for _ in cluster.amounts])
    assert [visits(placed, f(placed)) for f in SIX] == [len(f(cluster)) for f in SIX]


@pytest.mark.parametrize("algorithm", [janacek.epa, janacek.eda, best_route])
def test_distance_breaks_ties(algorithm):
    cluster = on_a_line(Cluster([2, 2, -2, -2], 2), [30, 10, 40, 20])
    assert [node for node, _ in algorithm(cluster)] == [1, 3, 0, 2]


@pytest.mark.parametrize(
    ("capacity", "share", "printed"),
    [(10, 0.5, TABLE_1[10]), (30, 0.5, TABLE_1[30]), (5, 0.3, TABLE_2[0.3])],
)
def test_cells_of_the_papers_tables(capacity, share, printed):
    cell = cluster_cell(share, seed=capacity)
    assert [excess(f, cell, capacity) for f in SIX] == pytest.approx(printed, abs=2.5)
    assert excess(best_route, cell[:60], capacity) <= 0.3


@pytest.mark.parametrize(
    ("places", "expected"),
    [
        ([0, 3, 5, 50, 54, 120, 122, 125], [0, 0, 0, 1, 1, 2, 2, 2]),
        ([0, 4, 8, 60, 64, 68, 900], [0, 0, 0, 1, 1, 1, 2]),
        ([0, 10, 21, 30, 42], [0] * 5),
        ([0, 0, 0], [0] * 3),
        ([0, 99], [0] * 2),
    ],
)
def test_clusters_are_found_from_distances(places, expected):
    found = clusters_by_distance(abs(np.subtract.outer(places, places)).astype(float))
    assert [list(dict.fromkeys(found)).index(number) for number in found] == expected


def test_amounts_must_balance():
    with pytest.raises(ValueError, match="subsidiary node of -2"):
        Cluster([3, -1], 5)


@pytest.mark.parametrize("seed", range(12))
def test_best_finds_a_hidden_packing_of_full_loads(seed):
    """The sources are pieces of ten full loads for one sink, so no route has fewer visits."""
    rng, amounts = random.Random(seed), []
    for _ in range(10):
        first, second = rng.randint(8, 14), rng.randint(6, 10)
        amounts += first, second, 30 - first - second
    rng.shuffle(amounts)
    answer = agvsim.solve({"amounts": [*amounts, -300], "capacity": 30}, "cluster-best")
    assert answer["cost"] == 30 + 10
