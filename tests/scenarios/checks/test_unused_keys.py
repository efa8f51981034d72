"""A key that has no effect where it stands gets a notice."""

import pytest

import agvsim
from agvsim.dispatch.registry import BUILT_IN, make_planner
from agvsim.scenarios.site.unused_keys import WITHOUT_HOME_DEPOT
from tests.support.plants import chain, fleet, node, order, plant

STREAM = {"name": "s", "from": "A", "to": "B", "rate": "1/h"}
PICTURE = {"image": "data:image/gif;base64,R0lGODlh", "width": 10}
BATTERY = {"capacity": 100, "drive_power": 100, "charge_power": 100}


def notices(settings):
    """On a line A J B. The garage G and the charger C lie beside J."""
    nodes = [node("A", 0, kind="depot"), node("J", 10), node("B", 30, kind="depot")]
    nodes += [node("G", 10, 5, "parking", capacity=2), node("C", 10, -5, "charger")]
    vehicles = [fleet("v", "G", count=2, battery=BATTERY)]
    data = plant(nodes, chain("A J B") + chain("G J C"), vehicles, [order("o", "A", "B")])
    return agvsim.load(data | {"duration": "1h"}, settings=settings).notices


FREE = {"traffic": "free"}
CASES = {
    "no effect: `zones`": FREE | {"layout.zones": [{"id": "z", "nodes": ["J"]}]},
    "no effect: `type: passing`": FREE | {"layout.lanes.0.type": "passing"},
    "no effect: the `capacity`": FREE | {"layout.nodes.0.capacity": 2},
    "no effect: `width`, `gap`": FREE | {"fleet.0.width": 1, "fleet.0.gap": 1},
    "`reverse_speed` has no effect for v": {"fleet.0.reverse_speed": 0.3},
    "at C charge there at once": FREE | {"orders.0.from": "C"},
    "`dock_time` has no effect at J": {"layout.nodes.1.dock_time": 5},
    "`load_time` has no effect at C": {"layout.nodes.4.load_time": 5},
    "`unload_time` has no effect at G": {"layout.nodes.3.unload_time": 5},
    "nothing charges at C": {"fleet.0.battery": None},
    "`charge_power` counts only while": {"fleet.0.battery.swap_time": 60},
    "without a `charge_power`": {
        "fleet.0.battery": BATTERY | {"charge_power": None, "swap_time": 60, "taper_above": 0.5}
    },
    "charging stops at `charge_to`": {"fleet.0.battery.taper_above": 0.95},
    "under `charge_below`": {"fleet.0.battery.top_up_below": 0.2},
    "would block others on each": {
        "layout.nodes.1.kind": "charger",
        "layout.nodes.4.kind": "parking",
    },
    "No vehicle is sent to charge at J": {
        "layout.nodes.1.kind": "charger",
        "layout.nodes.4.capacity": 2,
    },
    "home `depot` of v": {"fleet.0.depot": "B"},
    "cut short to `max_wait`": {"policy": {"batch_window": 60, "max_wait": 30}},
    "`pool` has no effect": {"orders.0.pool": "totes"},
    "would `start` after": {"streams": [STREAM | {"start": "2h"}]},
    "before the `end` of s": {"streams": [STREAM | {"end": "2h"}]},
    "during the `warmup`": {"warmup": 60},
    "`demand.resample`": {"orders": [], "streams": [STREAM], "demand": {"resample": True}},
    "`demand.keep`": {"demand": {"keep": ["o"]}},
    "`floor_plan` of level 3": {"floor_plan": PICTURE | {"level": 3}},
}


@pytest.mark.parametrize("words", CASES)
def test_a_key_without_effect_is_named(words):
    [notice] = notices(CASES[words])
    assert words in notice


@pytest.mark.parametrize(
    "settings",
    [
        FREE,
        {"layout.nodes.4.dock_time": 5},
        {"fleet.0.depot": "A"},
        {"fleet.0.depot": "B", "policy": "mdvrp"},
        {"fleet.0.battery.top_up_below": 0},
    ],
)
def test_a_key_that_works_is_not(settings):
    assert notices(settings) == ()


@pytest.mark.parametrize("policy", BUILT_IN)
def test_the_policies_that_ignore_the_home_depot_are_known(policy):
    uses_it = getattr(make_planner(policy, {}), "prefers_home", False)
    assert bool(WITHOUT_HOME_DEPOT.fullmatch(policy)) != uses_it
