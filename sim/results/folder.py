"""Replaces the files of a run folder all together, or not at all."""

from __future__ import annotations

import json
import os
import shutil
import signal
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from agvsim.scenarios.errors import InputError, listing

REPORT = "report.html"
REPORT_MARK = b'<meta name="generator" content="agvsim">'
Recogniser = Callable[[Path], object]  # gives None unless the folder holds earlier results


def read_summary(folder: Path) -> dict[str, object] | None:
    """The summary of the run in `folder`, or None if it holds none."""
    try:
        summary = json.loads((folder / "summary.json").read_text("utf-8-sig"))
    except (OSError, ValueError):
        return None
    ours = isinstance(summary, dict) and {"format", "policy", "released"} <= summary.keys()
    return summary if ours else None


def check_folder(folder: Path, names: Collection[str], earlier: Recogniser = read_summary) -> None:
    """Refuse a folder in which `names` would overwrite anything but earlier results."""
    existing = next(path for path in (folder, *folder.resolve().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"{existing}: not a folder. Name a folder for the results.")
    if not os.access(existing, os.W_OK):
        raise InputError(f"{existing}: not writable. Name another folder for the results.")
    is_ours = earlier(folder) is not None
    taken = [name for name in names if os.path.lexists(folder / name)]
    if foreign := [name for name in taken if not is_ours or _is_foreign(folder / name)]:
        raise InputError(
            f"{folder}: holds {listing(foreign)}, which no earlier run of this command wrote. "
            "Name another folder for the results."
        )


def _is_foreign(path: Path) -> bool:
    """A run need not have a report, so one beside it may be the user's own."""
    if path.name == REPORT and path.is_file():
        with path.open("rb") as file:
            return REPORT_MARK not in file.read(1000)
    return path.is_dir()


@contextmanager
def staged(
    folder: Path, names: Collection[str], earlier: Recogniser = read_summary
) -> Iterator[Path]:
    """Yields a scratch folder. If all goes well, its files replace all `names` in `folder`."""
    check_folder(folder, names, earlier)
    is_new = not folder.exists()
    # Beside or inside the target, because only a move within one file system is atomic.
    home = folder.resolve().parent if is_new else folder
    scratch = home / f".agvsim-{os.getpid()}-{threading.get_ident()}.tmp"
    try:
        scratch.mkdir(parents=True)
        yield scratch
        with _uninterrupted():
            if is_new:
                scratch.rename(folder)
            else:
                _swap_in(scratch, folder, names)
    finally:
        with _uninterrupted():
            shutil.rmtree(scratch, ignore_errors=True)


def _swap_in(scratch: Path, folder: Path, names: Collection[str]) -> None:
    earlier = scratch / "earlier"
    earlier.mkdir()
    moves = [(folder / name, earlier / name) for name in names if os.path.lexists(folder / name)]
    moves += [(scratch / name, folder / name) for name in names if (scratch / name).exists()]
    done = []
    try:
        for source, target in moves:
            source.rename(target)
            done.append((source, target))
    except OSError:  # on Windows, a file that is open in a spreadsheet cannot be moved
        for source, target in reversed(done):
            target.rename(source)
        raise


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Holds Ctrl-C and termination back until the block is done."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])
