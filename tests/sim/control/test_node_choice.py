"""Orders for a station with several nodes. Vehicles drive at 1 m/s, so metres are seconds."""

import random

import pytest

import agvsim
from agvsim.dispatch.registry import BUILT_IN
from tests.support.invariants import check_plant
from tests.support.plants import about, by_id, chain, fleet, node, order, plant, with_layout


def two_doors(orders, fleets=None, near=None, far=None, station=None, **settings):
    """From the store S, the dock's near door is 20 m away and its far door 30 m."""
    nodes = [node("S", 0, 0, "depot"), node("near", 20), node("far", 0, 30)]
    nodes += [node("P", -5, 0, "parking"), node("Q", 0, -8, "parking")]
    lanes = chain("P S Q") + chain("S near", **near or {}) + chain("S far", **far or {})
    data = plant(nodes, lanes, fleets or [fleet("u", "P")], orders, **settings)
    return with_layout(data, stations=[{"id": "dock", "nodes": ["far", "near"], **(station or {})}])


def served(data, **options):
    rows = agvsim.run(data, **options).rows("orders")
    return [(row["from"], row["to"], row["completed"]) for row in rows]


@pytest.mark.parametrize("policy", ["auto", "fifo", "insertion", "tree-best", "pyvrp"])
def test_a_lone_vehicle_takes_the_nearer_node_whatever_waits(policy):
    data = two_doors(
        [order(name, None, "dock") for name in "ab"], [fleet("u", "P", unload_time=60)]
    )
    assert sorted(served(data, policy=policy)) == [
        ("", "near", about(85)),
        ("", "near", about(185)),
    ]


def test_the_drive_to_the_pickup_counts():
    """From the far door, the far door is 0 + 30 m and the near one 50 + 20 m."""
    assert served(two_doors([order("o", "dock", "S")], [fleet("u", "far")])) == [
        ("far", "S", about(30))
    ]


@pytest.mark.parametrize(
    ("unload_time", "lane", "traffic", "door"),
    [
        (60, "passing", "reserve", "far"),
        (5, "passing", "reserve", "near"),
        (5, "single", "reserve", "far"),  # the first must drive out before the second drives in
        (60, "single", "free", "near"),
    ],
)
def test_a_second_vehicle_goes_round_a_queue_that_is_longer_than_the_detour(
    unload_time, lane, traffic, door
):
    fleets = [fleet(*it, unload_time=unload_time) for it in (("u", "P"), ("v", "Q"))]
    orders = [order("a", "S", "dock", fleet="u"), order("b", "S", "dock", 1, fleet="v")]
    data = two_doors(orders, fleets, {"type": lane}, traffic=traffic)
    assert [to for _, to, _ in served(data)] == ["near", door]


def test_a_backlog_is_cleared_as_fast_as_by_dealing_out_the_doors_in_turn():
    doors = [f"d{n}" for n in range(8)]
    nodes = [node("S", 0, capacity=8), node("H", 40, capacity=8)]
    nodes += [node(name, 45 + n, n + 1) for n, name in enumerate(doors)]
    lanes = chain("S H", type="passing") + [chain(f"H {name}")[0] for name in doors]

    def makespan(targets):
        orders = [order(f"o{n}", "S", target) for n, target in enumerate(targets)]
        data = plant(nodes, lanes, [fleet("u", "S", count=8, unload_time=60)], orders)
        data = with_layout(data, stations=[{"id": "dock", "nodes": doors}])
        return agvsim.run(data, policy="nearest").summary["makespan"]

    assert makespan(["dock"] * 80) <= makespan(doors * 10)


@pytest.mark.parametrize("policy", ["auto", "nearest", "assignment"])
def test_fleets_with_a_node_each_both_start_at_once(policy):
    fleets = [fleet("u", "P"), fleet("v", "Q")]
    orders = [order(name, "S", "dock") for name in "ab"]
    data = two_doors(orders, fleets, {"fleets": ["u"]}, {"fleets": ["v"]}, traffic="free")
    found = sorted(served(data, policy=policy))
    assert found == [("S", "far", about(38)), ("S", "near", about(25))]


def test_a_station_may_have_nodes_for_only_one_direction():
    orders = [order("in", "S", "dock"), order("out", "dock", "S", 100)]
    found = served(two_doors(orders, station={"drop": "far", "pick": ["near"]}))
    assert [ends[:2] for ends in found] == [("S", "far"), ("near", "S")]


@pytest.mark.parametrize(
    ("closure", "door", "completed"),
    [
        ({"end": 500}, "far", 45),
        ({"end": 18}, "near", 38),
        ({"start": 5}, "far", 45),
        ({}, "far", 45),
    ],
)
def test_a_closed_lane_sends_the_order_to_another_node(closure, door, completed):
    closures = [{"lane": ["S", "near"], **closure}]
    data = two_doors([order("o", "S", "dock", 10)], closures=closures)
    assert served(data) == [("S", door, about(completed))]


def test_a_waiting_order_outlives_the_shift_of_the_fleet_that_it_was_meant_for():
    fleets = [
        fleet("u", "P", shifts=[{"start": 50, "end": 999}]),
        fleet("v", "Q", shifts=[{"end": 9}]),
    ]
    orders = [order("a", "S", "far"), order("b", "S", "dock", 1)]
    data = two_doors(orders, fleets, {"fleets": ["u"]}, {"fleets": ["v"]}, traffic="free")
    assert served(data)[1] == ("S", "near", about(75))


def test_a_planner_may_keep_an_order_from_an_earlier_request():
    """It saw the near door, which has closed by the time that it gets to the order."""

    class Queue:
        def __init__(self):
            self.seen = {}

        def plan(self, request):
            self.seen = {it.id: it for it in request.orders} | self.seen
            return agvsim.Plan([request.trip(request.idle[0], self.seen[request.orders[0].id])])

    orders = [order("a", "S", "far"), order("b", "S", "dock")]
    data = two_doors(orders, closures=[{"lane": ["S", "near"], "start": 20, "end": 999}])
    assert served(data, policy=Queue())[1] == ("S", "far", about(95))


def test_an_order_that_no_node_can_serve_is_rejected_and_announced():
    one_way = {"type": "one-way"}
    scenario = agvsim.load(two_doors([order("o", "S", "dock")], near=one_way, far=one_way))
    assert "1 order will be rejected" in " ".join(scenario.notices)
    assert by_id(agvsim.run(scenario))["o"]["status"] == "rejected"
    scenario = agvsim.load(two_doors([order("o", "S", "dock")], far=one_way))
    assert "rejected" not in " ".join(scenario.notices)


def test_the_saved_scenario_keeps_the_choice_and_gives_the_same_run(tmp_path):
    streams = [{"from": ["S", "dock"], "to": ["S", "dock"], "rate": "40/h"}]
    fleets = [fleet("u", ["P", "Q"], count=2, unload_time=120)]
    first = check_plant(agvsim.load(two_doors([], fleets, streams=streams, duration="1h")))
    first.save(tmp_path)
    again = agvsim.load(tmp_path)
    assert again.to_dict()["streams"][0]["to"] == ["S", "dock"]
    assert agvsim.run(again).rows("orders") == first.rows("orders")
    assert {row["to"] for row in first.rows("orders")} == {"S", "near", "far"}


@pytest.mark.parametrize(
    ("station", "message"),
    [
        ({"id": "S"}, r"stations\[0\].id: a node is also called 'S'"),
        ({"nodes": ["near", "fra"]}, "unknown node 'fra'. Did you mean 'far'"),
        ({"pick": "S"}, "pick: unknown node of this station 'S'"),
    ],
)
def test_a_bad_station_is_refused(station, message):
    with pytest.raises(agvsim.InputError, match=message):
        agvsim.load(two_doors([], station=station))


def random_plant(seed):
    """Spurs off a corridor, some for one fleet only, with splitting, pools and disruptions."""
    draw = random.Random(seed)
    nodes = [node(f"j{n}", 10 * n, 0, "junction" if n else "depot") for n in range(6)]
    nodes += [node(f"d{n}", 10 * n, 6 + n) for n in range(1, 6)] + [node("plug", 0, 5, "charger")]
    lanes = chain("plug j0 j1 j2 j3 j4 j5", type="passing")
    for n in range(1, 6):
        lanes += chain(f"j{n} d{n}", **draw.choice([{}, {"fleets": ["u"]}, {"fleets": ["v"]}]))
    doors = draw.sample([f"d{n}" for n in range(1, 6)], 5)
    stations = [{"id": "A", "nodes": doors[:3]}, {"id": "B", "nodes": doors[2:]}]
    extras = [
        {},
        {"failures": {"mtbf": 300, "mttr": 40}},
        {"battery": {"capacity": 25, "drive_power": 300, "charge_power": 3000}},
    ]
    fleets = [
        fleet(name, "j0", count=2, capacity=draw.randint(1, 3), dock_time=9, **draw.choice(extras))
        for name in "uv"
    ]
    load = {"rate": "50/h", "quantity": {"uniform": [1, 3]}}
    streams = [
        load | {"from": ["A", "B", "j0"], "to": ["A", "B"], "cancel_after": 400},
        load | {"to": "A", "pool": "p"},
        load | {"from": "B", "pool": "p"},
    ]
    end = draw.choice([{"end": 500}, {}])
    closures = [{"lane": [f"j{doors[0][1]}", doors[0]], "start": 200, **end}]
    data = plant(nodes, lanes, fleets, streams=streams, closures=closures, duration=700, seed=seed)
    return with_layout(data, stations=stations)


@pytest.mark.parametrize(
    ("seed", "policy"), [*list(enumerate(BUILT_IN))[::3], (105, "auto"), (120, "auto")]
)
def test_each_order_is_handled_at_the_nodes_that_its_row_names(seed, policy):
    result = agvsim.run(random_plant(seed), policy=policy)
    delivered = {name: row for name, row in by_id(result).items() if row["status"] == "delivered"}
    assert delivered
    for row in result.rows("handling"):
        if row["order"] in delivered:
            named = delivered[row["order"]]["from" if row["action"] == "pick" else "to"]
            assert row["node"] == (named or "j0")
    assert not any("without a vehicle" in row["reason"] for row in result.rows("orders"))
