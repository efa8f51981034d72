"""Swaps, docking at a charger, and charging while it stands on one. 1% is 1 Wh, and 10 m."""

import pytest

import agvsim
from tests.sim.control.test_charging import charges, lap, one_charger
from tests.support.invariants import check_building
from tests.support.plants import about, by_id, column, order, spent

SWAP = {"swap_time": 120, "charge_power": None, "charge_below": 0.25}


@pytest.mark.parametrize("initial", [0.05, 0.2])
def test_a_swap_takes_its_time_whatever_the_level(initial):
    data = one_charger([order("o", "J", "S")], count=1, initial=initial, **SWAP)
    result = check_building(data)
    assert charges(result) == [("v-1", "C", about(20), about(140))]
    assert by_id(result)["o"]["completed"] == about(140 + 10 + 50)
    assert column(result, "energy", "charged") == [about(90 - (100 * initial - 2))]


def test_a_swap_for_a_top_up_is_finished_when_work_comes():
    data = lap([order("o", "P", "Q", 30)], initial=0.5, top_up_below=0.8, **SWAP)
    assert by_id(check_building(data))["o"]["completed"] == about(120 + 30 + 40)


def test_a_breakdown_holds_up_a_swap_but_does_not_begin_it_again():
    data = lap([order("o", "P", "Q")], initial=0.2, **SWAP)
    data["breakdowns"] = [{"vehicle": "v-1", "start": 100, "end": 150}]
    result = check_building(data)
    assert charges(result) == [("v-1", "C", 0, 100), ("v-1", "C", 150, 170)]
    assert by_id(result)["o"]["completed"] == about(170 + 30 + 40)


def test_a_battery_needs_a_way_to_refill():
    with pytest.raises(agvsim.InputError, match=r"charge_power: is missing.*swap_time"):
        agvsim.load(lap([], charge_power=None))


@pytest.mark.parametrize(("settings", "seconds"), [(SWAP, 120), ({"charge_below": 0.25}, 70 * 60)])
def test_docking_at_a_charger_comes_before_the_charge_and_is_no_work(settings, seconds):
    data = one_charger([order("o", "J", "S")], count=1, initial=0.22, **settings)
    data["layout"]["nodes"][2]["dock_time"] = 30
    result = check_building(data)
    assert charges(result)[0] == ("v-1", "C", about(50), about(50 + seconds))
    assert by_id(result)["o"]["completed"] == about(50 + seconds + 60)
    assert (spent(result, "to_charger"), spent(result, "docking")) == (about(50), 0)


def test_it_docks_once_to_charge_and_to_load():
    data = lap([order("o", "C", "P")], initial=0.2, **SWAP)
    data["layout"]["nodes"][0]["dock_time"] = 30
    result = check_building(data)
    assert by_id(result)["o"]["completed"] == about(30 + 120 + 30)
    assert column(result, "handling", "visit") == [1, 2]


def loading_on_the_charger(**settings):
    """A lap uses 10%. Loading takes 10 min, after 1 min of docking."""
    data = lap([order(f"o{n}", "C", "P") for n in range(3)], **settings)
    data["layout"]["nodes"][0] |= {"load_time": 600, "dock_time": 60}
    return data


def test_loading_on_a_charger_restores_what_the_lap_has_used():
    """Its 13% do not last for a lap, with the reserve of 10%, unless that counts."""
    result = check_building(loading_on_the_charger(initial=0.13))
    assert charges(result)[:3] == [("v-1", "C", 60 + n * 760, 660 + n * 760) for n in range(3)]
    assert (spent(result, "charging"), result.summary["battery_min"]) == (0, about(0.13, 1e-4))


def test_a_loading_time_that_may_be_short_is_not_relied_on():
    data = loading_on_the_charger(initial=0.13)
    data["layout"]["nodes"][0]["load_time"] = {"choice": [1200, 0]}
    assert "must charge before o0" in check_building(data).rows("decisions")[0]["reason"]


def test_on_a_charger_the_level_rises_to_its_mark_and_stays_there():
    data = lap([], initial=0.5, idle_power=60) | {"duration": "1h"}
    result = check_building(data)
    assert [(r["state"], r["end"], r["battery"]) for r in result.rows("states")] == [
        ("idle", 2400, about(0.9, 1e-6)),
        ("idle", 3600, about(0.9, 1e-6)),
    ]
    assert charges(result) == [("v-1", "C", 0, 2400)]


def test_without_traffic_control_those_that_stand_on_a_shared_charger_still_take_turns():
    data = lap([], {"count": 2}, initial=0.2, charge_below=0.25)
    result = check_building(data | {"traffic": "free", "duration": "3h"})
    assert charges(result) == [("v-1", "C", 0, 4200), ("v-2", "C", 4200, 8400)]
