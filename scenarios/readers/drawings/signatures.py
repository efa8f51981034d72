"""Tells the kinds of drawing apart, without the libraries that read them."""

from __future__ import annotations

import re
from pathlib import PureWindowsPath
from typing import Any

from agvsim.scenarios.text.files import marked_encoding

DWG_REMEDY = "is a DWG file, which agvsim cannot read. Save it as DXF or PDF in a CAD program."

_BINARY = {
    "dwg": rb"AC10\d\d\0",
    "dxf": rb"AutoCAD Binary DXF",
    "pdf": rb"\s*%PDF-",
    "picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|BM.{4}\0{4}|II\*\0|MM\0\*"
    rb"|P[1-6]\s+(#[^\n]*\s+){0,20}\d+\s+\d+\s",
}
_TEXT = {
    "dxf": r"\s*(999[ \t]*\r?[\r\n][^\r\n]*\s+)*+0\s+SECTION\s",
    "svg": r"\s*((?><\?.*?\?>|<!--.*?-->|<!DOCTYPE[^[>]*(\[.*?\])?\s*>)\s*)*+<(\w+:)?svg[\s>]",
}


def drawing_kind(content: bytes) -> str | None:
    """dwg, dxf, pdf, svg or picture."""
    opening = content[:20_000]
    text = opening.decode(marked_encoding(content), "replace")
    kinds = [kind for kind, start in _BINARY.items() if re.match(start, opening, re.DOTALL)]
    kinds += [kind for kind, start in _TEXT.items() if re.match(start, text, re.DOTALL)]
    return next(iter(kinds), None)


def is_ros_map(data: Any) -> bool:
    return isinstance(data, dict) and "image" in data and bool({"resolution", "origin"} & set(data))


def is_keepout(name: str) -> bool:
    """A mask's YAML file is like a map's in all but its name."""
    return bool(re.search(r"keep.?out.*\.ya?ml$", PureWindowsPath(name).name.lower()))
