"""What `import agvsim` and the wheel offer."""

import subprocess
import sys
import zipfile
from pathlib import Path

import agvsim
from tests.support.plants import ROOT


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


def test_load_takes_a_from_to_chart(tmp_path):
    (tmp_path / "chart.csv").write_text("from,to,per_hour\nstore,ward-a1,7\n")
    [stream] = agvsim.load("hospital", flows=tmp_path / "chart.csv").to_dict()["streams"]
    assert (stream["to"], stream["rate"]) == (["ward-a1"], ["7/h"])


USERS_FILES = {
    "sim.py": "def first(vehicles): return vehicles[0]",
    "ui.py": "from sim import first",
    "scenarios.py": "SHORT = {'duration': '10min', 'warmup': 0}",
    "dispatch.py": """
import agvsim, ui

class Mine:
    def plan(self, request):
        return agvsim.Plan([request.trip(ui.first(request.idle), request.orders[0])])
""",
    "script.py": """
import agvsim, dispatch, scenarios

plant = agvsim.load("hospital", settings=scenarios.SHORT)
agvsim.write_report(agvsim.run(plant, policy=dispatch.Mine()), "report.html")
study = agvsim.compare(plant, [dispatch.Mine(), "dispatch.py:Mine"], replications=1, jobs=1)
print(agvsim.__file__, *(row["error"] or row["unfinished"] for row in study.rows("runs")))
""",
}


def installed(kind, folder):
    """Builds a `wheel` or an `editable` one, and unpacks it. Gives the names that it takes."""
    build = f"from hatchling import build; build.build_{kind}({str(folder)!r})"
    python(ROOT, "-c", f"import os; os.environ['AGVSIM_PURE_PYTHON'] = '1'; {build}")
    [wheel] = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
        return {name.split("/")[0] for name in archive.namelist() if "dist-info" not in name}


def test_the_wheel_takes_one_name_and_works_beside_the_users_modules(tmp_path):
    assert installed("wheel", tmp_path) == {"agvsim"}
    page = {path.relative_to(ROOT) for path in (ROOT / "ui" / "page").rglob("*.*")}
    assert page and all((tmp_path / "agvsim" / name).is_file() for name in [*page, "py.typed"])
    for name, text in USERS_FILES.items():
        (tmp_path / name).write_text(text)
    done = python(tmp_path, "script.py")
    assert done.stdout == f"{tmp_path / 'agvsim' / '__init__.py'} 0 0\n", done.stderr


def test_an_editable_install_reads_the_clone_and_takes_no_other_name(tmp_path):
    [path_file] = installed("editable", tmp_path) - {"agvsim"}
    folder = Path((tmp_path / path_file).read_text().strip())
    assert [path.name for path in folder.iterdir()] == ["agvsim"]
    assert (folder / "agvsim" / "__init__.py").samefile(ROOT / "agvsim.py")
    done = python(tmp_path, "-S", "-c", "import agvsim.ui; print(agvsim.ui.__file__)")
    assert done.stdout == f"{ROOT / 'ui' / '__init__.py'}\n", done.stderr
