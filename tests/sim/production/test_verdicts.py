import pytest

import agvsim
from tests.support.shops import product, shop, supply

FEW = {"replications": 2, "jobs": 1}


def summary(*products, **settings):
    return agvsim.run(shop(products, {"A": {}}, duration="2h", **settings)).summary


def test_a_slow_fleet_is_overloaded_even_if_full_buffers_keep_its_orders_few():
    """A round takes 60 s, and a part comes every 45 s."""
    data = shop([product("In A:5 Out", every=45)], {"A": {"input": 0}}, duration="2h")
    found = agvsim.run(data).summary
    assert found["overloaded"] and not found["machines_overloaded"]


def test_a_slow_machine_is_the_bottleneck_and_no_overload_of_the_fleet():
    found = summary(product("In A:150 Out", every=100), vehicles=2)
    assert found["machines_overloaded"] and not found["overloaded"]
    assert (found["bottleneck"], found["bottleneck_kind"]) == ("A", "machine")


def test_a_fixed_number_in_progress_is_never_an_overload():
    found = summary(product("In A:5 Out", wip=30))
    assert found["transport_loss_share"] > 0.9 and not found["overloaded"]
    assert found["bottleneck_kind"] != "machine"


def test_a_line_that_lives_off_its_stock_overloads_the_fleet():
    found = summary(supplies=[supply(use_every=40, stock=100, reorder_at=99)])
    assert found["stockout_share"] == 0 and found["overloaded"]


def test_parts_that_take_no_time_have_no_day_with_instant_transport():
    found = summary(product("In Out", wip=2))
    assert found["parts_per_hour"] == pytest.approx(60, abs=1)
    assert found["instant_parts_per_hour"] is None


@pytest.fixture
def line():
    """The machine can make 90 parts an hour, and each vehicle can move 60."""
    return shop([product("In A:40 Out", wip=6)], {"A": {}}, duration="1h", warmup="10min")


def test_a_sizing_finds_the_fleet_that_keeps_the_machine_busy(line):
    found = agvsim.size(line, "parts_per_hour>=85", **FEW).summary
    assert found["vehicles"] == 2 and found["margins"]["growth"] is None
    assert found["static_estimate"]["orders_per_hour"] == pytest.approx(180, rel=0.05)
    assert "The bottleneck is the machine at A" in " ".join(found["verdict"])


def test_a_sizing_says_when_more_vehicles_will_not_help(line):
    found = agvsim.size(line, "parts_per_hour>=100", max_vehicles=3, **FEW).summary
    assert (found["vehicles"], found["limit"]) == (None, "machines")
    assert "More vehicles will not help" in found["verdict"][1]


def test_a_target_about_orders_warns_of_the_output_that_is_lost(line):
    found = agvsim.size(line, "lead_time_mean<=1h", max_vehicles=2, **FEW).summary
    assert found["vehicles"] == 1 and "of the output" in " ".join(found["warnings"])


def test_a_variant_that_makes_less_does_not_win_on_distance(line):
    found = agvsim.compare(line, vary={"vehicles": [1, 2]}, **FEW).summary
    assert found["winners"]["parts_per_hour"] == "vehicles=2"
    assert found["winners"]["distance"] is None


def test_a_sizing_blames_a_reorder_level_that_no_fleet_can_make_up_for():
    data = shop(supplies=[supply(use_every=20)], duration="20min")
    found = agvsim.size(data, "stockout_share<=0.5%", max_vehicles=4, **FEW).summary
    assert (found["vehicles"], found["limit"]) == (None, "stock")
