import pytest

import agvsim
from tests.support.plants import chain, column, fleet, node, order, plant


def fork(*extra_orders):
    """A stem of 50 m with three arms of 10 m. Each arm needs 2 units, and a vehicle holds 3."""
    nodes = [
        node("D", 0, 0, "depot"),
        node("J", 50),
        node("a", 60),
        node("b", 50, 10),
        node("c", 50, -10),
    ]
    orders = [order(f"to-{arm}", None, arm, quantity=2) for arm in "abc"]
    lanes = chain("D J a") + chain("b J c")
    return plant(
        nodes, lanes, [fleet("v", "D", capacity=3)], [*orders, *extra_orders], policy="tree-hk"
    )


@pytest.mark.parametrize("collecting", [False, True])
def test_an_arm_is_split_to_save_a_drive_down_the_stem(collecting):
    data = fork()
    if collecting:
        data["orders"] = [entry | {"from": entry["to"], "to": None} for entry in data["orders"]]
    result = agvsim.run(data)
    first = result.rows("decisions")[0]
    assert (first["batch_size"], first["cost"], first["lower_bound"]) == (3, 280, 260)
    assert result.summary["distance"] == (280 if collecting else 220)
    assert result.summary["planned_share"] == 1


def add_shortcut(data):
    data["layout"]["lanes"] += chain("a b")


def add_depot(data):
    data["layout"]["nodes"][1]["kind"] = "depot"


def add_larger_vehicle(data):
    data["fleet"].append(fleet("big", "a", capacity=6))


def add_collection(data):
    data["orders"].append(order("back", "a", None))


@pytest.mark.parametrize("change", [add_shortcut, add_depot, add_larger_vehicle, add_collection])
def test_no_bound_is_given_where_it_does_not_hold(change):
    data = fork()
    change(data)
    assert column(agvsim.run(data), "decisions", "lower_bound")[0] is None


def test_orders_outside_the_problem_fall_back_to_insertion():
    result = agvsim.run(
        fork(order("across", "b", "c"), order("whole", None, "a", quantity=2, splittable=False))
    )
    assert column(result, "orders", "id", fallback=True) == ["across", "whole"]
    assert (result.summary["delivered"], result.summary["planned_share"]) == (5, 0.6)
