"""Worker processes on this machine, for studies and for the dashboard's server.

No library's pool does all that these two need:

- `concurrent.futures` and Pebble either import the user's script again in each worker, or fork a
  server that has threads.
- `concurrent.futures` and loky cannot stop one running job, and lose all jobs when one worker dies.
- Pebble on loky's processes has neither fault. But as with the others, its workers run on after
  their parent is killed, and a job cannot pass on rows while it runs.
"""

from __future__ import annotations

import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

from agvsim.sim.study.execution.child_process import read_message, serve, write_message

# Ctrl-C reaches the whole process group, and the parent alone should act on it.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[3:]; "
    f"from {serve.__module__} import serve; serve(*sys.argv[1:3])"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


class ProcessLost(Exception):
    """A worker ended before it had answered. `status` is its exit status, if it had started."""

    def __init__(self, status: int | None = None) -> None:
        super().__init__(status)
        self.status = status


class WorkerProcess:
    """One process of a `ProcessPool`. Any thread may `end` it, while another waits on it."""

    def __init__(self, module: str, own_group: bool) -> None:
        self._scratch = Path(tempfile.gettempdir(), f"agvsim-{uuid4().hex}")
        self._own_group = own_group and sys.platform != "win32"
        self._process = subprocess.Popen(
            # -P, or a user's file in the current folder could hide one of Python's own.
            [sys.executable, "-P", "-c", _START, module, self._scratch, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=_ONE_THREAD | dict(os.environ),
            start_new_session=self._own_group,
        )
        # Notes its end at once, even if it is idle then.
        threading.Thread(target=self._process.wait, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._process.returncode is None

    def give(self, job: object) -> None:
        assert self._process.stdin
        content = pickle.dumps(job, pickle.HIGHEST_PROTOCOL)
        with suppress(OSError, ValueError):  # it has ended, which `receive` reports
            write_message(self._process.stdin, content)

    def receive(self) -> Any:
        """Wait for its next message, or raise `ProcessLost`. It rests while they are not taken."""
        assert self._process.stdout
        try:
            content = read_message(self._process.stdout)
        except (EOFError, OSError, ValueError):
            with suppress(subprocess.TimeoutExpired):  # its own status says why it is ending
                self._process.wait(1)
            raise ProcessLost(self.end()) from None
        return pickle.loads(content)

    def end(self) -> int:
        """Kill it, whatever it is doing. Returns its exit status."""
        if self._own_group and self.is_alive:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        status = self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self._scratch, ignore_errors=True)
        return status


class ProcessPool:
    """Lends out processes, each of which calls `work(job, parent)` of `module` for every job.

    A process is started whenever none is idle, so the callers bound their number. With
    `keep_ready`, one is started ahead, since its imports take a second. With `own_group`, ending a
    worker also ends the processes that it started. No worker outlives this process.
    """

    def __init__(
        self,
        module: str,
        *,
        most_idle: int | None = None,
        keep_ready: bool = False,
        own_group: bool = False,
    ) -> None:
        self._module, self._own_group = module, own_group
        self._most_idle, self._keep_ready = most_idle, keep_ready
        self._idle: list[WorkerProcess] = []
        self._lent: set[WorkerProcess] = set()
        self._closed = False
        self._lock = threading.Lock()
        if keep_ready:
            self._start()

    def take(self) -> WorkerProcess:
        """The caller must give it back. Raises `ProcessLost` once the pool is closed."""
        with self._lock:
            if self._closed:
                raise ProcessLost
            for dead in [worker for worker in self._idle if not worker.is_alive]:
                self._idle.remove(dead)
                dead.end()
            if not self._idle:
                self._start()
            self._lent.add(worker := self._idle.pop())
            if self._keep_ready and not self._idle:
                self._start()
            return worker

    def give_back(self, worker: WorkerProcess, *, reusable: bool) -> None:
        """One that is not `reusable` is ended, which is also how a job is cancelled."""
        with self._lock:
            self._lent.discard(worker)
            has_room = self._most_idle is None or len(self._idle) < self._most_idle
            if reusable and has_room and not self._closed:
                self._idle.append(worker)
                return
        worker.end()

    def close(self) -> None:
        """End all its processes, also those at work."""
        with self._lock:
            self._closed = True
            workers, self._idle = [*self._idle, *self._lent], []
        for worker in workers:
            worker.end()

    def _start(self) -> None:
        self._idle.append(WorkerProcess(self._module, self._own_group))
