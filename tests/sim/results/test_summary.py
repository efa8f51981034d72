"""The summary against paper and queueing theory."""

import numpy as np
import pytest

import agvsim
from tests.support.plants import about, chain, column, fleet, line, node, order, plant


def minute_jobs(times=(), **settings):
    """One vehicle, and jobs of 60 s that leave it ready for the next."""
    orders = [order(f"o{number}", "S", "S", time) for number, time in enumerate(times)]
    return plant([node("S", 0)], [], [fleet("v", "S", load_time=60)], orders, **settings)


def test_waits_and_lead_times_of_a_short_queue():
    result = agvsim.run(minute_jobs([0, 10, 20]))
    assert column(result, "orders", "completed") == [60, 120, 180]
    assert column(result, "orders", "wait") == [0, 50, 100]
    expected = {
        "wait_mean": 50,
        "lead_time_mean": 110,
        "lead_time_p95": np.percentile([60, 110, 160], 95),
        "lead_time_max": 160,
        "throughput_per_hour": 60,
        "utilisation": 1,
        "makespan": 180,
        "overloaded": False,
    }
    assert {key: result.summary[key] for key in expected} == expected


def test_the_warm_up_and_the_duration_bound_the_statistics():
    summary = agvsim.run(minute_jobs([0, 50, 270], warmup=30, duration=300)).summary
    assert summary["delivered"] == 3
    assert summary["lead_time_mean"] == (70 + 60) / 2
    assert summary["utilisation"] == about((30 + 60 + 30) / 270, 1e-6)
    assert summary["throughput_per_hour"] == about(2 * 3600 / 270, 1e-6)


def test_an_order_is_late_only_after_its_due_time():
    data = minute_jobs([0, 0, 0, 0])
    data["orders"][0]["due"], data["orders"][1]["due"] = 60, 119
    summary = agvsim.run(data).summary
    assert (summary["late"], summary["orders_with_due"], summary["late_share"]) == (1, 2, 0.25)


def test_on_time_counts_every_order_with_a_due_time_and_no_other():
    """Only the second is on time. The first is in the warm-up, and the last has no due time."""
    data = minute_jobs([0, 10, 10, 10, 10, 10], warmup=5)
    terms = {"due": 1}, {"due": 120}, {"due": 179}, {"due": 900, "cancel_at": 100}
    terms += ({"due": 900, "quantity": 2, "splittable": False},)
    for entry, more in zip(data["orders"], terms, strict=False):
        entry |= more
    summary = agvsim.run(data, policy="fifo").summary
    assert (summary["cancelled"], summary["rejected"], summary["late"]) == (1, 1, 1)
    assert summary["on_time_share"] == 1 / 4
    assert agvsim.run(minute_jobs([0])).summary["on_time_share"] is None


def test_idle_is_rest_on_shift_and_not_the_way_to_it():
    """100 s with the load, 100 s back to its place, 200 s at rest, and then off shift."""
    nodes = [node("P", 0, 0, "parking"), node("B", 100)]
    vehicles = [fleet("v", "P", shifts=[{"start": 0, "end": 400}])]
    data = plant(nodes, chain("P B"), vehicles, [order("o", "P", "B")], duration=1000)
    summary = agvsim.run(data).summary
    assert (summary["utilisation"], summary["idle_share"]) == (0.25, 0.5)


def test_lead_times_by_origin_and_destination():
    result = agvsim.run(
        line([order("a", "A", "B"), order("b", "B", "C", 500), order("c", "A", "B", 1000)])
    )
    rows = [
        (r["from"], r["to"], r["orders"], r["mean"], r["max"]) for r in result.rows("lead_times")
    ]
    assert rows == [("A", "B", 2, 200, 300), ("B", "C", 1, 100, 100)]


def test_a_run_without_orders_has_no_averages():
    summary = agvsim.run(minute_jobs()).summary
    assert summary["released"] == 0
    assert summary["lead_time_mean"] is summary["utilisation"] is None


def test_one_vehicle_is_an_m_d_1_queue():
    """Over 48,000 orders the mean wait has a standard error of about 5 s."""
    stream = {"from": "S", "to": "S", "rate": "48/h"}
    summary = agvsim.run(minute_jobs(streams=[stream], duration="1000h"), policy="fifo").summary
    assert summary["utilisation"] == about(0.8, 0.012)
    assert summary["wait_mean"] == about(0.8 * 60 / (2 * 0.2), 15)
    assert not summary["overloaded"]


def loop(vehicles, **arrivals):
    nodes = [
        node("A", 0),
        node("B", 100),
        node("before", -10),
        node("P", -5, 0, "parking", capacity=9),
    ]
    lanes = chain("A B", type="one-way") + chain("B before", type="one-way", length=90)
    lanes += chain("before P A", type="one-way") + chain("before A", type="one-way")
    fleets = [fleet("v", "P", count=vehicles, load_time=30, unload_time=30)]
    streams = [{"from": "A", "to": "B", **arrivals}]
    return plant(nodes, lanes, fleets, streams=streams, duration="25h", warmup="1h", policy="fifo")


@pytest.mark.parametrize("arrivals", [{"every": 60}, {"rate": "60/h"}])
def test_a_260_s_cycle_needs_five_vehicles_for_60_orders_an_hour(arrivals):
    four, five = (agvsim.run(loop(vehicles, **arrivals)).summary for vehicles in (4, 5))
    assert four["overloaded"] and four["throughput_per_hour"] == about(4 * 3600 / 260, 0.3)
    assert not five["overloaded"] and five["throughput_per_hour"] == about(60, 4)


@pytest.mark.parametrize(
    "times",
    [[0] * 50, list(range(20)), [1800 * wave for wave in range(8) for _ in range(25)]],
    ids=["all at once", "one burst", "waves that are cleared"],
)
def test_a_backlog_that_does_not_keep_growing_is_no_overload(times):
    assert not agvsim.run(minute_jobs(times)).summary["overloaded"]
