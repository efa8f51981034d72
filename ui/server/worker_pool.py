"""Starts worker processes, hears from them and ends them."""

from __future__ import annotations

import asyncio
import os
import pickle
import signal
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from typing import Any

from agvsim.ui.server.messages.jobs import LENGTH, packed


class Worker:
    def __init__(self, process: Process) -> None:
        self._process = process

    @property
    def is_alive(self) -> bool:
        return self._process.returncode is None

    async def give(self, job: object) -> None:
        assert self._process.stdin
        with suppress(ConnectionError):  # `receive` reports it
            self._process.stdin.write(packed(job))
            await self._process.stdin.drain()

    async def receive(self) -> tuple[str, Any]:
        """The next message. The worker waits for as long as its messages are not taken."""
        assert self._process.stdout
        try:
            head = await self._process.stdout.readexactly(LENGTH.size)
            kind, content = pickle.loads(
                await self._process.stdout.readexactly(*LENGTH.unpack(head))
            )
        except asyncio.IncompleteReadError:
            return "failed", ("The simulation's process ended early. It may be out of memory.", 1)
        return kind, content

    async def end(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                self._process.kill()
            elif self.is_alive:
                os.killpg(self._process.pid, signal.SIGKILL)
        assert self._process.stdin
        self._process.stdin.close()
        await self._process.communicate()


class Workers:
    """Keeps one or two ready, since their imports take a second."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._starting: asyncio.Task[Worker] | None = asyncio.create_task(_started())

    async def take(self) -> Worker:
        self._idle = [worker for worker in self._idle if worker.is_alive]
        if self._idle:
            worker = self._idle.pop()
        else:
            spare, self._starting = self._starting, None
            worker = await (spare or _started())
            if not worker.is_alive:
                worker = await _started()
        if not self._idle and self._starting is None:
            self._starting = asyncio.create_task(_started())
        return worker

    async def give_back(self, worker: Worker, reusable: bool) -> None:
        if reusable and not self._idle:
            self._idle.append(worker)
        else:
            await worker.end()

    async def close(self) -> None:
        for worker in [*self._idle, *([await self._starting] if self._starting else [])]:
            await worker.end()


async def _started() -> Worker:
    process = await asyncio.create_subprocess_exec(
        # -P, or a user's file in the current folder could hide a library.
        *(sys.executable, "-P", "-m", "agvsim.ui.server.worker"),
        stdin=PIPE,
        stdout=PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        start_new_session=True,  # a group of its own, out of reach of Ctrl-C
    )
    return Worker(process)
