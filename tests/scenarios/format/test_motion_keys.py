"""The keys that give vehicles a body and lanes a shape."""

import pytest

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.load import load_scenario
from agvsim.sim.study.execution.randomness import draws_nothing


def plant(lane=None, fleet=None):
    nodes = [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 6, "y": 0}]
    return {
        "layout": {"nodes": nodes, "lanes": [{"from": "A", "to": "B", **(lane or {})}]},
        "fleet": [{"start": "A", **(fleet or {})}],
        "orders": [{"from": "A", "to": "B"}],
    }


def test_a_curved_lane_is_as_long_as_the_line_through_its_path():
    assert load_scenario(plant({"path": [[3, 4]]})).spec.layout.lanes[0].length == 10
    assert load_scenario(plant({"path": [[3, 4]], "length": 9})).spec.layout.lanes[0].length == 9


def test_braking_is_as_hard_as_acceleration_unless_it_is_given():
    for given, braking in ({}, 0.5), ({"deceleration": 2}, 2):
        [fleet] = load_scenario(plant(fleet={"acceleration": 0.5, **given})).spec.fleet
        assert fleet.deceleration == braking


def test_a_drawn_delay_makes_the_seed_matter():
    assert draws_nothing(load_scenario(plant({"delay": "4s"})).to_dict())
    assert not draws_nothing(load_scenario(plant({"delay": {"exponential": 4}})).to_dict())


@pytest.mark.parametrize(
    ("lane", "fleet", "message"),
    [
        ({"path": [3, 4]}, {}, "a list of points"),
        ({"path": [[3, 4, 5]]}, {}, "a list of points"),
        ({"loads": "emty"}, {}, "empty"),
        ({}, {"width": 0}, "more than 0"),
        ({}, {"width": 800}, "at most 100"),
        ({}, {"gap": -1}, "0 or more"),
        ({}, {"reverse_speed": 1e-12}, "takes years"),
    ],
)
def test_a_bad_value_is_refused(lane, fleet, message):
    with pytest.raises(InputError, match=message):
        load_scenario(plant(lane, fleet))
