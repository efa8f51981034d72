import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from agvsim import _core

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# A shell's background job inherits Ctrl-C ignored, and would pass that on to the commands.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_runtest_setup(item):
    if item.get_closest_marker("source") and _core.status()[1]:
        pytest.skip("it looks inside compiled code, so it needs AGVSIM_PURE_PYTHON=1")


@pytest.fixture(scope="session")
def shared():
    """The folder with the auditor, the workloads and the real layouts."""
    folder = os.environ.get("AGVSIM_TEST_DATA")
    if not folder:
        pytest.skip("AGVSIM_TEST_DATA does not name the folder of outside test data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def auditor(shared):
    """The independent auditor: a function from a run's folder to its faults."""
    from tests.support.plants import import_file

    return import_file(shared / "audit.py").audit


@pytest.fixture
def body_auditor(shared, cli, monkeypatch):
    """The independent checker of bodies, fed by `agvsim positions`."""
    from tests.support.plants import import_file

    monkeypatch.syspath_prepend(shared)  # it imports the auditor
    audit_bodies = import_file(shared / "bodies.py").audit_bodies

    def audit(folder, every=0.5):
        table = folder.with_name(f"{folder.name}-positions.csv")
        table.write_text(cli("positions", folder, "--every", every).stdout, "utf-8")
        return audit_bodies(folder, table)

    return audit


@pytest.fixture
def command(tmp_path):
    """Runs the installed command in an empty folder."""
    program = Path(sys.executable).with_name("agvsim")

    def run(*arguments, **environment):
        return subprocess.run(
            [program, *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | environment,
            capture_output=True,
            text=True,
        )

    return run


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """The same within this process, which saves a second a call."""
    from agvsim.ui.cli import invoke

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setenv("COLUMNS", "80")

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            invoke(list(map(str, arguments)))
        return subprocess.CompletedProcess(arguments, ending.value.code, *capsys.readouterr())

    return run
