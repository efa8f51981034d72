"""Closures, breakdowns, shifts and cancellations, with times worked out on paper."""

import pytest

import agvsim
from agvsim.dispatch.registry import BUILT_IN as POLICIES
from tests.support.invariants import check_building
from tests.support.plants import about, by_id, chain, column, fleet, line, node, order, plant, spent


def closed(ends, start=0, end=None):
    return {"lane": ends.split(), "start": start, "end": end}


def two_depots(*closures):
    nodes = [
        node("D1", -80, kind="depot"),
        node("D2", 30, kind="depot"),
        node("S", 0),
        node("M", 10),
    ]
    orders = [order("o", "S", None)]
    return plant(nodes, chain("D1 S M D2"), [fleet("v", "S")], orders, closures=list(closures))


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("end", [None, 3600])
def test_with_the_lane_to_one_depot_closed_the_load_goes_to_the_other(policy, end):
    row = by_id(check_building(two_depots(closed("M D2", end=end)) | {"policy": policy}))["o"]
    assert (row["depot"], row["completed"]) == ("D1", 80)


@pytest.mark.parametrize(
    ("closures", "depot", "completed"),
    [
        ([], "D2", 30),
        ([closed("M D2", 0, 25)], "D2", 45),
        ([closed("M D2", 5, 3600)], "D1", 100),
        ([closed("M D2", 5)], "D1", 100),
        ([closed("M D2", 11)], "D2", 30),  # it is in the lane by then
    ],
)
def test_the_depot_is_the_one_that_it_gets_to_first(closures, depot, completed):
    row = by_id(check_building(two_depots(*closures) | {"policy": "nearest"}))["o"]
    assert (row["depot"], row["completed"]) == (depot, completed)


def bypass(orders, vehicles, **settings):
    """A to D is 30 m through B and C, and 70 m with the detour from B through X."""
    nodes = [
        node("A", 0, kind="parking", capacity=3),
        node("B", 10),
        node("C", 20),
        node("X", 20, 9),
    ]
    nodes.append(node("D", 30, kind="parking", capacity=3))
    lanes = chain("A B C D", type="passing") + chain("B X D", length=30)
    return plant(nodes, lanes, vehicles, orders, **settings)


@pytest.mark.parametrize(
    ("end", "completed", "waited"), [(30, 50, 20), (500, 70, 0), (None, 70, 0)]
)
def test_it_waits_for_a_lane_to_open_or_goes_round(end, completed, waited):
    data = bypass([order("o", "A", "D")], [fleet("v", "A")], closures=[closed("C B", 5, end)])
    result = check_building(data)
    assert (result.summary["makespan"], spent(result, "waiting_for_opening")) == (completed, waited)


def spur(orders, *closures, count=2):
    """The wards W and E lie 10 m off the junction J, and the garage 20 m."""
    nodes = [
        node("G", -20, kind="parking", capacity=count),
        node("J", 0),
        node("W", 0, 10),
        node("E", 10),
    ]
    lanes = chain("G J E") + chain("J W")
    vehicles = [fleet("v", "G", count=count)]
    return plant(nodes, lanes, vehicles, orders, closures=list(closures), policy="fifo")


def test_a_long_closure_is_sat_out_where_it_blocks_nobody():
    orders = [order("caught", "G", "W"), order("other", "G", "E", 100)]
    result = check_building(spur(orders, closed("J W", 5, 1000)))
    assert column(result, "orders", "completed") == about([1010, 130])
    assert result.summary["bottleneck_kind"] == "closure"


def test_an_order_behind_a_closure_ties_up_no_vehicle():
    orders = [order("behind", "G", "W", 10), order("other", "G", "E", 100)]
    result = check_building(spur(orders, closed("J W", 5, 1000), count=1))
    assert column(result, "orders", "completed") == about([1010, 130])
    assert by_id(result)["behind"]["waiting_for"] == "a closed lane"


def test_orders_that_are_cut_off_for_good_end_with_that_reason():
    orders = [order(name, "G", "W") for name in ("aboard", "behind it", "waiting")]
    orders += [order("later", "G", "W", 50), order("other", "G", "E", 100)]
    scenario = agvsim.load(spur(orders, closed("J W", 15)))
    result = check_building(scenario)
    assert column(result, "orders", "status") == [*["unfinished"] * 3, "rejected", "delivered"]
    for reason in column(result, "orders", "reason")[:4]:
        assert "cut off for good by the closure of J -- W" in reason
    assert column(result, "handling", "node", order="aboard") == ["G", "G"]
    assert "need a place to turn" in scenario.notices[0]


def test_a_vehicle_that_is_shut_in_leaves_the_work_to_the_others():
    orders = [order("in", "G", "W"), *(order(f"o{n}", "G", "E", 100) for n in range(2))]
    result = check_building(spur(orders, closed("J W", 25)))
    assert column(result, "orders", "vehicles") == ["v-1", "v-2", "v-2"]
    assert result.summary["delivered"] == 3


def down(vehicle, start, end):
    return {"breakdowns": [{"vehicle": vehicle, "start": start, "end": end}]}


@pytest.mark.parametrize("policy", POLICIES)
def test_an_order_that_a_broken_vehicle_had_not_loaded_goes_to_another(policy):
    nodes = [node("P", 0, kind="depot"), node("D", 0, 20)]
    nodes += [node("one", -40, kind="parking"), node("two", 50, kind="parking")]
    orders = [order("o", None, "D", fleet=None), order("next", "one", "P", 20, fleet="v1")]
    fleets = [fleet("v1", "one"), fleet("v2", "two")]
    data = plant(nodes, chain("one P two") + chain("P D"), fleets, orders, policy=policy)
    data["fleet"][1]["shifts"] = [{"start": 1, "end": 1000}]  # so that every policy sends v1 first
    result = check_building(data | down("v1-1", 10, 310))
    assert [(r["vehicle"], r["action"], r["end"]) for r in result.rows("handling")[:2]] == [
        ("v2-1", "pick", about(60)),
        ("v2-1", "drop", about(80)),
    ]
    assert by_id(result)["o"]["vehicles"] == "v2-1"
    assert spent(result, "down", "v1-1") == 300
    assert by_id(result)["next"]["assigned"] == 310


@pytest.mark.parametrize("start", [2, 7, 10, 50, 110, 112, 117])
def test_a_breakdown_delays_a_loaded_vehicle_by_its_length(start):
    """5 s each to dock and to handle, at both ends of 100 m."""
    data = line([order("o", "A", "B")], dock_time=5, load_time=5, unload_time=5)
    result = check_building(data | down("v-1", start, start + 300))
    assert (result.summary["makespan"], spent(result, "down")) == (420, 300)
    assert result.rows("events")[0]["kind"] == "failure"


@pytest.mark.parametrize(("repair", "completed"), [(25, 40), (1000, 75)])
def test_traffic_goes_round_a_broken_vehicle_if_that_is_quicker(repair, completed):
    """The first stops 2 m past B. The second set off 5 s after it, and has not passed B."""
    orders = [order("first", "A", "D"), order("second", "A", "D", 5)]
    data = bypass(orders, [fleet("v", "A", count=2)], policy="fifo") | down("v-1", 12, repair - 3)
    assert by_id(check_building(data))["second"]["completed"] == about(completed)


def test_it_blocks_those_that_cannot_go_round():
    orders = [order("first", "G", "E"), order("second", "G", "W", 5)]
    result = check_building(spur(orders) | down("v-1", 12, 112))
    assert by_id(result)["second"]["completed"] == about(130)
    assert (result.summary["bottleneck"], result.summary["bottleneck_kind"]) == ("v-1", "breakdown")


def test_failures_come_at_their_mean_rate_and_alike_under_every_policy():
    data = line([order("o", "A", "B")], failures={"mtbf": 90, "mttr": {"uniform": [5, 15]}})
    results = [agvsim.run(data | {"duration": "2d"}, policy=name) for name in ("fifo", "insertion")]
    assert results[0].summary["down_share"] == pytest.approx(10 / (90 + 10), rel=0.07)
    assert results[0].rows("events") == results[1].rows("events")


def test_a_planner_that_never_plans_ends_the_run_though_failures_and_shifts_go_on():
    class Never:
        def plan(self, request):
            return agvsim.Plan()

    shifts = [{"start": 100, "end": 200, "every": 500}]
    data = line([order("o", "A", "B")], count=3, failures={"mtbf": 60, "mttr": 600}, shifts=shifts)
    assert agvsim.run(data, policy=Never()).summary["unfinished"] == 1


def test_a_trip_is_finished_after_the_shift_but_none_begins():
    orders = [order("early", "A", "B"), order("last", "B", "C", 290), order("next", "C", "B", 295)]
    data = line(orders, shifts=[{"start": 100, "end": 300, "every": 1000}]) | {"duration": 1000}
    result = check_building(data)
    assert column(result, "orders", "completed") == [200, 390, 1200]
    assert spent(result, "off_shift") == 100 + 710
    assert result.summary["utilisation"] == about(200 / 290, 1e-4)


def test_a_night_shift_that_repeats_is_on_at_midnight():
    data = line([order("o", "A", "B")], shifts=[{"start": "22h", "end": "30h", "every": "1d"}])
    assert check_building(data).summary["makespan"] == 100


def test_orders_after_the_last_shift_end_with_that_reason():
    orders = [order("a", "A", "C"), order("b", "A", "B"), order("c", "A", "B", 500)]
    result = check_building(line(orders, shifts=[{"end": 50}]) | {"policy": "fifo"})
    assert column(result, "orders", "status") == ["delivered", "unfinished", "rejected"]
    assert "last shift" in by_id(result)["b"]["reason"]


@pytest.mark.parametrize(
    ("time", "status", "handled", "distance"),
    [
        (0, "cancelled", [], 0),
        (50, "cancelled", [], 100),  # it does not turn in the lane
        (105, "cancelled", [("pick", "B"), ("drop", "B")], 100),
        (150, "cancelled", [("pick", "B"), ("drop", "B")], 300),
        (215, "delivered", [("pick", "B"), ("drop", "C")], 200),
    ],
)
def test_a_cancelled_order_is_dropped_and_its_load_taken_back(time, status, handled, distance):
    result = check_building(
        line([order("o", "B", "C", cancel_at=time)], load_time=10, unload_time=10)
    )
    assert by_id(result)["o"]["status"] == status
    assert [(row["action"], row["node"]) for row in result.rows("handling")] == handled
    assert (result.summary[status], result.summary["distance"]) == (1, distance)


def test_the_rest_of_a_trip_goes_on_without_a_cancelled_order():
    orders = [order("kept", "A", "B"), order("gone", "A", "C", cancel_at=50)]
    result = check_building(line(orders, capacity=2) | {"policy": "insertion"})
    assert column(result, "orders", "completed") == [100, None]
    assert column(result, "handling", "end", order="gone") == [0, 200]


def test_a_streams_orders_run_out_of_patience():
    stream = {"from": "A", "to": "B", "every": 1000, "batch": 2, "cancel_after": 150}
    result = agvsim.run(line() | {"streams": [stream], "duration": 1500, "policy": "fifo"})
    assert column(result, "orders", "ended") == [None, 150, None, 1150]
