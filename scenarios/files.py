"""Reading and writing users' files."""

from __future__ import annotations

import codecs
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from scenarios.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Files:
    """The one way to every file that a scenario names: the disk, or else `uploads` alone."""

    uploads: Mapping[str, bytes] | None = field(default=None, repr=False)

    @property
    def confined(self) -> bool:
        return self.uploads is not None

    def has(self, path: Path) -> bool:
        if self.uploads is not None:
            return self._upload(path) is not None
        try:
            return path.is_file()
        except OSError:  # a name that is too long, say
            return False

    def read(self, path: Path) -> bytes:
        if self.uploads is None:
            return read_bytes(path)
        if (content := self._upload(path)) is None:
            raise InputError(f"{path}: is not among the uploaded files. Upload it too.")
        return content

    def _upload(self, path: Path) -> bytes | None:
        """A browser sends names without their folders, so the last part alone may match."""
        uploads, wanted = self.uploads or {}, PureWindowsPath(path)
        for name in str(path), wanted.as_posix():
            if name in uploads:
                return uploads[name]
        alike = [name for name in uploads if PureWindowsPath(name).name == wanted.name]
        return uploads[alike[0]] if len(alike) == 1 else None


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


def marked_encoding(content: bytes) -> str:
    """The encoding that a byte-order mark names, else UTF-8."""
    return next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")


def decode(content: bytes, path: Path) -> str:
    """A code page is never guessed, since a wrong guess changes names silently."""
    try:
        text = content.decode(marked_encoding(content))
        unreadable = text.find("\0")
    except UnicodeDecodeError as error:
        unreadable = error.start
    if unreadable >= 0:
        line = content.count(b"\n", 0, unreadable) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8 text. Save the file as UTF-8.")
    return text


def write_whole(path: Path, text: str) -> None:
    """Write all of `text`, or leave the file as it was."""
    draft = path.parent / f".{path.name}.{os.getpid()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(text, encoding="utf-8", newline="\n")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None
