"""The names of projects, variants and studies, which are also the names of their files."""

from __future__ import annotations

import re
import unicodedata
from itertools import count
from pathlib import Path

from agvsim.scenarios.errors import InputError

LONGEST_NAME = 60  # at four bytes a letter, it still fits a file's name
_UNFIT = re.compile(r'[\x00-\x1f\x7f<>:"/\\|?*\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)  # on Windows


class Missing(InputError):
    """The project, variant or file that a request names does not exist."""


def tidied(wish: str) -> str:
    """The nearest name that every file system takes."""
    name = " ".join(_UNFIT.sub(" ", unicodedata.normalize("NFC", wish)).split())
    name = name[: LONGEST_NAME - 8].strip(". ") or "Untitled"
    return f"_{name}" if _DEVICE.match(name) else name


def is_fit(name: str) -> bool:
    is_plain = not _UNFIT.search(name) and not _DEVICE.match(name) and name == name.strip(". ")
    return is_plain and 0 < len(name.encode()) < 250


def inside(folder: Path, *steps: str) -> Path:
    """The path below `folder`. No step may lead out of it, not even through a link."""
    path = folder.joinpath(*steps)
    if not all(map(is_fit, steps)) or not path.resolve().is_relative_to(folder.resolve()):
        raise Missing(f"There is no {'/'.join(steps)!r} among the projects.")
    return path


def unused(folder: Path, wish: str, suffix: str = "", own: Path | None = None) -> Path:
    """A free path in `folder`. Letter case does not tell names apart, as on Windows and macOS."""
    entries = folder.iterdir() if folder.is_dir() else ()
    taken = {entry.name.casefold() for entry in entries if entry != own}
    name = tidied(wish)
    names = (f"{name} {number}" if number > 1 else name for number in count(1))
    return folder / next(it + suffix for it in names if (it + suffix).casefold() not in taken)
