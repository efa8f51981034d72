"""The files of a run."""

import csv
import json
import pickle
import shutil
import signal
from pathlib import Path

import pytest

import agvsim
from agvsim.sim.results import result as result_module
from tests.support.plants import FIXTURES, chain, files_of, fleet, line, node, order, plant


@pytest.fixture
def earlier(tmp_path):
    """A folder with a run and a file of the user's."""
    agvsim.run(line([order("earlier", "A", "B")])).save(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    return files_of(tmp_path)


@pytest.fixture
def result():
    return agvsim.run(line([order("later", "A", "C")]))


def test_names_stay_text_in_one_cell(tmp_path):
    nodes = [node('Ward 3, "east"', 0), node("=1+1", 5), node("Süd", 9)]
    lanes = [{"from": nodes[0]["id"], "to": "=1+1"}, *chain("=1+1 Süd")]
    result = agvsim.run(
        plant(nodes, lanes, [fleet("@v", "Süd")], [order("-5", nodes[0]["id"], "=1+1")])
    )
    result.save(tmp_path)
    with (tmp_path / "orders.csv").open(encoding="utf-8") as file:
        [row] = csv.DictReader(file)
    assert [row[key] for key in ("id", "from", "to", "vehicles", "completed")] == [
        "'-5",
        'Ward 3, "east"',
        "'=1+1",
        "'@v-1",
        "14.000",
    ]
    assert agvsim.read_run(tmp_path).rows("orders") == result.rows("orders")


def test_a_new_run_replaces_the_old_and_keeps_other_files(tmp_path, earlier, result):
    result.save(tmp_path)
    assert files_of(tmp_path).keys() == earlier.keys()
    assert b"later" in files_of(tmp_path)["orders.csv"]
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["orders.csv", "scenario.json", "summary.json"])
def test_a_users_file_with_one_of_our_names_is_not_overwritten(tmp_path, result, name):
    (tmp_path / name).write_text("{}")
    with pytest.raises(agvsim.InputError, match=name):
        result.save(tmp_path)
    assert files_of(tmp_path) == {name: b"{}"}


@pytest.mark.parametrize("failure", [OSError, KeyboardInterrupt])
def test_a_failure_while_writing_leaves_nothing_behind(
    tmp_path, earlier, result, monkeypatch, failure
):
    def fail(*_):
        raise failure

    monkeypatch.setattr(result_module, "write_table", fail)
    for folder in tmp_path, tmp_path / "new":
        with pytest.raises(failure):
            result.save(folder)
    assert files_of(tmp_path) == earlier


def interfere_with_rename(monkeypatch, at, action):
    rename, calls = Path.rename, []

    def interfering(source, target):
        calls.append(source)
        if len(calls) == at:
            action()
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", interfering)


@pytest.mark.parametrize("at", [3, 20])
def test_a_file_that_cannot_be_moved_restores_the_earlier_run(
    tmp_path, earlier, result, monkeypatch, at
):
    interfere_with_rename(monkeypatch, at, lambda: tmp_path.rmdir())
    with pytest.raises(OSError):
        result.save(tmp_path)
    assert files_of(tmp_path) == earlier


def test_ctrl_c_during_the_swap_waits_for_its_end(tmp_path, earlier, result, monkeypatch):
    interfere_with_rename(monkeypatch, 20, lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        result.save(tmp_path)
    assert files_of(tmp_path).keys() == earlier.keys()
    assert agvsim.read_run(tmp_path).summary == result.summary


def test_a_damaged_folder_is_reported(tmp_path, earlier):
    (tmp_path / "moves.csv").write_text("vehicle\nv-1\n")
    with pytest.raises(agvsim.InputError, match=r"moves\.csv, line 2"):
        agvsim.read_run(tmp_path)


def test_a_run_folder_of_format_1_opens_and_runs():
    """The fixture must never change: users keep such folders."""
    stored = agvsim.read_run(FIXTURES / "format-1" / "run")
    summary = json.loads((FIXTURES / "format-1" / "run" / "summary.json").read_text())
    assert summary.items() <= stored.summary.items()
    for source in "run/scenario.json", "scenario.yaml":
        again = agvsim.run(FIXTURES / "format-1" / source)
        demand = [
            [row[key] for key in ("id", "time", "from", "to", "quantity")]
            for row in again.rows("orders")
        ]
        assert demand == [list(row.values())[:5] for row in stored.rows("orders")]


def test_a_run_folder_of_a_newer_format_says_so(tmp_path):
    folder = shutil.copytree(FIXTURES / "format-1" / "run", tmp_path / "run")
    for path in folder / "scenario.json", folder / "summary.json":
        path.write_text(json.dumps(json.loads(path.read_text()) | {"format": 2, "novelty": 1}))
    with pytest.raises(agvsim.InputError, match=r"format 2 is newer .* Upgrade agvsim"):
        agvsim.read_run(folder)


def test_a_result_can_be_passed_between_processes():
    result = agvsim.run(line([order("o", "A", "B")]))
    assert result.summary["distance"] == 100
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.summary, copy.rows("moves")) == (result.summary, result.rows("moves"))
