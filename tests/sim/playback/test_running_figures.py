"""The dashboard's figures: at the end against the summary, and midway against the run's tables."""

import random
from collections import Counter
from functools import cache
from math import inf
from statistics import fmean

import numpy as np
import pytest

import agvsim
from agvsim.sim.playback.positions import replay
from agvsim.sim.playback.running_figures import figures
from agvsim.sim.results.result import measured_of
from tests.support.plants import about, line, order
from tests.support.random_buildings import load_building

SEEDS = range(16)
BUSY = "driving_empty", "driving_loaded", "riding_lift", "docking", "loading", "unloading"
SHARED = """released delivered rejected unfinished cancelled lead_time_mean lead_time_p95
lead_time_max wait_mean orders_with_due late late_share on_time_share throughput_per_hour
utilisation idle_share blocked_share lift_wait_share charging_share down_share"""


@cache
def random_run(seed):
    """A random building, which also gets due times, and mostly a warm-up and a duration."""
    rng, data = random.Random(seed), load_building(seed).to_dict()
    for entry in data["orders"]:
        if rng.random() < 0.7:
            entry["due"] = entry["time"] + rng.choice([5, 60, 400, 1e6])
    last = max(entry["time"] for entry in data["orders"]) + 10
    data["warmup"] = rng.choice([0, 0.1, 0.3]) * last
    data["duration"] = rng.choice([None, 0.8 * last, 5 * last])
    return agvsim.run(data, policy="nearest"), data


def test_the_random_runs_have_every_feature():
    summaries = [random_run(seed)[0].summary for seed in SEEDS]
    assert all(any(summary[key] for summary in summaries) for key in SHARED.split())
    assert any(row["off_shift"] for s in SEEDS for row in random_run(s)[0].rows("time_by_state"))


@pytest.mark.parametrize("seed", SEEDS)
def test_at_the_end_the_figures_are_the_summary(seed):
    result, _ = random_run(seed)
    recording = replay(result)
    live = figures(recording, recording.horizon)
    for key in SHARED.split():
        assert (live[key] and round(live[key], 6)) == result.summary[key], key
    table = result.rows("time_by_state")
    assert live["utilisations"] == [row["utilisation"] for row in table]
    assert live["time_by_state"] == [[row[s] for s in recording.floor["states"]] for row in table]


def counted_by_hand(result, start, end, time):
    spent, lost = Counter(), Counter()
    for row in result.rows("states"):
        seconds = max(0, min(row["end"], end) - max(row["start"], start))
        spent[row["state"]] += seconds
        if seconds and row["state"].startswith(("blocked", "waiting_")):
            lost[row["place"]] += seconds
    on_shift = sum(seconds for state, seconds in spent.items() if state != "off_shift")
    orders = [row for row in result.rows("orders") if row["time"] <= time]
    for row in orders:
        ends = row["completed"], row["ended"], row["time"] if row["status"] == "rejected" else inf
        row["closed"] = next(moment for moment in ends if moment is not None)
    done = [row for row in orders if row["status"] == "delivered" and row["closed"] <= time]
    leads = [row["completed"] - row["time"] for row in done if row["time"] >= start]
    measured = measured_of(result)
    excused = {
        row.id for row in measured.trace.orders if measured.excuses.is_withdrawn_too_soon(row)
    }
    punctual = [
        row in done and row["completed"] <= row["due"]
        for row in orders
        if row["due"] is not None and row["time"] >= start and row["id"] not in excused
        if row["closed"] <= time or row["due"] < time
    ]
    in_period = sum(start <= row["completed"] <= end for row in done)
    return lost, {
        "released": len(orders),
        "delivered": len(done),
        "backlog": sum(row["closed"] > time for row in orders),
        "lead_time_mean": fmean(leads) if leads else None,
        "lead_time_p95": np.percentile(leads, 95) if leads else None,
        "on_time_share": fmean(punctual) if punctual else None,
        "throughput_per_hour": 3600 * in_period / (end - start) if end > start else None,
        "utilisation": sum(spent[state] for state in BUSY) / on_shift if on_shift else None,
        "idle_share": spent["idle"] / on_shift if on_shift else None,
        "down_share": spent["down"] / on_shift if on_shift else None,
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_midway_the_figures_are_counts_of_the_tables(seed):
    result, data = random_run(seed)
    recording, warmup = replay(result), data["warmup"]
    last = max(warmup, data["duration"] or result.summary["makespan"])
    for time in 0.02 * recording.horizon, 0.3 * recording.horizon, 0.9 * recording.horizon:
        start, end = warmup if time >= min(2 * warmup, last) else 0, min(time, last)
        live, (lost, expected) = figures(recording, time), counted_by_hand(result, start, end, time)
        assert {key: live[key] for key in expected} == about(expected, 1e-6)
        assert dict(live["blocked"]) == about(dict(lost))
        assert live["charts"]["backlog"][-1] == expected["backlog"]
        moves = [m for m in result.rows("moves") if start <= m["depart"] <= end and not m["lift"]]
        assert sum(passages for _, passages in live["traffic"]) == len(moves)


def test_time_off_shift_is_in_no_share():
    """It works for 100 s of its shift's 200 s, in a run of 1,000 s."""
    data = line([order("o", "A", "B")], shifts=[{"start": 0, "end": 200}]) | {"duration": 1000}
    live = figures(replay(agvsim.run(data)), 600)
    assert (live["utilisation"], live["utilisations"]) == (0.5, [0.5])


def test_an_open_order_counts_as_not_on_time_once_it_is_overdue():
    """They are done at 100 s and 200 s."""
    orders = [order("a", "A", "B", due=100), order("b", "B", "C", due=150)]
    recording = replay(agvsim.run(line(orders), policy="fifo"))
    assert [figures(recording, t)["on_time_share"] for t in (50, 120, 160)] == [None, 1, 0.5]
