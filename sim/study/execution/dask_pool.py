"""Runs on a Dask cluster."""

from __future__ import annotations

import logging
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import ExitStack
from pickle import dumps, loads
from time import monotonic
from typing import Any

from agvsim.scenarios.errors import InputError
from agvsim.sim.study.execution.fingerprint import model_digest
from agvsim.sim.study.execution.local_pool import Finished, RunProcesses
from agvsim.sim.study.execution.run_record import Record
from agvsim.sim.study.execution.variants import RunInput

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 5  # before saying that there are no workers
_processes = RunProcesses()  # of a Dask worker; they start with its first runs


def run_on_worker(packed: bytes, seed: int) -> Record | None:
    """None if this worker has other code than the study's.

    Each of Dask's threads drives a process, so a worker uses all its cores whatever its flags,
    and a planner that crashes takes no worker with it.
    """
    run_input = loads(packed)
    if run_input.model != model_digest():
        return None
    return _processes.run(run_input, seed)


class DaskPool:
    """A `RunPool` on the Dask scheduler at `address`. `notify` is told when it has no workers."""

    def __init__(self, address: str, notify: Callable[[str], None]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler: Dask is not installed. Install it with: pip install 'agvsim[cluster]'"
            ) from None
        self._dask: Any = distributed
        self._address, self._notify = address, notify
        self._sent: dict[int, tuple[RunInput, Any]] = {}
        self._futures: list[Any] = []  # Dask drops a task that nobody holds
        self._looked, self._had_workers = monotonic(), True
        # Dask logs a traceback for each failure that is reported here in a sentence.
        self._quiet = ExitStack()
        for log in map(logging.getLogger, ("distributed", "distributed.client")):
            self._quiet.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            self._quiet.close()
            raise InputError(
                f"--scheduler {address}: no Dask scheduler answers there. Start one with "
                "`dask scheduler`, and give the address that it prints, like tcp://host:8786."
            ) from None

    def submit(self, run_input: RunInput, seed: int, finished: Finished) -> None:
        self.check()
        if id(run_input) not in self._sent:
            # Sent once. As a task and not as scattered data, it outlives the loss of a worker.
            self._sent[id(run_input)] = (
                run_input,
                self._client.submit(bytes, dumps(run_input), pure=False),
            )
        future = self._client.submit(run_on_worker, self._sent[id(run_input)][1], seed, pure=False)
        self._futures.append(future)
        future.add_done_callback(lambda done: finished(lambda: self._record(done)))

    def _record(self, future: Any) -> Record:
        try:
            record: Record | None = future.result()
        except self._dask.KilledWorker:
            return Record("Dask gave it up, having lost each worker that it was sent to.")
        except (CancelledError, ConnectionError):
            raise self._lost() from None
        except Exception as error:
            raise self._unfit(f"could not start a run ({type(error).__name__})") from error
        if record is None:
            raise self._unfit("has another version of agvsim")
        return record

    def check(self) -> None:
        if self._client.status != "running":
            raise self._lost()
        if monotonic() > self._looked + PATIENCE_SECONDS:
            self._looked, has_workers = monotonic(), bool(self._client.nthreads())
            if self._had_workers and not has_workers:
                self._notify(f"Waiting for a worker. Start one with: dask worker {self._address}")
            self._had_workers = has_workers

    def close(self) -> None:
        self._client.close()
        self._quiet.close()

    def _lost(self) -> OSError:
        cause = "the connection to the scheduler was lost. Run the same command to carry on"
        return ConnectionError(0, cause, self._address)

    def _unfit(self, fault: str) -> InputError:
        return InputError(
            f"--scheduler {self._address}: the cluster {fault}. Install this version of agvsim "
            "for the scheduler and every worker, and restart them."
        )
