"""What `import agvsim` and the wheel offer."""

import subprocess
import sys
import zipfile

import pytest

import agvsim
from tests.helpers import ROOT


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("name", ["sim.py", "dispatch.py", "scenarios/__init__.py"])
def test_a_users_file_that_hides_a_package_is_named(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("")
    done = python(tmp_path, "-c", "import agvsim")
    assert f"Rename it, for example to my_{name.split('/')[0]}" in done.stderr


def test_a_users_folder_of_scenario_files_hides_nothing(tmp_path):
    (tmp_path / "scenarios").mkdir()
    assert python(tmp_path, "-c", "import agvsim").returncode == 0


def test_load_takes_a_from_to_chart(tmp_path):
    (tmp_path / "chart.csv").write_text("from,to,per_hour\nstore,ward-a1,7\n")
    [stream] = agvsim.load("hospital", flows=tmp_path / "chart.csv").to_dict()["streams"]
    assert (stream["to"], stream["rate"]) == (["ward-a1"], ["7/h"])


def test_the_wheel_runs_by_itself(tmp_path):
    python(ROOT, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path)
    [wheel] = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
        tops = {name.split("/")[0] for name in archive.namelist() if "dist-info" not in name}
    assert tops == {"agvsim.py", "dispatch", "scenarios", "sim", "ui"}
    code = (
        "import agvsim; run = agvsim.run('hospital', policy='insertion');"
        "agvsim.write_report(run, 'report.html');"
        "print(agvsim.__file__, run.summary['unfinished'])"
    )
    assert python(tmp_path, "-c", code).stdout.split() == [str(tmp_path / "agvsim.py"), "0"]
