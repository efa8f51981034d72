"""LIF's trajectories and floors, and the notices of what is not simulated."""

import math

import pytest

from tests.support.invariants import check_plant
from tests.support.plant_models import lif, lif_edges, lif_node, one_order
from tests.support.plants import about
from tests.support.readers import lanes_of, load, said

TWO = {"0": [lif_node("A", 100, 0), lif_node("B", 110, 0)]}
HALF = math.sqrt(0.5)
# Two quarters of a circle of radius 5, which is exact as a NURBS curve.
ARCH = [(100, 0, 1), (100, 5, HALF), (105, 5, 1), (110, 5, HALF), (110, 0, 1)]
ARCH_KNOTS = [0, 0, 0, 0.5, 0.5, 1, 1, 1]
CORNER = [(100, 0), (100, 3), (110, 3), (110, 0)]


def trajectory(points, knots, **more):
    controls = [dict(zip(("x", "y", "weight"), point, strict=False)) for point in points]
    return {"trajectory": {"controlPoints": controls, "knotVector": knots, **more}}


@pytest.mark.parametrize(
    ("properties", "length", "notice"),
    [
        (trajectory(ARCH, ARCH_KNOTS, degree=2), 5 * math.pi, None),
        (trajectory(ARCH, ARCH_KNOTS), 5 * math.pi, None),
        (trajectory(ARCH[::-1], [7 * it for it in ARCH_KNOTS], degree=2), 5 * math.pi, None),
        (trajectory([(x - 100, y) for x, y in CORNER], [0, 0, 0.1, 0.2, 1, 1]), 16, None),
        # The parabola y = 2x - x² / 5 is 5 * (sqrt(5) + asinh(2) / 2) long.
        (trajectory([(100, 0), (105, 10), (110, 0)], [0, 0, 0, 1, 1, 1], degree=2), 14.789, None),
        (trajectory(CORNER, [0, 1]), 16, "invalid knot vector"),
        (trajectory([(0, 0), (3, 3)], [0, 0, 1, 1]), 10, "misses its nodes"),
        (trajectory([(100, 0, 0), (110, 0, 0)], [0, 0, 1, 1]), 10, "is no curve"),
        (trajectory([], []), 10, "is no curve"),
        ({"physicalLineGuidedProperty": {"length": 14}}, 14, None),
    ],
)
def test_an_edge_is_as_long_as_its_trajectory(properties, length, notice):
    edges = lif_edges("A B", **properties) + lif_edges("B A", maxSpeed=1)
    scenario = load({"f": lif(TWO, edges)})
    assert lanes_of(scenario)["A", "B"].length == about(length, 0.001)
    assert notice in said(scenario) if notice else "trajectory" not in said(scenario)


@pytest.mark.parametrize(("side", "types"), [(1, ["single"]), (-1, ["one-way"] * 2)])
def test_opposite_curves_are_one_lane_only_if_they_share_their_course(side, types):
    back = [(x, side * y, weight) for x, y, weight in ARCH[::-1]]
    edges = lif_edges("A B", **trajectory(ARCH, ARCH_KNOTS))
    edges += lif_edges("B A", **trajectory(back, ARCH_KNOTS))
    assert [it.type for it in load({"f": lif(TWO, edges)}).spec.layout.lanes] == types


def test_of_parallel_edges_the_quickest_for_a_vehicle_is_kept():
    """The curve has no limit, but 15.7 m at 1 m/s take longer than 10 m at 0.8."""
    edges = lif_edges("A B", **trajectory(ARCH, ARCH_KNOTS)) + lif_edges("A B A", maxSpeed=0.8)
    assert one_order(lif(TWO, edges), "A", "A", "B")["completed"] == about(40 + 12.5)


def floors(*ways, landing=10, names=("0", "1", "2")):
    """On each level, S is 10 m from the lift's stop L."""
    levels = {
        name: [lif_node(f"S{n}", 0, 0, "pick", "drop"), lif_node(f"L{n}", landing if n else 10)]
        for n, name in enumerate(names)
    }
    edges = lif_edges(*(f"S{n} L{n} S{n}" for n in range(3)), *ways)
    return lif(dict(reversed(levels.items())), edges)


@pytest.mark.parametrize("names", [("0", "1", "2"), ("-1", "0", "1"), ("L9", "L10", "L11")])
def test_edges_up_and_down_a_shaft_are_one_lift(names):
    text = floors("L0 L1 L2 L1 L0", names=names)
    assert one_order(text, "S0", "S0", "S2")["completed"] == about(40 + 20 + 2 * 4 + 2 * 5)
    row = one_order(text, "S0", "S0", "S2", layout__level_time=30, layout__door_time=1)
    assert row["completed"] == about(40 + 20 + 2 * 30 + 2 * 1)
    assert "lift at L0" in said(load({"f": text}))


def test_rides_that_are_no_plain_shaft_still_take_time_and_one_vehicle():
    text = floors("L0 L1 L2 L0", landing=14)
    assert one_order(text, "S0", "S0", "S1")["completed"] == about(40 + 10 + (4 + 14) + 14)
    scenario = load({"f": text}, fleet__0__count=3, duration="1h")
    assert "empty cabin's travel is not simulated" in said(scenario)
    assert "ramp" not in said(scenario)
    assert len(scenario.spec.layout.zones[0].lanes) == 3
    check_plant(scenario)


def test_a_long_edge_between_levels_is_a_ramp():
    text = floors("L0 L1 L0", landing=50)
    assert one_order(text, "S0", "S0", "S1")["completed"] == about(40 + 10 + 40 + 50)
    assert "for a ramp" in said(load({"f": text}))


@pytest.mark.parametrize(
    ("properties", "notice"),
    [
        ({"loadRestriction": {"loaded": True, "loadSetNames": ["EUR"]}}, "load sets"),
        ({"loadRestriction": {"loaded": False, "unloaded": False}}, "Left out 1 edge closed to"),
        ({"actions": [{"actionType": "openDoor", "requirementType": "REQUIRED"}]}, "required act"),
        ({"vehicleOrientation": 1.57}, "orientations"),
        ({"rotationAtEndNodeAllowed": "CW"}, "limits on rotation"),
        ({"maxHeight": 2}, "height limits on 1 edge"),
        ({"maxSpeed": 0}, "speed limit of 0"),
        ({"loadRestriction": {"loaded": True, "unloaded": True}, "vehicleOrientation": 0}, None),
    ],
)
def test_what_could_change_a_result_gets_a_notice(properties, notice):
    notices = said(load({"f": lif(TWO, lif_edges("A B A") + lif_edges("A B", **properties))}))
    assert notice in notices if notice else "Not simulated" not in notices


def test_floors_that_only_their_maps_tell_apart_get_a_notice():
    nodes = [lif_node("A", 0), lif_node("B", 0) | {"mapId": "upstairs"}]
    assert "`layoutLevelId`" in said(load({"f": lif({"0": nodes}, lif_edges("A B A"))}))
