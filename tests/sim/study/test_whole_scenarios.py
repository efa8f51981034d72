"""Studies that vary the whole scenario, as the editor's variants do."""

import json

import pytest

from tests.support.plants import chain, fleet, node, plant


@pytest.fixture
def files(tmp_path):
    """An order every 100 s. A round trip takes 160 s in the first, and 80 s in the second."""
    nodes = [
        node("P", 0, 1, "parking", capacity=9),
        node("A", 0, capacity=9),
        node("B", 80, capacity=9),
    ]
    streams = [{"from": "A", "to": "B", "every": 100}]
    for name, vehicle, speed in ("Original", "tug", 1), ("Quick, new", "fork", 2):
        lanes, fleets = chain("P A B", type="passing"), [fleet(vehicle, "P", speed=speed)]
        scenario = plant(nodes, lanes, fleets, streams=streams, duration="1h", policy="nearest")
        (tmp_path / f"{name}.json").write_text(json.dumps(scenario))
    return "Original.json", "--vary", 'file=Original.json,"Quick, new.json"', "--jobs=1", "--json"


def test_each_scenario_gets_its_own_fleet_size(cli, files):
    done = cli("size", *files, "--target", "lead_time_p95<=5min", "--max-vehicles=4")
    found = json.loads(done.stdout)
    assert {it["case"]: it["vehicles"] for it in found["answers"]} == {
        "Original": 2,
        "Quick, new": 1,
    }
    assert "adds the fleet fork; removes the fleet tug" in found["verdict"][1]


def test_the_verdict_says_if_nothing_differs(cli, files, tmp_path):
    (tmp_path / "Quick, new.json").write_bytes((tmp_path / "Original.json").read_bytes())
    verdict = json.loads(cli("compare", *files).stdout)["verdict"]
    assert verdict[1] == "Compared with Original, Quick, new is the same."
