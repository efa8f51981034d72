import csv
import re

import pytest

import agvsim
from agvsim.scenarios.site.partial_layout import sketch_of
from tests.support.invariants import check_plant
from tests.support.plant_models import default_ends, one_order, opentcs
from tests.support.plants import FIXTURES, about, line, order

MODEL = (FIXTURES / "small-plant.xml").read_text("utf-8")


@pytest.fixture
def load(tmp_path):
    def load_text(text, encoding="utf-8", **options):
        (tmp_path / "plant.xml").write_text(text, encoding)
        return agvsim.load(tmp_path / "plant.xml", **options)

    return load_text


def as_version(version):
    text = MODEL.replace("7.0.0", version)
    if version.startswith("0."):
        text = re.sub(r"position([XYZ])", lambda match: f"{match[1].lower()}Position", text)
        text = re.sub(r'><boundingBox (length="\d+")[^>]*>', r" \1>", text)
    return text


@pytest.mark.parametrize("version", ["0.0.2", "0.0.3", "0.0.4", "0.0.5", "6.0.0", "7.0.0"])
def test_every_schema_version_gives_the_same_plant(load, version):
    data = load(as_version(version)).to_dict()
    assert [(n["id"], n["x"], n["y"], n["kind"]) for n in data["layout"]["nodes"]] == [
        ("A", 0, 0, "junction"),
        ("B", 10, 0, "station"),
        ("C", 10, 8, "station"),
        ("Park", -3, 0, "parking"),
        ("Plug", 0, -3, "charger"),
        ("Trap", 15, 0, "station"),
    ]
    keys = "from", "to", "type", "length", "speed", "reverse_speed"
    assert [tuple(filter(None, map(lane.get, keys))) for lane in data["layout"]["lanes"]] == [
        ("A", "B", "one-way", 12, 1),
        ("B", "C", "one-way", 8, 0.5),
        ("C", "A", "one-way", 13, 1),
        ("Park", "A", "single", 3, 1, 0.25),
        ("A", "Plug", "single", 3, 1),
        ("B", "Trap", "one-way", 5, 1),
    ]
    [fleet] = data["fleet"]
    assert [fleet[key] for key in ("count", "speed", "length")] == [2, 1.2, 0.9]


def test_it_runs_on_what_connects_and_says_what_it_left_out(load):
    scenario = load(MODEL)
    notices = " ".join(scenario.notices)
    for said in "leave: Trap", "locations: Door", "speed: C --- B", "2 single lanes", "Dropped 1":
        assert said in notices
    assert check_plant(scenario).summary["released"] > 100


def test_a_model_without_parking_vehicles_or_stations_still_runs(load):
    bare = re.sub(r"<(location|vehicle) .*", "", MODEL).replace("PARK_", "HALT_")
    assert check_plant(load(bare, vehicles=3)).summary["bays_added"] == 3


def test_a_stated_start_point_is_used(load):
    start = '<property name="loopback:initialPosition" value="{}"/></vehicle>'
    text = MODEL.replace("</vehicle>", start).format("C", "B")
    assert load(text).to_dict()["fleet"][0]["start"] == ["C", "B"]


def test_opposite_paths_of_unlike_length_stay_apart(load):
    text = MODEL.replace('"A" length="3000"', '"A" length="9000"')
    lanes = load(text).to_dict()["layout"]["lanes"]
    assert [(lane["type"], lane["length"]) for lane in lanes if "Plug" in lane.values()] == [
        ("one-way", 3),
        ("one-way", 9),
    ]


def test_a_model_that_was_only_drawn_takes_the_drawings_positions(load):
    text = re.sub(
        r'(<point name="\w+") (xPosition="\S+" yPosition="\S+")(.*)/>',
        r'\1 xPosition="0" yPosition="0"\3><pointLayout \2/></point>',
        as_version("0.0.4"),
    )
    assert load(text).to_dict()["layout"] == load(MODEL).to_dict()["layout"]


@pytest.mark.parametrize(
    ("encoding", "declared"), [("utf-8-sig", "UTF-8"), ("utf-16", "UTF-16"), ("gbk", "GBK")]
)
def test_the_declared_encoding_is_used(load, encoding, declared):
    assert load(MODEL.replace("UTF-8", declared), encoding).to_dict() == load(MODEL).to_dict()


def test_a_scenario_can_name_a_model_as_its_layout():
    data = line([order("o", "B", "C")])
    data["layout"] = {"file": str(FIXTURES / "small-plant.xml"), "two_way": "passing"}
    scenario = agvsim.load(data)
    assert {lane["type"] for lane in scenario.to_dict()["layout"]["lanes"]} == {
        "one-way",
        "passing",
    }
    assert agvsim.run(scenario).summary["makespan"] == 12 + 16


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</model>", "", r"plant\.xml, line \d+: not valid XML"),
        ("model", "drawing", "starts with <model>"),
        ('destinationPoint="Trap"', 'destinationPoint="Trp"', "path 'B --- Trap'.*mean 'Trap'"),
        ('length="5000"', 'length="far"', "length is 'far'"),
        ('length="5000"', 'length="-5"', "length is -5"),
        ('<point name="B"', '<point name="A"', "point 'A': duplicate"),
        (' positionY="8000"', "", "point 'C'.*positionY is missing"),
        ('locked="false"', 'locked="true"', "no two nodes are joined both ways"),
        ("<model ", '<!DOCTYPE m [<!ENTITY a "b">]><model ', "entities"),
    ],
)
def test_a_broken_model_gets_one_message(load, old, new, message):
    with pytest.raises(agvsim.InputError, match=message):
        load(MODEL.replace(old, new))


@pytest.mark.parametrize("name", ["Demo-01-v0.0.2.xml", "Demo-01-v7.0.0.xml"])
def test_the_opentcs_demo_is_read_as_counted_and_runs(name, shared, auditor, tmp_path):
    with (shared / "data" / "FACTS.tsv").open() as file:
        [facts] = (row for row in csv.DictReader(file, delimiter="\t") if name in row["file"])
    path = shared / "data" / "opentcs" / name
    scenario = agvsim.load(path)
    expected = [float(facts[key]) for key in ("nodes", "directed_arcs", "total_arc_length_m")]
    counts = sketch_of(scenario.to_dict()["layout"]).counts()
    assert [counts[key] for key in ("nodes", "arcs", "arc_length")] == pytest.approx(
        expected, abs=0.005
    )
    kinds = [node.kind for node in scenario.spec.layout.nodes]
    assert [kinds.count("station"), kinds.count("charger")] == [
        int(facts["stations"]),
        int(facts["chargers"]),
    ]
    result = check_plant(scenario)
    result.save(tmp_path)
    assert auditor(tmp_path) == []
    blocks = [zone for zone in scenario.spec.layout.zones if not zone.id.startswith("envelopes")]
    assert len(blocks) == path.read_text("utf-8").count("<block ")
    assert 0.1 <= result.summary["battery_min"] < 0.9
    assert result.summary["bays_added"] == 0


def test_a_block_becomes_a_zone_of_its_points_paths_and_locations(load):
    block = '<block name="Cross" type="{}"><member name="{}"/><member name="{}"/></block></model>'
    text = MODEL.replace("</model>", block.format("SINGLE_VEHICLE_ONLY", "A --- B", "Goods out"))
    text = text.replace("</model>", block.format("SAME_DIRECTION_ONLY", "B", "C --- B"))
    scenario = load(text.replace('"Cross" type="SAME', '"Lane" type="SAME'))
    assert scenario.to_dict()["layout"]["zones"] == [
        {"id": "Cross", "nodes": ["C"], "lanes": [["A", "B"]], "capacity": 1},
        {"id": "Lane", "nodes": ["B"], "lanes": [], "capacity": 1},  # that path is locked
    ]
    assert "one vehicle at a time: Lane" in " ".join(scenario.notices)
    check_plant(scenario)
    with pytest.raises(agvsim.InputError, match=r"block 'Cross'.*mean 'Goods out'"):
        load(text.replace('<member name="Goods out"', '<member name="Goods ou"'))


@pytest.mark.parametrize(
    ("critical", "good", "full", "expected"),
    [(30, 80, 95, [0.3, 0.8, 0.95]), (30, 90, 90, [0.3, 0.89, 0.9]), (100, 0, 0, None)],
)
def test_energy_levels_become_a_battery(load, critical, good, full, expected):
    levels = f'energyLevelCritical="{critical}" energyLevelGood="{good}"'
    text = MODEL.replace("<vehicle ", f'<vehicle {levels} energyLevelFullyRecharged="{full}" ')
    scenario = load(text)
    battery = scenario.to_dict()["fleet"][0].get("battery")
    keys = "charge_below", "top_up_below", "charge_to"
    assert (battery and [battery[key] for key in keys]) == expected
    assert ("Assumed a battery" if expected else "no room") in " ".join(scenario.notices)
    assert bool(check_plant(scenario).rows("events")) == bool(expected)


def test_a_location_is_another_name_for_its_point(tmp_path):
    (tmp_path / "log.csv").write_text("time,from,to\n0,Goods in,Goods out\n")
    result = agvsim.run(agvsim.load(FIXTURES / "small-plant.xml", orders=tmp_path / "log.csv"))
    assert [(row["from"], row["to"]) for row in result.rows("orders")] == [("B", "C")]


ENDS = {"A": (0, 0), "B": (100, 0)}


@pytest.mark.parametrize(
    ("path", "vehicles", "seconds"),
    [(1000, [250], 400), (200, [250], 500), (2000, [1000], 100), (1000, [500, 250], 400)],
)
def test_backwards_the_lower_of_the_two_reverse_speeds_holds(path, vehicles, seconds):
    fleet = [{"maxReverseVelocity": speed} for speed in vehicles]
    text = opentcs(ENDS, [f"A B {path}"], vehicles=fleet)
    others = {"fleet__1__count": 0} if fleet[1:] else {}
    assert one_order(text, "B", "B", "A", **others)["completed"] == about(40 + seconds)
    assert one_order(text, "A", "A", "B", **others)["completed"] == about(40 + 100)


def test_a_vehicle_that_cannot_reverse_drives_round(load):
    points, paths = ENDS | {"C": (100, 75)}, ["A B 1000", "B C", "C A"]
    stiff, agile = {"maxReverseVelocity": 0}, {"maxReverseVelocity": 1000, "start": "C"}
    text = opentcs(points, paths, vehicles=[stiff])
    assert one_order(text, "B", "B", "A")["completed"] == about(40 + 75 + 125)
    assert "cannot reverse" in " ".join(load(text).notices)
    mixed = load(opentcs(points, paths, vehicles=[stiff, agile]))
    assert [it.fleets for it in mixed.spec.layout.lanes if it.source == "B"] == [("type2",), None]
    assert [it.lanes for it in mixed.spec.layout.zones] == [(("A", "B"),)]
    check_plant(mixed)


def test_the_vehicles_may_name_the_operations_that_load_them():
    text = opentcs(ENDS, ["A B 1000"], [("In", "T", "A=Op 7"), ("Out", "T", "B=Op 8")])
    names = (
        f'<property name="loopback:{it}Operation" value="Op {n}"/>'
        for it, n in (("load", 7), ("unload", 8))
    )
    assert default_ends(text.replace("</vehicle>", "".join(names) + "</vehicle>")) == ({"A"}, {"B"})


@pytest.mark.parametrize(
    ("old", "new", "notice"),
    [
        ('positionZ="0" type="PARK', 'positionZ="4000" type="PARK', "the points' heights"),
        ('"NaN" type="HALT_POSITION"', '"90" type="REPORT_POSITION"', "halting at report"),
        ('length="5000"', 'length="5000" routingCost="900"', "routing costs"),
        ('length="5000"', 'length="1"', "over twice as far apart: B --- Trap"),
        (
            "</vehicle>",
            '<property name="loopback:operatingTime" value="9"/></vehicle>',
            "load_time",
        ),
        (
            '"HALT_POSITION"/>',
            '"HALT_POSITION"><maxVehicleBoundingBox width="500"/></point>',
            "exceed",
        ),
    ],
)
def test_what_could_change_a_result_gets_a_notice(load, old, new, notice):
    assert notice not in " ".join(load(MODEL).notices)
    assert notice in " ".join(load(MODEL.replace(old, new)).notices)
