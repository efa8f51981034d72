"""Times of day without a colon, such as 0605, 60500 or 6.05, which look like numbers."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from agvsim.scenarios.readers.demand.demand_table import DemandTable
from agvsim.scenarios.readers.tables.header import SECONDS, Column, bare
from agvsim.scenarios.readers.tables.numbers import shown_cell
from agvsim.scenarios.readers.tables.table import one_line

FORMS = {
    "hhmm": re.compile(r"(?=\d{1,4}$)(\d*?)(\d\d?)()", re.ASCII),
    "hhmmss": re.compile(r"(?=\d{1,6}$)(\d*?)(\d{0,2}?)(\d\d?)", re.ASCII),
    "h.mm": re.compile(r"(\d\d?)(?:[.,](\d\d?)(?:\.(\d\d)(?:[.,]\d+)?)?)?", re.ASCII),
}
_OF_THE_DAY = re.compile(".*(uhrzeit|timeofday)")
_IN_SAP = "bzeit", "qzeit", "erzet"


@dataclass
class Guess:
    """A form in which a column's numbers are times of day, and what speaks for it."""

    form: str
    is_padded: bool  # as in 0605: nobody pads a count of seconds
    is_telling: bool  # so many different values fit that chance is ruled out
    is_regular: bool  # written alike, as a program writes a time


def _parts(cell: str, form: str) -> tuple[int, int, int] | None:
    if not (match := FORMS[form].fullmatch(cell)):
        return None
    hours, minutes, seconds = (it or "0" for it in match.groups())
    if form == "h.mm":
        minutes = minutes.ljust(2, "0")  # a spreadsheet makes 9.3 of 9.30
    fits = int(hours) < 48 and int(minutes) < 60 and int(seconds) < 60
    return (int(hours), int(minutes), int(seconds)) if fits else None


def guess(cells: Collection[str], separator: str | None) -> Guess | None:
    sample = list(filter(None, cells))
    distinct = {cell for cell in sample[:: 1 + len(sample) // 5000] if cell[0].isdigit()}
    for form in FORMS:
        fit = {cell: it for cell in distinct if (it := _parts(cell, form)) and it <= (24, 0, 0)}
        widths = set(map(len, fit))
        is_padded = any(re.match(r"0\d", it) for it in fit) and len(widths) == 1 < min(widths) - 2
        if not fit or len(fit) < (0.51 if is_padded else 0.95) * len(distinct):
            continue
        if form == "h.mm":
            if all(map(str.isdigit, fit)):
                continue
            # Where semicolons part the cells, a decimal mark would be a comma.
            two_places = separator == ";" and all(re.search(r"\.\d\d$", it) for it in fit)
            is_regular = two_places or all(it.count(".") > 1 for it in fit)
            is_regular &= any(it[1] % 25 for it in fit.values()) or any(
                it.count(".") > 1 for it in fit
            )
        elif max(widths) < (3 if form == "hhmm" else 5):
            continue
        else:
            is_regular = widths == {len(form)} or max(map(int, fit)) > 86400
        odd = [it for it in fit.values() if it[1]]
        kinds = len({it[1] for it in odd}), len({it[0] for it in odd})
        return Guess(form, is_padded, len(odd) >= 12 and min(kinds) >= 4, is_regular)
    return None


def stated_form(table: DemandTable, column: Column) -> str | None:
    """The form or the unit that the user or the title gives."""
    titled = {"hhmm": "h.mm" if "." in column.unit else "hhmm", "hmm": "h.mm", "hhmmss": "hhmmss"}
    unit = column.unit if column.unit in SECONDS else titled.get(bare(column.unit))
    return getattr(table.options, "time_unit", None) or unit


def rewrite(table: DemandTable, key: str, beside_date: bool, inherited: str | None) -> str | None:
    """Give the key's cells colons if they are times of day. Returns their form."""
    cells, column = table.cells(key), table.columns[key]
    form = stated_form(table, column) or inherited or _inferred(table, key, beside_date)
    if form not in FORMS:
        return None
    clocks = {cell: it for cell in set(cells) if (it := _parts(cell, form))}
    texts = {cell: "{}:{:02}:{:02}".format(*it) for cell, it in clocks.items()}
    cells[:] = [texts.get(cell, cell) for cell in cells]
    if texts and not getattr(table.options, "time_unit", None):
        example = max(texts, key=lambda cell: (clocks[cell][1] > 0, cell))
        table.notices.append(
            f"Read the column {one_line(column.title)} as times of day: {example} is "
            f"{texts[example]}. `orders.time_unit` changes that."
        )
    return form


def counts_from_zero(table: DemandTable, key: str) -> bool:
    """As in a file that was written for agvsim: the key is the title, and the first time is 0."""
    return table.columns[key].title == key and not table.cells(key)[0].strip("0.,")


def _inferred(table: DemandTable, key: str, beside_date: bool) -> str | None:
    cells, title = table.cells(key), table.columns[key].title
    if not (found := guess(cells, table.sheet.separator)):
        return None
    beside_date |= bool(_OF_THE_DAY.fullmatch(bare(title)))
    signs = found.is_padded + found.is_telling + (found.is_regular and beside_date)
    is_whole = found.form != "h.mm"
    has_seconds = all(it.count(".") > 1 for it in cells if it)  # no number has two points
    if signs + beside_date >= 2 or has_seconds or bare(title) in _IN_SAP:
        return found.form
    index, cell = max(enumerate(cells), key=lambda it: _parts(it[1], found.form) or ())
    clock = "{}:{:02}".format(*_parts(cell, found.form) or (0, 0))
    if signs or (beside_date and not counts_from_zero(table, key)):
        hours = "" if is_whole else f" For decimal hours: {table.advice('time_unit', 'h')}."
        raise table.error(
            index,
            key,
            f"{shown_cell(cell)} could be the time of day {clock}, or a number. For a time of day: "
            f"{table.advice('time_unit', found.form)}.{hours} For seconds: "
            f"{table.advice('time_unit', 's')}.",
        )
    if key == "time" and all((_parts(it, found.form) or (0,))[0] >= 4 for it in cells[:100] if it):
        table.notices.append(
            f"Read the column {one_line(title)} as seconds. If {cell} is the time of day {clock}: "
            f"{table.advice('time_unit', found.form)}."
        )
    return None
