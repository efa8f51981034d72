"""Numbers with either decimal mark, and with or without thousands marks."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable

from agvsim.scenarios.readers.tables.sheets import Number

_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"
_STYLES = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        + _EXPONENT,
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # like 1,200
_MARKS = {"point": ".", "comma": ","}


class TwoReadings(Exception):
    """A cell whose mark may be a decimal mark or a thousands mark."""


def _tidy(cell: str) -> str:
    if cell.isascii():
        return cell
    return unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u2019", "'")


def is_number(cell: str) -> bool:
    return cell.isdecimal() or any(style.fullmatch(_tidy(cell)) for style in _STYLES.values())


def decimal_mark(cells: Iterable[str], stated: str | None) -> str | None:
    """The mark that is stated, or that the cells show. None if they show neither, or both."""
    if stated:
        return _MARKS[stated]
    shown: set[str] = set()
    for cell in cells:
        # Most cells of a long column can only repeat what is known, so they are passed quickly.
        if "," not in cell and ("." not in cell or ("." in shown and cell.count(".") == 1)):
            continue
        if ":" in cell:
            continue
        fits = [mark for mark, style in _STYLES.items() if style.fullmatch(_tidy(cell))]
        if len(fits) == 1 and not isinstance(cell, Number):
            shown.add(fits[0])
    return shown.pop() if len(shown) == 1 else None


def to_number(cell: str, mark: str | None) -> float:
    if isinstance(cell, Number) or (cell.replace(".", "", 1) if mark == "." else cell).isdecimal():
        number = float(cell)
    else:
        text = _tidy(cell)
        if mark is None and _TWO_WAYS.fullmatch(text):
            raise TwoReadings(cell)
        fits = (it for it in mark or ".," if _STYLES[it].fullmatch(text))
        if (used := next(fits, None)) is None:
            with_mark = f" with the decimal mark {mark!r}" if is_number(text) else ""
            raise ValueError(f"{shown_cell(cell)} is not a number{with_mark}.")
        text = text.replace("," if used == "." else ".", "").replace(" ", "").replace("'", "")
        number = float(text.replace(",", "."))
    if not math.isfinite(number):
        raise ValueError(f"{shown_cell(cell)} is not a finite number.")
    return number


def shown_cell(cell: str) -> str:
    return repr(str(cell[:60])) if cell else "an empty cell"
