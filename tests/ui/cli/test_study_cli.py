"""`compare` and `size` with real processes: local ones, and a Dask cluster on loopback."""

import csv
import json
import os
import pickle
import pty
import re
import shlex
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest

import agvsim
from agvsim.sim.study.execution import dask_pool
from agvsim.sim.study.execution.variants import RunInput
from tests.support.study_plants import loop, star

BIN = Path(sys.executable).parent
# It stops at its first call while the file `hold` is there, and leaves its process id.
PLANNER = """
import os, time
import agvsim
from helper import choose

class Held:
    def plan(self, request):
        print("chatter")
        hold = os.environ.get("HOLD", "")
        if request.random.bit_generator.seed_seq.entropy >= 3 and os.path.exists(hold):
            open(f"{hold}-{os.getpid()}", "w").close()
            while os.path.exists(hold):
                time.sleep(0.02)
        return agvsim.Plan([request.trip(choose(request), request.orders[0])])

class Flaky(Held):
    def plan(self, request):
        seed = request.random.bit_generator.seed_seq.entropy
        if seed == 2:
            raise KeyError("ward")
        if seed == 3:
            os._exit(7)
        return super().plan(request)
"""
HELPER = "def choose(request): return request.idle[request.random.integers(len(request.idle))]"
COMPARE = "compare", "plant.json", "--policies", "nearest,mine.py:Held", "--replications", "6"


def furnish(folder):
    (folder / "plant.json").write_text(json.dumps(star()))
    (folder / "mine.py").write_text(PLANNER)
    (folder / "helper.py").write_text(HELPER)
    (folder / "sim.py").write_text("raise SystemExit(9)")  # must hide nothing from the workers


@pytest.fixture(autouse=True)
def furnished(tmp_path, monkeypatch):
    furnish(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("HOLD", str(tmp_path / "hold"))


@pytest.fixture(scope="module")
def one_job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("one-job")
    furnish(folder)
    command = [BIN / "agvsim", *COMPARE, "--jobs", "1", "--out", "out"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / "out"


def heed_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background job inherits it ignored


@pytest.fixture
def start(tmp_path):
    """Starts a command, and ends it after the test."""
    with ExitStack() as stack:

        def started(program, *arguments, cwd=tmp_path, **streams):
            streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | streams
            process = subprocess.Popen(
                [BIN / program, *map(str, arguments)], cwd=cwd, preexec_fn=heed_ctrl_c, **streams
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield started


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def held(folder, count):
    """The worker processes that wait in the planner, once there are that many."""
    until(lambda: len(list(folder.glob("hold-*"))) >= count)
    return [psutil.Process(int(path.name[5:])) for path in folder.glob("hold-*")]


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def same_results(one, other):
    names = "runs.csv", "comparison.json", "means.csv", "differences.csv", "details.json"
    return all((one / name).read_bytes() == (other / name).read_bytes() for name in names)


def test_two_jobs_give_the_same_files_though_a_worker_is_killed(start, tmp_path, one_job):
    (tmp_path / "hold").touch()
    study = start("agvsim", *COMPARE, "--jobs", 2, "--out", "out", "--json")
    held(tmp_path, 2)[0].kill()
    (tmp_path / "hold").unlink()
    printed, errors = study.communicate()
    assert same_results(tmp_path / "out", one_job)
    assert json.loads(printed) == json.loads((one_job / "comparison.json").read_text())
    assert "chatter" in errors


@pytest.mark.parametrize(
    ("ending", "out"), [(signal.SIGINT, ()), (signal.SIGKILL, ("--out", "out"))]
)
def test_the_same_command_carries_on(start, command, tmp_path, one_job, ending, out):
    (tmp_path / "hold").touch()
    study = start("agvsim", *COMPARE, "--jobs", 1, *out)
    [worker] = held(tmp_path, 1)
    until(lambda: [p for p in tmp_path.rglob("*.jsonl") if p.read_text().count("summary") == 5])
    study.send_signal(ending)
    _, errors = study.communicate()
    until(lambda: has_ended(worker))
    if ending == signal.SIGINT:
        assert study.returncode == 130 and "runs saved" in errors and "Traceback" not in errors
    (tmp_path / "hold").unlink()
    done = command(*COMPARE, "--jobs", 1, "--json", *out)
    assert "Took 5 runs from an earlier attempt" in done.stderr
    assert json.loads(done.stdout) == json.loads((one_job / "comparison.json").read_text())
    assert not list(tmp_path.glob("cache/*/*"))


def test_a_cluster_gives_the_same_files_though_a_worker_is_killed(start, tmp_path, one_job):
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    quiet = {"cwd": elsewhere, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    shared = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    card = elsewhere / "scheduler.json"
    start("dask", "scheduler", *shared, "--port", 0, "--scheduler-file", card, **quiet)
    address = until(lambda: card.exists() and re.search(r"tcp://[\d.:]+", card.read_text()))[0]
    (tmp_path / "hold").touch()
    study = start("agvsim", *COMPARE, "--scheduler", address, "--out", "out")
    assert "Waiting for a worker" in study.stderr.readline()
    for name in "plant.json", "mine.py", "helper.py":  # the workers must do without this disk
        (tmp_path / name).unlink()
    flags = "--nthreads", 1, "--no-nanny", "--local-directory", elsewhere
    workers = [start("dask", "worker", address, *shared, *flags, **quiet) for _ in range(2)]
    running = held(tmp_path, 2)
    [orphan] = (process for process in running if process.ppid() == workers[0].pid)
    workers[0].kill()
    until(lambda: has_ended(orphan))
    (tmp_path / "hold").unlink()
    assert study.communicate()[1] == ""
    assert same_results(tmp_path / "out", one_job)


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch):
    monkeypatch.setattr(dask_pool, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(agvsim.InputError, match="no Dask scheduler answers"):
            agvsim.compare(star(), ["fifo"], scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(agvsim.InputError, match=r"agvsim\[cluster\]"):
        agvsim.compare(star(), ["fifo"], scheduler="anywhere")


def test_a_worker_with_other_code_runs_nothing():
    assert dask_pool.run_on_worker(pickle.dumps(RunInput(b"", None, "another model")), 1) is None


def test_a_planner_that_fails_or_crashes_costs_only_its_own_runs(command, tmp_path):
    done = command(*COMPARE[:3], "nearest,mine.py:Flaky", "--replications", 4, "--out", "out")
    assert done.returncode == 0
    assert "mine.py:Flaky failed on seeds 2 and 3" in done.stdout
    with (tmp_path / "out" / "runs.csv").open() as file:
        errors = [row["error"] for row in csv.DictReader(file)]
    assert [bool(error) for error in errors] == [False] * 5 + [True, True, False]
    assert "KeyError: 'ward' (mine.py, line" in errors[5] and "status 7" in errors[6]


def test_if_every_run_fails_so_does_the_command(command):
    done = command(*COMPARE[:3], "mine.py:Flaky", "--replications", 1, "--seed", 2)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("Error: Every run failed. The first, with seed 2")


def test_a_study_repeats_from_its_own_folder(cli, tmp_path):
    flags = "--vary", "fleet.load_time=5,{uniform: [1, 9]}", "--set", "duration=10min", "--seed", 4
    cli("compare", "plant.json", *flags, "--replications", 2, "--jobs", 1, "--out", "out")
    command = json.loads((tmp_path / "out" / "comparison.json").read_text())["inputs"]["command"]
    again = shlex.split(command.replace("scenario.json", "out/scenario.json"))[1:]
    assert cli(*again, "--jobs", 1, "--out", "again").returncode == 0
    assert same_results(tmp_path / "out", tmp_path / "again")


def test_size_prints_json_and_shows_its_progress(start, tmp_path):
    (tmp_path / "loop.json").write_text(json.dumps(loop(duration="2h")))
    ours, theirs = pty.openpty()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TERM", "xterm")
        target = "--target", "lead_time_p95<=600"
        study = start("agvsim", "size", "loop.json", *target, "--json", stderr=theirs)
    os.close(theirs)
    shown = b""
    with suppress(OSError), os.fdopen(ours, "rb", buffering=0) as terminal:
        while chunk := terminal.read(4096):
            shown += chunk
    assert json.loads(study.stdout.read())["vehicles"] == 5
    assert re.search(rb"runs, \d:\d\d:\d\d left", shown)


@pytest.mark.parametrize(
    "arguments",
    [
        ("size", "plant.json"),
        ("compare", "plant.json", "--vary", "fleet.speed"),
        (*COMPARE, "--jobs", 0),
    ],
)
def test_bad_flags_get_one_line(cli, arguments):
    done = cli(*arguments)
    assert done.returncode == 2 and len(done.stderr.splitlines()) == 1


def test_a_script_needs_no_main_guard_and_may_define_its_planner(tmp_path):
    script = """
study = agvsim.compare("plant.json", [Held(), "mine.py:Held"], replications=2, jobs=1, out="out")
print(study.verdict)
"""
    (tmp_path / "script.py").write_text(PLANNER + script)
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.count("differ by exactly 0") == 1
    assert (tmp_path / "out" / "report.html").exists()
