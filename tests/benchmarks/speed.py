"""Orders per CPU second on the fixed workloads, beside simulatte on the small grid.

Usage: AGVSIM_TEST_DATA=DIR python -m tests.benchmarks.speed [PYTHON_WITH_SIMULATTE]

Our time is that of the whole `agvsim run` process. The peer times only its own run. The short
cases take turns with it, so that a machine whose speed drifts treats them all alike.
"""

import json
import os
import subprocess
import sys
import tempfile
from itertools import count
from pathlib import Path
from statistics import median

from tests.benchmarks.papers.printing import data_folder, table
from tests.support.plants import import_file

REPEATS = 3
COMMAND = Path(sys.executable).with_name("agvsim")


def measure(*command):
    """What it prints, its CPU seconds and its peak in megabytes."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        printed = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return json.loads(printed), usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def row(name, runs):
    summary, seconds = runs[0][0], median(run[1] for run in runs)
    assert summary["delivered"] == summary["released"]
    return [
        name,
        f"{summary['delivered']:,}",
        f"{seconds:.1f}",
        f"{summary['delivered'] / seconds:,.0f}",
        f"{summary['makespan'] / seconds:,.0f}",
        f"{runs[0][2]:.0f}",
        f"{summary['lead_time_mean']:.1f}",
    ]


def rows(folder, peer_python):
    workloads = import_file(data_folder() / "workloads.py")

    numbers = count()

    def command(data):
        path = Path(folder, f"{next(numbers)}.json")
        path.write_text(json.dumps(data))
        return COMMAND, "run", path, "--json"

    short = {
        "grid20": command(workloads.workload("grid20", 10_000)),
        "grid20, free": command(workloads.workload("grid20", 10_000) | {"traffic": "free"}),
        "grid20, source": (
            "env",
            "AGVSIM_PURE_PYTHON=1",
            *command(workloads.workload("grid20", 10_000)),
        ),
        "grid40": command(workloads.workload("grid40")),
        "corridor": command(workloads.workload("corridor")),
    }
    if peer_python:
        short["peer"] = peer_python, data_folder() / "peer_simulatte.py", "--mode", "fastest"
    turns = [{name: measure(*it) for name, it in short.items()} for _ in range(REPEATS)]
    for name in short:
        runs = [turn[name] for turn in turns]
        if name == "peer":
            orders, seconds = runs[0][0]["completed"], median(run[0]["cpu_s"] for run in runs)
            yield ["simulatte", f"{orders:,}", seconds, f"{orders / seconds:.0f}", "", "", ""]
        else:
            yield row(name, runs)
    yield row("grid20", [measure(*command(workloads.workload("grid20", 100_000)))])
    yield row(
        "hospital, 48 h", [measure(COMMAND, "run", "hospital", "--set=duration=48h", "--json")]
    )
    yield row("warehouse", [measure(*command(workloads.workload("warehouse")))])


def main(peer_python=None):
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    header = ["Workload", "Orders", "CPU seconds", "Orders a second", "Times real time", "MB"]
    with tempfile.TemporaryDirectory() as folder:
        table([*header, "Mean lead time (s)"], rows(folder, peer_python))


if __name__ == "__main__":
    main(*sys.argv[1:])
