"""Readers carry over outlines, curves, reversing and load restrictions."""

import math

import pytest
import yaml

import agvsim
from agvsim.scenarios.loading.export import as_yaml
from tests.scenarios.readers.test_lif import ARCH, ARCH_KNOTS, TWO, trajectory
from tests.support.plant_models import lif, lif_edges, lif_node, one_order, opentcs
from tests.support.plants import about
from tests.support.readers import example, lanes_of, load, nodes_of, said, without_remarks

EMPTY = {"loadRestriction": {"loaded": False, "unloaded": True}}
LOADED = {"loadRestriction": {"loaded": True, "unloaded": False}}
CORNERS = {"A": (0, 0), "B": (10, 10)}


def test_an_opentcs_vehicle_keeps_its_outline_and_its_rates():
    inner = '<boundingBox length="1800" width="900"/>' + "".join(
        f'<property name="loopback:{name}" value="{value}"/>'
        for name, value in (("acceleration", 400), ("deceleration", -800))
    )
    text = opentcs(CORNERS, ["A B 1000"], vehicles=[{"maxReverseVelocity": 300}])
    scenario = load({"f": text.replace("</vehicle>", f"{inner}</vehicle>")})
    [it] = scenario.spec.fleet
    assert (it.length, it.width, it.reverse_speed) == (1.8, 0.9, 0.3)
    assert (it.acceleration, it.deceleration) == (0.4, 0.8)
    assert "Not simulated" not in said(scenario)


def curved(kind, *pixels):
    controls = "".join(f'<controlPoint x="{x}" y="{y}"/>' for x, y in pixels)
    shape = f'><pathLayout connectionType="{kind}">{controls}</pathLayout></path>'
    return opentcs(CORNERS, ["A B 1000"]).replace('Velocity="1000"/>', f'Velocity="1000"{shape}')


OLD_CURVE = """<visualLayout scaleX="100" scaleY="100">
<modelLayoutElement visualizedObjectName="A-B"><property name="CONN_TYPE" value="BEZIER"/>
<property name="CONTROL_POINTS" value="100,0;100,0"/></modelLayoutElement></visualLayout>"""


@pytest.mark.parametrize(
    ("text", "passes"),
    [
        # Halfway, a cubic curve is at (start + 3 * first + 3 * second + end) / 8.
        (curved("BEZIER", (200, 0), (200, 0)), (8.75, 1.25)),
        (opentcs(CORNERS, ["A B 1000"], more=OLD_CURVE), (8.75, 1.25)),
        (curved("BEZIER_3", (0, -40), (0, -80), (40, -120), (80, -160), (160, -200)), (2, 6)),
        (curved("POLYPATH", (0, -200)), (0, 10)),
    ],
)
def test_an_opentcs_curve_is_a_path_of_the_stated_length(text, passes):
    [lane] = load({"f": text}).spec.layout.lanes
    assert min(math.dist(point, passes) for point in lane.path) < 0.2
    assert lane.length == about(10 * math.sqrt(2))


def test_a_curve_between_points_that_are_drawn_elsewhere_is_left_out():
    drawn = 'positionY="0"><pointLayout xPosition="5000" yPosition="0"/></point>'
    text = curved("POLYPATH", (0, -200)).replace('positionY="0"/>', drawn)
    assert load({"f": text}).spec.layout.lanes[0].path is None


@pytest.mark.parametrize(("key", "zones"), [("big", [("A", "C")]), ("other", [])])
def test_points_whose_envelopes_overlap_exclude_each_other(key, zones):
    points = {"A": (0, 0), "B": (20, 0), "C": (0, 3)}
    text = opentcs(points, ["A B 1000", "B C 1000"], vehicles=[{"envelopeKey": key}])
    for x, y in points.values():
        corners = (x - 2, y - 2), (x + 2, y - 2), (x + 2, y + 2), (x - 2, y + 2)
        outline = "".join(f'<vertex x="{1000 * a}" y="{1000 * b}"/>' for a, b in corners)
        at = f'positionX="{1000 * x}" positionY="{1000 * y}"'
        envelope = f'<vehicleEnvelope key="big">{outline}</vehicleEnvelope>'
        text = text.replace(f"{at}/>", f"{at}>{envelope}</point>")
    assert [zone.nodes for zone in load({"f": text}).spec.layout.zones] == zones


def test_a_lif_trajectory_is_the_lanes_path():
    edges = lif_edges("A B", **trajectory(ARCH, ARCH_KNOTS)) + lif_edges("B A")
    lanes = lanes_of(load({"f": lif(TWO, edges)}))
    path = lanes["A", "B"].path
    assert [math.dist(point, (105, 0)) for point in path] == about([5] * len(path), 0.002)
    assert path[0][0] < 100.1 and len(path) > 20 and lanes["B", "A"].path is None


def test_a_loaded_vehicle_drives_round_an_edge_for_empty_ones():
    nodes = {"0": [lif_node("A", 0), lif_node("B", 8), lif_node("C", 4, 3)]}
    text = lif(nodes, lif_edges("A B A", **EMPTY) + lif_edges("A C B C A"))
    assert one_order(text, "B", "A", "B")["completed"] == about(8 + 40 + 10)
    assert "Not simulated" not in said(load({"f": text}))


def test_a_track_whose_directions_are_for_different_loads_is_still_one_track():
    layout = load(
        {"f": lif(TWO, lif_edges("A B", **LOADED) + lif_edges("B A", **EMPTY))}
    ).spec.layout
    assert [(it.type, it.loads) for it in layout.lanes] == [
        ("one-way", "loaded"),
        ("one-way", "empty"),
    ]
    assert [zone.lanes for zone in layout.zones] == [(("A", "B"),)]


def test_parallel_edges_for_different_loads_leave_a_way_for_both():
    edges = lif_edges("A B", **EMPTY) + lif_edges("A B", maxSpeed=0.5, **LOADED) + lif_edges("B A")
    assert one_order(lif(TWO, edges), "A", "A", "B")["completed"] == about(40 + 20)


@pytest.mark.parametrize(
    ("way_in", "way_out"),
    [
        ({"rotationAtEndNodeAllowed": "NONE"}, {}),
        ({"vehicleOrientation": 0}, {"vehicleOrientation": math.pi}),
    ],
)
def test_a_vehicle_backs_out_of_a_spur_without_room_to_turn(way_in, way_out):
    nodes = {"0": [lif_node("A", 0), lif_node("J", 10), lif_node("S", 15)]}
    edges = lif_edges("A J A") + lif_edges("J S", **way_in)
    text = lif(nodes, edges + lif_edges("S J", maxSpeed=0.25, **way_out))
    data = {"layout": "f", "fleet": [{"start": "A"}], "orders": [{"from": "S", "to": "J"}]}
    scenario = load({"f": text}, data)
    assert [name for name, it in nodes_of(scenario).items() if not it.turning] == ["S"]
    assert "Assumed 0.25 m/s" in said(scenario)
    assert [bool(it["backwards"]) for it in agvsim.run(scenario).rows("moves")] == [0, 0, 1]


def test_an_rmf_profile_gives_the_width_and_the_gap():
    config = yaml.safe_load(example("clinic-fleet.yaml"))
    config["rmf_fleet"] |= {"reversible": True, "profile": {"footprint": 0.3, "vicinity": 0.5}}
    files = {"f": example("clinic.building.yaml"), "c": yaml.safe_dump(config)}
    [it] = load(files, layout__fleet_config="c").spec.fleet
    assert (it.length, it.width, it.gap, it.reverse_speed) == (0.6, 0.6, 0.2, it.speed)


NODES = "id,x (mm),y (mm),turning\nA,0,0,\nB,8000,0,no\nC,4000,-3000,yes\n"


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("path", "0 3000; 8000 3000"),
        ("path (m)", '"[[0, 3], [8, 3.0]]"'),
        ("path (m)", '"0,3|8,3"'),
        ("path (m)", '"0 3,0; 8,0 3"'),
    ],
)
def test_tables_and_import_keep_the_keys_of_bodies(title, cell):
    lanes = f"from,to,loads,{title},reverse_speed\nA,B,Empty,{cell},0.5\nB,C,,,\nC,A,any,,\n"
    scenario = load({"a-nodes.csv": NODES, "a-lanes.csv": lanes}, fleet__0__width=0.7)
    lane = lanes_of(scenario)["A", "B"]
    assert (lane.path, lane.length) == (((0, 3), (8, 3)), 14)
    assert (lane.loads, lane.reverse_speed) == ("empty", 0.5)
    assert [it.turning for it in scenario.spec.layout.nodes] == [True, False, True]
    assert without_remarks(load({"s.yaml": as_yaml(scenario)})) == without_remarks(scenario)


def test_a_column_of_names_is_no_path_and_a_bad_path_is_refused():
    lanes = "from,to,path\nA,B,P-1\nB,C,{}\n"
    scenario = load({"a-nodes.csv": NODES, "a-lanes.csv": lanes.format("P-2")})
    assert not any(lane.path for lane in scenario.spec.layout.lanes)
    with pytest.raises(agvsim.InputError, match=r"line 2.*Give points like"):
        load({"a-nodes.csv": NODES, "a-lanes.csv": lanes.format("1 2")})


def test_no_two_bodies_touch_on_the_curves_of_the_opentcs_demo(shared, body_auditor, tmp_path):
    demo = shared / "data" / "opentcs" / "Demo-01-v7.0.0.xml"
    scenario = agvsim.load(demo, policy="nearest", settings={"duration": "20min"})
    assert scenario.spec.fleet[0].width == 1
    agvsim.run(scenario).save(tmp_path / "run")
    assert body_auditor(tmp_path / "run", every=1) == []
