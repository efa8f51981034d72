import pytest

import agvsim
from tests.support.plants import line, order

BATTERY = {"capacity": 1200, "drive_power": 300, "charge_power": 1.5}


def with_charger():
    data = line(battery=BATTERY)
    data["layout"]["nodes"][0]["kind"] = "charger"
    return data


def with_ramp():
    data = line()
    data["layout"]["nodes"][2]["level"] = 1
    return data


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (with_charger(), "takes 800 h to fill"),
        (with_ramp(), "for a ramp, the first from B to C"),
        (
            line()
            | {"duration": "4h", "closures": [{"lane": ["A", "B"], "start": "9h", "end": "10h"}]},
            "1 closure would start after the `duration` of 4h",
        ),
    ],
)
def test_a_likely_slip_gets_a_warning(data, warning):
    assert any(warning in notice for notice in agvsim.load(data).notices)


def test_a_smaller_fleet_loses_the_breakdowns_of_the_vehicles_that_it_lacks():
    breakdown = {"vehicle": "v-2", "start": 5, "end": 50}
    data = line([order("o", "A", "B")], count=2) | {"traffic": "free", "breakdowns": [breakdown]}
    [notice] = agvsim.load(data, vehicles=1).notices
    assert "Left out the breakdowns of v-2" in notice
    assert agvsim.size(data, "lead_time_mean<=200", max_vehicles=2, jobs=1).summary["vehicles"] == 1
    with pytest.raises(agvsim.InputError, match="unknown vehicle 'v-7'"):
        agvsim.load(data | {"breakdowns": [breakdown | {"vehicle": "v-7"}]}, vehicles=1)
