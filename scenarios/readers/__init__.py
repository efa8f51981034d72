"""Readers of other tools' files. A layout's reader is chosen by content, not by file name."""

from __future__ import annotations

from pathlib import Path

from scenarios.errors import InputError
from scenarios.readers import opentcs
from scenarios.readers.imported import Imported

# Each returns None for a file that is not of its format.
LAYOUT_READERS = (opentcs.read,)


def read_layout(content: bytes, path: Path, two_way: str) -> Imported | None:
    if two_way not in ("single", "passing"):
        raise InputError(f"--two-way: {two_way!r} is not allowed. Give single or passing.")
    return next(filter(None, (read(content, path, two_way) for read in LAYOUT_READERS)), None)
