"""A run breaks `turning` or `loads` only if loading has said that it may."""

import random
from collections import defaultdict
from itertools import product

import pytest

import agvsim
from tests.support.plants import chain, fleet, node, order, plant, with_layout

LOADS = 4 * ["any"] + ["empty", "loaded"]


def spur(**vehicle):
    """S lies at the end of a spur, and has no room to turn."""
    nodes = [node("A", 0), node("J", 10), node("B", 20), node("S", 10, 5, turning=False)]
    vehicles = [fleet("v", "A", **vehicle)]
    return plant(nodes, chain("A J B") + chain("J S"), vehicles, [order("o", "S", "B")])


def triangle(loads, orders, **vehicle):
    """`loads` are those of A -- B, B -- C and C -- A. The vehicle starts at A."""
    nodes = [node("A", 0), node("B", 10), node("C", 5, 8)]
    lanes = [lane | {"loads": it} for lane, it in zip(chain("A B C A"), loads.split(), strict=True)]
    return plant(nodes, lanes, [fleet("v", "A", **vehicle)], orders)


def warnings(data):
    return [it for it in agvsim.load(data).notices if "breaks that rule" in it]


def test_a_stop_that_cannot_be_left_is_refused():
    said = r"nodes\[3\].turning: the fleet v can enter S from J, but never leave it.*reverse_speed"
    with pytest.raises(agvsim.InputError, match=said):
        agvsim.load(spur())
    assert agvsim.load(spur(reverse_speed=0.5)).notices == ()


def test_a_fleet_that_could_be_caught_gets_a_warning_if_another_can_serve():
    data = spur() | {"traffic": "free"}
    data["fleet"].append(fleet("agile", "B", reverse_speed=1))
    [warning] = warnings(data)
    assert "fleet v can enter S" in warning
    data["orders"][0]["fleet"] = "agile"
    assert warnings(data) == []


def test_a_resting_place_that_cannot_be_left_gets_a_warning():
    data = spur() | {"orders": [order("o", "A", "B")]}
    data["layout"]["nodes"][3]["kind"] = "parking"
    assert "can enter S from J" in warnings(data)[0]


def test_a_resting_place_is_no_place_to_turn_for_others():
    data = spur()
    data["layout"]["nodes"].append(node("P", 10, 9, "parking"))
    data["layout"]["lanes"] += chain("S P")
    assert warnings(data) == []
    data["fleet"].append(fleet("w", "B"))
    assert "while the resting places are taken" in warnings(data)[0]


def test_a_ring_needs_no_place_to_turn():
    data = triangle("any any any", [order("o", "B", "C"), order("p", "C", "B")])
    nodes = [it | {"turning": False} for it in data["layout"]["nodes"]]
    assert agvsim.load(with_layout(data, nodes=nodes)).notices == ()


@pytest.mark.parametrize(
    ("loads", "said"),
    [
        ("empty empty any", r"lanes\[1\].loads: .* loaded from B to C: B -- C is only for empty"),
        ("loaded loaded any", "empty from A to B: A -- B is only for loaded"),
    ],
)
def test_an_order_without_a_permitted_way_is_refused(loads, said):
    with pytest.raises(agvsim.InputError, match=said):
        agvsim.load(triangle(loads, [order("o", "B", "C")]))


def test_a_vehicle_for_several_loads_needs_a_loaded_way_between_all_its_stops():
    nodes = [node(name, 10 * at) for at, name in enumerate("ABCD")]
    lanes = chain("A B") + chain("B C", loads="empty") + chain("C D")
    orders = [order("o", "A", "B"), order("p", "C", "D")]
    assert warnings(plant(nodes, lanes, [fleet("v", "A")], orders)) == []
    [warning] = warnings(plant(nodes, lanes, [fleet("v", "A", capacity=2)], orders))
    assert "loaded from A to C" in warning


def test_a_cancelled_load_needs_a_way_back():
    nodes = [node("A", 0), node("B", 10), node("C", 5, 8)]
    lanes = chain("A B", type="one-way") + chain("B C A", loads="empty")
    data = plant(nodes, lanes, [fleet("v", "A")], [order("o", "A", "B")])
    assert warnings(data) == []
    data["orders"][0]["cancel_at"] = 5
    assert "loaded from B to A" in warnings(data)[0]


def test_a_ban_on_turning_means_nothing_among_one_way_lanes():
    nodes = [node("A", 0, turning=False), node("B", 10), node("C", 5, 8)]
    data = plant(nodes, chain("A B C A", type="one-way"), [fleet("v", "A")], [order("o", "A", "B")])
    [notice] = agvsim.load(data).notices
    assert "`turning: false` has no effect" in notice


def test_a_permanent_closure_of_the_only_permitted_way_gets_a_warning():
    data = triangle("empty any any", [order("o", "A", "B", time=100)])
    assert warnings(data) == []
    [warning] = warnings(data | {"closures": [{"lane": ["B", "C"], "start": 50}]})
    assert warning.startswith("After a permanent closure, the fleet v has no way to drive loaded")


def test_a_vehicle_that_is_longer_than_its_spur_gets_a_notice():
    def notices(length):
        data = spur(count=2, length=length, reverse_speed=1) | {"orders": [order("o", "S", "B")]}
        return [it for it in agvsim.load(data).notices if "its tail blocks" in it]

    assert notices(5) == []
    assert "dead end at S (5 m)." in notices(6)[0]


def ruled_grid(seed):
    rng, cells = random.Random(seed), list(product(range(3), range(3)))
    names = {cell: "n{}{}".format(*cell) for cell in cells}
    nodes = [node(names[x, y], 8 * x, 8 * y, turning=rng.random() < 0.5) for x, y in cells]
    lanes = [
        {"from": names[x, y], "to": names[beside], "loads": rng.choice(LOADS)}
        | {"type": rng.choice(["single", "single", "passing", "one-way"])}
        for x, y in cells
        for beside in ((x + 1, y), (x, y + 1))
        if beside in names and rng.random() < 0.9
    ]
    stops = rng.sample(list(names.values()), 3)
    orders = [order(f"o{n}", *rng.sample(stops, 2), time=12 * n) for n in range(10)]
    for it in orders[:: rng.choice([2, 20])][1:]:
        it["cancel_at"] = it["time"] + rng.randint(1, 60)
    vehicles = fleet("v", stops[0], count=rng.randint(1, 3), capacity=rng.choice([1, 1, 3]))
    return plant(nodes, lanes, [vehicles], orders, policy=rng.choice(["auto", "insertion"]))


def broken_rules(data, result):
    """The moves against the rules, judged from the run's tables alone."""
    tight = {it["id"] for it in data["layout"]["nodes"] if not it["turning"]}
    loads = {frozenset((it["from"], it["to"])): it["loads"] for it in data["layout"]["lanes"]}
    states, came_from = defaultdict(list), {}
    for row in result.rows("states"):
        states[row["vehicle"]].append(row)
    for move in result.rows("moves"):
        vehicle, middle = move["vehicle"], (move["depart"] + move["arrive"]) / 2
        if move["from"] in tight and came_from.get(vehicle) == move["to"]:
            yield move
        came_from[vehicle] = move["from"]
        state = next(it["state"] for it in states[vehicle] if it["end"] >= middle)
        barred = {"driving_loaded": "empty", "blocked": None}.get(state, "loaded")
        if loads.get(frozenset((move["from"], move["to"])), "any") == barred:
            yield move


def test_without_a_warning_no_rule_is_broken():
    unwarned = 0
    for seed in range(150):
        try:
            scenario = agvsim.load(data := ruled_grid(seed))
        except agvsim.InputError:
            continue
        if not any("breaks that rule" in it for it in scenario.notices):
            unwarned += 1
            assert list(broken_rules(data, agvsim.run(scenario))) == [], seed
    assert unwarned >= 20


def test_a_layout_file_loses_the_ban_that_its_demand_cannot_keep(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,x,y\nA,0,0\nB,10,0\n")
    (tmp_path / "lanes.csv").write_text("from,to,loads\nA,B,empty\n")
    layout = {"file": str(tmp_path / "nodes.csv"), "lanes": str(tmp_path / "lanes.csv")}
    data = {"layout": layout, "fleet": [{"start": "A"}], "orders": [{"from": "A", "to": "B"}]}
    scenario = agvsim.load(data)
    assert "A -- B is only for empty vehicles" in " ".join(scenario.notices)
    assert agvsim.run(scenario.to_dict()).summary["makespan"] == 10
