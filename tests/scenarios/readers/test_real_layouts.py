"""The outside layouts, against their independent counts and the auditor."""

import csv
import subprocess
import sys

import pytest

import agvsim
from agvsim.scenarios.loading.load import open_document
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.site.partial_layout import sketch_of
from tests.support.plants import ROOT


def layouts(shared, folder):
    with (shared / "data" / "FACTS.tsv").open() as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["nodes"] != "-"]
    for row in (row for row in rows if row["file"].startswith(folder)):
        name, _, graph = row["file"].partition("#graph")
        yield row, shared / "data" / name, {"layout.graph": graph} if graph else {}


@pytest.mark.parametrize("folder", ["opentcs", "lif", "rmf", "movingai", "logs"])
def test_each_is_read_as_counted_and_runs_if_it_connects(folder, shared, auditor, tmp_path):
    found = list(layouts(shared, folder))
    assert found
    for row, path, settings in found:
        layout = open_document(path, Overrides(settings=settings)).data["layout"]
        expected = [float(row[key]) for key in ("nodes", "directed_arcs", "total_arc_length_m")]
        if "parallel" in row["notes"]:
            expected = [3, 2, 10]  # its parallel arc is merged
        counted = list(sketch_of(layout).counts().values())
        assert counted == pytest.approx(expected, abs=0.006), row["file"]
        assert len({node.get("level", 0) for node in layout["nodes"]}) == int(row["levels"])
        assert len(layout.get("lifts", ())) == int(row["lifts"]), row["file"]
        chargers = sum(node.get("kind") == "charger" for node in layout["nodes"])
        assert chargers == int(row["chargers"]), row["file"]
        if int(row["largest_scc_nodes"]) > 1:
            short = agvsim.load(path, policy="nearest", settings=settings | {"duration": "30min"})
            result = agvsim.run(short)
            assert result.summary["delivered"] == result.summary["released"] > 0, row["file"]
            result.save(tmp_path)
            assert auditor(tmp_path) == [], row["file"]


def test_the_cross_dock_script_gives_the_counted_floor_and_log(shared, tmp_path):
    logs = shared / "data" / "logs"
    inputs = logs / "crossstacks_layout.csv", logs / "crossstacks_orders.json"
    script = ROOT / "examples" / "crossstacks.py"
    subprocess.run([sys.executable, script, *inputs, tmp_path], check=True)
    assert (tmp_path / "floor.map").read_text() == (logs / "crossstacks.map").read_text()
    assert (tmp_path / "orders.csv").read_text() == (logs / "crossstacks_orders.csv").read_text()
    spec = agvsim.load(tmp_path / "crossstacks.yaml").spec
    assert len({(order.source, order.target) for order in spec.orders}) == 376
    assert (len(spec.orders), spec.orders[-1].time) == (8401, 1274460)
    assert {node.label for node in spec.layout.nodes if node.id == "D01"} == {"11_61"}
