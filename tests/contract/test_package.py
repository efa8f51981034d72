"""What `import agvsim` and the wheel offer."""

import subprocess
import sys
import zipfile

import agvsim
from tests.support.plants import ROOT


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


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
    assert tops == {"agvsim"}
    for name in "dispatch", "scenarios", "sim", "ui":
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a file of the user was imported')")
    code = (
        "import agvsim; run = agvsim.run('hospital', policy='insertion');"
        "agvsim.write_report(run, 'report.html');"
        "print(agvsim.__file__, run.summary['unfinished'])"
    )
    assert python(tmp_path, "-c", code).stdout.split() == [
        str(tmp_path / "agvsim/__init__.py"),
        "0",
    ]
