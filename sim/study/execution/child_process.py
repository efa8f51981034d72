"""The inside of a `ProcessPool`'s worker, and the messages on its two pipes."""

from __future__ import annotations

import os
import pickle
import shutil
import signal
import struct
import sys
import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import IO, NoReturn

_LENGTH = struct.Struct("!Q")  # ahead of each message


def write_message(pipe: IO[bytes], content: bytes) -> None:
    pipe.write(_LENGTH.pack(len(content)))
    pipe.write(content)
    pipe.flush()


def read_message(pipe: IO[bytes]) -> bytes:
    """Raises `EOFError` if the other side has gone, also in mid-message."""
    [length] = _LENGTH.unpack(_read(pipe, _LENGTH.size))
    return _read(pipe, length)


def _read(pipe: IO[bytes], length: int) -> bytes:
    if len(content := pipe.read(length)) < length:
        raise EOFError
    return content


class Parent:
    """A job's link to the process that gave it.

    `scratch` names a folder that the job may create. It is removed when the worker ends.
    """

    def __init__(self, pipe: IO[bytes], scratch: Path) -> None:
        self._pipe = pipe
        self.scratch = scratch

    def send(self, message: object) -> None:
        """Waits while the pipe is full, so a parent that does not read makes the job rest."""
        sys.stdout.flush()
        content = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        try:
            write_message(self._pipe, content)
        except OSError:
            _end(self.scratch)


def serve(module: str, scratch: str) -> NoReturn:
    """Do each job that comes on standard input, with the function `work` of the module."""
    # The pipes move to other descriptors, so that a planner's print or input cannot touch them.
    from_parent, to_parent = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    parent, jobs = Parent(to_parent, Path(scratch)), SimpleQueue[bytes]()
    threading.Thread(target=_listen, args=(from_parent, jobs, parent), daemon=True).start()
    work = import_module(module).work
    while True:
        work(pickle.loads(jobs.get()), parent)


def _listen(pipe: IO[bytes], jobs: SimpleQueue[bytes], parent: Parent) -> None:
    """The pipe closes however the parent ends, so a job never outlives it."""
    try:
        while True:
            jobs.put(read_message(pipe))
    finally:
        _end(parent.scratch)


def _end(scratch: Path) -> NoReturn:
    shutil.rmtree(scratch, ignore_errors=True)
    if sys.platform != "win32":
        with suppress(OSError):  # unless it leads a group, of the processes that it started
            os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)
