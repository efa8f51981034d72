"""Saves a matplotlib figure under a name that the user gave."""

from __future__ import annotations

import io
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.text.files import write_whole

# Each format's metadata, without the date that would make two runs differ.
_FORMATS: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def picture_format(path: Path) -> str:
    if (name := path.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise InputError(f"{path}: not a picture's file name. End it in .png, .svg or .pdf.")
    return name


def save_picture(figure: Figure, path: Path) -> None:
    name, content = picture_format(path), io.BytesIO()
    with rc_context({"svg.hashsalt": "agvsim"}):
        figure.savefig(content, format=name, metadata=_FORMATS[name], dpi=110)
    write_whole(path, content.getvalue())
