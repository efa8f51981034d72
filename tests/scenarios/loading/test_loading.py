"""The format, and what people are told when they get it wrong."""

import json

import jsonschema
import pytest
import yaml

import agvsim
from agvsim.scenarios.builtin import BUILT_IN
from agvsim.scenarios.format.schema import json_schema
from tests.support.plants import ROOT, column, fleet, line

EXAMPLE = (ROOT / "examples" / "two-wards.yaml").read_text()


@pytest.fixture
def load(tmp_path):
    def load_text(text, name="plant.yaml", encoding="utf-8", **options):
        (tmp_path / name).write_text(text, encoding)
        return agvsim.load(tmp_path / name, **options)

    return load_text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("speed: 1.5", "sped: 1.5", r"line 22, fleet\[0\]\.sped: unknown key.*mean 'speed'"),
        ("layout:", "layuot:", "line 5, layuot: unknown key.*mean 'layout'"),
        ("speed: 1.5", "speed: -1", r"line 22, fleet\[0\]\.speed: must be more than 0, but is -1"),
        ("speed: 1.5", "speed: 1,5", "line 22.*found '1,5'. Give a number"),
        ("speed: 1.5", "speed: .nan", "line 22.*Give a number"),
        ("speed: 1.5", "speed: 1e-12", "years"),
        ("speed: 1.5", "speed: 1\n    speed: 2", "line 23.*'speed' is given twice"),
        ("speed: 1.5", "battery: {}", "'capacity' is missing"),
        ("count: 2", "count: 2.5", "line 19.*whole number"),
        ("count: 2", "count: 0", "0 vehicles in all"),
        ("id: hall", "id: store", r"line 9, layout\.nodes\[2\]\.id: duplicate id 'store'"),
        ("id: hall, x: 30,", "id: hall,", "line 9.*'x' is missing"),
        ("kind: depot", "kind: depo", "line 7.*mean 'depot'"),
        ("to: east-ward}", "to: east_ward}", "line 15.*unknown node 'east_ward'.*mean 'east-ward'"),
        ("to: east-ward}", "to: store}", "line 15.*duplicate lane"),
        ("to: east-ward}", "to: hall}", "line 15.*to itself"),
        ("start: garage", "start: Garage", "line 20.*mean 'garage'"),
        ("start: garage", "depot: hall", "'hall' is not a depot"),
        ("8h", "8 hours", "line 3, duration.*not a duration"),
        ("duration: 8h", "", r"streams\[0\].*for ever"),
        ("30min", "9h", "nothing to measure"),
        ("40/h", "40", "line 28.*with its unit"),
        ("40/h", "40000/s", "over 5,000,000 orders"),
        ("rate: 40/h", "every: 0", "more than 0"),
        ("rate: 40/h,", "", "either `rate`"),
        ("[3, 5]", "[5, 3]", "line 25.*must rise"),
        ("{uniform: [3, 5]}", "{normal: [3, 5]}", "unknown distribution 'normal'"),
        ("[1, 4]", "[0, 4]", "0 is not a quantity"),
        ("id: sample", "id: s1-4", "also names an order"),
        ("from: north-ward, to: east-ward,", "", "neither `from` nor `to`"),
        ("priority: 1", "fleet: tugs", "line 30.*unknown fleet 'tugs'.*mean 'tug'"),
        ("format: 1", "format: 2\nnovelty: 1", "format 2 is newer"),
        ("kind: depot}", "kind: depot", "line 8: not valid YAML.*from line 7"),
        (EXAMPLE, "", "empty"),
        (EXAMPLE, "just words", "neither a scenario nor"),
    ],
)
def test_a_fault_names_the_file_the_place_and_the_cause(load, old, new, message):
    assert old in EXAMPLE
    with pytest.raises(agvsim.InputError, match=rf"plant\.yaml.*{message}") as error:
        load(EXAMPLE.replace(old, new, 1))
    assert "\n" not in str(error.value)


def test_json_faults_have_lines_too(load):
    text = json.dumps(line(speed=-2), indent=1)
    number = text[: text.index("-2")].count("\n") + 1
    with pytest.raises(agvsim.InputError, match=rf"line {number}, fleet\[0\]\.speed"):
        load(text, "plant.json")
    with pytest.raises(agvsim.InputError, match="line 2: not valid JSON"):
        load('{\n"name": }', "plant.json")


def test_a_missing_file_suggests_a_built_in():
    with pytest.raises(agvsim.InputError, match="mean 'hospital'"):
        agvsim.load("hospitl")


@pytest.mark.parametrize("name", ["no", "007", "1_2", "12:30", "1.50", "2024-01-02"])
def test_ids_stay_as_they_were_typed(load, name):
    assert load(EXAMPLE.replace("hall", name)).to_dict()["layout"]["nodes"][2]["id"] == name


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows(load, encoding):
    assert (
        load(EXAMPLE.replace("\n", "\r\n"), encoding=encoding).to_dict() == load(EXAMPLE).to_dict()
    )


def test_a_code_page_is_not_guessed(load):
    with pytest.raises(agvsim.InputError, match="line 9: this is not UTF-8"):
        load(EXAMPLE.replace("hall", "Süd"), encoding="cp1252")


@pytest.mark.parametrize(
    ("typed", "seconds"), [(90, 90), ("90s", 90), ("15min", 900), ("1.5 h", 5400), ("2d", 172800)]
)
def test_durations(typed, seconds):
    assert agvsim.load(line() | {"duration": typed}).to_dict()["duration"] == seconds


@pytest.mark.parametrize(
    "path", ["fleet.0.speed", "fleet[0].speed", "fleet.tug.speed", "fleet.speed"]
)
def test_a_setting_finds_a_list_entry_by_position_or_name(load, path):
    [tugs] = load(EXAMPLE, settings={path: 3}).to_dict()["fleet"]
    assert tugs["speed"] == tugs["loaded_speed"] == 3


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("fleet.0.speed", r"--set fleet\.0\.speed: must be more"),
        ("fleet.tog.speed", "mean 'tug'"),
        ("name.x", "one value"),
    ],
)
def test_a_bad_setting_is_blamed_on_its_flag(load, path, message):
    with pytest.raises(agvsim.InputError, match=message):
        load(EXAMPLE, settings={path: -1})


@pytest.mark.parametrize(("vehicles", "counts"), [(8, [6, 2]), (5, [4, 1]), (1, [1, 0])])
def test_several_fleets_are_resized_in_proportion(vehicles, counts):
    data = line(count=3)
    data["fleet"].append(fleet("w", "C"))
    assert [f["count"] for f in agvsim.load(data, vehicles=vehicles).to_dict()["fleet"]] == counts
    assert data["fleet"][0]["count"] == 3


def test_an_order_log_replaces_the_demand(load, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("Time;From;To;Quantity;Note\n2min;;east-ward;2;x\n\n5;north-ward;store;;\n")
    scenario = load(EXAMPLE, orders=log)
    result = agvsim.run(scenario)
    assert [column(result, "orders", key) for key in ("time", "quantity")] == [[5, 120], [1, 2]]
    assert "Note" in scenario.notices[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,to\n1,hall\n\n2,hal\n", "line 4, column to: unknown node 'hal'"),
        ("time,to\n,hall\n", "line 2, column time"),
        ("time,to\n1,5,hall\n", "line 2: 3 cells under 2 columns"),
        ("when,where\n1,hall\n", "line 1: the header"),
    ],
)
def test_a_fault_in_an_order_log_names_its_line(load, tmp_path, text, message):
    (tmp_path / "log.csv").write_text(text)
    with pytest.raises(agvsim.InputError, match=rf"log\.csv, {message}"):
        load(EXAMPLE[: EXAMPLE.index("orders:")] + "orders: log.csv")


def test_the_schema_takes_real_scenarios_and_flags_typos():
    validator = jsonschema.Draft202012Validator(json_schema())
    validator.check_schema(json_schema())
    example = yaml.safe_load(EXAMPLE)
    by_file = example | {"layout": {"file": "plant.xml"}, "orders": "log.csv", "policy": "fifo"}
    for data in (
        example,
        by_file,
        agvsim.load(example).to_dict(),
        *(make() for make in BUILT_IN.values()),
    ):
        validator.validate(data)
    for old, new in ("speed: 1.5", "sped: 1.5"), ("speed: 1.5", "speed: -1"), ("8h", "8 hours"):
        assert not validator.is_valid(yaml.safe_load(EXAMPLE.replace(old, new)))
