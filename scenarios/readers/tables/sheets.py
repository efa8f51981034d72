"""The rows of a CSV file, or of each sheet of a workbook, as text."""

from __future__ import annotations

import csv
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError, suggest
from agvsim.scenarios.format.file_options import NamedFile
from agvsim.scenarios.limits import LARGEST_UNPACKED, MOST_CELLS, MOST_ROWS
from agvsim.scenarios.readers.tables.encoding import table_text

HEADER_WITHIN = 100  # rows
_SEPARATORS = "\t;,|"
_SHEET_ROWS = 2**20  # the format has no more
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"

Row = list[str]
Score = Callable[[Row], int]  # how much a row looks like the header that is sought


class Number(str):
    """A workbook's numeric cell, whose point is certainly a decimal mark."""

    __slots__ = ()


@dataclass
class Sheet:
    """Rows that are not empty, each with its line number."""

    path: Path
    name: str | None = None
    separator: str | None = None  # None in a workbook
    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"{self.path}, sheet {self.name!r}" if self.name else str(self.path)


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_OFFICE))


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
    if text.lstrip()[:200].lower().startswith(("<?xml", "<html", "<!doctype", "<table", "%pdf")):
        raise InputError(f"{path}: is a page or a document, not a table. Save it as CSV or xlsx.")
    if max(text.count("\n"), text.count("\r")) > 2 * MOST_ROWS:
        raise _too_large(path)
    if max(map(text.count, _SEPARATORS)) > MOST_CELLS:
        raise _too_large(path)
    # Excel's own hint and a code fence are no part of the table. Their lines still count.
    text = re.sub(r'\A"?sep=.?"?(?=[\r\n])', "", text, flags=re.IGNORECASE)
    if "```" in text:
        text = re.sub(r"(?m)^```\w*", "", text)
    opening = text[:100_000]
    separator = max(_SEPARATORS, key=lambda separator: _fit(opening, separator, score))
    sheet = Sheet(path, separator=separator)
    reader = _reader(text, separator, strict=True)
    line = 1
    try:
        for row in islice(reader, most):
            if "".join(row).strip():
                sheet.rows.append(row)
                sheet.lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, line {line}: a cell does not end where it should ({error}). "
            "Check the quotes there."
        ) from None
    if len(sheet.rows) > MOST_ROWS:
        raise _too_large(path)
    return sheet


def _reader(text: str, separator: str, *, strict: bool) -> Any:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(opening: str, separator: str, score: Score) -> tuple[int, int]:
    """The best header that this separator gives, then how many rows it gives one width."""
    rows: list[Row] = []
    with suppress(csv.Error):
        rows += islice(filter(None, _reader(opening, separator, strict=False)), HEADER_WITHIN)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(map(score, rows), default=0), max(widths.values(), default=0)


def _workbook(content: bytes, path: Path, wanted: str | None, most: int | None) -> list[Sheet]:
    if content.startswith(_OLD_OFFICE):
        raise InputError(
            f"{path}: is an old .xls workbook, or has a password. Save it as plain .xlsx or CSV."
        )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            return list(_worksheets(content, path, wanted, most))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in openpyxl
        cause = "it has XML entities" if "Forbidden" in repr(error.__cause__ or error) else None
        raise InputError(
            f"{path}: cannot be read as an xlsx workbook ({cause or 'damaged, or another format'})."
            " Save it again as .xlsx or CSV."
        ) from None


def _worksheets(
    content: bytes, path: Path, wanted: str | None, most: int | None
) -> Iterator[Sheet]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
            raise InputError(
                f"{path}: unpacks to over {LARGEST_UNPACKED // 10**6:,} MB, the limit. "
                "Save the table as CSV."
            )
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    with closing(book):
        pages: list[Any] = [page for page in book.worksheets if page.sheet_state == "visible"]
        if wanted is not None:
            pages = [page for page in book.worksheets if page.title.lower() == wanted.lower()]
            if not pages:
                raise InputError(
                    f"{path}: has no sheet {wanted!r}. {suggest(wanted, book.sheetnames)}"
                )
        cells = 0
        for page in pages:
            sheet = Sheet(path, page.title if len(book.sheetnames) > 1 else None)
            page.reset_dimensions()  # some programs state a size that cuts the table short
            for line, values in enumerate(islice(page.iter_rows(values_only=True), most), 1):
                if (cells := cells + len(values)) > MOST_CELLS or line > _SHEET_ROWS:
                    raise _too_large(path, _SHEET_ROWS)
                row = [_text(value) for value in values]
                if "".join(row).strip():
                    sheet.rows.append(row)
                    sheet.lines.append(line)
            yield sheet


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value)
    if isinstance(value, float):
        return Number(f"{value:.15g}")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(value)


def _too_large(path: Path, rows: int = MOST_ROWS) -> InputError:
    return InputError(
        f"{path}: has over {rows:,} rows or {MOST_CELLS:,} cells, the limit. Save a part of it."
    )
