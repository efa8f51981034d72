"""What must be known of an xlsx file before calamine reads it, and what calamine does not tell.

It lays each sheet out as a full rectangle, copies a shared text into every cell that uses it, and
ends the whole process if memory runs out. So sizes are checked first, in the XML itself.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from defusedxml import ElementTree

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.limits import LARGEST_UNPACKED, MOST_CELLS

SHEET_ROWS = 2**20  # the format has no more

_NOT_NEAR = re.compile(  # a place outside A1:AU1049999, which has under MOST_CELLS cells
    rb"""r(?!="(?:[A-Z]|A[A-U]|)(?:\d{1,6}+|10[0-4]\d{4})")(?<!\wr)\s*=\s*["']"""
)
_UNPLACED = re.compile(rb'c(?! r=")(?<=[<:]c)[\s>]')  # its place follows from the cells before it
_ROW = re.compile(rb"<(?:\w+:)?row\b([^<>]*)>")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)""")
_GROUPED = re.compile(rb"""outlineLevel=["'][1-9]""")
_ROW_NUMBER = re.compile(rb"""\br=["'](\d+)""")
_ERROR = re.compile(
    rb'c r="([A-Z]+\d+)"[^<>]* t="e"[^<>]*>(?:<f[^>]*>[^<]*(?:</f>)?)?(?:<v>(#[^<]*))?'
)
_CELL_NAME = re.compile(r"([A-Za-z]{1,3})(\d+)")


@dataclass
class Marks:
    """What a sheet shows besides its values. Rows and columns count from 0."""

    hidden: set[int] = field(default_factory=set)
    filtered: set[int] = field(default_factory=set)  # those of `hidden` that a filter hides
    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # such as #N/A


def survey(content: bytes, path: Path) -> dict[str, Marks]:
    """The marks of each sheet, by its name. Refuses a file that is too large to lay out."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = archive.infolist()
        if sum(entry.file_size for entry in entries) > LARGEST_UNPACKED:
            raise _unpacks_too_far(path)
        parts = {it.filename.replace("\\", "/").lower(): archive.read(it) for it in entries}
    if len(parts) < len(entries) or any(it.endswith(("content.xml", "book.bin")) for it in parts):
        raise ValueError("another format")
    longest = [0]
    for xml in parts.values():
        if b"<!ENTITY" in xml:
            raise InputError(f"{path}: has XML entities. Save it again as .xlsx or CSV.")
        if re.search(rb"sst(?<=[<:]sst)[\s>]", xml):
            longest = max(longest, _text_sizes(xml), key=max)
    tables = [xml for name, xml in parts.items() if "/tables/" in name]
    table_filter = any(b"filterColumn" in xml for xml in tables)
    marks = {}
    for name, xml in parts.items():
        if b"sheetData" in xml:
            _check_extent(xml, path)
            _check_shared_texts(xml, longest, path)
            marks[name] = _marks(xml, table_filter and b"tablePart" in xml)
    return {title: marks.get(part, Marks()) for title, part in _sheet_parts(parts).items()}


def _unpacks_too_far(path: Path) -> InputError:
    return InputError(
        f"{path}: unpacks to over {LARGEST_UNPACKED // 10**6:,} MB, the limit. "
        "Save the table as CSV."
    )


def _sheet_parts(parts: dict[str, bytes]) -> dict[str, str]:
    """Namespaces are passed over, since Strict Open XML has others."""
    book = next(name for name in parts if re.search(r"(^|/)workbook\d*\.xml$", name))
    folder, _, file = book.rpartition("/")
    links = ElementTree.fromstring(parts[f"{folder}/_rels/{file}.rels".lstrip("/")])
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    found = {}
    for sheet in ElementTree.fromstring(parts[book]).iterfind(".//{*}sheet"):
        target = targets.get(next((v for k, v in sheet.items() if k.endswith("}id")), None), "")
        found[sheet.get("name", "")] = next((it for it in parts if f"/{it}".endswith(target)), "")
    return found


def _text_sizes(xml: bytes) -> list[int]:
    stated = re.findall(rb"""uniqueCount\s*=\s*["']([^"']*)""", xml)
    if any(int(count) > max(len(xml), MOST_CELLS // 10) for count in stated):
        raise ValueError("damaged")
    return list(map(len, re.split(rb"<(?:\w+:)?si[\s>/]", xml)))[1:] or [0]


def _check_shared_texts(xml: bytes, sizes: list[int], path: Path) -> None:
    if max(sizes) * xml.count(b"v") > 2 * LARGEST_UNPACKED:  # each use has a tag <v>
        uses = Counter(map(int, re.findall(rb"[<:]v(?:\s[^<>]*)?>\s*\+?(\d{1,30})", xml)))
        if sum(sizes[at] * uses[at] for at in uses if at < len(sizes)) > 2 * LARGEST_UNPACKED:
            raise _unpacks_too_far(path)


def _check_extent(xml: bytes, path: Path) -> None:
    """Most sheets show by a quick search that they are small enough. The others are walked."""
    start = xml.index(b"sheetData")
    if not _NOT_NEAR.search(xml, start) and not _UNPLACED.search(xml, start):
        return
    row = column = height = width = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, height, width
        name = tag.rpartition(":")[2]
        if name == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif name == "c":
            row, column = _position(attributes["r"]) if "r" in attributes else (row, column + 1)
        elif name in ("v", "is", "f"):  # a cell with only a style takes no room
            width = max(width, column)
        if name in ("row", "v", "is", "f") and (name != "row" or row > SHEET_ROWS):
            height = max(height, row)

    parser = expat.ParserCreate()
    parser.StartElementHandler = opened
    parser.Parse(xml, True)
    if height > SHEET_ROWS or height * width > MOST_CELLS:
        raise InputError(
            f"{path}: has a sheet of {height:,} rows by {width:,} columns, and the limit is "
            f"{SHEET_ROWS:,} rows or {MOST_CELLS:,} cells. Delete stray cells far from the table, "
            "or save a part of it."
        )


def _position(name: str) -> tuple[int, int]:
    """The row and the column of a cell such as B7, from 1."""
    if not (match := _CELL_NAME.fullmatch(name)):
        raise ValueError("damaged")
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column


def _marks(xml: bytes, table_filter: bool) -> Marks:
    marks = Marks()
    if _HIDDEN.search(xml, xml.index(b"sheetData")):
        in_use = table_filter or b"filterColumn" in xml or b'filterMode="1"' in xml
        has_filter, row = in_use or b"autoFilter" in xml, 0
        for attributes in _ROW.findall(xml):
            row = int(number[1]) if (number := _ROW_NUMBER.search(attributes)) else row + 1
            if _HIDDEN.search(attributes):
                marks.hidden.add(row - 1)
                if in_use or (has_filter and not _GROUPED.search(attributes)):
                    marks.filtered.add(row - 1)
    if b' t="e"' in xml:
        for name, text in _ERROR.findall(xml):
            row, column = _position(name.decode())
            marks.errors[row - 1, column - 1] = text.decode() or "#N/A"
    return marks
