"""Each shortcut for speed, against the full calculation."""

import pytest

import agvsim
from agvsim.sim.traffic.network import Network
from agvsim.sim.traffic.reserve import navigator, search
from tests.support.random_buildings import load_building
from tests.support.random_plants import random_plant


def arrivals_and_driving(end):
    stops = [label for label in end.way() if label.served] + [end] if end else []
    return [label.ready + search.DRIVING_PENALTY * label.driven for label in stops]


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


@pytest.mark.parametrize("seed", range(200, 208))
def test_the_open_road_gives_the_trace_of_a_search_and_a_timetable(seed, monkeypatch):
    scenario = agvsim.load(random_plant(seed), traffic="free", policy="insertion")
    quick = agvsim.run(scenario)
    always = property(lambda _: True, lambda *_: None)
    monkeypatch.setattr(Network, "has_gates", always, raising=False)
    full = agvsim.run(scenario)
    for table in "moves", "states", "orders":
        assert quick.rows(table) == full.rows(table)
