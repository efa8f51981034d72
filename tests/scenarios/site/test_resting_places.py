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
