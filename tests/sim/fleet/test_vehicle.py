"""A vehicle answers for itself at any moment, though its process sleeps from stop to stop."""

from typing import get_args

import pytest

import agvsim
from agvsim.scenarios.format.spec import Traffic
from agvsim.sim.fleet.mode import Mode
from agvsim.sim.model import Model
from agvsim.sim.run import planner_for
from agvsim.sim.traffic.controllers import CONTROLLERS
from tests.sim.control.test_charging import one_charger
from tests.support.plants import about, fleet, order


def answers(data, times):
    """The mode, the node and the level of v-1 at each time."""
    scenario = agvsim.load(data)
    model = Model(scenario, planner_for(scenario), "fifo")
    vehicle, nodes = model.vehicles["v-1"], scenario.spec.layout.nodes
    for time in times:
        model.env.run(until=time)
        yield vehicle.mode, nodes[vehicle.node()].id, vehicle.level()


def test_each_kind_of_traffic_has_a_controller():
    assert set(CONTROLLERS) == set(get_args(Traffic))


@pytest.mark.parametrize("traffic", CONTROLLERS)
def test_mode_position_and_battery_are_right_between_stops(traffic):
    """It is at S after 60 s with 24%, back on the charger at 120 s with 18%, and full at 4440 s."""
    data = one_charger([order("o", "J", "S", fleet="v")], count=1, initial=0.3, charge_below=0.25)
    data["layout"]["nodes"][1]["capacity"] = 2
    data["fleet"].append(fleet("other", "G"))
    assert list(answers(data | {"traffic": traffic}, [5, 35, 80, 720, 4445])) == [
        (Mode.ON_TRIP, "J", about(0.295, 1e-6)),
        (Mode.ON_TRIP, "S", about(0.265, 1e-6)),
        (Mode.MUST_CHARGE, "J", about(0.22, 1e-6)),
        (Mode.MUST_CHARGE, "C", about(0.28, 1e-6)),
        (Mode.IDLE, "J", about(0.895, 1e-6)),
    ]


def test_a_top_up_ends_when_work_comes():
    data = one_charger([order("o", "J", "S", 100)], count=1, initial=0.5, top_up_below=0.8)
    assert [mode for mode, *_ in answers(data, [99, 101])] == [Mode.TOPPING_UP, Mode.ON_TRIP]
