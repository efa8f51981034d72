"""Worker processes on this machine.

A `ProcessPoolExecutor` would run the caller's script again or fork a threaded server, lose every
run when one process dies, and offer no way to stop a run.
"""

from __future__ import annotations

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Protocol
from uuid import uuid4

from agvsim.sim.study.execution.run_record import Record
from agvsim.sim.study.execution.variants import RunInput

ATTEMPTS = 3
# Ctrl-C reaches the whole process group, and the parent alone should act on it.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[2:]; "
    "from agvsim.sim.study.execution.worker import serve; serve(sys.argv[1])"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")

Finished = Callable[[Callable[[], Record]], None]  # is given a function that returns or raises


class RunPool(Protocol):
    def submit(self, run_input: RunInput, seed: int, finished: Finished) -> None:
        """`finished` may be called from any thread."""

    def check(self) -> None:
        """Raises if the runs can no longer end."""

    def close(self) -> None: ...


class Worker:
    """One process, started when first needed and again whenever it is lost."""

    def __init__(self) -> None:
        self._scratch = Path(tempfile.gettempdir(), f"agvsim-{uuid4().hex}")
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._lock = threading.Lock()

    def run(self, run_input: RunInput, seed: int) -> Record:
        status = None
        for _ in range(ATTEMPTS):
            if (process := self._started()) is None:
                break
            assert process.stdin and process.stdout
            try:
                pickle.dump((run_input, seed), process.stdin)
                process.stdin.flush()
                record: Record = pickle.load(process.stdout)
                return record
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                status = self._stop()
        return Record(
            f"Its process ended in each of {ATTEMPTS} attempts, last with status {status}. "
            "The planner may have crashed it, or memory ran out."
        )

    def close(self) -> None:
        self._closed = True
        self._stop()

    def _started(self) -> subprocess.Popen[bytes] | None:
        with self._lock:
            if self._process is None and not self._closed:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _START, str(self._scratch), *sys.path],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=_ONE_THREAD | dict(os.environ),
                )
            return self._process

    def _stop(self) -> int | None:
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return None
        if not self._closed:  # it is ending by itself, and its own status says why
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
        process.kill()
        status = process.wait()
        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self._scratch, ignore_errors=True)
        return status


def local_cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


class LocalPool:
    """Each thread waits on a process of its own."""

    def __init__(self, jobs: int) -> None:
        self._threads = ThreadPoolExecutor(jobs)
        self._workers: dict[int, Worker] = {}
        self._closed = False

    def submit(self, run_input: RunInput, seed: int, finished: Finished) -> None:
        future = self._threads.submit(self._run, run_input, seed)
        future.add_done_callback(lambda done: finished(done.result))

    def _run(self, run_input: RunInput, seed: int) -> Record:
        worker = self._workers.setdefault(threading.get_ident(), Worker())
        if self._closed:
            worker.close()
        return worker.run(run_input, seed)

    def check(self) -> None:
        """A lost process is replaced, so there is nothing to look for."""

    def close(self) -> None:
        self._closed = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in list(self._workers.values()):
            worker.close()
        self._threads.shutdown()
