import random
from collections import Counter
from itertools import permutations, product
from math import inf
from statistics import fmean

import pytest

import agvsim
from agvsim.dispatch.auto.objective import Objective
from agvsim.dispatch.auto.policy import Auto
from agvsim.dispatch.auto.schedule import Schedule, Start
from agvsim.dispatch.auto.trips import Load, Tour, TravelTimes
from tests.support.due_times import EarliestDue, with_due_times
from tests.support.plants import about, chain, column, fleet, line, node, order, plant
from tests.support.random_plants import random_plant


def corridor(fleets, orders, **settings):
    """A node every 10 m from n0, a depot, to n200, with no traffic."""
    nodes = [node(f"n{x}", x, 0, "junction" if x else "depot") for x in range(0, 201, 10)]
    lanes = chain(" ".join(entry["id"] for entry in nodes))
    return plant(nodes, lanes, fleets, orders, traffic="free", **settings)


def test_an_order_waits_for_a_near_vehicle_that_is_about_to_come_free():
    fleets = [fleet("near", "n0"), fleet("far", "n200")]
    data = corridor(fleets, [order("first", "n0", "n30"), order("second", "n30", "n40", 10)])
    assert column(agvsim.run(data), "orders", "completed") == about([30, 40])
    assert column(agvsim.run(data, policy="nearest"), "orders", "completed") == about([30, 190])


def test_it_stops_waiting_for_a_vehicle_that_broke_down():
    fleets = [fleet("near", "n0"), fleet("far", "n200")]
    orders = [order("first", "n0", "n30"), order("second", "n30", "n40", 10)]
    breakdowns = [{"vehicle": "near-1", "start": 20, "end": 5000}]
    result = agvsim.run(corridor(fleets, orders, breakdowns=breakdowns))
    assert column(result, "orders", "completed", id="second")[0] < 250


@pytest.mark.parametrize("seed", range(15))
def test_a_small_wave_of_single_loads_is_scheduled_as_brute_force_would(seed):
    rng = random.Random(seed)
    starts = rng.sample(range(0, 201, 10), 2)
    moves = [rng.sample(range(0, 201, 10), 2) for _ in range(4)]

    def cubes(sequence, owners):
        at, time, total = list(starts), [0, 0], 0
        for (a, b), v in zip(sequence, owners, strict=True):
            time[v] += abs(at[v] - a) + abs(a - b)
            at[v], total = b, total + time[v] ** 3
        return total

    least = min(cubes(s, o) for s in permutations(moves) for o in product((0, 1), repeat=4))
    orders = [order(f"o{n}", f"n{a}", f"n{b}") for n, (a, b) in enumerate(moves)]
    data = corridor([fleet("v", [f"n{x}" for x in starts], count=2)], orders)
    leads = column(agvsim.run(data, policy=Auto(0, "p95")), "orders", "lead_time")
    assert sum(lead**3 for lead in leads) ** (1 / 3) <= 1.05 * least ** (1 / 3)


@pytest.mark.parametrize(
    ("gap", "sequence"),
    [(0, ["n110", "n60", "n120", "n70"]), (0.01, ["n110", "n120", "n70", "n60"])],
)
def test_only_the_loads_of_one_wave_leave_in_turns_for_either_side(gap, sequence):
    ends = "n110", "n120", "n70", "n60"
    orders = [order(end, "n100", end, gap * number) for number, end in enumerate(ends)]
    rows = agvsim.run(corridor([fleet("v", "n100")], orders)).rows("orders")
    assert [row["id"] for row in sorted(rows, key=lambda row: row["completed"])] == sequence


def test_a_pool_needs_the_depot_only_for_the_difference():
    orders = [
        order("give", "n100", None, pool="totes", quantity=2),
        order("need", None, "n110", pool="totes", quantity=3),
    ]
    result = agvsim.run(corridor([fleet("v", "n0", capacity=3)], orders))
    assert column(result, "handling", "quantity", node="n0") == [1]
    assert column(result, "orders", "completed") == about([100, 110])


def test_a_far_order_of_higher_priority_goes_first():
    orders = [order("near", "A", "B"), order("urgent", "C", "B", priority=1)]
    assert column(agvsim.run(line(orders)), "orders", "completed") == about([500, 300])


def test_of_two_equal_orders_the_one_that_is_due_sooner_goes_first():
    orders = [order("relaxed", "A", "B", due=900), order("tight", "A", "B", due=110)]
    assert agvsim.run(line(orders)).summary["late"] == 0


def test_economy_trades_lead_time_for_distance():
    streams = [{"to": ["n100", "n150", "n200"], "rate": "30/h"}]
    data = corridor([fleet("v", "n0", count=4, capacity=4)], [], streams=streams, duration="4h")
    runs = [agvsim.run(data, policy=Auto(economy)).summary for economy in (0, 0.75, 1)]
    leads, distances = ([run[key] for run in runs] for key in ("lead_time_mean", "distance"))
    assert leads == sorted(leads)
    assert distances == sorted(distances, reverse=True)
    assert distances[-1] < 0.7 * distances[0]
    assert {run["unfinished"] for run in runs} == {0}


@pytest.mark.parametrize("economy", [2, "high", True])
def test_a_bad_economy_is_refused(economy):
    with pytest.raises(agvsim.InputError, match="Give a number from 0 to 1"):
        agvsim.run(line() | {"policy": {"name": "auto", "options": {"economy": economy}}})


def test_a_bad_objective_is_refused():
    with pytest.raises(agvsim.InputError, match="Give balanced, mean or p95"):
        agvsim.run(line() | {"policy": {"name": "auto", "options": {"objective": "max"}}})


def shuttle(orders):
    """A round from n0 to n10 and back takes 20 s."""
    return corridor([fleet("v", "n0")], orders)


def many(name, count, **keys):
    return [order(f"{name}{n}", "n0", "n10", **keys) for n in range(count)]


def test_a_rush_order_is_on_time_behind_more_orders_than_one_call_looks_at(monkeypatch):
    monkeypatch.setattr("agvsim.dispatch.auto.backlog.MOST_URGENT", 20)
    monkeypatch.setattr("agvsim.dispatch.auto.backlog.MOST_OTHERS", 20)
    result = agvsim.run(shuttle([*many("b", 90), order("rush", "n0", "n50", 205, due=300)]))
    assert (result.summary["late"], result.summary["delivered"]) == (0, 91)
    rows = sorted(result.rows("orders"), key=lambda row: row["completed"])
    assert [row["id"] for row in rows if row["id"] != "rush"] == [f"b{n}" for n in range(90)]


def test_a_block_that_is_due_as_a_whole_starts_in_time():
    """Its 60 orders need 1,200 s of the 1,240 s that they have, and the others are older."""
    orders = [*many("old", 50), *many("due", 60, time=105, due=1345)]
    assert agvsim.run(shuttle(orders)).summary["late"] == 0


def test_an_order_that_cannot_be_on_time_does_not_make_another_late():
    orders = [order("lost", "n0", "n100", due=50), order("saved", "n0", "n60", due=130)]
    assert column(agvsim.run(shuttle(orders)), "orders", "completed") == about([220, 60])


def test_in_a_backlog_it_finds_the_load_back_beyond_the_oldest_orders():
    out = [order(f"out{n}", "n0", "n100") for n in range(60)]
    back = [order(f"back{n}", "n100", "n0") for n in range(60)]
    assert agvsim.run(shuttle(out + back)).summary["empty_distance"] == 0


def test_the_objective_trades_the_mean_for_the_slowest():
    streams = [{"from": "n0", "to": ["n10", "n20", "n100"], "rate": "48/h"}]
    data = corridor([fleet("v", "n0")], [], streams=streams, duration="2h")
    mean, p95 = (agvsim.run(data, policy=Auto(objective=it)).summary for it in ("mean", "p95"))
    assert mean["lead_time_mean"] < 0.9 * p95["lead_time_mean"]
    assert p95["lead_time_p95"] < 0.9 * mean["lead_time_p95"]


def test_an_idle_vehicle_learns_to_wait_where_the_work_comes_from():
    streams = [{"from": "n100", "to": "n200", "every": 300}]
    result = agvsim.run(corridor([fleet("v", "n100")], [], streams=streams, duration=6000))
    leads = column(result, "orders", "lead_time")
    assert (leads[1], leads[-1]) == about((200, 100))


def test_it_keeps_its_only_vehicle_for_an_announced_order_that_is_due():
    orders = [order("slow", "n0", "n200"), order("called", "n0", "n10", 30, announced=0, due=60)]
    assert column(agvsim.run(shuttle(orders)), "orders", "completed") == about([250, 40])


def test_a_trip_is_not_handed_over_for_a_gain_too_small_to_matter():
    fleets = [fleet("a", "n0"), fleet("b", "n200")]
    orders = [order("busy", "n200", "n180", fleet="b"), order("o", "n100", "n0", 0.5)]
    result = agvsim.run(corridor(fleets, orders))
    assert column(result, "orders", "vehicles", id="o") == ["a-1"]


def test_fewer_orders_are_late_than_under_the_rules():
    late = Counter()
    for seed in range(6):
        scenario = agvsim.load(with_due_times(seed) | {"traffic": "free"})
        for policy in "auto", EarliestDue, "nearest":
            late[policy] += agvsim.run(scenario, policy=policy).summary["late"]
    assert late["auto"] < min(late[EarliestDue], late["nearest"])


def test_the_quick_cost_of_a_change_is_the_true_one():
    class Checker(Auto):
        checked = 0

        def plan(self, request):
            vehicle, now = request.vehicles[0], request.time
            travel = TravelTimes(request, vehicle)
            travel.judge_by(Objective.of("balanced", 80), 50)
            able = [o for o in request.orders if vehicle.id in o.vehicles][:5]
            loads = [Load(o, 1, 1.5, now - o.time, 60 * n or inf) for n, o in enumerate(able)]
            tours = [Tour(load.calls(), travel) for load in loads]
            start = Start(
                vehicle, travel, 7, vehicle.node, tours[1] if tours[1:] else None, 3, 2, 9
            )
            schedule = Schedule(start, 10, tours[1:])
            for position, replacing in product(range(len(tours) - 1), (False, True)):
                added = schedule.added_cost(tours[0], position, replacing)
                changed = list(schedule.tours)
                changed[position : position + replacing] = tours[:1]
                if added < inf:
                    Checker.checked += 1
                    true = schedule.having(changed).cost
                    assert schedule.cost + added == pytest.approx(true, rel=0, abs=0.01)
            return super().plan(request)

    for seed in range(8):
        agvsim.run(random_plant(seed), policy=Checker())
    assert Checker.checked > 100


@pytest.mark.parametrize("name", ["factory", "multi-depot"])
def test_it_beats_insertion_on_waves(name):
    scenario = agvsim.load(name, settings={"duration": "90min"})
    auto, insertion = (
        fmean(agvsim.run(scenario, policy=p, seed=s).summary["lead_time_p95"] for s in (11, 12))
        for p in ("auto", "insertion")
    )
    assert auto < insertion
