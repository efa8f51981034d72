import math

import pytest

import agvsim
from tests.support.invariants import check_plant
from tests.support.plants import chain, fleet, node, order, plant

ORDERS = [order("a", "A", "B"), order("b", "B", "A")]


def loaded(nodes, lanes, **vehicles):
    scenario = agvsim.load(
        plant([node("A", 0), node("B", 20), *nodes], lanes, [fleet("v", **vehicles)], ORDERS)
    )
    return scenario, check_plant(scenario).summary["bays_added"]


def test_parking_on_the_only_way_through_is_not_used():
    scenario, bays = loaded(
        [node("P", 10, 0, "parking")], chain("A P B"), start=["A", "B"], count=2
    )
    assert bays == 2
    assert "Not used for parking, as others must pass: P." in scenario.notices


def test_parking_with_a_way_round_is_used():
    nodes = [node("P", 10, 5, "parking"), node("in", 5, 5), node("Q", -5, 0, "charger")]
    lanes = chain("Q A B") + chain("A in P B", type="one-way")
    assert loaded(nodes, lanes, start=["P", "Q"], count=2)[1] == 0


def test_of_parking_places_in_a_row_only_one_counts():
    nodes = [node("P", -5, 0, "parking"), node("Q", -10, 0, "parking")]
    assert loaded(nodes, chain("Q P A B"), start=["P", "Q"], count=2)[1] == 1


def test_a_start_with_room_for_the_whole_fleet_needs_no_bays():
    nodes = [node("D", 10, 0, "depot", capacity=3)]
    assert loaded(nodes, chain("A D B"), start="D", count=3)[1] == 0
    assert loaded(nodes, chain("A D B"), start="D", count=4)[1] == 2


def test_vehicles_that_do_not_fit_on_their_start_begin_in_free_places():
    nodes = [node("P", -5, 0, "parking", capacity=3)]
    scenario, bays = loaded(nodes, chain("P A B"), start="A", count=3)
    assert (bays, scenario.to_dict()["fleet"][0]["start"]) == (0, ["A", "P", "P"])
    assert "v-2 at P, v-3 at P" in scenario.notices[0]


def test_a_garage_that_is_too_small_stays_in_use():
    nodes = [node("P", -5, 0, "parking", capacity=2)]
    assert loaded(nodes, chain("P A B"), start="P", count=5)[1] == 3


def test_vehicles_can_start_behind_a_lane_of_no_return():
    lanes = chain("A B") + chain("gate A", type="one-way")
    assert loaded([node("gate", -5)], lanes, start="gate", count=1)[1] == 0
    assert loaded([node("gate", -5)], lanes, start="gate", count=2)[1] == 2


def test_fleets_on_separate_floors_each_serve_their_own():
    nodes = [node(name, 10 * x) for x, name in enumerate("ABCD")]
    fleets = [fleet("v", ["A", "C"], count=4)]
    orders = [*ORDERS, order("c", "C", "D"), order("across", "A", "D")]
    rows = agvsim.run(plant(nodes, chain("A B") + chain("C D"), fleets, orders)).rows("orders")
    assert [row["status"] for row in rows] == ["delivered"] * 3 + ["rejected"]
    assert "no one vehicle can reach both ends" in rows[-1]["reason"]


def test_an_added_bay_keeps_clear_of_other_lanes():
    """Straight ahead of the aisle's end, another lane passes at 1.5 m."""
    nodes = [node("A", 0), node("B", 20), node("C", -1.5, 10), node("D", -1.5, -10)]
    vehicles = [fleet("v", "A", count=2, length=2, width=1)]
    scenario = agvsim.load(plant(nodes, chain("A B C D"), vehicles, [order("o", "B", "D")]))
    bays = [it for it in scenario.spec.layout.nodes if it.added]
    assert len(bays) == 2 and all(bay.x >= -0.501 for bay in bays)
    assert math.dist(*((bay.x, bay.y) for bay in bays)) >= 1
    assert not any("Lanes" in notice for notice in scenario.notices)


def test_a_bay_in_a_fine_grid_is_drawn_within_one_cell():
    cells = [(x, y) for x in range(5) for y in range(5)]
    nodes = [node(f"{x}_{y}", x, y) for x, y in cells]
    lanes = [chain(f"{x}_{y} {x + 1}_{y}") + chain(f"{y}_{x} {y}_{x + 1}") for x, y in cells[:20]]
    vehicles = [fleet("v", ["2_2", "0_0"], count=2, length=1)]
    data = plant(nodes, [it for pair in lanes for it in pair], vehicles, [order("o", "0_4", "4_4")])
    layout = agvsim.load(data).spec.layout
    inner, outer = layout.nodes[-2:]
    assert 0.2 < abs(inner.x - 2) < 0.8 and 0.2 < abs(inner.y - 2) < 0.8
    assert math.hypot(outer.x, outer.y) == pytest.approx(2, abs=0.01)
    assert [lane.length for lane in layout.lanes[-2:]] == [2, 2]
