"""What loading says about a building that cannot work."""

import pytest

import agvsim
from tests.support.plants import chain, fleet, node, order, plant, with_layout


def building():
    nodes = [node("A", 0, kind="parking", capacity=2), node("B", 100), node("C", 50, 5, "charger")]
    nodes += [node("up", 100, level=1), node("ward", 110, level=1)]
    battery = {"capacity": 100, "drive_power": 360, "charge_power": 60}
    vehicles = [fleet("v", "A", count=2, battery=battery)]
    data = plant(nodes, chain("C A B") + chain("up ward"), vehicles, [order("o", "A", "ward", 10)])
    return with_layout(data, lifts=[{"id": "L", "stops": ["B", "up"], "level_time": 8}])


LIFT = building()["layout"]["lifts"][0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"fleet.0.battery.capacity": 10}, r"capacity.*too small for any trip.* 32\.0. Wh.* 8 Wh"),
        ({"layout.nodes.2.kind": "junction"}, "battery.*v-1 has no charger"),
        ({"layout.lanes.0.type": "one-way"}, "battery.*v-1 has no charger"),
        ({"closures": [{"lane": ["A", "C"]}]}, "battery.*v-1 has no charger"),
        ({"fleet.0.battery.charge_to": 90}, "charge_to.*at most 1"),
        ({"fleet.0.battery.charge_below": 0.9}, "charge_below.*under `charge_to`"),
        ({"fleet.0.battery.taper_power": 90}, "above `charge_power`"),
        ({"fleet.0.battery.idle_power": 1e5}, "within a minute"),
        ({"fleet.0.battery.capacty": 1}, "mean 'capacity'"),
        ({"layout.lifts.0.stops": ["B", "upp"]}, "stops.*unknown node 'upp'.*mean 'up'"),
        ({"layout.lifts.0.stops": ["B"]}, "needs 2 to"),
        ({"layout.lifts.0.stops": ["B", "up", "ward"]}, "'up' and 'ward' are both on level 1"),
        ({"layout.lifts.0.level_time": 0}, "takes no time"),
        ({"layout.lifts.0.fleets": "w"}, "unknown fleet 'w'"),
        ({"layout.lifts": [LIFT, LIFT]}, "duplicate id 'L'"),
        ({"layout.lifts": [LIFT, LIFT | {"id": "M"}]}, "the lift 'L' also joins"),
        ({"layout.lanes.2.from": "B", "layout.lanes.2.to": "up"}, "a lane also joins"),
        ({"layout.zones": [{"id": "z"}]}, "neither `nodes` nor `lanes`"),
        ({"layout.zones": [{"id": "z", "nodes": ["Z"]}]}, "unknown node 'Z'"),
        ({"layout.zones": [{"id": "z", "lanes": ["A", "B"]}]}, r"like \[a, b\]"),
        ({"closures": [{"lane": ["A", "ward"]}]}, "no lane joins 'A' and 'ward'"),
        ({"closures": [{"lane": ["A", "B"], "start": 9, "end": 9}]}, "not after `start`"),
        ({"closures": [{"lane": ["A", "B"], "start": 9}], "add_bays": False}, "turn, beside B"),
        ({"breakdowns": [{"vehicle": "v-3", "start": 0, "end": 9}]}, "unknown vehicle 'v-3'"),
        ({"fleet.0.failures": {"mtbf": 2, "mttr": 1}}, "failures.*Give it a unit"),
        ({"fleet.0.shifts": [{"start": "22h", "end": "6h"}]}, "may end at 30h"),
        ({"fleet.0.shifts": [{"end": "8h", "every": "1h"}]}, "shorter than the shift"),
        ({"orders.0.cancel_at": 5}, "before the order's `time`"),
    ],
)
def test_a_fault_gets_one_clear_message(settings, message):
    with pytest.raises(agvsim.InputError, match=message):
        agvsim.load(building(), settings=settings)


def test_the_building_itself_is_sound():
    assert agvsim.load(building()).notices == ()
