"""Dates without separators, such as 140324, which older warehouse systems keep as numbers."""

from __future__ import annotations

import re
from collections.abc import Collection
from datetime import date, timedelta

from agvsim.scenarios.readers.tables import dates

_ORDINAL = re.compile(r"1([1-9]\d)([0-3]\d\d)")  # JD Edwards: 124074 is the 74th day of 2024
_WITH_CENTURY = re.compile(r"1(\d\d)([01]\d)([0-3]\d)")  # IBM i: 1240314


def with_separators(cells: Collection[str]) -> dict[str, str]:
    """The spelling of each of a column's different cells that is such a date."""
    digits = [it for it in cells if re.fullmatch(r"\d{5,8}", it, re.ASCII) and int(it)]
    if all(map(dates.is_compact, digits)):
        return {}
    if all(matches := list(map(_WITH_CENTURY.fullmatch, digits))):
        spellings = [{it[0]: "20{}-{}-{}".format(*it.groups()) for it in matches if it}]
    elif all(matches := list(map(_ORDINAL.fullmatch, digits))):
        spellings = [{it[0]: _ordinal(int(it[1]), int(it[2])) for it in matches if it}]
    else:
        spellings = []
    padded = {it: it.zfill(6 if len(it) < 7 else 8) for it in digits}
    spellings.append({cell: f"{it[:2]}/{it[2:4]}/{it[4:]}" for cell, it in padded.items()})
    # A wrong form scatters the days of one log over years.
    best = min(spellings, key=_span)
    return best if _span(best) < 1100 else {}


def _ordinal(year: int, day: int) -> str:
    return str(date(2000 + year, 1, 1) + timedelta(day - 1))


def _span(spelling: dict[str, str]) -> float:
    readings = ([dates.day_of(it, order) for it in spelling.values()] for order in dates.ORDERS)
    valid = ([it for it in days if it is not None] for days in readings if None not in days)
    return min((max(days) - min(days) for days in valid), default=float("inf"))
