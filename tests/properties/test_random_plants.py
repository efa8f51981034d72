import random

import pytest

import agvsim
from agvsim.sim.traffic.reserve.timetable import Timetable
from tests.support.invariants import check_building, check_plant, checked_update
from tests.support.plants import files_of
from tests.support.random_buildings import batteries, doors, load_building
from tests.support.random_plants import random_plant


@pytest.mark.source
@pytest.mark.parametrize("seed", range(30))
def test_every_order_is_delivered_within_the_rules(seed, monkeypatch):
    monkeypatch.setattr(Timetable, "update", checked_update)
    check_plant(agvsim.load(random_plant(seed)))


@pytest.mark.parametrize("seed", range(200, 220))
def test_without_traffic_control_nobody_is_blocked(seed):
    summary = check_plant(agvsim.load(random_plant(seed), traffic="free")).summary
    assert summary["blocked_share"] == summary["bays_added"] == 0


@pytest.mark.parametrize("seed", range(300, 320))
def test_the_auditor_finds_no_fault(seed, auditor, tmp_path):
    agvsim.run(random_plant(seed)).save(tmp_path)
    assert auditor(tmp_path) == []


@pytest.mark.parametrize("seed", range(400, 420))
def test_the_stored_scenario_gives_the_same_bytes(seed, tmp_path):
    agvsim.run(random_plant(seed)).save(tmp_path / "first")
    agvsim.run(tmp_path / "first" / "scenario.json").save(tmp_path / "second")
    agvsim.read_run(tmp_path / "first").save(tmp_path / "reread")
    assert files_of(tmp_path / "first") == files_of(tmp_path / "second")
    assert files_of(tmp_path / "first") == files_of(tmp_path / "reread")


@pytest.mark.source
@pytest.mark.parametrize("seed", range(40))
def test_with_all_features_every_order_ends_within_the_rules(seed, monkeypatch):
    monkeypatch.setattr(Timetable, "update", checked_update)
    check_building(load_building(seed))


@pytest.mark.source
@pytest.mark.parametrize("seed", range(600, 630))
def test_long_and_wide_bodies_never_overlap_or_lock_up(seed, monkeypatch):
    monkeypatch.setattr(Timetable, "update", checked_update)
    check_building(load_building(seed, with_bodies=True, most_orders=10))


@pytest.mark.parametrize("seed", range(200, 215))
def test_all_features_work_without_traffic_control(seed):
    assert check_building(load_building(seed, traffic="free")).summary["bays_added"] == 0


@pytest.mark.parametrize("seed", range(300, 330))
def test_the_auditor_finds_no_fault_with_all_features(seed, auditor, tmp_path):
    agvsim.run(load_building(seed)).save(tmp_path)
    assert auditor(tmp_path) == []


@pytest.mark.parametrize("seed", range(400, 408))
def test_a_stored_building_gives_the_same_bytes(seed, tmp_path):
    agvsim.run(load_building(seed)).save(tmp_path / "first")
    agvsim.run(tmp_path / "first" / "scenario.json").save(tmp_path / "second")
    agvsim.read_run(tmp_path / "first").save(tmp_path / "reread")
    assert files_of(tmp_path / "first") == files_of(tmp_path / "second")
    assert files_of(tmp_path / "first") == files_of(tmp_path / "reread")


@pytest.mark.parametrize("seed", [*range(500, 513), 564, 591])
def test_with_nothing_to_delay_it_a_vehicle_keeps_its_reserve(seed):
    plant = random_plant(seed)
    plant["fleet"] = [
        plant["fleet"][0] | {"count": 1, "dock_time": 3, "load_time": 4, "unload_time": 5}
    ]
    for part in *plant["orders"], *plant["layout"]["lanes"]:
        part.pop("fleet", part.pop("fleets", None))
    for order in plant["orders"]:
        order["splittable"] = True
    for add in doors, batteries:
        add(random.Random(seed), plant)
    battery = {"capacity": 60, "drive_power": 300, "idle_power": 20, "load_power": 40}
    plant["fleet"][0]["battery"] = battery | {"charge_power": 900, "charge_below": 0.1}
    result = check_building(plant | {"duration": 4000})
    assert result.summary["battery_min"] > 0.099


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(20048, id="lingering in a place that others come to rest in"),
        pytest.param(20549, id="a shift begins after a closure has hidden the orders"),
        pytest.param(22801, id="a tail leaves a zone just as the front has to wait"),
        pytest.param(30616, id="a stop of under a millisecond in a move's profile"),
    ],
)
def test_what_the_soak_has_found(seed):
    check_building(load_building(seed, with_bodies=True, most_orders=10))
