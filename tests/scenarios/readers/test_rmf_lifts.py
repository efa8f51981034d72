"""Open-RMF's lifts, and the notices of what is not simulated."""

import pytest
import yaml

from tests.support.plant_models import one_order
from tests.support.plants import about
from tests.support.readers import example, load, said


def tower(basement=None, params=None, **lift):
    """Rooms A and B are 10 m from a lift, which is drawn on a basement at half the scale."""

    def level(room, elevation):
        return {
            "elevation": elevation,
            "fiducials": [[0, 0, "p"], [100, 0, "q"]],
            "measurements": [[0, 1, {"distance": [3, 10]}]],
            "vertices": [[0, 0, 0, room, params or {}], [100, 0, 0, f"lift {room}"]],
            "lanes": [[0, 1, {"bidirectional": [4, True]}]],
        }

    below = {"elevation": -3, "fiducials": [[7, 7, "p"], [57, 7, "q"]]} | (basement or {})
    levels = {"L1": level("A", 0), "L2": level("B", 6), "B1": below}
    shaft = {"x": 57, "y": 7, "width": 2, "depth": 2, "reference_floor_name": "B1", **lift}
    data = {"reference_level_name": "L1", "levels": levels, "lifts": {"lift": shaft}}
    return yaml.safe_dump(data)


@pytest.mark.parametrize(
    ("settings", "ride"),
    [({}, 6 + 10), ({"layout__level_time": 20}, 20 + 10)],
)
def test_a_lift_may_be_drawn_on_a_floor_without_lanes(settings, ride):
    assert one_order(tower(), "A", "A", "B", **settings)["completed"] == about(60 + ride)


def test_the_cabin_starts_on_its_initial_floor():
    [lift] = load({"f": tower(initial_floor_name="L2")}).spec.layout.lifts
    assert lift.stops == ("lift B", "lift A")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (tower({"fiducials": []}), "drawn on B1, which is missing or has no scale"),
        (tower(level_doors={"L1": ["d"], "L2": []}), "lifts that join no levels here: lift"),
        (tower(params={"dock_name": [1, "d"]}), "docking manoeuvres"),
        (tower(params={"is_passthrough_point": [4, True]}), "passthrough points on 2 waypoints"),
    ],
    ids=["no scale", "no door", "dock", "passthrough"],
)
def test_what_could_change_a_result_gets_a_notice(text, notice):
    assert notice in said(load({"f": text}))


def test_so_does_what_a_fleets_config_holds():
    config = yaml.safe_load(example("clinic-fleet.yaml"))
    config["rmf_fleet"] |= {"reversible": True, "tool_system": {"power": 30}}
    files = {"f": example("clinic.building.yaml"), "c": yaml.safe_dump(config)}
    notices = said(load(files, layout__fleet_config="c"))
    assert "config: the tool's power" in notices
