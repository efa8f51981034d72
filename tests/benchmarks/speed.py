"""Orders per CPU second on the fixed workloads, beside simulatte on the small grid.

Usage: AGVSIM_TEST_DATA=DIR python -m tests.benchmarks.speed [PYTHON_WITH_SIMULATTE]

Our time is that of the whole `agvsim run` process. The peer times only its own run.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from tests.helpers import import_file

REPEATS = 3
COMMAND = Path(sys.executable).with_name("agvsim")


def cpu_seconds_of(*command):
    def spent():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    output = subprocess.run(command, capture_output=True, check=True).stdout
    return spent() - before, json.loads(output)


def help_seconds():
    started = time.perf_counter()
    subprocess.run([COMMAND, "--help"], capture_output=True, check=True)
    return time.perf_counter() - started


def main(peer_python=None):
    data = Path(os.environ["AGVSIM_TEST_DATA"])
    workloads = import_file(data / "workloads.py")
    print("| Workload | Traffic | Delivered | Orders per CPU second | Mean lead time (s) |")
    print("|---|---|---|---|---|")
    cases = (
        ("grid20", "reserve"),
        ("grid20", "free"),
        ("corridor", "reserve"),
        ("grid40", "reserve"),
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, traffic in cases:
            path = Path(folder, "scenario.json")
            path.write_text(json.dumps(workloads.workload(name) | {"traffic": traffic}))
            runs = [cpu_seconds_of(COMMAND, "run", path, "--json") for _ in range(REPEATS)]
            summary = runs[0][1]
            rate = summary["delivered"] / median(seconds for seconds, _ in runs)
            done = f"{summary['delivered']:,} of {summary['released']:,}"
            print(f"| {name} | {traffic} | {done} | {rate:.0f} | {summary['lead_time_mean']:.1f} |")
    if peer_python:
        command = peer_python, data / "peer_simulatte.py", "--mode", "fastest"
        runs = [cpu_seconds_of(*command)[1] for _ in range(REPEATS)]
        rate = median(run["orders_per_cpu_s"] for run in runs)
        done = f"{runs[0]['completed']:,} of {runs[0]['orders']:,}"
        print(f"| grid20 in simulatte | none | {done} | {rate:.0f} | |")
    print(f"\nagvsim --help: {median(help_seconds() for _ in range(REPEATS)):.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
