from collections import Counter

import pytest

import agvsim
from agvsim.dispatch.registry import BUILT_IN as POLICIES
from agvsim.scenarios.builtin import BUILT_IN
from tests.support.factory_invariants import check_production
from tests.support.plants import import_file

ONE_STOREY = [name for name in BUILT_IN if name not in ("hospital-tower", "assembly")]


@pytest.mark.parametrize("name", ONE_STOREY)
def test_a_built_in_scenario_is_busy_but_keeps_up(name):
    scenario = agvsim.load(name)
    result = agvsim.run(scenario)
    assert scenario.notices == ()
    assert 0.6 <= result.summary["utilisation"] <= 0.85
    assert result.summary["delivered"] == result.summary["released"]
    assert not result.summary["overloaded"]
    if name != "warehouse":
        waves = Counter()
        for row in result.rows("orders"):
            waves[row["time"]] += row["quantity"]
        assert waves[0] >= 3 * scenario.spec.fleet[0].capacity
        assert len(waves) > 100


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("name", ONE_STOREY)
def test_the_auditor_passes_every_scenario_under_every_policy(name, policy, auditor, tmp_path):
    result = agvsim.run(agvsim.load(name, policy=policy, settings={"duration": "40min"}))
    result.save(tmp_path)
    assert result.summary["delivered"] == result.summary["released"] > 0
    assert auditor(tmp_path) == []


def test_the_hospital_tower_keeps_up_with_its_day(auditor, tmp_path):
    scenario = agvsim.load("hospital-tower")
    result = agvsim.run(scenario)
    summary = result.summary
    assert scenario.notices == ()
    assert summary["delivered"] == summary["released"] == pytest.approx(1600, rel=0.05)
    assert not summary["overloaded"] and not summary["batteries_emptied"]
    assert len(result.rows("lifts")) == 12 and all(row["rides"] for row in result.rows("lifts"))
    result.save(tmp_path)
    assert auditor(tmp_path) == []


def test_the_tree_planner_plans_all_of_the_hospital_within_its_guarantee():
    result = agvsim.run("hospital", policy="tree-hk")
    assert result.summary["planned_share"] == 1
    for row in result.rows("decisions"):
        assert row["lower_bound"] <= row["cost"] <= 1.5 * row["lower_bound"]


@pytest.mark.parametrize("name", ["grid20", "corridor", "grid40"])
def test_the_speed_workloads_pass_the_auditor(name, shared, auditor, tmp_path):
    result = agvsim.run(import_file(shared / "workloads.py").workload(name, 200))
    result.save(tmp_path)
    assert result.summary["delivered"] == 200
    assert auditor(tmp_path) == []


def test_the_assembly_plant_keeps_its_line_running(auditor, tmp_path):
    scenario = agvsim.load("assembly", settings={"duration": "2h"})
    result = agvsim.run(scenario)
    assert scenario.notices == ()
    check_production(scenario.to_dict(), result)
    assert result.summary["stockout_share"] == 0 and result.summary["transport_loss_share"] < 0.1
    result.save(tmp_path)
    assert auditor(tmp_path) == []


@pytest.mark.parametrize("name", ["warehouse", "assembly"])
def test_no_two_bodies_touch(name, body_auditor, tmp_path):
    settings = {"duration": "15min", "warmup": 0}
    agvsim.run(agvsim.load(name, settings=settings, policy="nearest")).save(tmp_path / "run")
    assert body_auditor(tmp_path / "run", every=1) == []


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_fleet_has_a_width_and_a_gap_that_its_floor_has_room_for(name):
    scenario = agvsim.load(name)
    assert all(fleet.width and fleet.gap for fleet in scenario.spec.fleet)
    assert scenario.notices == ()
