"""Targets that may not say what was meant."""

import pytest

from agvsim.sim.study.sizing import Sizing
from tests.support.study_plants import shuttle, sizing


@pytest.mark.parametrize(
    ("target", "meant"),
    [
        ("lead_time_p95<=15", "lead_time_p95<=15min"),
        ("lead_time_mean<=90", "lead_time_mean<=90min"),
        ("makespan<=8", "makespan<=8h"),
        ("late_share<=1", "late_share<=1%"),
        ("on_time_share>=0.95%", "on_time_share>=95%"),
        ("late<=0.05", "on_time_share>=95%"),
        ("distance<=20", "distance<=20km"),
        *((it, None) for it in ("lead_time_p95<=15s", "lead_time_p95<=600", "wait_mean<=45")),
        *((it, None) for it in ("utilisation<=0.8", "late_share<=0.5%", "on_time_share>=1")),
    ],
)
def test_a_likely_slip_of_units_is_named_before_any_run(target, meant):
    slips = Sizing(shuttle({"every": 60}), targets=target).slips
    assert [slip.split()[-1] for slip in slips] == ([f"{meant}."] if meant else [])


def warnings_of(target, *streams):
    return " ".join(sizing(shuttle(*streams), target)["warnings"])


def test_utilisation_without_idle_time_is_met_only_in_name():
    """Three vehicles never rest, but a third of their driving is the way back to parking."""
    assert "use idle_share>=20%" in warnings_of("utilisation<=80%", {"every": 60})
    assert "in name" not in warnings_of("utilisation<=80%", {"every": 600})


def test_few_late_orders_can_be_all_that_have_a_due_time():
    bulk, urgent = {"every": 200}, {"every": "2h", "start": 10, "due_after": "3min"}
    assert "only 0% of those with a due time" in warnings_of("late_share<=5%", bulk, urgent)
    assert "no order has a due time" in warnings_of("late_share<=5%", bulk)
    assert "in name" not in warnings_of("late_share<=5%", bulk | {"due_after": "1h"})
