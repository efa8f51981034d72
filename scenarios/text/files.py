"""Reading and writing users' files."""

from __future__ import annotations

import codecs
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.limits import LARGEST_FILE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNMARKED: dict[tuple[bool, ...], str] = {  # by which of the first bytes are not zero
    (True, False, True, False): "utf-16-le",
    (False, True, False, True): "utf-16-be",
}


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
            return path.exists() and not path.is_dir()
        except OSError:  # a name that is too long, say
            return False

    def read(self, path: Path) -> bytes:
        if self.uploads is None:
            return read_bytes(path)
        if (content := self._upload(path)) is None:
            raise InputError(f"{path}: is not among the uploaded files. Upload it too.")
        _check_size(len(content), path)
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
        with path.open("rb") as file:
            _check_size(os.fstat(file.fileno()).st_size, path)
            content = file.read(LARGEST_FILE + 1)  # a pipe states no size
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot be read ({cause}). Check the path.") from None
    _check_size(len(content), path)
    return content


def _check_size(size: int, path: Path) -> None:
    if size > LARGEST_FILE:
        raise InputError(
            f"{path}: is larger than {LARGEST_FILE // 10**6} MB, the limit. Save a part of it."
        )


def marked_encoding(content: bytes) -> str:
    """The encoding that a byte-order mark names, or that the first letters show, else UTF-8."""
    shown = _UNMARKED.get(tuple(map(bool, content[:4])), "utf-8-sig")
    return next((name for mark, name in _MARKS if content.startswith(mark)), shown)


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
    return text.replace("\r\n", "\n").replace("\r", "\n")


def write_whole(path: Path, content: str | bytes, *, durable: bool = False) -> None:
    """Write all of `content`, or leave the file as it was: if `durable`, even in a power cut."""
    draft = path.parent / f".{path.name}.{os.getpid()}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            if durable:
                with draft.open("r+b") as file:
                    os.fsync(file)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None
