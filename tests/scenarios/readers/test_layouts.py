"""Each layout reader, on small files whose values are worked out on paper."""

import json

import pytest
import yaml

import agvsim
from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.export import as_yaml
from agvsim.scenarios.readers.layouts.detect import LAYOUTS
from agvsim.scenarios.readers.layouts.imported import Format, Imported
from tests.support.plants import about, chain
from tests.support.readers import (
    counts,
    example,
    lanes_of,
    load,
    nodes_of,
    said,
    without_remarks,
    workbook,
)

LIF, RMF, GRID = map(example, ("cell.lif.json", "clinic.building.yaml", "store.map"))
NODES, LANES = example("shop-nodes.csv"), example("shop-lanes.csv")
CONFIG = example("clinic-fleet.yaml")
VRP = """NAME : tiny-n4-k2\nTYPE : CVRP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10
NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n4 0 -7.4\nDEMAND_SECTION\n1 0\n2 4\n3 6\n4 9
DEPOT_SECTION\n1\n-1\nEOF\n"""
CORDEAU = "2 1 2 2\n0 10\n0 10\n1 3 4 7 5\n2 100 5 0 5\n3 0 0\n4 100 0\n"
SAMPLES = {
    "lif": ({"f": LIF}, (4, 5, 44)),
    "rmf": ({"f": RMF}, (6, 8, 86)),
    "grid": ({"f": GRID}, (24, 50, 50)),
    "tables": ({"f": NODES + "\nLanes\n" + LANES}, (6, 10, about(175.61))),
    "cvrplib": ({"f": VRP}, (4, 12, 2 * (5 + 10 + 7 + 5 + 12 + 17))),
    "cordeau": ({"f": CORDEAU}, (4, 12, about(2 * (97.005 + 5 + 97.082 + 100.125 + 5 + 100)))),
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_layout_is_known_by_content_runs_and_imports_as_it_is(kind):
    files, expected = SAMPLES[kind]
    scenario = load(files)
    assert counts(scenario) == expected
    summary = agvsim.run(scenario).summary
    assert summary["delivered"] == summary["released"] > 0
    assert without_remarks(load({"s.yaml": as_yaml(scenario)})) == without_remarks(scenario)


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("ascii", "\r")]
)
def test_a_layout_saved_on_another_system(kind, encoding, end):
    files, _ = SAMPLES[kind]
    assert (
        load({"f": files["f"].replace("\n", end).encode(encoding)}).to_dict()
        == load(files).to_dict()
    )


def test_lif_kinds_speeds_and_station_names():
    scenario = load({"f": LIF, "log": "time,from,to\n1,saw,Rack B"}, orders="log")
    assert [it.kind for it in nodes_of(scenario).values()] == [
        "station",
        "junction",
        "station",
        "charger",
    ]
    assert {ends: (it.type, it.speed) for ends, it in lanes_of(scenario).items()} == {
        ("N1", "N2"): ("one-way", None),
        ("N2", "N3"): ("one-way", 0.5),
        ("N3", "N1"): ("one-way", None),
        ("N2", "N4"): ("single", None),
    }
    assert [(it.source, it.target) for it in scenario.spec.orders] == [("N1", "N3")]


def test_lif_2_has_origins_and_other_names():
    text = LIF.replace(
        '"vehicleTypeId": "tug"', '"mobileRobotTypes": [{"manufacturer": "m", "seriesName": "s"}]'
    )
    for old, new in (
        ("vehicleType", "mobileRobotType"),
        ("maxSpeed", "maximumSpeed"),
        ('"actions', '"feasibleActions'),
    ):
        text = text.replace(old, new)
    newer = {"origins": [{"layouts": json.loads(text)["layouts"]}]}
    assert load({"f": json.dumps(newer)}).spec.layout == load({"f": LIF}).spec.layout


def test_lif_vehicle_types_become_fleets():
    data = json.loads(LIF.replace('"vehicleTypeNodeProperties"', '"unread"'))
    for edge in data["layouts"][0]["edges"][:3]:
        edge["vehicleTypeEdgeProperties"].append({"vehicleTypeId": "fork"})
    files = {"f": json.dumps(data)}
    assert [it.fleets for it in lanes_of(load(files)).values() if it.source == "N2"][:2] == [
        None,
        ("tug",),
    ]
    assert counts(load(files, layout__vehicle_type="fork")) == (4, 3, 36)
    own = load(files, {"layout": "f", "fleet": [{"name": "fork"}]})
    assert [(it.name, it.count) for it in own.spec.fleet] == [("fork", 1), ("tug", 0)]
    with pytest.raises(InputError, match="only for tug"):
        load(files, {"layout": "f", "fleet": [{"name": "mine"}]})


def test_rmf_scales_turns_and_joins_its_levels():
    """The upper floor's drawing is twice as large, turned by 90° and shifted."""
    scenario = load({"f": RMF})
    nodes, layout = nodes_of(scenario), scenario.spec.layout
    assert {name: (it.x, it.y, it.level, it.kind) for name, it in nodes.items()} == {
        "pharmacy": (0, -5, 0, "station"),
        "ground_1": (10, -5, 0, "junction"),
        "ground_2": (20, -5, 0, "junction"),
        "plug": (10, -8, 0, "charger"),
        "first_0": (20, -5, 1, "junction"),
        "ward": (0, -5, 1, "station"),
    }
    assert [(it.delay.mean, it.speed) for it in layout.lanes] == [
        (5, None),
        (0, None),
        (0, 0.4),
        (0, None),
    ]
    assert [(it.stops, it.level_time) for it in layout.lifts] == [(("ground_2", "first_0"), 5)]
    assert [(it.id, it.lanes) for it in layout.zones] == [("landing", (("ground_1", "ground_2"),))]
    assert "`layout.graph` picks another: 1 (1 lane)" in said(scenario)
    assert counts(load({"f": RMF}, layout__graph=1)) == (2, 2, 8)


def test_rmf_in_degrees_and_in_metres():
    """At 60° north, a degree is 55,800 m eastwards and 111,412 m northwards."""
    lanes = [[0, n, {"bidirectional": [4, True]}] for n in (1, 2)]
    level = {
        "vertices": [[10, 60, 0, "o"], [10.001, 60, 0, "e"], [10, 60.001, 0, "n"]],
        "lanes": lanes,
    }
    for system, metres in ("wgs84", [55.8, 111.412]), ("cartesian_meters", [0.001, 0.001]):
        text = yaml.safe_dump({"coordinate_system": system, "levels": {"L1": level}})
        assert [it.length for it in load({"f": text}).spec.layout.lanes] == about(metres, 0.001)


def test_an_rmf_nav_graph():
    def level(name):
        vertices = [[0, 0, {"name": name}], [6, 8, {"name": "", "lift": "L"}]]
        return {"vertices": vertices, "lanes": [[0, 1, {"door_name": "d"}], [1, 0, {}]]}

    levels = {"L10": level("top"), "L2": level("mid"), "B1": level("low")}
    scenario = load(
        {"f": yaml.safe_dump({"building_name": "b", "levels": levels})}, layout__door_time=2
    )
    assert counts(scenario) == (6, 6, 60)
    assert scenario.spec.layout.lifts[0].stops == ("B1_1", "L2_1", "L10_1")
    assert {lane.delay.mean for lane in scenario.spec.layout.lanes} == {2}


def test_an_rmf_fleet_config_gives_the_vehicle_and_a_scenario_may_add_to_it():
    data = {"layout": {"file": "f", "fleet_config": "c"}, "fleet": [{"load_time": 9}]}
    [it] = load({"f": RMF, "c": CONFIG}, data).spec.fleet
    assert (it.name, it.start, it.speed, it.acceleration) == ("porter", ("plug",), 0.8, 0.5)
    assert (it.length, it.turn_time, it.load_time.mean) == (0.8, 2.07, 9)
    powers = it.battery.drive_power, it.battery.idle_power, it.battery.charge_power
    assert (it.battery.capacity, *powers) == (720, about(15 + 0.1 * 50 * 9.81 * 0.8), 15, 240)
    assert (it.battery.charge_below, it.battery.charge_to) == (0.2, 0.95)


def test_a_grid_has_a_cell_size_and_named_cells():
    files = {"f": GRID, "n": example("store-docks.csv"), "log": "time,from,to\n0,1_4,out b"}
    scenario = load(
        files, two_way="passing", layout__cell_size=1.5, layout__names="n", orders="log"
    )
    nodes = nodes_of(scenario)
    assert counts(scenario) == (24, 50, 75)
    assert [(nodes[it].x, nodes[it].y) for it in ("In", "8_1")] == [(1.5, 0), (12, 4.5)]
    assert lanes_of(scenario)["0_1", "1_1"].type == "passing"
    assert [(it.source, it.target) for it in scenario.spec.orders] == [("In", "Out B")]


def test_tables_in_two_files_or_two_sheets():
    expected = load(SAMPLES["tables"][0]).spec.layout
    rows = [[line.split(",") for line in text.splitlines()] for text in (NODES, LANES)]
    book = workbook(
        Notes=[["hello"]], Lanes=rows[1], Nodes=rows[0], Log=[["time", "from", "to"], [1, "a", "b"]]
    )
    assert load({"f.xlsx": book}).spec.layout == expected
    assert load({"Nodes.csv": NODES, "Edges.csv": LANES}).spec.layout == expected
    assert load({"a-lanes.csv": LANES, "a-nodes.csv": NODES}).spec.layout == expected
    assert load({"a": NODES, "b": LANES}, layout__lanes="b").spec.layout == expected


@pytest.mark.parametrize(
    ("lanes", "types"),
    [
        ("from;to\na;b\nb;c\nc;a", ["single"] * 3),
        ("from;to\na;b\nb;a\nb;c\nc;a", ["single", "one-way", "one-way"]),
        ("Start;End;One-way\na;b;\nb;c;x\nc;a;no", ["single", "single", "one-way"]),
        ("from;to;bidirectional\na;b;TRUE\nb;c;0\nc;a;false", ["single", "one-way", "one-way"]),
    ],
)
def test_the_directions_and_units_of_a_lane_table(lanes, types):
    scenario = load({"f": f"Name;X (mm);Y [mm]\na;0;0\nb;3000,0;0\nc;3000;4000\n{lanes}"})
    assert [lane.type for lane in scenario.spec.layout.lanes] == types
    assert sorted(lane.length for lane in scenario.spec.layout.lanes) == [3, 4, 5]


def test_a_name_beside_an_id_is_a_label_that_logs_may_use():
    files = {
        "f": "id,x,y,Name\n1,0,0,Saw\n2,5,0,Rack\nfrom,to\n1,2",
        "log": "time,from,to\n0,rack,1",
    }
    [order] = load(files, orders="log").spec.orders
    assert (order.source, order.target) == ("2", "1")


def test_lanes_alone_are_drawn_by_their_lengths():
    scenario = load({"f": "from,to,length\na,b,30\nb,c,40\nc,a,50"})
    a, b, c = (complex(it.x, it.y) for it in nodes_of(scenario).values())
    assert [abs(a - b), abs(b - c), abs(c - a)] == about([30, 40, 50], 12)
    assert "no coordinates" in said(scenario)


def test_routing_instances_are_served_at_their_least_cost():
    assert agvsim.run(load({"f": VRP})).summary["distance"] == 20 + 14
    result = agvsim.run(load({"f": CORDEAU}), policy="nearest")
    assert result.summary["distance"] == 10 + 10
    assert result.summary["lead_time_max"] == about(5 + 7)


@pytest.mark.parametrize(
    ("content", "settings", "message"),
    [
        (LIF.replace('"x": 12', '"x": "number"'), {}, r"nodes\[1\].nodePosition.x: found 'number'"),
        (LIF.replace('"endNodeId": "N3"', '"endNodeId": "n3"'), {}, "unknown node 'n3'.*mean 'N3'"),
        (LIF, {"layout__cell_size": 2}, "--set layout.cell_size: does not apply"),
        (RMF.replace("measurements:", "unread:"), {}, "levels.ground: has no measurement"),
        (RMF.replace("[50, 50, corner]", "[50, 50, other]"), {}, "levels.first.*two fiducials"),
        (RMF.replace("[1, 3, {", "[1, 30, {"), {}, r"lanes\[2\]\[1\]: the level has no vertex 30"),
        (RMF, {"layout__graph": 5}, r"graph 5 has no lanes. The file has 0 \(4 lanes\), 1"),
        (CONFIG, {}, "layout.fleet_config"),
        (GRID.replace("height 5", "height 6"), {}, "5 rows, but the height is 6"),
        (GRID.replace(".TTT.TTT.", ".TTT.TT."), {}, "line 7: 8 cells"),
        (GRID.replace(".TTT.TTT.", ".TTT.T#T."), {}, "line 7, column 7: unknown cell '#'"),
        (NODES, {}, "no table of lanes.*layout.lanes"),
        (NODES + LANES + "Hall,Presse,,\n", {}, "line 15, column to: unknown node 'Presse'"),
        (NODES + LANES + "Press,Hall,,\n", {}, "line 15: duplicate lane"),
        (NODES.replace("parking", "car park") + LANES, {}, "line 7, column kind: found 'car park'"),
        (NODES.replace("x,", "x (px),") + LANES, {}, "unknown unit 'px'"),
        ((NODES + LANES).replace("Hall", "Склад").encode("cp1251"), {}, "layout.encoding"),
        (example("shop-log.csv"), {}, "is an order log"),
        (example("shop-chart.csv"), {}, "is a from-to chart"),
    ],
    ids=lambda it: "" if len(it) > 60 else None,
)
def test_a_bad_layout_is_refused_with_its_place(content, settings, message):
    with pytest.raises(InputError, match=f"^f.*{message}"):
        load({"f": content}, **settings)


def test_a_new_reader_needs_only_its_entry_and_the_keys_that_a_scenario_needs(monkeypatch):
    def read(source, _):
        names = source.content.decode().split()[1:]
        nodes = [{"id": name, "x": 10 * n, "y": 0} for n, name in enumerate(names)]
        return Imported("row", {"nodes": nodes, "lanes": chain(" ".join(names))})

    entry = Format("Row", "a row", read, knows_opening=lambda text: text.startswith("ROW"))
    monkeypatch.setitem(LAYOUTS, "row", entry)
    scenario = load({"f": "ROW a b c d"})
    assert [lane["length"] for lane in scenario.to_dict()["layout"]["lanes"][:3]] == [10] * 3
    assert scenario.to_dict()["streams"]
