"""The command line, in a folder of its own."""

import json
import os
import pty
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import agvsim
from agvsim.scenarios.builtin import BUILT_IN
from agvsim.ui.report import save_with_report
from tests.support.plants import FIXTURES, ROOT, files_of, line, order
from tests.support.readers import without_remarks

EXAMPLE = ROOT / "examples" / "two-wards.yaml"
SHORT = "--set", "duration=40min"


def test_run_prints_a_table(command):
    done = command("run", EXAMPLE, "--policy", "nearest", "--seed", 3, "--vehicles", 3)
    summary = agvsim.run(agvsim.load(EXAMPLE, policy="nearest", seed=3, vehicles=3)).summary
    assert (done.returncode, done.stderr) == (0, "")
    assert "two-wards: 3 vehicles, policy nearest, seed 3" in done.stdout
    assert f"{summary['delivered']} of {summary['released']}" in done.stdout
    assert f"{summary['utilisation']:.0%} (driving for orders, docking, handling)" in done.stdout
    assert "overloaded" not in done.stdout


def test_an_overloaded_fleet_is_called_so(cli):
    assert (
        "fleet is overloaded"
        in cli("run", "hospital", "--vehicles", 2, "--set", "duration=3h").stdout
    )


def test_names_are_not_read_as_markup(cli):
    assert (
        "[/bold] :smile:" in cli("run", EXAMPLE, *SHORT, "--set", "name='[/bold] :smile:'").stdout
    )


def test_json_is_all_that_goes_to_standard_output(command, tmp_path):
    """The planner prints, and its file has the name of one of agvsim's packages."""
    source = (ROOT / "examples" / "farthest.py").read_text()
    (tmp_path / "dispatch.py").write_text(f"{source}\nprint('chatter')\n")
    (tmp_path / "sim.py").write_text("raise SystemExit(9)")
    done = command(
        "run",
        EXAMPLE,
        "--policy",
        "dispatch.py:Farthest",
        "--vehicles",
        4,
        "--json",
        "--out",
        "out",
    )
    assert json.loads(done.stdout) == json.loads((tmp_path / "out" / "summary.json").read_text())
    assert "chatter" in done.stderr and "Added 1 parking bay" in done.stderr


@pytest.mark.parametrize("scenario", ["factory", FIXTURES / "small-plant.xml"])
def test_the_same_input_gives_the_same_bytes(command, tmp_path, scenario):
    for hash_seed in "1", "2":
        command(
            "run", scenario, *SHORT, "--vehicles", 10, "--out", hash_seed, PYTHONHASHSEED=hash_seed
        )
    command("run", "1/scenario.json", "--out", "stored", PYTHONHASHSEED="3")
    save_with_report(agvsim.run(tmp_path / "1"), tmp_path / "here")
    command("run", "1/scenario.json", "--seed", 2, "--out", "other")
    first = files_of(tmp_path / "1")
    assert all(files_of(tmp_path / name) == first for name in ("2", "stored", "here"))
    assert files_of(tmp_path / "other")["orders.csv"] != first["orders.csv"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "missing.yaml"], "missing.yaml: cannot be read"),
        (["run", "hospital", "--policy", "fofi"], "unknown policy 'fofi'"),
        (["run", "hospital", "--traffic", "fre"], "--traffic: found 'fre'"),
        (["run", "hospital", "--vehicles", "-1"], "--vehicles: must be 0 or more"),
        (["run", "hospital", "--set", "seed"], "the value is missing"),
        (["run", "hospital", "--out", EXAMPLE], "not a folder"),
        (["import", "hospital", "--out", "plant.xml"], "End it in .yaml"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, tmp_path, arguments, cause):
    done = cli(*arguments)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("body", "status", "said"),
    [
        ("return {}['x']", 1, "planner rule.py:Rule raised KeyError: 'x' (rule.py, line 4)"),
        ("os.kill(os.getpid(), signal.SIGINT)", 130, ""),
        ("os.kill(os.getpid(), signal.SIGTERM)", 130, ""),
    ],
)
def test_a_run_that_is_cut_short_leaves_the_earlier_one(command, tmp_path, body, status, said):
    agvsim.run(line([order("o", "A", "B")])).save(tmp_path / "out")
    before = files_of(tmp_path / "out")
    (tmp_path / "rule.py").write_text(
        f"import os, signal\nclass Rule:\n def plan(self, _):\n  {body}"
    )
    done = command("run", "hospital", "--policy", "rule.py:Rule", "--out", "out")
    assert done.returncode == status and said in done.stderr and "Traceback" not in done.stderr
    assert files_of(tmp_path / "out") == before


def test_a_terminal_gets_a_progress_bar():
    reader, terminal = pty.openpty()
    command = [Path(sys.executable).with_name("agvsim"), "run", EXAMPLE, *SHORT, "--json"]
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    )
    os.close(terminal)
    orders = json.loads(done.stdout)["released"]
    assert f"{orders}/{orders}".encode() in os.read(reader, 65536)
    os.close(reader)


def test_check_counts_the_layout_without_added_bays(cli):
    report = json.loads(cli("check", EXAMPLE, "--vehicles", 5, "--json").stdout)
    assert [report[key] for key in ("nodes", "arcs", "arc_length", "faults")] == [5, 8, 170, []]
    assert "Added 2 parking bays" in report["warnings"][0]
    assert "No faults" in cli("check", EXAMPLE).stdout


def test_check_still_counts_a_scenario_that_cannot_run(cli):
    done = cli("check", EXAMPLE, "--set", "fleet.speed=0", "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["nodes"], len(report["faults"])) == (2, 5, 1)


@pytest.mark.parametrize(
    ("source", "name"),
    [
        *((name, "new.yaml") for name in BUILT_IN),
        (FIXTURES / "format-1" / "scenario.yaml", "new.yaml"),
        (FIXTURES / "small-plant.xml", "new.yaml"),
        (FIXTURES / "small-plant.xml", "new.json"),
    ],
)
def test_an_imported_scenario_equals_its_source(cli, tmp_path, source, name):
    assert cli("import", source, "--out", name).returncode == 0
    assert without_remarks(agvsim.load(tmp_path / name)) == without_remarks(agvsim.load(source))
    assert (tmp_path / name).read_text().startswith("#" if name.endswith("yaml") else "{")


def test_a_failed_import_leaves_the_target_alone(cli, tmp_path):
    shutil.copy(EXAMPLE, tmp_path / "mine.yaml")
    (tmp_path / "broken.xml").write_text("<model")
    assert cli("import", "broken.xml", "--out", "mine.yaml").returncode == 2
    assert (tmp_path / "mine.yaml").read_text() == EXAMPLE.read_text()


def test_list_names_scenarios_and_policies(cli):
    names = json.loads(cli("list", "--json").stdout)
    assert "hospital" in names["scenarios"] and "tree-hk" in names["policies"]
    assert "corridor tree" in cli("list").stdout


def test_help_loads_no_heavy_library(command):
    done = command("--help", PYTHONPROFILEIMPORTTIME="1")
    assert "check" in done.stdout and "typer" in done.stderr
    assert not any(name in done.stderr for name in ("numpy", "pydantic", "networkx", "simpy"))


def test_check_counts_and_draws_a_layout_that_cannot_run(cli, tmp_path):
    files = ROOT / "examples" / "files"
    tables = (files / "shop-nodes.csv").read_text() + (files / "shop-lanes.csv").read_text()
    (tmp_path / "shop.csv").write_text(tables.replace("Hall,Press", "Hall,Presse"))
    done = cli("check", "shop.csv", "--json", "--plot", "shop.svg")
    report = json.loads(done.stdout)
    assert (done.returncode, report["nodes"], report["arcs"]) == (2, 6, 8)
    assert "line 10, column to: unknown node 'Presse'" in report["faults"][0]
    picture = (tmp_path / "shop.svg").read_text()
    assert "<!-- fault -->" in picture and "<!-- cannot be both reached and left -->" in picture


def test_import_takes_a_log_along_and_a_failed_one_changes_nothing(cli, tmp_path):
    files = ROOT / "examples" / "files"
    command = "import", files / "shop-nodes.csv", "--out", "shop.yaml", "--orders"
    assert cli(*command, files / "shop-log.csv").returncode == 0
    before = (tmp_path / "shop.yaml").read_bytes()
    assert before.count(b"quantity:") == 6
    assert cli(*command, files / "shop-chart.csv").returncode == 2
    assert [(it.name, it.read_bytes()) for it in tmp_path.iterdir()] == [("shop.yaml", before)]
