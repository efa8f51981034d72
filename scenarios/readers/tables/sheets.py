"""The rows of a CSV file, or of each sheet of a workbook, as text."""

from __future__ import annotations

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fnmatch import translate
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError, suggest
from agvsim.scenarios.format.file_options import NamedFile
from agvsim.scenarios.limits import MOST_CELLS, MOST_ROWS
from agvsim.scenarios.readers.tables.delimited import (
    HEADER_WITHIN,
    SEPARATORS,
    Row,
    Score,
    text_rows,
)
from agvsim.scenarios.readers.tables.encoding import table_text
from agvsim.scenarios.readers.tables.workbook import OLD_OFFICE, Merge, Worksheet, worksheets

__all__ = ["HEADER_WITHIN", "Number", "Row", "Sheet", "is_workbook", "matcher", "read_sheets"]


class Number(str):
    """A workbook's numeric cell, whose point is certainly a decimal mark."""

    __slots__ = ()


@dataclass
class Sheet:
    """Rows that are not empty, each with its line number."""

    path: Path
    name: str | None = None  # None unless the file has several
    separator: str | None = None  # None in a workbook
    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    title: str = ""  # its name, even if it is the only one
    merges: list[Merge] = field(default_factory=list)  # the first line, the last, and the column
    hidden: set[int] = field(default_factory=set)  # lines
    filtered: set[int] = field(default_factory=set)  # the hidden lines that a filter hides

    @property
    def place(self) -> str:
        return f"{self.path}, sheet {self.name!r}" if self.name else str(self.path)


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", OLD_OFFICE))


def matcher(pattern: str) -> re.Pattern[str]:
    """For a typed name: in any letter case, with `*` for any text and `?` for any one letter."""
    return re.compile(translate(" ".join(pattern.split()).replace("[", "[[]")), re.IGNORECASE)


def read_sheets(
    content: bytes,
    path: Path,
    options: NamedFile,
    key: str,
    score: Score,
    known: Iterable[str] | None = None,
    most: int | None = None,
) -> list[Sheet]:
    """`key` is the scenario key that holds the options. `most` stops after that many rows."""
    if is_workbook(content):
        sheets = _workbook(content, path, getattr(options, "sheet", None), most)
    else:
        text, notices = table_text(content, path, options.encoding, key, known)
        sheets = [_text_sheet(text, path, score, most)]
        sheets[0].notices += notices
    if not any(sheet.rows for sheet in sheets):
        raise InputError(f"{path}: empty. Give a header, and rows below it.")
    return [sheet for sheet in sheets if sheet.rows]


def _text_sheet(text: str, path: Path, score: Score, most: int | None) -> Sheet:
    if max(text.count("\n"), text.count("\r")) > 2 * MOST_ROWS:
        raise _too_large(path)
    if max(map(text.count, SEPARATORS)) > MOST_CELLS:
        raise _too_large(path)
    separator, rows = text_rows(text, path, score)
    sheet, cells = Sheet(path, separator=separator), 0
    for line, row in islice(rows, most):
        sheet.rows.append(row)
        sheet.lines.append(line)
        if (cells := cells + len(row)) > MOST_CELLS + MOST_ROWS:
            raise _too_large(path)
    if len(sheet.rows) > MOST_ROWS:
        raise _too_large(path)
    return sheet


def _workbook(
    content: bytes, path: Path, wanted: tuple[str, ...] | None, most: int | None
) -> list[Sheet]:
    try:
        return list(_workbook_sheets(worksheets(content, path), path, wanted, most))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a damaged workbook can fail anywhere, and Rust's panic is no Exception
        raise InputError(
            f"{path}: cannot be read as a workbook (damaged, locked, or another format). "
            "Save it again as .xlsx or CSV."
        ) from None


def _workbook_sheets(
    pages: list[Worksheet], path: Path, wanted: tuple[str, ...] | None, most: int | None
) -> Iterator[Sheet]:
    chosen = [] if wanted else [page for page in pages if page.is_visible]
    for name in wanted or ():
        found = [page for page in pages if matcher(name).match(" ".join(page.title.split()))]
        if not found:
            titles = [page.title for page in pages]
            raise InputError(f"{path}: has no sheet {name!r}. {suggest(name, titles)}")
        chosen += [page for page in found if page not in chosen]
    total = 0
    for page in chosen:
        sheet = Sheet(path, page.title if len(pages) > 1 else None, title=page.title)
        cells = page.read()
        margin, errors = [""] * cells.left, dict[int, list[tuple[int, str]]]()
        for (at, column), text in cells.marks.errors.items():
            errors.setdefault(at + 1, []).append((column, text))
        for line, values in enumerate(islice(cells.rows, most), 1):
            if (total := total + cells.left + len(values)) > MOST_CELLS:
                raise _too_large(path)
            row = margin + [_TEXTS.get(type(it), str)(it) for it in values]
            for column, text in errors.get(line, ()):
                row[column : column + 1] = [text]
            if "".join(row).strip():
                sheet.rows.append(row)
                sheet.lines.append(line)
        sheet.merges = [(top + 1, end + 1, at) for top, end, at in cells.merges if end > top]
        sheet.hidden = {at + 1 for at in cells.marks.hidden}
        sheet.filtered = {at + 1 for at in cells.marks.filtered}
        yield sheet


def _number(value: float) -> str:
    # Ids and compact timestamps are stored as floats too, and must keep their digits.
    return Number(f"{value:.0f}" if 1e15 <= value < 1e20 else f"{value:.15g}")


def _duration(value: datetime.timedelta) -> str:
    if value.days > 10_000:  # a date in the format of a duration
        return str(datetime.datetime(1899, 12, 30) + value)
    minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
    return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"


# Names and quantities repeat, and sharing their texts saves time and memory.
_TEXTS: dict[type, Callable[[Any], str]] = {
    str: lru_cache(maxsize=4096)(partial(unicodedata.normalize, "NFC")),
    float: lru_cache(maxsize=4096)(_number),
    datetime.datetime: datetime.datetime.isoformat,
    datetime.timedelta: _duration,
}


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: has over {MOST_ROWS:,} rows or {MOST_CELLS:,} cells, the limit. "
        "Save a part of it."
    )
