"""No fleet wins by losing work, and none is blamed for what no fleet could do."""

import pytest

import agvsim
from agvsim.sim.study.comparison import Comparison
from tests.support.plants import about, fleet, order
from tests.support.study_plants import here, shuttle, sizing

QUICK = "lead_time_p95<=10min"


@pytest.mark.parametrize(("patience", "share"), [(119, 1.0), (121, 0.5)])
def test_an_order_withdrawn_within_a_lone_trip_is_neither_on_time_nor_late(patience, share):
    orders = [order(n, "A", "B", due="1h") for n in "ab"]
    orders[1]["cancel_at"] = patience
    assert agvsim.run(shuttle(orders=orders)).summary["on_time_share"] == share


def test_orders_withdrawn_too_soon_count_against_no_size():
    found = sizing(shuttle({"every": 100}, {"every": "20min", "cancel_after": 20}), QUICK)
    assert found["vehicles"] == 2 and "6 orders are withdrawn before" in "".join(found["verdict"])


def test_the_order_of_a_slow_fleet_is_not_measured_by_a_quick_one():
    scenario = shuttle({"every": "20min", "cancel_after": 150, "fleet": "slow"}, {"every": 400})
    scenario["fleet"].append(fleet("slow", "P", speed=0.1))
    assert sizing(scenario, QUICK)["vehicles"] == 2


@pytest.mark.parametrize(
    ("targets", "vehicles"),
    [
        ([QUICK], 3),
        (["late_share<=5%"], 3),
        (["cancelled<=60", QUICK], 3),
        (["cancelled<=110", QUICK], 2),
        (["on_time_share>=100%"], 3),
    ],
)
def test_giving_up_is_a_miss_unless_a_target_allows_it(targets, vehicles):
    """The work is that of 3 vehicles. With 2 the queue soon is 8 min long, and over 100 give up."""
    stream = {"every": 60, "cancel_after": "8min", "due_after": "9min"}
    assert sizing(shuttle(stream), targets)["vehicles"] == vehicles


def test_a_comparison_has_no_winner_among_fleets_that_lose_orders():
    scenario = shuttle({"every": 60, "cancel_after": "8min"})
    study = here(Comparison(scenario, vary={"vehicles": [1, 2]}))
    assert study.verdict.startswith("Nothing wins") and "it lost" in study.verdict


def test_work_that_outlasts_the_last_shift_is_lost():
    """Ten orders wait at the start. In 12 min, a vehicle sets off for five."""
    orders = [order(n, "A", "B") for n in range(10)]
    scenario = shuttle(orders=orders, vehicle={"shifts": [{"end": "12min"}]})
    assert sizing(scenario, "lead_time_p95<=1h")["vehicles"] == 2


@pytest.mark.parametrize("target", ["lead_time_max<=12min", "late<=0", "on_time_share>=100%"])
@pytest.mark.parametrize("every", [None, "1d"])
def test_orders_of_a_shifts_last_minutes_and_after_it_count_against_no_size(target, every):
    burst = {"every": "1h", "start": "119min", "batch": 3, "due_after": "12min"}
    steady = {"every": 200, "end": "2h", "due_after": "12min"}
    shifts = {"shifts": [{"end": "2h", "every": every}]}
    found = sizing(shuttle(steady, burst, duration="3h", vehicle=shifts), target)
    assert found["vehicles"] == 1 and "wait for the next shift" in "".join(found["verdict"])


def test_the_nights_orders_count_if_the_morning_can_still_serve_them():
    """Twenty wait at the start of the shift, and are due half an hour later."""
    orders = [order(n, "A", "B", due="90min") for n in range(20)]
    scenario = shuttle(
        orders=orders, duration="4h", vehicle={"shifts": [{"start": "1h", "end": "4h"}]}
    )
    assert sizing(scenario, "late<=0")["vehicles"] == 2


def test_the_night_shift_is_not_saved_by_leaving_its_orders():
    scenario = shuttle({"every": 200}, vehicle={"shifts": [{"end": "1h"}]})
    night = scenario["fleet"][0] | {"name": "night", "shifts": [{"start": "1h", "end": "2h"}]}
    scenario["fleet"].append(night)
    found = sizing(scenario, QUICK)
    assert found["fleets"] == {"v": 1, "night": 1}
    assert found["static_estimate"]["vehicles"] == about(0.9)
