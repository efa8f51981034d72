"""Meetings on narrow lanes, and idle vehicles, with times worked out on paper."""

import pytest

import agvsim
from tests.support.invariants import check_plant, check_trace
from tests.support.plants import about, by_id, chain, column, fleet, node, order, plant

A_M_B = [node("A", 0), node("M", 20), node("B", 40)]
OPPOSITE = [order("east", "A", "B", fleet="v1"), order("west", "B", "A", fleet="v2")]


def run(data):
    return check_plant(agvsim.load(data))


def test_vehicles_that_meet_on_a_single_lane_pass_at_the_bay():
    ends = [node("pa", -5, 0, "parking", capacity=2), node("pb", 45, 0, "parking", capacity=2)]
    lanes = chain("pa A M B pb") + chain("M bay")
    fleets = [fleet("v1", "A"), fleet("v2", "B")]
    result = run(plant([*A_M_B, node("bay", 20, 5), *ends], lanes, fleets, OPPOSITE))
    assert sorted(column(result, "orders", "completed")) == about([40, 50])
    assert sum(column(result, "moves", "length", load=1)) == 90
    assert column(result, "moves", "to").count("bay") == 1


def test_the_second_vehicle_waits_short_of_a_dead_end():
    nodes = [node("S", 0, capacity=2), node("J", 20), node("K", 20, 20), node("end", 30)]
    nodes.append(node("P", -5, 0, "parking", capacity=2))
    lanes = chain("S J K S", type="one-way") + chain("J end") + chain("S P")
    fleets = [fleet("v", "S", count=2, unload_time=30)]
    result = run(plant(nodes, lanes, fleets, [order("a", "S", "end"), order("b", "S", "end")]))
    assert column(result, "handling", "start", action="drop") == about([30, 80])
    assert column(result, "moves", "arrive", to="J", load=1) == about([20, 70])


def test_without_a_passing_place_bays_are_added_and_named():
    data = plant(A_M_B, chain("A M B"), [fleet("v1", "A"), fleet("v2", "B")], OPPOSITE)
    [notice] = agvsim.load(data).notices
    assert "passing place is missing" in notice and "beside A, B" in notice
    assert run(data).summary["bays_added"] == 2
    with pytest.raises(agvsim.InputError, match=r"passing place is missing.*near A, B"):
        agvsim.load(data | {"add_bays": False})


def test_an_idle_vehicle_gets_out_of_the_way():
    nodes = [*A_M_B, node("bay", 20, 5, "parking")]
    fleets = [fleet("v1", "M"), fleet("v2", "A")]
    result = run(
        plant(nodes, chain("A M B") + chain("M bay"), fleets, [order("o", "A", "B", fleet="v2")])
    )
    assert by_id(result)["o"]["completed"] == about(40)
    assert column(result, "moves", "to", vehicle="v1-1") == ["bay"]


@pytest.mark.parametrize(
    ("pickup", "acceleration", "expected"),
    [
        ("n40", None, 40),
        ("n10", None, 50),  # bound to the 30 m node, and 20 m back
        ("n40", 0.5, 42),  # a second each is lost in starting and in braking
        ("n10", 0.5, 54),  # and again at the turn
        ("n30", 0.05, 30 + 2 * 200**0.5 + 30),  # too fast to stop before 40 m, and 10 m back
    ],
)
def test_a_vehicle_on_its_way_to_park_takes_new_work(pickup, acceleration, expected):
    nodes = [node(f"n{x}", x, 0, "parking" if x == 100 else "junction") for x in range(0, 101, 10)]
    lanes = chain(" ".join(entry["id"] for entry in nodes))
    vehicle = fleet("v", "n0", acceleration=acceleration)
    time = 35 if acceleration == 0.05 else 25
    result = run(plant(nodes, lanes, [vehicle], [order("o", pickup, "n0", time)]))
    assert column(result, "handling", "start", action="pick") == about([expected])
    assert (result.summary["released"], result.summary["delivered"]) == (1, 1)


def queue_at_n(**settings):
    """w-1 loads on N for 50 s. v-1 gets there after 20 s."""
    nodes = [node("N", 0), node("D", 60), node("E", 0, 10)]
    nodes += [
        node("pv", -20, 0, "parking"),
        node("pw", 0, 11, "parking"),
        node("pd", 60, 0, "parking"),
    ]
    lanes = chain("pv N D pd") + chain("N E pw")
    fleets = [fleet("v", "pv", load_time=10, unload_time=10), fleet("w", "N", load_time=50)]
    orders = [order("first", "N", "E", fleet="w"), order("second", "N", "D", fleet="v")]
    return plant(nodes, lanes, fleets, orders, duration=200, **settings)


def test_blocked_time_is_counted_apart_and_put_on_its_node():
    result = run(queue_at_n())
    [times, _] = result.rows("time_by_state")
    assert {key: value for key, value in times.items() if value} == {
        "vehicle": "v-1",
        "driving_empty": about(20),
        "blocked": about(30),
        "loading": about(10),
        "driving_loaded": about(60),
        "unloading": about(10),
        "idle": about(70),
        "utilisation": about(0.5, 1e-4),
    }
    assert result.rows("blocked") == [
        {"place": "N", "kind": "node", "seconds": about(30), "waits": 1}
    ]
    assert column(result, "states", "waiting_for", state="blocked") == ["w-1"]
    assert result.summary["blocked_share"] == about(30 / 400, 1e-4)
    assert result.summary["utilisation"] == about((100 + 60) / 400, 1e-4)


def test_free_traffic_shows_what_the_queue_costs():
    assert by_id(run(queue_at_n()))["second"]["completed"] == about(130)
    assert by_id(run(queue_at_n(traffic="free")))["second"]["completed"] == about(100)


@pytest.mark.parametrize("seed", range(6))
def test_a_follower_goes_when_the_node_is_really_free(seed):
    """The route is planned for the mean of 115 s, and the stay is 30 s or 200 s."""
    data = queue_at_n(seed=seed)
    data["fleet"][1]["load_time"] = {"choice": [30, 200]}
    first, second = (row for row in run(data).rows("handling") if row["action"] == "pick")
    assert first["end"] in (30, 200)
    assert second["start"] == about(first["end"])


def test_a_held_vehicle_has_to_pick_up_speed_again():
    nodes = [node("S", -20), node("N", 0), node("T", 20), node("E", 0, 10)]
    nodes += [node("pv", 25, 0, "parking"), node("pw", 0, 15, "parking")]
    fleets = [fleet("w", "N", load_time=50), fleet("v", "S", acceleration=0.25)]
    orders = [order("first", "N", "E", fleet="w"), order("second", "S", "T", fleet="v")]
    result = run(plant(nodes, chain("S N T pv") + chain("N E pw"), fleets, orders))
    assert by_id(result)["second"]["completed"] == about(50 + 2 + 20 + 2)


@pytest.mark.parametrize(("kind", "last"), [("passing", 20), ("single", 40)])
def test_only_a_passing_lane_is_used_both_ways_at_once(kind, last):
    nodes = [node("A", 0, capacity=2), node("B", 20, capacity=2)]
    result = run(
        plant(nodes, chain("A B", type=kind), [fleet("v1", "A"), fleet("v2", "B")], OPPOSITE)
    )
    assert result.summary["makespan"] == about(last)
    assert column(result, "blocked", "place") == ([] if kind == "passing" else ["A -- B"])


@pytest.mark.parametrize(("length", "done"), [(10, [10, 20, 30]), (5, [10, 15, 20])])
def test_vehicles_follow_each_other_a_length_apart(length, done):
    nodes = [node("A", 0, capacity=3), node("B", 10, 0, "parking", capacity=3)]
    orders = [order(name, "A", "B") for name in "abc"]
    result = run(plant(nodes, chain("A B"), [fleet("v", "A", count=3, length=length)], orders))
    assert sorted(column(result, "orders", "completed")) == about(done)


def test_a_node_stays_taken_while_a_vehicle_clears_it():
    data = queue_at_n()
    data["fleet"][1] |= {"length": 3, "speed": 0.5}
    assert column(run(data), "handling", "start", order="second", action="pick") == about([56])


def test_a_fleet_keeps_off_lanes_that_are_not_for_it():
    nodes = [node("A", 0), node("B", 30), node("C", 0, 40)]
    lanes = chain("A B", fleets=["other"]) + chain("A C B")
    fleets = [fleet("v", "A"), fleet("other", "A", count=0)]
    assert run(plant(nodes, lanes, fleets, [order("o", "A", "B")])).summary["makespan"] == about(90)


@pytest.mark.parametrize(("parking", "place"), [("nearest", "pb"), ("home", "pa")])
def test_an_idle_vehicle_parks_nearby_or_at_home(parking, place):
    nodes = [*A_M_B, node("pa", -5, 0, "parking"), node("pb", 45, 0, "parking")]
    vehicle = fleet("v", "pa", parking=parking)
    result = run(plant(nodes, chain("pa A M B pb"), [vehicle], [order("o", "A", "B")]))
    assert column(result, "moves", "to")[-1] == place


def test_a_place_that_came_free_during_the_trip_is_used():
    nodes = [*A_M_B, node("pa", -5, 0, "parking"), node("pb", 45, 0, "parking")]
    nodes += [node("C", 40, 9), node("pc", 40, 18, "parking", capacity=2)]
    fleets = [fleet("v1", "pa", load_time=100), fleet("v2", "pb")]
    orders = [order("a", "A", "B", fleet="v1"), order("b", "C", "C", 1, fleet="v2")]
    result = run(plant(nodes, chain("pa A M B pb") + chain("B C pc"), fleets, orders))
    assert column(result, "moves", "to", vehicle="v1-1")[-1] == "pb"


def test_the_trace_check_itself_notices_a_collision():
    with pytest.raises(AssertionError):
        check_trace(agvsim.load(queue_at_n()), agvsim.run(queue_at_n(traffic="free")))
