"""The papers' planners in the simulator."""

import random
from statistics import fmean

import pytest

import agvsim
from agvsim.dispatch.cluster import janacek
from agvsim.dispatch.cluster.decomposition import trips_of
from agvsim.dispatch.cluster.problem import Cluster, balanced
from agvsim.dispatch.solving import solver_names
from tests.dispatch.test_tree_policy import add_collection, add_larger_vehicle, fork
from tests.support.plants import about, chain, column, fleet, node, order, plant

HOME = {"tree": "hospital", "cluster": "factory"}
CLUSTER_POLICIES = [name for name in solver_names() if name.startswith("cluster")]
MATRIX_POLICIES = ["mdvrp", "mdvrp-best", "chain", "pyvrp"]


def pooled(amounts):
    return [
        order(f"{name}{units:+}", *((name, None) if units > 0 else (None, name)), pool="totes")
        | {"quantity": abs(units)}
        for name, units in amounts
    ]


def two_cells(amounts, policy, labels=True, **vehicle):
    """Cell a lies 100 m from the depot, and cell b 100 m further. Their nodes are 5 m apart."""
    nodes = [node("D", 0, 0, "depot")]
    for cell, x in ("a", 100), ("b", 200):
        label = {"cluster": cell} if labels else {}
        nodes += [node(f"{cell}{n}", x + 5 * n, **label) for n in range(3)]
    vehicles = [fleet("v", "D", **{"capacity": 5} | vehicle)]
    return plant(nodes, chain("D a0 a1 a2 b0 b1 b2"), vehicles, pooled(amounts), policy=policy)


@pytest.mark.parametrize("policy", solver_names())
def test_a_planner_plans_all_of_its_own_scenario_above_its_bound(policy):
    scenario = HOME.get(policy.split("-")[0], "multi-depot")
    result = agvsim.run(agvsim.load(scenario, policy=policy, settings={"duration": "40min"}))
    rows, summary = result.rows("decisions"), result.summary
    assert (summary["planned_share"], summary["bounded_share"]) == (1, 1)
    assert all(row["lower_bound"] <= row["cost"] for row in rows)
    gaps, costs = [1 - r["lower_bound"] / r["cost"] for r in rows], [r["cost"] for r in rows]
    assert summary["gap"] == about(fmean(gaps, costs), 1e-6)
    assert summary["batch_size_mean"] == about(fmean(row["batch_size"] for row in rows), 1e-6)


@pytest.mark.parametrize("name", ["pda", "epa", "eda", "rpda", "repa", "reda"])
def test_one_cluster_gets_janaceks_own_route_with_the_depot_as_subsidiary_node(name):
    amounts = [("a0", 7), ("a1", -4), ("a2", 9)]
    route = getattr(janacek, name)(Cluster(balanced([units for _, units in amounts]), 5))
    first = agvsim.run(two_cells(amounts, f"cluster-{name}")).rows("decisions")[0]
    assert (first["cost"], first["lower_bound"], first["unit"]) == (len(route), 8, "visits")


@pytest.mark.parametrize("labels", [True, False])
@pytest.mark.parametrize("policy", CLUSTER_POLICIES[:-1])
def test_only_the_net_amount_moves_between_clusters(policy, labels):
    amounts = [("a0", 3), ("b0", -1), ("b1", -4), ("b2", 2), ("a1", -1), ("a2", 1)]
    result = agvsim.run(two_cells(amounts, policy, labels))
    assert sum(column(result, "moves", "load", **{"from": "a2", "to": "b0"})) == 3
    assert sum(column(result, "moves", "load", **{"from": "b0", "to": "a2"})) == 0
    assert "D" not in column(result, "handling", "node")


@pytest.mark.parametrize("policy", CLUSTER_POLICIES)
def test_the_surplus_of_two_clusters_goes_to_the_depot_in_one_trip(policy):
    result = agvsim.run(two_cells([("a0", 2), ("b0", 3)], policy))
    assert column(result, "handling", "quantity", node="D") == [5]


@pytest.mark.parametrize("policy", ["cluster-repa", "cluster-best"])
def test_two_vehicles_work_at_once(policy):
    amounts = [("a0", 5), ("a1", -5), ("b0", 5), ("b1", -5)]
    result = agvsim.run(two_cells(amounts, policy, count=2))
    assert column(result, "orders", "assigned") == [0] * 4


def test_a_node_that_gives_and_needs_is_netted():
    result = agvsim.run(two_cells([("a0", 7), ("a0", -6), ("a1", 2), ("a1", -2)], "cluster-best"))
    assert (result.summary["delivered"], result.summary["visits"]) == (4, 3)
    assert column(result, "handling", "quantity", node="D") == [1]


def test_a_long_route_is_cut_into_trips_that_start_and_end_empty():
    route = [("p", 5), ("x", -3), ("q", 3), ("y", -4), ("r", 2), ("z", -3)]
    assert list(trips_of(route, 99)) == [route]
    assert list(trips_of(route, 6)) == [
        [("p", 5), ("x", -3), ("q", 2), ("y", -4)],
        [("q", 1), ("r", 2), ("z", -3)],
    ]


def test_two_pools_get_no_bound_since_they_could_share_a_visit():
    data = two_cells([("a0", 2), ("a1", 2)], "cluster-best")
    data["orders"][1]["pool"] = "racks"
    assert column(agvsim.run(data), "decisions", "lower_bound")[0] is None


def two_depots(policy):
    """Depots at the ends of a line of 100 m, a vehicle at each, and two orders near the west."""
    nodes = [node("W", 0, 0, "depot"), node("a", 10), node("b", 20), node("E", 100, 0, "depot")]
    fleets = [fleet("west", "W", capacity=4), fleet("east", "E", capacity=4)]
    orders = [order("to-a", None, "a"), order("to-b", None, "b")]
    return plant(nodes, chain("W a b E"), fleets, orders, policy=policy, traffic="free")


@pytest.mark.parametrize(
    ("policy", "cost", "started"),
    [
        ("mdvrp", 180, "west-1: to-a; east-1: to-b"),
        *((name, 40, "west-1: to-a, to-b") for name in MATRIX_POLICIES[1:]),
    ],
)
def test_the_bound_allows_for_an_idle_vehicle(policy, cost, started):
    [row] = agvsim.run(two_depots(policy)).rows("decisions")
    assert (row["cost"], row["lower_bound"], row["started"]) == (cost, 40, started)


def add_private_shortcut(data):
    data["fleet"].append(fleet("slim", "a", capacity=3))
    data["layout"]["lanes"].append({"from": "D", "to": "c", "length": 5, "fleets": "slim"})
    for entry in data["orders"]:
        entry["fleet"] = "v"


@pytest.mark.parametrize("change", [add_larger_vehicle, add_collection, add_private_shortcut])
def test_no_trip_bound_is_given_where_it_might_not_hold(change):
    data = fork() | {"policy": "mdvrp-best"}
    assert column(agvsim.run(data), "decisions", "lower_bound")[0] <= 280
    change(data)
    assert column(agvsim.run(data), "decisions", "lower_bound")[0] is None


@pytest.mark.parametrize("policy", MATRIX_POLICIES)
@pytest.mark.parametrize("collecting", [False, True])
def test_a_route_follows_a_one_way_loop(policy, collecting):
    nodes = [node("D", 0, 0, "depot"), node("a", 10), node("b", 10, 10), node("c", 0, 10)]
    orders = [order(n, *((n, None) if collecting else (None, n))) for n in "cab"]
    data = plant(nodes, chain("D a b c D", type="one-way"), [fleet("v", "D", capacity=3)], orders)
    result = agvsim.run(data, policy=policy)
    assert [name for name in column(result, "handling", "node") if name != "D"] == list("abc")
    assert column(result, "decisions", "cost") == [40]


@pytest.mark.parametrize("policy", ["tree-best", "cluster-best", *MATRIX_POLICIES])
def test_an_order_of_many_loads_and_a_backlog_beyond_the_horizon(policy):
    rng = random.Random(1)
    data = two_cells([("a0", 130)], policy)
    data["orders"] += [order(n, None, rng.choice(["a1", "b2"]), pool="totes") for n in range(45)]
    summary = agvsim.run(data).summary
    assert (summary["delivered"], summary["planned_share"]) == (46, 1)


@pytest.mark.parametrize("policy", ["tree-best", "mdvrp-best", "chain", "pyvrp"])
@pytest.mark.parametrize("collecting", [False, True])
def test_on_a_one_way_ring_the_depot_with_the_short_loaded_leg_is_used(policy, collecting):
    nodes = [node("D1", 0, 0, "depot"), node("A", 10), node("D2", 15, 0, "depot")]
    lanes = chain("D1 A D2", type="one-way") + chain("D2 D1", type="one-way", length=1000)
    ends = ("A", None) if collecting else (None, "A")
    result = agvsim.run(plant(nodes, lanes, [fleet("v", "D1")], [order("o", *ends)]), policy=policy)
    assert result.summary["distance"] == (15 if collecting else 10)
    assert column(result, "decisions", "cost") == [1015]


@pytest.mark.parametrize("policy", ["tree-best", *MATRIX_POLICIES])
def test_orders_that_name_their_depot_are_planned_from_it(policy):
    data = two_depots(policy)
    data["orders"] += [order("far-a", "E", "a"), order("far-b", "E", "b"), order("back", "b", "E")]
    result = agvsim.run(data)
    assert (result.summary["delivered"], result.summary["planned_share"]) == (5, 1)
    assert any(
        "far-a" in trips and "far-b" in trips for trips in column(result, "decisions", "started")
    )


def test_a_pool_gets_no_bound_while_some_of_its_orders_are_outside_the_batch():
    data = two_cells([("a0", 4), ("a0", -4)], "cluster-best")
    data["orders"][1]["splittable"] = False
    first = agvsim.run(data).rows("decisions")[0]
    assert (first["reason"], first["lower_bound"]) == ("largest free transfer on 1 order", None)
