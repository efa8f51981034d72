"""When planners are called, and what happens when they misbehave."""

import dataclasses

import pytest

import agvsim
from agvsim import Plan, Stop, Trip
from agvsim.dispatch.registry import BUILT_IN
from tests.support.plants import (
    about,
    by_id,
    chain,
    column,
    fleet,
    line,
    node,
    order,
    plant,
    two_parked,
)


class Planner:
    def __init__(self, plan):
        self.plan = plan


def far_and_near(**policy):
    """Jobs of 60 s at S keep coming. X is 100 m away."""
    orders = [order(f"near{time}", "S", "S", time) for time in (0, *range(20, 900, 60))]
    orders.append(order("X", "far", "S", 10))
    nodes = [node("S", 0), node("far", 100)]
    return plant(nodes, chain("S far"), [fleet("v", "S", load_time=60)], orders, policy=policy)


@pytest.mark.parametrize(
    ("policy", "assigned"),
    [
        ({"name": "fifo"}, 60),
        ({"name": "nearest", "max_wait": 300}, 360),
        ({"name": "nearest"}, 960),
    ],
)
def test_max_wait_stops_starvation(policy, assigned):
    assert by_id(agvsim.run(far_and_near(**policy)))["X"]["assigned"] == assigned


@pytest.mark.parametrize("policy", BUILT_IN)
def test_max_wait_outranks_priority_under_every_policy(policy):
    data = far_and_near(name=policy, max_wait=300)
    data["orders"][-1]["priority"] = -1
    assert by_id(agvsim.run(data))["X"]["assigned"] == 360


def test_max_wait_holds_for_a_planner_that_does_nothing():
    data = line([order("o", "A", "B", 5)]) | {"policy": {"max_wait": "1min"}}
    [row] = agvsim.run(data, policy=Planner(lambda _: Plan())).rows("orders")
    assert (row["assigned"], row["fallback"], row["waiting_for"]) == (65, True, "the planner")


def test_orders_that_a_planner_leaves_end_unfinished():
    result = agvsim.run(line([order("o", "A", "B")]), policy=Planner(lambda _: Plan()))
    [row] = result.rows("orders")
    assert row["status"] == "unfinished" and "planner Planner" in row["reason"]
    assert result.summary["unfinished"] == 1


def test_the_events_of_one_instant_make_one_call():
    orders = [order("a", "A", "B"), order("b", "B", "C", 100), order("c", "B", "C", 100)]
    result = agvsim.run(line(orders))
    calls = [(row["time"], row["batch_size"]) for row in result.rows("decisions")]
    assert calls == [(0, 1), (100, 2), (200, 1)]


def test_a_batch_window_lets_orders_gather():
    orders = [order("a", "A", "B", 10), order("b", "A", "B", 50), order("c", "B", "C", 1000)]
    result = agvsim.run(line(orders, capacity=2) | {"policy": {"batch_window": 60}})
    assert column(result, "orders", "assigned") == [70, 70, 1060]
    assert by_id(result)["a"]["waiting_for"] == "the batch window"


def test_only_an_idle_vehicles_first_trip_is_binding():
    def all_on_the_first(request):
        return Plan([request.trip(request.vehicles[0], entry) for entry in request.orders])

    data = two_parked([order("a", "P", "D"), order("b", "P", "D"), order("c", "P", "D", 5)])
    result = agvsim.run(data, policy=Planner(all_on_the_first))
    assert column(result, "orders", "assigned") == about([0, 30, 70])


def test_a_busy_vehicle_shows_where_and_when_it_is_next_free():
    seen = []

    def watch(request):
        seen.append(request.vehicles[0])
        return Plan([request.trip(request.idle[0], request.orders[0])])

    agvsim.run(two_parked([order("a", "P", "D"), order("b", "P", "D", 5)]), policy=Planner(watch))
    assert (seen[1].idle, seen[1].node, seen[1].free_at) == (False, "D", about(30))
    with pytest.raises(dataclasses.FrozenInstanceError):
        seen[0].capacity = 9


def test_a_planner_that_raises_is_named():
    with pytest.raises(agvsim.PlannerError, match=r"Planner raised ZeroDivisionError.*line \d+"):
        agvsim.run(line([order("o", "A", "B")]), policy=Planner(lambda _: 1 / 0))


def moving(units, name="o", origin="A", destination="B"):
    return [Stop(origin, "pick", units, name), Stop(destination, "drop", units, name)]


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (None, "returned NoneType"),
        (Plan(["trip"]), "list of Trip"),
        (Plan(cost=float("nan")), "finite"),
        (Plan([Trip("ghost", moving(1))]), "'ghost' is not a vehicle"),
        (Plan([Trip("v-1", [])]), "at least one Stop"),
        (Plan([Trip("v-1", moving(3))]), "over its capacity of 2"),
        (Plan([Trip("v-1", moving(0))]), "whole number"),
        (Plan([Trip("v-1", moving(1.5))]), "whole number"),
        (Plan([Trip("v-1", moving(1)[::-1])]), "has not picked up"),
        (Plan([Trip("v-1", moving(1)[:1])]), "aboard"),
        (Plan([Trip("v-1", moving(1, "other"))]), "not an open order"),
        (Plan([Trip("v-1", moving(1, destination="C"))]), "drops o at C, not at B"),
        (Plan([Trip("v-1", moving(2))] * 2), "4 units of o, of 3 left"),
        (Plan([Trip("v-1", moving(1, "whole"))]), "splits whole"),
        (Plan([Trip("w-1", moving(2, "whole"))]), "which it cannot"),
        (Plan([Trip("v-1", [Stop("A", "pick", 1, pool="totes")])]), "only a depot's pool"),
    ],
)
def test_an_illegal_plan_is_refused_with_its_fault(plan, fault):
    orders = [
        order("o", "A", "B", quantity=3),
        order("whole", "A", "B", quantity=2, splittable=False),
    ]
    data = line(orders, capacity=2)
    data["fleet"].append(fleet("w", "C"))
    with pytest.raises(agvsim.PlannerError, match=f"Planner returned an illegal plan.*{fault}"):
        agvsim.run(data, policy=Planner(lambda _: plan))
