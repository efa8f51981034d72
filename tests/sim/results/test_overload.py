"""Overload is judged at the end of the period. One vehicle does 20 orders an hour here."""

import pytest

import agvsim
from tests.support.plants import order
from tests.support.study_plants import shuttle

BASE = {"every": "6min"}


def wave(start, orders):
    return {"every": "1h", "start": start, "end": start + 1, "batch": orders}


@pytest.mark.parametrize(
    ("streams", "is_overload"),
    [
        pytest.param([{"every": 180}], False, id="fully used"),
        pytest.param([{"every": 170}], True, id="6% too much"),
        pytest.param([BASE, wave(3600, 40)], False, id="a wave that is cleared"),
        pytest.param([BASE, wave(16_000, 30)], False, id="cleared just in time"),
        pytest.param([BASE, wave(25_200, 30)], True, id="a late wave"),
        pytest.param([BASE, wave(0, 45), wave(25_200, 45)], True, id="late, after an early one"),
        pytest.param([wave(0, 200)], False, id="being worked off all day"),
        pytest.param([{"every": "2h", "batch": 43}], True, id="waves that add up"),
        pytest.param([{"every": "110min", "batch": 24}], False, id="the last wave is like all"),
        pytest.param([BASE, wave(28_740, 30)], False, id="too late for any fleet"),
        pytest.param([{"every": "1h", "quantity": 40}], True, id="few large orders"),
    ],
)
def test_demand_over_a_shift(streams, is_overload):
    assert agvsim.run(shuttle(*streams, duration="8h")).summary["overloaded"] == is_overload


def test_the_backlog_is_what_has_got_no_vehicle():
    """By 2 h, 118 orders are older than a trip of 3 min, and 41 have got the vehicle."""
    assert agvsim.run(shuttle({"every": 60})).summary["backlog"] == 118 - 41


@pytest.mark.parametrize("every", [None, "1d"])
@pytest.mark.parametrize(("interval", "is_overload"), [(200, False), (120, True)])
def test_the_period_ends_with_the_last_shift(interval, is_overload, every):
    """The night's orders wait under any fleet."""
    shifts = {"shifts": [{"end": "4h", "every": every}]}
    scenario = shuttle({"every": interval}, duration="9h", vehicle=shifts)
    assert agvsim.run(scenario).summary["overloaded"] == is_overload


@pytest.mark.parametrize(("due", "is_overload"), [(None, True), ("1h", True), ("4h", False)])
def test_without_a_duration_due_times_say_what_is_in_time(due, is_overload):
    orders = [order(n, "A", "B", 30 * n, due=due) for n in range(60)]
    assert agvsim.run(shuttle(duration=None, orders=orders)).summary["overloaded"] == is_overload


def test_a_busy_queue_is_seldom_called_overloaded_and_a_swamped_one_mostly():
    def days(rate):
        scenario = agvsim.load(shuttle({"rate": rate}, duration="8h"))
        return sum(agvsim.run(scenario, seed=seed).summary["overloaded"] for seed in range(20))

    assert days("16/h") <= 2 and days("24/h") >= 18
