"""A worker process. It does one job, and never outlives the server."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import traceback
from contextlib import suppress
from typing import Any, BinaryIO

from ui.commands import explain
from ui.server import simulate
from ui.server.jobs import LENGTH, packed


def main() -> None:
    # The two pipes are taken aside, so that a planner's prints cannot get into them.
    from_server = os.fdopen(os.dup(0), "rb")
    to_server = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    head = from_server.read(LENGTH.size)
    if not head:
        return
    job = pickle.loads(from_server.read(*LENGTH.unpack(head)))
    threading.Thread(target=_end_with_server, args=(from_server,), daemon=True).start()

    def send(kind: str, content: Any) -> None:
        try:
            to_server.write(packed((kind, content)))
            to_server.flush()
        except OSError:
            _end()

    try:
        simulate.run(job, send)
        send("finished", None)
    except Exception as error:
        if os.environ.get("AGVSIM_TRACEBACK"):
            traceback.print_exc()
        send("failed", explain(error))
    sys.stdout.flush()
    os._exit(0)


def _end_with_server(from_server: BinaryIO) -> None:
    """The server sends nothing more, so reading ends only when it has gone."""
    os.read(from_server.fileno(), 1)
    _end()


def _end() -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(os.getpid(), signal.SIGKILL)  # with the processes that it started
    os._exit(1)


if __name__ == "__main__":
    if sys.platform != "win32":
        os.nice(5)  # the server and the browser come first
    main()
