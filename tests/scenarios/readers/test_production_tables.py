import openpyxl
import pytest

import agvsim
from tests.support.shops import shop

ROUTINGS = """Routings, plant 1
Material;Operation;Work center;Run time (min);Parts per hour
shaft;30;Out;0;
shaft;10;in;0;12
shaft;20;A;1,5;
shaft;20;B;1,5;
gear;10;In;;2
gear;20;A | B;0:00:45;
"""
MACHINES = "Machine,Count,Input buffer,MTBF (h),MTTR (min)\nA,2,0,9,20\nB,,,,\n"
SUPPLIES = "Material,Line,Source,Lasts (min),Reorder point,Qty\nM8,A,In,5,2,3\nM8,B,In,90s,1,\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def from_tables(settings=None, **tables):
        for key, text in tables.items():
            (tmp_path / f"{key}.csv").write_text(text, "utf-8")
        data = shop(duration="1h") | {key: f"{key}.csv" for key in tables}
        return agvsim.load(data, settings=settings or {})

    return from_tables


def test_an_export_becomes_routes_machines_and_supplies(load):
    scenario = load(products=ROUTINGS, machines=MACHINES, supplies=SUPPLIES)
    data = scenario.to_dict()
    shaft, gear = data["products"]
    assert shaft["route"] == [{"at": ["In"]}, {"at": ["A", "B"], "time": 90}, {"at": ["Out"]}]
    assert (shaft["rate"], gear["route"][1]) == (["12/h"], {"at": ["A", "B"], "time": 45})
    assert [it.get("machine") for it in data["layout"]["nodes"][1:3]] == [
        {"count": 2, "input": 0, "failures": {"mtbf": 32400, "mttr": 1200}},
        {"count": 1},
    ]
    lines = [(it["name"], it["use_every"], it["stock"]) for it in data["supplies"]]
    assert lines == [("M8 at A", 300, 5), ("M8 at B", 90, 2)]
    assert "'Run time (min)' as `time`" in " ".join(scenario.notices)
    assert agvsim.run(data).summary["parts_finished"] > 5


def test_settings_reach_both_the_readers_options_and_what_it_read(load):
    table = "part,machine,cycle time\np,In,\np,A,2\nq,In,\nq,B,1\n"
    settings = {"products.time_unit": "min", "products.release.p.wip": 1, "products.p.wip": 3}
    scenario = load(settings, products=table)
    [only] = scenario.to_dict()["products"]
    assert (only["wip"], only["route"][1]["time"]) == (3, 120)
    assert "Left out q" in (said := " ".join(scenario.notices)) and "at A for waits" in said


def test_one_workbook_holds_all_three(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Routings": [
            ["product", "at", "time (s)", "count"],
            ["p", "In", None, 2],
            [None, "A", 7.5],
        ],
        "Machines": [["node", "input"], ["A", 1]],
        "Supplies": [["at", "from", "use_every (h)", "reorder_at"], ["B", "In", 0.5, 1]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book["Routings"].merge_cells("A2:A3")
    book.save(path := tmp_path / "plant.xlsx")
    named = dict.fromkeys(["products", "machines", "supplies"], str(path))
    data = agvsim.load(shop(duration="1h") | named).to_dict()
    assert data["products"][0]["route"][1] == {"at": ["A"], "time": 7.5}
    assert data["layout"]["nodes"][1]["machine"]["input"] == 1
    assert data["supplies"][0]["use_every"] == 1800


HEAD = "product,step,at,time,count\n"


@pytest.mark.parametrize(
    "key, table, message",
    [
        ("products", HEAD + "p,1,In,,1\np,2,Ou,,\n", "line 3, column at: unknown node 'Ou'"),
        ("products", HEAD + "p,1,In,,1\n,2,Out,,\n", "products.fill_down=product"),
        ("products", HEAD + "p,1,In,,1\np,2,A,5:30,\n", "could be h:mm or m:ss"),
        ("products", HEAD + "p,1,In,,1\np,2,A,-5,\n", "line 3, column time: .*negative"),
        ("products", HEAD + "p,1,A,5,1\np,1,B,6,\n", "line 3, column time: differs from line 2"),
        ("products", HEAD + "p,1,In,,1\np,2,A,5,2\n", "line 3, column count: p has another value"),
        ("products", HEAD + "p,1,In,,\np,2,A,5,\n", "line 2, product p: releases no parts"),
        ("products", "part,machine,run time\np,A,5\n", "no unit of time.*products.time_unit=min"),
        ("products", "part,machine,rate\np,A,5\n", "has no period"),
        ("products", "a,b\n1,2\n", "Name the columns product, at and time"),
        ("machines", "node,count\nA,1\nA,2\n", "line 3, column node: 'A' is on line 2 too"),
        ("machines", "node,mtbf\nA,9h\n", "needs `mttr` too"),
        ("machines", "node,mtbf,mttr\nA,0.1s,5\n", "line 2, column mtbf: must be"),
        ("supplies", SUPPLIES.replace(",2,3", ",2,0"), "line 2, column Qty: found '0'"),
        (
            "supplies",
            SUPPLIES.replace("A,In", "A,A"),
            "line 2, column Source: is where the line is",
        ),
    ],
)
def test_a_bad_table_is_refused_by_line_and_column(load, key, table, message):
    with pytest.raises(agvsim.InputError, match=f"(?s){key}.csv.*{message}"):
        load(**{key: table})
