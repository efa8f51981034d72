"""The cells of a workbook's sheets: xlsx through calamine, and the older xls through xlrd."""

from __future__ import annotations

import datetime
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.readers.tables.xlsx_survey import Marks, survey

OLD_OFFICE = b"\xd0\xcf\x11\xe0"

Merge = tuple[int, int, int]  # the first row, the last row and the column, from 0


@dataclass
class Cells:
    """One sheet's values from its first row, and from the column `left`."""

    rows: Iterable[Sequence[object]]
    left: int
    merges: list[Merge]
    marks: Marks


@dataclass
class Worksheet:
    """A sheet of a workbook, whose cells are read on demand."""

    title: str
    is_visible: bool
    read: Callable[[], Cells]


def worksheets(content: bytes, path: Path) -> list[Worksheet]:
    return list(_xls(content, path) if content.startswith(OLD_OFFICE) else _xlsx(content, path))


def _xlsx(content: bytes, path: Path) -> Iterator[Worksheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    marks = survey(content, path)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def read(title: str) -> Cells:
        sheet = book.get_sheet_by_name(title)
        ranges = sheet.merged_cell_ranges or ()
        merges = [(top, bottom, column) for (top, column), (bottom, _) in ranges]
        rows, left = (sheet.iter_rows(), sheet.start[1]) if sheet.start else ((), 0)
        return Cells(rows, left, merges, marks.get(title, Marks()))

    for it in book.sheets_metadata:
        if it.typ == SheetTypeEnum.WorkSheet:
            yield Worksheet(it.name, it.visible == SheetVisibleEnum.Visible, partial(read, it.name))


def _xls(content: bytes, path: Path) -> Iterator[Worksheet]:
    """Not through calamine, which shows no hidden rows and trusts the sizes that a file states."""
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError(f"{path}: has a password. Save it without one.")
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            if cell.value < 1000:  # a time of day, which may pass midnight
                return datetime.timedelta(days=cell.value)
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def read(sheet: Any) -> Cells:
        hidden = {row: it for row, it in sheet.rowinfo_map.items() if it.hidden}
        has_filter = any(
            it.name == "_FilterDatabase" and it.scope == sheet.number for it in book.name_obj_list
        )
        filtered = {row for row, it in hidden.items() if has_filter and not it.outline_level}
        merges = [(top, below - 1, column) for top, below, column, _ in sheet.merged_cells]
        rows = (list(map(value, row)) for row in sheet.get_rows())
        return Cells(rows, 0, merges, Marks(set(hidden), filtered))

    for sheet in book.sheets():
        yield Worksheet(sheet.name, not sheet.visibility, partial(read, sheet))
