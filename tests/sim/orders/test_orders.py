"""Each kind of order, from its release to its end."""

import pytest

import agvsim
from agvsim.dispatch.registry import BUILT_IN
from tests.support.plants import about, by_id, chain, column, fleet, line, node, order, plant

every_policy = pytest.mark.parametrize("policy", BUILT_IN)


def test_an_unreachable_order_is_rejected_and_the_rest_run():
    nodes = [node("A", 0), node("B", 30), node("island", 0, 9)]
    lanes = chain("A B") + chain("island A", type="one-way")
    result = agvsim.run(
        plant(nodes, lanes, [fleet("v", "A")], [order("1", "A", "island"), order("2", "A", "B")])
    )
    first, second = result.rows("orders")
    assert first["status"] == "rejected" and "no route from A to island" in first["reason"]
    assert second["completed"] == about(30)
    assert [result.summary[key] for key in ("released", "delivered", "rejected")] == [2, 1, 1]


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"quantity": 2, "splittable": False}, "may not be split"),
        ({"from": None}, "no depot"),
        ({"fleet": "spare"}, "the fleet spare has no vehicles"),
    ],
)
def test_an_order_that_no_vehicle_suits_says_why(settings, reason):
    data = line([order("o", "A", "B") | settings])
    data["fleet"].append(fleet("spare", "A", count=0))
    assert any(reason in notice for notice in agvsim.load(data).notices)
    [row] = agvsim.run(data).rows("orders")
    assert row["status"] == "rejected" and reason in row["reason"]


@every_policy
def test_orders_for_one_fleet_wait_for_it(policy):
    times = [600 * round_ + time for round_ in range(100) for time in (0, 10, 500)]
    orders = [order(f"o{time}", "S", "S", time, fleet="v2") for time in times]
    fleets = [fleet("v1", "S"), fleet("v2", "S", load_time=60)]
    result = agvsim.run(plant([node("S", 0, capacity=2)], [], fleets, orders), policy=policy)
    assert column(result, "orders", "completed") == [
        600 * round_ + time for round_ in range(100) for time in (60, 120, 560)
    ]
    assert set(column(result, "orders", "vehicles")) == {"v2-1"}
    second = by_id(result)["o10"]
    assert (second["time"], second["assigned"], second["waiting_for"]) == (10, 60, "v2-1")


@every_policy
def test_a_large_order_is_split_over_trips(policy):
    result = agvsim.run(line([order("o", "A", "B", quantity=23)], capacity=15), policy=policy)
    assert column(result, "handling", "quantity", action="drop") == [15, 8]
    assert by_id(result)["o"]["completed"] == about(300)


@every_policy
def test_a_whole_load_waits_for_a_vehicle_that_is_large_enough(policy):
    data = line([order("o", "A", "B", quantity=4, splittable=False)], capacity=3)
    data["fleet"].append(fleet("big", "C", capacity=4))
    assert column(agvsim.run(data, policy=policy), "handling", "vehicle") == ["big-1"] * 2


@every_policy
@pytest.mark.parametrize(("names", "depot", "time"), [("D1 S D2", "D2", 30), ("D1 S", "D1", 80)])
def test_a_collection_goes_to_the_nearest_depot_with_a_lane(names, depot, time, policy):
    nodes = [node("D1", -80, 0, "depot"), node("S", 0), node("D2", 30, 0, "depot")]
    data = plant(nodes, chain(names), [fleet("v", "S")], [order("o", "S", None)])
    result = agvsim.run(data, policy=policy)
    [row] = result.rows("orders")
    assert (row["depot"], row["completed"]) == (depot, about(time))
    assert column(result, "lead_times", "to") == [depot]


@every_policy
def test_a_higher_priority_goes_first(policy):
    orders = [order("low", "A", "B"), order("high", "C", "B", priority=1)]
    assert column(agvsim.run(line(orders), policy=policy), "orders", "completed") == about(
        [500, 300]
    )


def pooled(spare, need):
    orders = [order("spare", "B", None, quantity=spare), order("need", None, "C", quantity=need)]
    data = line([entry | {"pool": "totes"} for entry in orders], capacity=5)
    data["layout"]["nodes"][0]["kind"] = "depot"
    return data


def test_a_pool_meets_a_need_from_another_order():
    result = agvsim.run(pooled(3, 3))
    assert column(result, "handling", "node") == ["B", "C"]
    # The collection is done when it is picked up.
    assert column(result, "orders", "completed") == about([100, 200])


def test_depots_make_up_a_pools_difference():
    result = agvsim.run(pooled(3, 5))
    assert column(result, "handling", "quantity", node="A") == [2]
    assert result.summary["distance"] == 200


def test_a_planner_that_ignores_pools_goes_through_depots():
    assert column(agvsim.run(pooled(3, 3), policy="fifo"), "handling", "node") == list("BAAC")
