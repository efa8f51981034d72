"""The rows of a printed list or a planner's sheet that are no orders: headlines and subtotals."""

from __future__ import annotations

import re
from collections.abc import Iterable

from agvsim.scenarios.readers.tables import dates
from agvsim.scenarios.readers.tables.header import bare
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.numbers import is_number
from agvsim.scenarios.readers.tables.sheets import Row

_SUM = "(?:sub|grand )?total|sum|(?:zwischen|gesamt|tages)?summe|(?:teil|gesamt)?ergebnis|gesamt"
_SUBTOTAL = re.compile(rf"(?:{_SUM})\b.*|.* (?:{_SUM}|count|anzahl):?", re.IGNORECASE)
_DAY = re.compile(
    r"\b\d{1,4}([-./])\d\d?\1\d{2,4}\b|\b\d\d?\.\d\d?\.|\b(?:day|tag) ?\d+\b|"
    rf"\b\d\d?\.? (?:{'|'.join(dates.MONTHS)})\b|\b(?:{'|'.join(dates.MONTHS)}) \d\d?\b|"
    rf"\b(?:{'|'.join(it for it in dates.WEEKDAYS if len(it) > 5)})\b|"
    rf"^(?:{'|'.join(dates.WEEKDAYS)})$"
)


def filled(row: Row) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def undated(headline: str) -> str:
    return re.sub(r"[\W\d]", "", headline)


def is_starred(row: Row) -> bool:
    """As SAP marks its totals."""
    cells = filled(row)
    return cells[0].startswith("*") and 2 * len(cells) <= len(row) + 1


def is_subtotal(row: Row, names: NodeNames) -> bool:
    """Like `Press Total` with only figures beside it, as a spreadsheet's outline has them."""
    label = next(filter(None, row)).strip()
    if not _SUBTOTAL.fullmatch(label[:100]) or names.matches(label):
        return False
    return all(map(is_number, filled(row)[1:]))


def later_day(rows: list[Row], top: int) -> str | None:
    """A headline among the orders that names another day than the one above the first order."""
    first = _headed_days(rows[: top + 2])[-1:]
    days = _headed_days([*([it] for it in first), *rows[top + 2 : -1]])
    return next(iter(days[len(first) :]), None)


def _headed_days(rows: Iterable[Row]) -> list[str]:
    """A headline for each different day that the rows with only one cell name."""
    days: dict[str, str] = {}
    for row in rows:
        if len(row) - row.count("") == 1:
            text = "".join(row).strip()[:200]
            if day := _DAY.search(text.casefold().partition("t00:00")[0]):
                days.setdefault(day[0], text)
    return list(days.values())


def is_header_again(row: Row, titles: Row) -> bool:
    """Whether it repeats titles of the header, though not the header as it is."""
    return len({bare(it) for it in row[:1000]} & {bare(it) for it in titles[:1000]} - {""}) > 1
