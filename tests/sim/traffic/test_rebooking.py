"""Nobody waits at an empty place for a vehicle that is late, or that is only going to park."""

import pytest

from tests.support.invariants import check_building
from tests.support.plants import about, by_id, chain, fleet, node, order, plant


def crossroads(with_node):
    """`late` is booked through the middle at 20 s and `other` at 100 s, on one long lane."""
    nodes = [node("W", -20), node("E", 20), node("S", 0, -100), node("N", 0, 20)]
    nodes += [node("pw", -25, 0, "parking"), node("ps", 0, -105, "parking")]
    nodes += [node("X", 0)] * with_node
    middle = "X" * with_node
    lanes = chain(f"pw W {middle} E") + chain(f"ps S {middle} N")
    fleets = [fleet("late", "W", length=1, width=1), fleet("other", "S", length=1, width=1)]
    orders = [order("a", "W", "E", fleet="late"), order("b", "S", "N", fleet="other")]
    return plant(nodes, lanes, fleets, orders)


@pytest.mark.parametrize("with_node", [True, False])
def test_a_vehicle_in_a_lane_goes_ahead_of_one_that_has_broken_down(with_node):
    data = crossroads(with_node) | {"breakdowns": [{"vehicle": "late-1", "start": 5, "end": 500}]}
    assert by_id(check_building(data))["b"]["completed"] == about(120)


@pytest.mark.parametrize("with_node", [True, False])
def test_a_vehicle_in_a_lane_goes_ahead_of_one_that_is_slow_to_load(with_node):
    """Loading takes 0 s or 150 s, so its route is booked through the middle at 95 s."""
    data = crossroads(with_node)
    data["fleet"][0]["load_time"] = {"choice": [0, 150]}
    days = [by_id(check_building(data | {"seed": seed, "policy": "fifo"})) for seed in range(6)]
    assert {day["a"]["completed"] for day in days} == {40, 190}
    assert [day["b"]["completed"] for day in days] == about([120] * 6)


def test_a_drive_to_parking_gives_way_to_work():
    """`first` has booked the single lane J -- K to drive home on, from 170 s to 270 s."""
    nodes = [node("A", 0, 20), node("B", 0, 10), node("J", 0), node("K", 100), node("D", 0, -10)]
    nodes += [node("C", 100, 50), node("p", 100, -10, "parking"), node("q", 105, 50, "parking")]
    lanes = chain("A B J K C q") + chain("J D") + chain("K p")
    fleets = [fleet("first", "p", unload_time=20), fleet("second", "q")]
    orders = [order("a", "A", "B", fleet="first"), order("b", "C", "D", 120, fleet="second")]
    done = by_id(check_building(plant(nodes, lanes, fleets, orders, policy="fifo")))
    assert done["a"]["completed"] == about(10 + 100 + 20 + 10 + 20)
    assert done["b"]["completed"] == about(120 + 5 + 50 + 100 + 10)


def test_a_lift_serves_its_calls_as_they_come():
    """`far` has booked the cabin for 30 s. `near` calls at 25 s, and its ride takes 20 s."""
    nodes = [node("F", -30), node("N", 0, 5), node("low", 0, capacity=2)]
    nodes += [node("high", 0, level=1, capacity=2), node("T", 10, level=1, capacity=2)]
    nodes += [node("pf", -35, 0, "parking"), node("pn", 0, 10, "parking")]
    lanes = chain("pf F low N pn") + chain("high T", type="passing")
    fleets = [fleet("far", "F"), fleet("near", "pn")]
    orders = [order("a", "F", "T", fleet="far"), order("b", "N", "T", 15, fleet="near")]
    data = plant(nodes, lanes, fleets, orders, policy="fifo")
    data["layout"]["lifts"] = [{"id": "L", "stops": ["low", "high"], "level_time": 20}]
    done = by_id(check_building(data))
    assert [done[name]["completed"] for name in "ba"] == about([25 + 20 + 10, 45 + 40 + 10])
