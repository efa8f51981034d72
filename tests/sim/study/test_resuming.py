"""Saved runs are used again, but only for the very same scenario and planner."""

import json
import re
import shutil
import sys
from importlib import import_module

import pytest

from agvsim.scenarios.loading.overrides import Overrides
from agvsim.sim.study.comparison import Comparison
from agvsim.sim.study.execution.planner_bundle import forgetting
from agvsim.sim.study.execution.runner import Runner
from agvsim.sim.study.sizing import Sizing
from tests.support.study_plants import AtRandom, Here, here, star

PLANNER = """
import json
from pathlib import Path

import agvsim
from rules.pick import pick

class Mine:
    def plan(self, request):
        at = json.loads(Path(__file__).with_name("choice.json").read_text())
        return agvsim.Plan([request.trip(pick(request.idle, at), request.orders[0])])
"""


@pytest.fixture
def planner(tmp_path):
    """A planner with a package of helpers and a data file."""
    folder = tmp_path / "mine"
    (folder / "rules").mkdir(parents=True)
    (folder / "mine.py").write_text(PLANNER)
    (folder / "choice.json").write_text("0")
    (folder / "rules" / "pick.py").write_text("from .base import pick")
    (folder / "rules" / "base.py").write_text("def pick(idle, at): return idle[at]")
    return folder


@pytest.fixture
def attempt(tmp_path):
    """Runs a comparison with one journal. Gives the seeds that were simulated, and the rows."""

    def run(policy="fifo", replications=2, **settings):
        comparison = Comparison(
            star("10min"),
            Overrides(settings=settings),
            policies=[policy],
            replications=replications,
        )
        pool = Here(tmp_path / "scratch")
        study = comparison.run(Runner(journal=tmp_path / "journal", pool=pool))
        return pool.seeds, study.rows("runs")

    return run


def test_only_the_missing_runs_are_done(attempt):
    _, rows = attempt()
    assert attempt() == ([], rows)
    assert attempt(replications=3)[0] == [3]
    assert attempt(replications=1) == ([], rows[:1])
    assert attempt(seed=3)[0] == [4]


def test_half_a_line_from_a_crash_costs_one_run(attempt, tmp_path):
    _, rows = attempt()
    (tmp_path / "journal").write_bytes((tmp_path / "journal").read_bytes()[:-20])
    assert attempt() == ([2], rows)
    assert attempt() == ([], rows)


def test_a_changed_scenario_or_policy_is_run_afresh(attempt):
    attempt()
    assert attempt("nearest")[0] == attempt(**{"fleet.speed": 2})[0] == [1, 2]
    assert attempt(**{"policy.batch_window": 5})[0] == [1, 2]


@pytest.mark.parametrize("name", ["mine.py", "rules/base.py", "choice.json"])
def test_a_changed_planner_is_run_afresh(attempt, planner, name):
    policy = f"{planner}/mine.py:Mine"
    assert (attempt(policy)[0], attempt(policy)[0]) == ([1, 2], [])
    (planner / name).write_text((planner / name).read_text() + "\n")
    assert attempt(policy)[0] == [1, 2]


def test_a_planner_object_is_always_run_afresh(attempt):
    assert attempt(AtRandom())[0] == attempt(AtRandom())[0] == [1, 2]


@pytest.mark.parametrize("fate", ["deleted", "edited"])
def test_a_planner_runs_as_it_was_when_the_study_began(attempt, planner, tmp_path, fate):
    policy = f"{planner}/mine.py:Mine"
    _, rows = attempt(policy)
    comparison = Comparison(star("10min"), policies=[policy], replications=2)
    if fate == "deleted":
        shutil.rmtree(planner)
    else:
        (planner / "rules" / "base.py").write_text("raise SystemExit")
    assert comparison.run(Runner(pool=Here(tmp_path / "scratch"))).rows("runs") == rows


def test_a_planner_object_takes_its_helpers_to_a_worker_that_lacks_them(attempt, planner, tmp_path):
    (planner / "mine.py").write_text(re.sub(r"json.loads.*", "0", PLANNER))
    _, rows = attempt(f"{planner}/mine.py:Mine")
    with forgetting(planner, ["mine.py", "rules"]):
        sys.path.append(str(planner))
        policy = import_module("mine").Mine()
        comparison = Comparison(star("10min"), policies=[policy], replications=2)
    shutil.rmtree(planner)
    far = comparison.run(Runner(pool=Here(tmp_path / "scratch"))).rows("runs")
    assert [row["distance"] for row in far] == [row["distance"] for row in rows]


def test_a_sizing_keeps_to_the_scenario_as_it_was_when_it_began(tmp_path):
    file = tmp_path / "plant.json"
    file.write_text(json.dumps(star("10min")))
    sizing = Sizing(file, targets="late<=0", replications=2, max_vehicles=2)
    file.write_text(json.dumps(star("10min", name="edited")))
    assert {row["scenario"] for row in here(sizing).rows("runs")} == {"plant"}


def test_two_planners_keep_their_own_helpers(planner, tmp_path):
    other = shutil.copytree(planner, tmp_path / "other")
    (other / "rules" / "base.py").write_text("def pick(idle, at): return idle[-1]")
    policies = [f"{folder}/mine.py:Mine" for folder in (planner, other, planner)]
    study = Comparison(star(), policies=policies, replications=1).run(Runner(pool=Here()))
    first, second, third = (row["distance"] for row in study.rows("runs"))
    assert first == third != second
    assert "rules" not in sys.modules and str(planner) not in sys.path
