"""The server's worker processes, for use from its event loop."""

from __future__ import annotations

import asyncio
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from agvsim.sim.study.execution.process_pool import ProcessLost, ProcessPool, WorkerProcess
from agvsim.ui.server.messages.jobs import Errand, WorkerJob

# By name, since the HTTP process has no use for all that a worker imports.
_WORKER = "agvsim.ui.server.worker.main"
_MOST_THREADS = 64  # each job has one waiting on it, and needs another to be cancelled


class Workers:
    """A `ProcessPool` that keeps one or two workers ready. Threads do all the waiting for them."""

    def __init__(self) -> None:
        self._pool = ProcessPool(_WORKER, most_idle=2, keep_ready=True, own_group=True)
        self._threads = ThreadPoolExecutor(_MOST_THREADS)

    def take(self) -> WorkerProcess:
        return self._pool.take()

    async def give(self, worker: WorkerProcess, job: WorkerJob | Errand) -> None:
        await asyncio.wrap_future(self._threads.submit(worker.give, job))

    async def receive(self, worker: WorkerProcess) -> tuple[str, Any]:
        """The kind and the content of its next message."""
        try:
            kind, content = await asyncio.wrap_future(self._threads.submit(worker.receive))
        except ProcessLost:
            return "failed", ("The simulation's process ended early. It may be out of memory.", 1)
        return kind, content

    async def give_back(self, worker: WorkerProcess, reusable: bool) -> None:
        given = self._threads.submit(self._pool.give_back, worker, reusable=reusable)
        await asyncio.shield(asyncio.wrap_future(given))

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown()
