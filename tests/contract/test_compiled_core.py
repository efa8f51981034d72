"""The compiled core gives the results of its source, and steps aside when that is edited."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

import agvsim
from agvsim import _core
from tests.support.plants import ROOT, files_of, line, order
from tests.support.random_buildings import load_building
from tests.support.random_factories import load_factory

RUN_ALL = """
import sys, agvsim
from agvsim.sim.traffic import drive
assert drive.__file__.endswith(".py")
for path in sys.argv[1:]:
    agvsim.run(path).save(path + "-source")
"""


@pytest.fixture
def compiled():
    said, modules = _core.status()
    if not modules:
        (pytest.fail if os.environ.get("AGVSIM_REQUIRE_COMPILED") else pytest.skip)(said)


def test_both_give_the_same_bytes(compiled, tmp_path):
    scenarios = [load_building(seed, True, most_orders=10) for seed in range(700, 708)]
    scenarios += [load_building(seed, most_orders=15, policy="auto") for seed in range(708, 712)]
    scenarios += [load_building(712, traffic="free"), load_factory(713)]
    paths = [tmp_path / f"{number}.json" for number in range(len(scenarios))]
    for path, scenario in zip(paths, scenarios, strict=True):
        path.write_text(json.dumps(scenario.to_dict()))
    pure = os.environ | {"AGVSIM_PURE_PYTHON": "1"}
    subprocess.run([sys.executable, "-c", RUN_ALL, *paths], check=True, env=pure)
    for path in paths:
        agvsim.run(path).save(folder := path.with_suffix(""))
        assert files_of(folder) == files_of(path.with_name(f"{path.name}-source"))


def test_a_planner_may_answer_in_numpys_numbers(compiled):
    class Loose:
        def plan(self, request):
            vehicle, [job] = request.idle[0], request.orders
            cost = np.float32(request.travel_time(vehicle, "A", "B", loaded=np.int64(3)))
            ends = ("A", "pick"), ("B", "drop")
            stops = [agvsim.Stop(np.str_(at), does, np.int64(1), job.id) for at, does in ends]
            trip = agvsim.Trip(vehicle.id, stops, scores={vehicle.id: np.int64(2)})
            return agvsim.Plan([trip], reason=7, cost=cost, batch_size=np.int64(1))

    assert agvsim.run(line([order("o", "A", "B")]), policy=Loose()).summary["makespan"] == 100


def test_the_version_says_which_core_runs(compiled, command):
    assert command("--version").stdout.endswith(" (compiled core)\n")
    assert "(pure Python, as" in command("--version", AGVSIM_PURE_PYTHON="1").stdout


def test_an_edit_takes_effect_without_a_rebuild(compiled, tmp_path):
    for name in *_core.PACKAGES, "_compiled":
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.pyc"))
    for name in "agvsim.py", "_core.py":
        shutil.copy(ROOT / name, tmp_path)

    def ticks():
        code = "from agvsim.sim import ticks; print(ticks.__file__[-3:], ticks.TICK)"
        done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True)
        return done.stdout.decode().split()

    assert ticks()[0] != ".py"
    with (tmp_path / "sim" / "ticks.py").open("a") as source:
        source.write("TICK = 7\n")
    assert ticks() == [".py", "7"]
