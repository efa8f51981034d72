"""Vehicles with a length, a gap and a width, with times worked out on paper."""

import pytest

import agvsim
from tests.support.invariants import check_plant
from tests.support.plants import about, by_id, chain, column, fleet, line, node, order, plant


def run(data):
    return check_plant(agvsim.load(data))


def corridor(pieces, kind, unload, **vehicle):
    """Twelve loads go 20 m from A to the dock. The vehicles drive home another way."""
    cuts = [f"c{n}" for n in range(1, pieces)]
    nodes = [node(name, 20 * n / pieces) for n, name in enumerate(cuts, 1)]
    nodes += [node("A", 0, 0, "parking", capacity=12), node("dock", 20, 0, unload_time=unload)]
    nodes.append(node("back", 20, 30))
    lanes = chain(" ".join(["A", *cuts, "dock"]), type=kind) + chain("dock back A", type="one-way")
    for lane in lanes[:pieces]:
        lane["reverse_speed"] = 0.01 if kind == "passing" else None
    orders = [order(f"o{n}", "A", "dock") for n in range(12)]
    return plant(nodes, lanes, [fleet("v", "A", count=12, **vehicle)], orders, policy="fifo")


@pytest.mark.parametrize("kind", ["one-way", "passing"])
@pytest.mark.parametrize("pieces", [1, 3, 7, 40])
def test_a_queue_is_as_long_as_its_vehicles_and_gaps(pieces, kind):
    """With fronts at 20, 17, ... 2 m, seven vehicles of 2 m and their gaps of 1 m are in it."""
    result = run(corridor(pieces, kind, unload=100, length=2, gap=1))
    assert sum(time < 100 for time in column(result, "moves", "depart", **{"from": "A"})) == 7
    assert result.summary["makespan"] == about(20 + 100 + 11 * (3 + 100))


@pytest.mark.parametrize("kind", ["one-way", "passing"])
@pytest.mark.parametrize("pieces", [1, 3, 7, 40])
def test_changing_places_at_a_dock_takes_a_drive_from_rest_to_rest(pieces, kind):
    """4 m at 0.25 m/s² take 4 s to the middle, and 4 s to stop."""
    result = run(corridor(pieces, kind, 10, length=3, gap=1, speed=2, acceleration=0.25))
    done = sorted(column(result, "orders", "completed"))
    assert done[-1] - done[1] == about(10 * (10 + 8), 0.05)


@pytest.mark.parametrize(("first", "second", "later"), [(0, 3, 5), (3, 0, 2)])
def test_a_vehicle_keeps_its_own_gap(first, second, later):
    nodes = [node("A", 0, capacity=2), node("B", 50, capacity=2)]
    fleets = [fleet("one", "A", length=2, gap=first), fleet("two", "A", length=2, gap=second)]
    orders = [order("a", "A", "B", fleet="one"), order("b", "A", "B", 0.5, fleet="two")]
    result = run(plant(nodes, chain("A B", type="passing"), fleets, orders))
    assert by_id(result)["b"]["completed"] == about(50 + later)


def test_a_quick_vehicle_stays_behind_a_slow_one():
    """The slow one is in at 100 s. The last 4 m, its length, then take the quick one 2 s."""
    nodes = [node("A", 0, capacity=2), node("B", 50, capacity=2)]
    fleets = [fleet("slow", "A", length=4, speed=0.5), fleet("quick", "A", speed=2)]
    orders = [order("a", "A", "B", fleet="slow"), order("b", "A", "B", 10, fleet="quick")]
    result = run(plant(nodes, chain("A B", type="passing"), fleets, orders))
    assert by_id(result)["b"]["completed"] == about(102)


def test_a_zone_is_taken_until_the_tail_is_out():
    """The train's front leaves the zone at 20 s, and its tail 8 s later."""
    nodes = [node("S", 0, capacity=2), node("in", 10), node("out", 20), node("T", 50, capacity=2)]
    fleets = [fleet("train", "S", length=8), fleet("v", "S")]
    orders = [order("a", "S", "T", fleet="train"), order("b", "S", "T", 1, fleet="v")]
    data = plant(nodes, chain("S in out T", type="passing"), fleets, orders)
    data["layout"]["zones"] = [{"id": "z", "lanes": [["in", "out"]]}]
    assert column(run(data), "moves", "depart", vehicle="v-1", to="out", load=1) == about([28])


def test_lanes_that_cross_shut_each_other_out_only_at_the_crossing():
    """The first takes the crossing from 49 s, and its 3 m are through the 2 m of it at 54 s."""
    nodes = [node("W", -50), node("E", 50), node("S", 0, -51), node("N", 0, 50)]
    nodes += [node("pw", -55, 0, "parking"), node("ps", 0, -55, "parking")]
    fleets = [fleet("a", "W", length=3, width=2), fleet("b", "S", length=3, width=2)]
    orders = [order("a", "W", "E", fleet="a"), order("b", "S", "N", fleet="b")]
    result = run(plant(nodes, chain("pw W E") + chain("ps S N"), fleets, orders))
    assert [by_id(result)[name]["completed"] for name in "ab"] == about([100, 54 + 51], 0.1)


def test_turning_round_in_a_passing_corridor_takes_both_sides():
    """The other comes by at 12 s, while the first loads on the junction from 10 to 30 s."""
    nodes = [node("A", 0, capacity=2), node("M", 10), node("B", 40, capacity=2)]
    fleets = [fleet("turns", "A", length=1, load_time=20), fleet("passes", "B", length=1, speed=3)]
    orders = [order("a", "M", "A", fleet="turns"), order("b", "B", "A", 2, fleet="passes")]
    result = run(plant(nodes, chain("A M B", type="passing"), fleets, orders))
    assert column(result, "moves", "arrive", vehicle="passes-1", to="M", load=1) == about([31])


@pytest.mark.parametrize(("acceleration", "seconds"), [(0.5, 50 + 2 + 1), (None, 50 + 1)])
def test_braking_has_its_own_rate(acceleration, seconds):
    data = line([order("o", "A", "B")], speed=2, acceleration=acceleration, deceleration=1)
    assert run(data).summary["makespan"] == about(seconds)


def test_a_curve_has_its_length_and_needs_no_turn_where_it_joins_smoothly():
    nodes = [node("A", 0), node("B", 10), node("C", 17, 8), node("D", 17, 18)]
    lanes = chain("A B C D")
    lanes[1]["path"] = [[14, 0], [17, 4]]
    data = plant(nodes, lanes, [fleet("v", "A", turn_time=5)], [order("o", "A", "D")])
    assert run(data).summary["makespan"] == about(10 + 4 + 5 + 4 + 10)


def test_it_backs_out_only_where_that_is_quicker_than_turning_round():
    def backwards(spur):
        nodes = [node("A", 0), node("J", 10), node("S", 10, spur), node("B", 20)]
        vehicle = fleet("v", "A", turn_time=5, reverse_speed=0.5)
        result = run(plant(nodes, chain("A J B") + chain("J S"), [vehicle], [order("o", "S", "B")]))
        return column(result, "moves", "length", backwards=True)

    assert (backwards(9), backwards(11)) == ([9], [])


def test_a_drawn_delay_differs_from_passage_to_passage_and_has_its_mean():
    data = line([order(f"o{n}", "A", "B") for n in range(200)])
    data["layout"]["lanes"][0]["delay"] = {"uniform": [0, 20]}
    moves = agvsim.run(data, policy="fifo").rows("moves")
    delays = [move["arrive"] - move["depart"] - 100 for move in moves]
    assert len(set(delays)) > 300 and min(delays) >= 0 and max(delays) <= 20
    assert sum(delays) / len(delays) == about(10, 1)  # 3.5 standard errors
