"""A worker process. It does one job at a time, and never outlives the server."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import traceback
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO

from agvsim.ui.server.messages.jobs import LENGTH, RunJob, packed
from agvsim.ui.server.worker import run_job
from agvsim.ui.wording.failures import explain_failure


def main() -> None:
    # The two pipes are taken aside, so that a planner's prints cannot get into them.
    from_server = os.fdopen(os.dup(0), "rb")
    to_server = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    jobs: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(from_server, jobs), daemon=True).start()

    def send(kind: str, content: Any) -> None:
        sys.stdout.flush()
        try:
            to_server.write(packed((kind, content)))
            to_server.flush()
        except OSError:
            _end()

    while True:
        try:
            _do(pickle.loads(jobs.get()), send)
            send("finished", None)
        except Exception as error:
            if os.environ.get("AGVSIM_TRACEBACK"):
                traceback.print_exc()
            send("failed", explain_failure(error))


def _do(job: Any, send: run_job.Send) -> None:
    if isinstance(job, RunJob):
        run_job.run(job, send)
    else:
        from agvsim.ui.server.worker import study_job

        study_job.run(job, send)


def _listen(from_server: BinaryIO, jobs: SimpleQueue[bytes]) -> None:
    """The pipe closes when the server goes, however it goes."""
    try:
        while head := from_server.read(LENGTH.size):
            jobs.put(from_server.read(*LENGTH.unpack(head)))
    finally:
        _end()


def _end() -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(os.getpid(), signal.SIGKILL)  # with the processes that it started
    os._exit(1)


if __name__ == "__main__":
    main()
