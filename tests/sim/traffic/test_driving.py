"""A lone vehicle's times, against the equations of motion."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import agvsim
from tests.support.plants import about, chain, column, fleet, line, node, order, plant


def makespan(data):
    return agvsim.run(data).summary["makespan"]


def test_empty_and_loaded_legs_from_rest_to_rest():
    settings = {
        "speed": 2,
        "loaded_speed": 1,
        "acceleration": 0.5,
        "load_time": 10,
        "unload_time": 10,
    }
    summary = agvsim.run(line([order("o", "B", "C")], **settings)).summary
    assert summary["makespan"] == about(54 + 10 + 102 + 10)
    assert (summary["distance"], summary["empty_distance"], summary["visits"]) == (200, 100, 2)


@given(
    cuts=st.sets(st.integers(1, 299), max_size=30),
    speed=st.sampled_from([0.5, 2, 6]),
    acceleration=st.sampled_from([0.05, 0.5, 3]),
)
def test_more_nodes_on_a_corridor_change_nothing(cuts, speed, acceleration):
    nodes = [node(f"n{x}", x / 10) for x in (0, *sorted(cuts), 300)]
    lanes = chain(" ".join(entry["id"] for entry in nodes))
    vehicle = fleet("v", "n0", speed=speed, acceleration=acceleration, turn_time=4, length=1)
    cruises = speed**2 / acceleration <= 30
    expected = 30 / speed + speed / acceleration if cruises else 2 * math.sqrt(30 / acceleration)
    assert makespan(plant(nodes, lanes, [vehicle], [order("o", "n0", "n300")])) == about(expected)


def test_a_vehicle_brakes_before_a_slower_lane():
    data = line([order("o", "A", "C")], speed=2, acceleration=0.5)
    data["layout"]["lanes"][1]["speed"] = 1
    # Up to 2 m/s: 4 s, 4 m. Down to 1 m/s: 2 s, 3 m. Down to rest: 2 s, 1 m.
    assert makespan(data) == about(4 + 93 / 2 + 2 + 99 + 2)


def test_a_lane_can_be_slower_backwards():
    data = line([order("o", "B", "A")])
    data["layout"]["lanes"][0]["reverse_speed"] = 0.25
    assert makespan(data) == about(100 + 400)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"turn_time": 5}, 75),
        ({"turn_time": 5, "acceleration": 0.5}, 79),
        ({"acceleration": 0.5}, 72),
    ],
)
def test_a_corner_costs_its_turn_and_a_stop(settings, expected):
    nodes = [node("A", 0), node("B", 30), node("C", 30, 40)]
    data = plant(nodes, chain("A B C"), [fleet("v", "A", **settings)], [order("o", "A", "C")])
    assert makespan(data) == about(expected)


def test_turning_round_is_two_right_angles():
    assert makespan(line([order("o", "B", "A")], turn_time=3)) == about(206)


def test_a_route_across_a_grid_turns_only_once():
    nodes = [node(f"{x}_{y}", 10 * x, 10 * y) for x in range(4) for y in range(4)]
    rows = [" ".join(f"{x}_{y}" for x in range(4)) for y in range(4)]
    columns = [" ".join(f"{x}_{y}" for y in range(4)) for x in range(4)]
    lanes = [lane for names in rows + columns for lane in chain(names)]
    data = plant(nodes, lanes, [fleet("v", "0_0", turn_time=7)], [order("o", "0_0", "3_3")])
    assert makespan(data) == about(67)


def test_docking_is_per_visit_and_handling_per_unit():
    orders = [order("a", "A", "B", quantity=2), order("b", "A", "B", quantity=3)]
    data = line(orders, capacity=5, dock_time=8, load_time=4, unload_time=1)
    assert makespan(data) == about(8 + 20 + 100 + 8 + 5)
    data["layout"]["nodes"][0] |= {"dock_time": 0, "load_time": 2}
    assert makespan(data) == about(10 + 100 + 8 + 5)


def test_a_drop_and_the_next_pickup_at_one_node_are_one_visit():
    result = agvsim.run(line([order("a", "A", "B"), order("b", "B", "C")], dock_time=8))
    assert column(result, "orders", "completed") == about([116, 224])
    assert result.summary["visits"] == 3
