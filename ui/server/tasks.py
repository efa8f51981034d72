"""What runs and studies share: a worker's life, and the bounds on how many there are."""

from __future__ import annotations

import asyncio
import logging
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

from fastapi import HTTPException

from agvsim.ui.server.messages.jobs import Errand, RunJob, Source, WorkerJob
from agvsim.ui.server.worker_pool import Workers

MOST_WORKING = 6
MOST_ERRANDS = 2
MOST_KEPT = 24
MOST_ROWS_KEPT = 10_000_000
SMALL_RUN = 200_000  # rows. A process keeps the memory that a larger one took.
# A task that nobody has watched yet is safe for this long, so that its client can connect.
GRACE_SECONDS = 20.0
POLLING_SECONDS = 2.0  # and for this long after any request for it


class ServerTask:
    """A job for one worker, with a folder for its files."""

    def __init__(self, home: Path, source: Source) -> None:
        self.id = secrets.token_hex(6)
        self.trusted, self.label = source.trusted, source.label
        self.project, self.variant = source.project, source.variant
        self.folder = home / self.id
        self.status = "loading"  # then simulating; at last done, failed or cancelled
        self.error = ""
        self.bad_input = False
        self.loaded = asyncio.Event()
        self.watchers = 0
        self.wanted_until = monotonic() + GRACE_SECONDS
        self._work: asyncio.Task[None] | None = None

    @property
    def growing(self) -> bool:
        return self.status in ("loading", "simulating")

    @property
    def working(self) -> bool:
        return self._work is not None and not self._work.done()

    @property
    def last_wanted(self) -> float:
        return inf if self.watchers else self.wanted_until

    @property
    def size(self) -> int:
        return 0

    async def hear(self, kind: str, content: Any) -> None:
        raise NotImplementedError

    def start(self, workers: Workers, job: WorkerJob) -> None:
        self.folder.mkdir()
        self._work = asyncio.create_task(self._follow(workers, job))

    async def _follow(self, workers: Workers, job: WorkerJob) -> None:
        worker = None
        # A user's planner may leave anything in its process, and a study lowers its priority.
        is_plain, reusable = isinstance(job, RunJob) and not job.source.trusted, False
        try:
            worker = workers.take()
            await workers.give(worker, job)
            del job  # it may hold large uploads
            while (message := await workers.receive(worker))[0] not in ("finished", "failed"):
                await self.hear(*message)
            if message[0] == "failed":
                self.fail(message[1][0], bad_input=message[1][1] == 2)
            reusable = is_plain and self.size < SMALL_RUN and (self.bad_input or not self.error)
        except Overfull as error:
            self.fail(str(error))
        except Exception as error:
            logging.getLogger(__name__).debug("A task failed", exc_info=True)
            self.fail(f"The run cannot be shown ({type(error).__name__}: {error}).")
        finally:
            if self.growing:
                self.status = "cancelled"
            self.loaded.set()
            if worker:
                await workers.give_back(worker, reusable)

    def fail(self, message: str, bad_input: bool = False) -> None:
        self.error, self.bad_input = message, bad_input
        if self.growing:
            self.status = "failed"

    async def finished(self) -> None:
        if self._work:
            await asyncio.wait([self._work])

    async def cancel(self) -> None:
        self.wanted_until = monotonic()
        if self._work:
            await asyncio.sleep(0)  # one that has not begun would skip its clean-up
            self._work.cancel()
            await self.finished()

    def release(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    @contextmanager
    def watched(self) -> Iterator[None]:
        self.watchers += 1
        try:
            yield
        finally:
            self.watchers -= 1
            self.wanted_until = monotonic()


class Overfull(Exception):
    """A run has grown too large to keep in memory."""


Kind = TypeVar("Kind", bound=ServerTask)


class ServerTasks:
    """All the runs and studies that the server has. It drops old ones to make room for new."""

    def __init__(self, home: Path) -> None:
        self.home = home
        self._workers = Workers()
        self._tasks: dict[str, ServerTask] = {}
        self._errands = asyncio.Semaphore(MOST_ERRANDS)
        self._asked: set[asyncio.Task[dict[str, Any]]] = set()

    def get(self, kind: type[Kind], id_: str) -> Kind:
        task = self._tasks.get(id_)
        if not isinstance(task, kind):
            noun = "run" if kind is ServerTask else kind.__name__.lower()
            raise HTTPException(404, f"The server no longer has this {noun}. Start it again.")
        task.wanted_until = max(task.wanted_until, monotonic() + POLLING_SECONDS)
        return task

    def all(self, kind: type[Kind]) -> list[Kind]:
        return [task for task in self._tasks.values() if isinstance(task, kind)]

    async def start(self, task: ServerTask, job: WorkerJob) -> None:
        """Returns once the scenario has loaded, and refuses it with its message otherwise."""
        await self._make_room()
        self._tasks[task.id] = task
        task.start(self._workers, job)
        with task.watched():
            await task.loaded.wait()
        task.wanted_until = monotonic() + GRACE_SECONDS
        if task.status == "failed" and task.bad_input:
            await self.remove(task)
            raise HTTPException(422, task.error)

    async def ask(self, errand: Errand) -> dict[str, Any]:
        """A worker's answer, or its refusal."""
        work = asyncio.create_task(self._answer(errand))
        self._asked.add(work)
        work.add_done_callback(self._asked.discard)
        await asyncio.wait([work])
        if work.cancelled():
            raise HTTPException(503, "The server was stopped. Start it again.")
        return work.result()

    async def _answer(self, errand: Errand) -> dict[str, Any]:
        async with self._errands:
            worker, reusable = self._workers.take(), False
            try:
                await self._workers.give(worker, errand)
                kind, content = await self._workers.receive(worker)
                reusable = kind == "finished" or content[1] == 2
            finally:
                await self._workers.give_back(worker, reusable)
        if kind == "failed":
            raise HTTPException(422 if reusable else 500, content[0])
        answer: dict[str, Any] = content
        return answer

    async def _make_room(self) -> None:
        """Drops what has gone unwatched for longest. The checks are repeated after each wait."""
        while True:
            tasks, now = list(self._tasks.values()), monotonic()
            spare = [task for task in tasks if task.last_wanted < inf]
            if sum(task.working for task in tasks) >= MOST_WORKING:
                spare = [task for task in spare if task.working and task.wanted_until <= now]
            elif len(tasks) >= MOST_KEPT or sum(task.size for task in tasks) > MOST_ROWS_KEPT:
                spare = [task for task in spare if not task.working or task.wanted_until <= now]
            else:
                return
            if not spare:
                raise HTTPException(
                    429, "Too many runs are in use. Wait for one to end, stop one or close a tab."
                )
            await self.remove(min(spare, key=lambda task: task.wanted_until))

    async def remove(self, task: ServerTask) -> None:
        self._tasks.pop(task.id, None)
        await task.cancel()
        task.release()

    async def stop(self) -> None:
        for work in self._asked:
            work.cancel()
        await asyncio.gather(*self._asked, return_exceptions=True)
        await asyncio.gather(*map(self.remove, list(self._tasks.values())))

    async def close(self) -> None:
        await self.stop()
        self._workers.close()
