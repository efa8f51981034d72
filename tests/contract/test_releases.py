"""What users wrote for earlier releases, or stored with them. The fixtures are never edited."""

import json
import subprocess
import sys

import agvsim
from tests.support.plants import FIXTURES


def test_a_planner_and_a_script_for_the_first_release_still_run(tmp_path):
    """Each of the 12 orders takes 55 m at 2 m/s, and four lanes with the way back."""
    script = FIXTURES / "written-for-0.1" / "script.py"
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["12 27.5 48", "27.5 27.5 27.5 27.5", "1"], done.stderr


def test_a_run_with_bodies_and_production_opens_whole_and_runs_again():
    folder = FIXTURES / "release-0.2"
    stored = agvsim.read_run(folder / "run")
    assert (
        json.loads((folder / "run" / "summary.json").read_text()).items() <= stored.summary.items()
    )
    assert any(move["backwards"] and move["profile"] for move in stored.rows("moves"))
    assert stored.rows("parts")
    for source in "run/scenario.json", "scenario.yaml":
        assert agvsim.run(folder / source).summary["unfinished"] == 0
