"""Loads the compiled core in place of its Python source, if it was built from this very source.

After an edit the source runs as it is, so nobody has to rebuild. Both give the same results.
Set AGVSIM_PURE_PYTHON=1 to leave the compiled core unused.
"""

from __future__ import annotations

import json
import os
import sys
import zlib
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

ROOT = Path(__file__).resolve().parent
FOLDER = ROOT / "_compiled"
MANIFEST = "manifest.json"
PACKAGES = "dispatch", "scenarios", "sim"  # compiled code relies on the types in all of them


def source_digest() -> int:
    digest = 0
    for package in PACKAGES:
        for folder, folders, names in os.walk(ROOT / package):
            folders[:] = sorted(it for it in folders if it != "__pycache__")
            for name in sorted(it for it in names if it.endswith(".py")):
                digest = zlib.crc32(Path(folder, name).read_bytes(), digest)
    return digest


@cache
def status() -> tuple[str, dict[str, str]]:
    """Which core runs, in words, and the file of each compiled module."""
    if os.environ.get("AGVSIM_PURE_PYTHON"):
        return "pure Python, as AGVSIM_PURE_PYTHON is set", {}
    try:
        manifest = json.loads((FOLDER / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return "pure Python, as no compiled core was built", {}
    modules: dict[str, str] = manifest["modules"]
    if not all(file.endswith(EXTENSION_SUFFIXES[0]) for file in modules.values()):
        return "pure Python, as the compiled core is for another Python", {}
    if manifest["source"] != source_digest():
        return "pure Python, as the source has changed since it was compiled", {}
    return "compiled core", modules


class CompiledFinder:
    """An entry of `sys.meta_path`."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(("agvsim.sim.", "agvsim.dispatch.", "agvsim._compiled.")):
            return None
        file = status()[1].get(name)
        return spec_from_file_location(name, FOLDER / file) if file else None


def install() -> None:
    sys.meta_path.insert(0, CompiledFinder)
