"""Wall-clock time for 5 policies and 20 replications of the hospital shift, on one job and two.

Usage: python -m tests.benchmarks.studies [REPLICATIONS]

It times the whole command, report included, so it needs two cores with nothing else to do.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMMAND = Path(sys.executable).with_name("agvsim")
POLICIES = "insertion,fifo,nearest,assignment,tree-best"


def timed(jobs, replications, out):
    flags = {"--policies": POLICIES, "--replications": replications, "--jobs": jobs, "--out": out}
    words = [str(word) for flag in flags.items() for word in flag]
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run([COMMAND, "compare", "hospital", *words], check=True, capture_output=True)
    seconds, after = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(f"--jobs {jobs}: {seconds:.1f} s, {cpu:.1f} CPU seconds", flush=True)
    return seconds, (out / "runs.csv").read_bytes()


def main(replications=20):
    with tempfile.TemporaryDirectory() as folder:
        (one, rows), (two, again) = (timed(n, replications, Path(folder, str(n))) for n in (1, 2))
    print(f"Two jobs are {one / two:.2f} times as fast. The same runs.csv: {rows == again}")


if __name__ == "__main__":
    main(*sys.argv[1:])
