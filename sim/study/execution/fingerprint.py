"""Digests that tell whether a saved or a distant run is a run of the same thing."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

PROJECT = Path(__file__).parents[3]
LIBRARIES = ("numpy", "scipy", "simpy", "networkx", "pyvrp")  # a new release can change a run


def digest(*parts: str | bytes) -> str:
    whole = sha256()
    for part in parts:
        whole.update(sha256(part.encode() if isinstance(part, str) else part).digest())
    return whole.hexdigest()[:16]


def source_digest(*places: Path) -> str:
    """Of Python files and the folders that hold them, whatever their line ends."""
    found = (sorted(p.rglob("*.py"), key=Path.as_posix) if p.is_dir() else [p] for p in places)
    return digest(*(file.read_bytes().replace(b"\r", b"") for files in found for file in files))


@cache
def model_digest() -> str:
    """The code itself, since a clone changes while its version number stays."""
    return source_digest(*(PROJECT / package for package in ("dispatch", "scenarios", "sim")))


@cache
def versions() -> dict[str, str]:
    found = {}
    for name in "agvsim", *LIBRARIES:
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found
