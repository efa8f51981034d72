"""Runs on this machine's cores."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from agvsim.sim.study.execution import worker
from agvsim.sim.study.execution.process_pool import ProcessLost, ProcessPool
from agvsim.sim.study.execution.run_record import Record
from agvsim.sim.study.execution.variants import RunInput

ATTEMPTS = 3

Finished = Callable[[Callable[[], Record]], None]  # is given a function that returns or raises


class RunPool(Protocol):
    """Where a `Runner` sends its runs: this machine, or a cluster."""

    def submit(self, run_input: RunInput, seed: int, finished: Finished) -> None:
        """`finished` may be called from any thread."""

    def check(self) -> None:
        """Raises if the runs can no longer end."""

    def close(self) -> None:
        """Give up the runs that are under way or waiting."""


class RunProcesses(ProcessPool):
    """The processes that do a study's runs."""

    def __init__(self) -> None:
        super().__init__(worker.__name__)

    def run(self, run_input: RunInput, seed: int) -> Record:
        """Wait for one run. If its process is lost, it is tried again in another."""
        status = None
        for _ in range(ATTEMPTS):
            process, record = self.take(), None
            try:
                process.give((run_input, seed))
                record = process.receive()
            except ProcessLost as loss:
                status = loss.status
            finally:
                self.give_back(process, reusable=record is not None)
            if isinstance(record, Record):
                return record
        return Record(
            f"Its process ended in each of {ATTEMPTS} attempts, last with status {status}. "
            "The planner may have crashed it, or memory ran out."
        )


def local_cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


class LocalPool:
    """A `RunPool` that does up to `jobs` runs at once. A thread waits on each."""

    def __init__(self, jobs: int) -> None:
        self._threads = ThreadPoolExecutor(jobs)
        self._processes = RunProcesses()

    def submit(self, run_input: RunInput, seed: int, finished: Finished) -> None:
        future = self._threads.submit(self._processes.run, run_input, seed)
        future.add_done_callback(lambda done: finished(done.result))

    def check(self) -> None:
        """A lost process is replaced, so there is nothing to look for."""

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._processes.close()
        self._threads.shutdown()
