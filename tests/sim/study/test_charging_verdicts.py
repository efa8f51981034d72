"""Whether the chargers keep up. Driving takes 360 W, so a cycle of 120 m uses 12 Wh."""

import pytest

from agvsim.sim.study.comparison import Comparison
from tests.support.plants import about, chain, node
from tests.support.study_plants import here, shuttle, sizing

QUICK = "lead_time_p95<=15min"


def on_batteries(places=1, **battery):
    """Ten orders an hour use 120 W."""
    battery = {"capacity": 2000, "drive_power": 360, "charge_power": 600} | battery
    scenario = shuttle({"every": "6min"}, duration="4h", vehicle={"battery": battery})
    scenario["layout"]["nodes"].append(node("C", 0, 0.001, "charger", capacity=places))
    scenario["layout"]["lanes"] += chain("A C")
    return scenario


def test_without_batteries_there_is_nothing_to_sustain():
    assert sizing(shuttle({"every": "6min"}), QUICK)["sustainable"] is None


def test_batteries_that_fall_while_the_charger_is_free_are_sustainable():
    found = sizing(on_batteries(top_up_below=0), QUICK)
    assert (found["vehicles"], found["sustainable"], found["charging"]) == (1, True, None)
    assert found["static_estimate"]["chargers_needed"] == about(120 / 600)


def test_a_vehicle_without_time_to_charge_lives_off_its_starting_charge():
    """480 Wh at 100 W take 4.8 h, and it rests for 2 h."""
    found = sizing(on_batteries(places=9, charge_power=100, top_up_below=0), QUICK)
    assert (found["vehicles"], found["sustainable"]) == (1, False)
    assert found["charging"]["missing"] == about(2.8 * 3600, 60)
    assert "have no time for" in found["verdict"][1]


def test_a_weak_charger_is_named_with_what_it_lacks():
    """480 Wh at 100 W take 4.8 h, and the charger has 4 h."""
    scenario = on_batteries(charge_power=100, top_up_below=0)
    found = sizing(scenario, QUICK, min_vehicles=3, vary={"layout.nodes.C.capacity": [1, 2]})
    one, two = found["answers"]
    assert one["charging"]["missing"] == about(0.8 * 3600, 60)
    assert "1 more charging place, or 20% more charging power" in one["charging"]["words"]
    assert two["sustainable"] and found["case"] == "capacity=2"
    study = here(Comparison(scenario, vary={"vehicles": [3, 4]}))
    assert "lives off its starting charge" in study.verdict


@pytest.mark.parametrize("target", [QUICK, "batteries_emptied<=9"])
def test_a_flat_battery_meets_no_target(target):
    """It stands for an hour with 50 Wh and takes 100 W."""
    scenario = on_batteries(capacity=50, idle_power=100, charge_power=6000)
    scenario["breakdowns"] = [{"vehicle": "v-1", "start": 60, "end": 3660}]
    found = sizing(scenario, target, max_vehicles=3)
    assert (found["vehicles"], found["limit"]) == (None, "charging")
