import random
from itertools import permutations

import pytest

import agvsim
from tests.support.plants import (
    ROOT,
    about,
    chain,
    column,
    fleet,
    line,
    node,
    order,
    plant,
    two_parked,
)

TEN_ORDERS = [order(f"o{number}", "P", "D", 500 * number) for number in range(10)]


@pytest.mark.parametrize(
    ("policy", "near_jobs", "approach"),
    [("nearest", 10, 100), ("least-used", 5, 200), ("fifo", 5, 200), ("assignment", 10, 100)],
)
def test_rules_share_out_the_work_as_they_say(policy, near_jobs, approach):
    result = agvsim.run(two_parked(TEN_ORDERS), policy=policy)
    assert column(result, "orders", "vehicles").count("near-1") == near_jobs
    assert sum(column(result, "time_by_state", "driving_empty")) == about(approach)


def test_a_users_rule_runs_from_its_file_and_is_logged():
    result = agvsim.run(two_parked(TEN_ORDERS[:1]), policy=f"{ROOT}/examples/farthest.py:Farthest")
    pick = result.rows("handling")[0]
    assert (pick["vehicle"], pick["start"]) == ("far-1", about(30))
    [decision] = result.rows("decisions")
    assert decision["policy"] == result.summary["policy"] == "farthest.py:Farthest"
    assert (decision["scores"], decision["started"]) == ("far-1=30, near-1=10", "far-1: o0")
    assert (decision["cost"], decision["reason"]) == (50, "farthest vehicle")


@pytest.mark.parametrize("seed", range(25))
def test_assignment_matches_brute_force(seed):
    rng = random.Random(seed)
    starts, pickups = (rng.sample(range(12), rng.randint(1, 5)) for _ in range(2))
    nodes = [node(f"n{x}", x) for x in range(12)]
    lanes = chain(" ".join(entry["id"] for entry in nodes))
    fleets = [fleet("v", [f"n{x}" for x in starts], count=len(starts), load_time=100)]
    orders = [order(f"o{x}", f"n{x}", "n0") for x in pickups]
    result = agvsim.run(plant(nodes, lanes, fleets, orders, traffic="free"), policy="assignment")
    firsts = [row for row in result.rows("handling") if row["start"] < 100]
    fewer, more = sorted((starts, pickups), key=len)
    assert len(firsts) == len(fewer)
    assert sum(row["start"] for row in firsts) == min(
        sum(abs(a - b) for a, b in zip(fewer, chosen, strict=True))
        for chosen in permutations(more, len(fewer))
    )


def test_insertion_takes_along_what_lies_on_the_way():
    orders = [order("long", "A", "C"), order("first", "A", "B"), order("second", "B", "C")]
    result = agvsim.run(line(orders, capacity=2), policy="insertion")
    assert column(result, "orders", "completed") == about([200, 100, 200])
    assert len(result.rows("decisions")) == 1


def test_insertion_leaves_an_order_to_a_vehicle_that_is_better_placed():
    data = line([order("here", "A", "B"), order("there", "C", "B")], capacity=2)
    data["fleet"].append(fleet("w", "C", capacity=2))
    result = agvsim.run(data | {"traffic": "free"}, policy="insertion")
    assert column(result, "orders", "completed") == about([100, 100])


@pytest.mark.parametrize("policy", ["insertion", "auto"])
def test_each_vehicle_serves_the_order_beside_its_own_depot(policy):
    nodes = [node("W", 0, 0, "depot"), node("a", 5), node("b", 95), node("E", 100, 0, "depot")]
    fleets = [fleet("v", ["W", "E"], count=2, capacity=4)]
    data = plant(nodes, chain("W a b E"), fleets, [order(n, None, n) for n in "ab"], traffic="free")
    assert agvsim.run(data, policy=policy).summary["distance"] == 10


def test_insertion_does_not_reload_at_a_depot_in_mid_trip():
    orders = [order(f"o{number}", None, "BC"[number % 2]) for number in range(7)]
    data = line(orders, capacity=3, dock_time=30)
    data["layout"]["nodes"][0]["kind"] = "depot"
    trips = column(agvsim.run(data, policy="insertion"), "decisions", "started")
    assert [trip.count("o") for trip in trips] == [3, 3, 1]


def test_auto_is_the_default():
    assert agvsim.run(line([order("o", "A", "B")])).summary["policy"] == "auto"
