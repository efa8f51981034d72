"""Files that are too large, too deep or damaged get a clear refusal."""

import json
import os
import random
import re

import pytest

import agvsim
from agvsim.scenarios import limits
from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.export import as_yaml
from tests.scenarios.readers.test_layouts import CONFIG, GRID, RMF, SAMPLES
from tests.support.exports import Page, as_xls
from tests.support.plants import ROOT
from tests.support.readers import encoded, example, load, repacked, with_demand, workbook

EXAMPLE = (ROOT / "examples" / "two-wards.yaml").read_text()
LOG = [["id", "time", "from", "to", "qty"], ["a", 5, "A", "B", 2], ["b", 9.5, "B", 7, 1]]
ROUNDS = int(os.environ.get("AGVSIM_FUZZ_ROUNDS", 150))


ALIASES = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1},' * 9}]\n" for n in range(1, 12))
ENTITIES = '<!DOCTYPE d [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>'


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("s.yaml", ALIASES, "aliases repeat over 1,000,000"),
        ("s.yaml", "layout: &a [*a]", r"alias \*a stands for nothing"),
        ("s.yaml", "layout: " + "[" * 100_000, "nest"),
        ("s.yaml", "- " * 60 + "x", "nested over 50"),
        ("s.json", '{"layout":' + "[" * 100_000, "nested over 50"),
        ("s.json", '{"layout":' + "[" * 60 + "]" * 60 + "}", "nested over 50"),
        ("s.json", '{"seed":' + "9" * 9000 + "}", "thousands of digits"),
        ("s.yaml", "layout: !!python/object/apply:os.getcwd []", "tag.*not accepted"),
        ("s.yaml", EXAMPLE + "---\nseed: 2", "second document"),
        ("s.xml", ENTITIES + "<model>&b;</model>", "entities"),
        ("s.xlsx", repacked(workbook(L=LOG), lambda it: ENTITIES.encode() + it), "entities"),
        (
            "s.map",
            "type octile\nheight 900\nwidth 900\nmap\n" + ("." * 900 + "\n") * 900,
            "810,000",
        ),
        ("s.map", "type octile\nheight 999999999\nwidth 1\nmap\n.", "1 row, but"),
    ],
    ids=lambda it: it if len(it) < 40 else "",
)
def test_past_a_limit(name, content, message):
    with pytest.raises(InputError, match=message):
        load({name: content})


def test_a_huge_file_is_not_read(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.LARGEST_FILE + 1)
    with pytest.raises(InputError, match="larger than 200 MB"):
        agvsim.load(tmp_path / "huge.csv")


def test_a_workbook_that_unpacks_too_far_or_skips_to_a_far_row(monkeypatch):
    far = repacked(workbook(L=LOG), lambda it: it.replace(b'<row r="3"', b'<row r="999999999"'))
    with pytest.raises(InputError, match=r"rows.*the limit"):
        with_demand("orders", far)
    monkeypatch.setattr("agvsim.scenarios.readers.tables.xlsx_survey.LARGEST_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacks to over"):
        with_demand("orders", workbook(L=LOG))


def test_aliases_and_merges_work_within_the_limit():
    text = EXAMPLE.replace("  - name: tug", "  - &tug\n    name: tug")
    text = text.replace("streams:", "  - {<<: *tug, name: other, count: 1}\nstreams:")
    fleets = load({"s.yaml": text}).spec.fleet
    assert [(it.name, it.count, it.speed) for it in fleets] == [("tug", 2, 1.5), ("other", 1, 1.5)]


@pytest.mark.parametrize("name", ["no", "007", "1_2", "12:30", "1e3", "null", "~", "<<", "a: b"])
def test_an_awkward_id_survives_import(name):
    scenario = load({"s.yaml": EXAMPLE.replace("hall", json.dumps(name))})
    assert load({"s.yaml": as_yaml(scenario)}).spec.layout.nodes[2].id == name


JUNK = [
    *(b"", b"0", b"-1", b"0.0", b"1e308", b"1e-308", b"9" * 30, b"nan", b"inf", b"null", b"true"),
    *(b"[]", b"{}", b"[[]]", b'""', b'"', b",", b";", b"\n", b"\t", b":", b"\0", b"\xff", b"\x1b"),
    *(b"1,200", b"31/02/2024", b"0001-01-01", b"9999-12-31", b"25:61", b"x" * 300, b"from", b"x"),
    *("²".encode(), "٣".encode(), "\u2028".encode(), b"\\ud800", b"99 Jan 0", b"45352"),
]


def damaged(content, chance):
    parts = re.findall(rb"[\w.+-]+|\W", content)
    for _ in range(chance.choice([1, 1, 2, 4])):
        words = [at for at, part in enumerate(parts) if part[:1].isalnum()] or [0]
        at, how = chance.choice(words), chance.random()
        if how < 0.5:
            parts[at] = chance.choice(JUNK)
        elif how < 0.75:
            parts[at] = parts[chance.choice(words)]
        elif how < 0.85:
            parts.insert(chance.randrange(len(parts)), chance.choice(JUNK))
        elif how < 0.96:
            del parts[at + 1 : at + chance.randrange(30)]
        else:
            del parts[at + 1 :]
    return b"".join(parts)


SHOP = {"f": example("shop-nodes.csv") + example("shop-lanes.csv")}
TARGETS = {
    **{kind: (files, "f", {}) for kind, (files, _) in SAMPLES.items()},
    "scenario": ({"f": EXAMPLE}, "f", {}),
    "lanes": ({"f": "from,to,length,speed,fleets\na,b,3,1,\nb,c,4,,tug\nc,a,5,2,"}, "f", {}),
    "config": ({"f": RMF, "g": CONFIG}, "g", {"layout__fleet_config": "g"}),
    "names": ({"f": GRID, "g": example("store-docks.csv")}, "g", {"layout__names": "g"}),
    "log": (SHOP | {"g": example("shop-log.csv")}, "g", {"orders": "g"}),
    "clocks": (
        SHOP
        | {
            "g": "date,time,due,from,to\n13 Mar 2024,8:00,9:00,Hall,Press\n"
            "2024-03-14,7:10 PM,,Hall,Paint"
        },
        "g",
        {"orders": "g", "orders__skip_bad_rows": True},
    ),
    "numbers": (
        SHOP | {"g": "time,due,from,to,priority\n5,9,Hall,Press,1\n7.5,2min,Hall,Paint,"},
        "g",
        {"orders": "g", "orders__skip_bad_rows": True},
    ),
    "chart": (SHOP | {"g": example("shop-chart.csv")}, "g", {"flows": "g"}),
    "export": (
        SHOP
        | {
            "g": "Created;;Due;;From;To;Status;Qty;Unit;HU;Prio\nDate;Time;Date;Time\n"
            "14.03.2024;0605;14.03.2024;0930;Hall;Press;Done;480;EA;8001;High\n"
            "15-MAR-24;1400;00.00.0000;0000;Hall;Paint;Open;2;PAL;NULL;Low\n"
        },
        "g",
        {"orders": "g"},
    ),
    "xls": (
        SHOP | {"g": as_xls({"L": Page([["time", "from", "to"], [5, "Hall", "Press"]])})},
        "g",
        {"orders": "g"},
    ),
    "workbook": (
        SHOP | {"g": workbook(L=[["time", "from", "to"], [5, "Hall", "Press"]])},
        "g",
        {"orders": "g"},
    ),
}


@pytest.mark.parametrize("kind", TARGETS)
def test_a_damaged_file_loads_or_is_refused_in_one_line(kind):
    files, target, settings = TARGETS[kind]
    files, refusals = encoded(files), 0
    load(files, **settings)
    for seed in range(ROUNDS):
        chance = random.Random(f"{kind}{seed}")
        if kind == "workbook":
            content = repacked(files[target], lambda it, chance=chance: damaged(it, chance))
        else:
            content = damaged(files[target], chance)
        try:
            load(files | {target: content}, **settings)
        except InputError as error:
            refusals += 1
            assert re.fullmatch(r"[fg][,:] [^\n\0\x1b]{15,}", str(error)), (seed, str(error))
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert 0 < refusals < ROUNDS
