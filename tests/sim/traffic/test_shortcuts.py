"""Each shortcut for speed, against the full calculation."""

import random
from dataclasses import replace

import pytest

import agvsim
from agvsim.sim.traffic import controllers
from agvsim.sim.traffic.free.navigator import FreeTraffic
from agvsim.sim.traffic.reserve import navigator, search
from tests.support.random_buildings import cancellations, closures, doors, failures, load_building
from tests.support.random_plants import random_plant


def arrivals_and_driving(end):
    stops = [label for label in end.way() if label.served] + [end] if end else []
    return [label.ready + search.DRIVING_PENALTY * label.driven for label in stops]


@pytest.mark.source
@pytest.mark.parametrize("seed", range(10, 18))
def test_going_straight_on_is_as_good_as_trying_every_turning(seed, monkeypatch):
    pairs = []

    def both(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(search._Leg, "_straight_on", lambda _, label: label)
            full = search.find_route(*arguments)
        quick = search.find_route(*arguments)
        pairs.append((arrivals_and_driving(quick), arrivals_and_driving(full)))
        return quick

    monkeypatch.setattr(navigator, "find_route", both)
    agvsim.run(random_plant(seed), policy="insertion")
    agvsim.run(load_building(seed), policy="insertion")
    assert pairs
    for quick, full in pairs:
        assert quick == pytest.approx(full, abs=0.001)


def trace_of(scenario):
    result = agvsim.run(scenario)
    return [result.rows(table) for table in ("moves", "states", "orders")]


@pytest.mark.source
@pytest.mark.parametrize("seed", range(200, 208))
def test_remembered_legs_give_the_trace_of_a_search(seed, monkeypatch):
    scenario = agvsim.load(random_plant(seed), traffic="free", policy="insertion")
    quick = trace_of(scenario)
    monkeypatch.setattr(FreeTraffic, "can_reuse_legs", lambda _: False)
    assert quick == trace_of(scenario)


@pytest.mark.parametrize("seed", range(200, 212))
def test_both_controllers_drive_a_lone_vehicle_alike(seed, monkeypatch):
    """Each has its own rule for a step's times, and a lone vehicle is given the quicker one."""
    plant = random_plant(seed)
    for add in doors, closures, failures, cancellations:
        add(random.Random(seed), plant)
    scenario = agvsim.load(plant, vehicles=1, policy="insertion")
    quick = trace_of(scenario)
    monkeypatch.setitem(controllers.CONTROLLERS, "reserve", controllers.ReserveTraffic)
    assert quick == trace_of(scenario)


def test_a_vehicles_view_is_updated_as_replace_would():
    fixed = {"id": "v", "fleet": "f", "capacity": 2, "dock_time": 3, "depots": ("a",), "depot": "a"}
    before = {"idle": True, "node": "a", "free_at": 0, "idle_since": 0, "trips": 0, "battery": 1}
    after = {"idle": False, "node": "b", "free_at": 9, "idle_since": 4, "trips": 1, "battery": 0.5}
    view = agvsim.Vehicle(**fixed, **before)
    assert vars(view._updated(**after)) == vars(replace(view, **after))
    assert view == agvsim.Vehicle(**fixed, **before)
