"""A log's priorities, as numbers, as words, or as codes whose sequence the user gives."""

from __future__ import annotations

import re
from collections.abc import Sequence

from agvsim.scenarios.format.file_options import OrderFile
from agvsim.scenarios.readers.demand.demand_table import DemandTable
from agvsim.scenarios.readers.tables.header import bare
from agvsim.scenarios.readers.tables.numbers import is_number, shown_cell
from agvsim.scenarios.readers.tables.sheets import matcher
from agvsim.scenarios.readers.tables.table import one_line

_WORDS = {
    word: level
    for level, words in enumerate(
        (
            "lowest verylow sehrniedrig niedrigste",
            "low niedrig gering minor",
            "normal medium standard default regular routine mittel no nein false",
            "high hoch important wichtig major yes ja true",
            "urgent veryhigh highest rush express asap hot dringend eilig eil sehrhoch höchste",
            "critical emergency immediate stat kritisch notfall sofort",
        ),
        -2,
    )
    for word in words.split()
}
_MOST_CODES = 12


def priorities(table: DemandTable, options: OrderFile) -> tuple[Sequence[int | None], str | None]:
    """Each row's priority, of which a higher one goes first, and a remark on their sequence."""
    cells = table.cells("priority")
    given = {cell for index, cell in enumerate(cells) if cell and index not in table.bad}
    values = sorted(given, key=lambda it: it.zfill(12))
    if options.priorities:
        levels = _listed(table, values, options.priorities)
    elif any(_word(it) is not None for it in values):
        levels = {it: level for it in values if (level := _word(it)) is not None}
        if len(levels) < len(values) and not any(map(is_number, values)):
            unknown = [it for it in values if it not in levels]
            _ask(table, unknown[0], [*sorted(levels, key=lambda it: -levels[it]), *unknown])
    else:
        if values and not any(map(is_number, values)):
            _ask(table, values[0], values)
        numbers = table.whole("priority", -(10**9), 10**9)
        levels = {it: level for it, level in zip(cells, numbers, strict=True) if level is not None}
        if 1 < len(levels) <= _MOST_CODES and min(levels.values()) > 0:
            rising = sorted(levels, key=levels.__getitem__)
            table.notices.append(
                f"A higher priority goes first. If {rising[0]} is the most urgent in "
                f"{table.path.name}: {table.advice('priorities', rising)}."
            )

    def read(cell: str) -> int:
        if cell not in levels:
            raise ValueError(f"found {shown_cell(cell)}. Write it as in the other rows.")
        return levels[cell]

    first = sorted(levels, key=lambda it: -levels[it])
    shown = ", ".join(
        map(one_line, first if len(first) <= _MOST_CODES else [first[0], "...", first[-1]])
    )
    remark = f"Priorities, the most urgent first: {shown}." if first[1:] else None
    return table.convert("priority", read), remark


def _word(cell: str) -> int | None:
    """Also in `1 - High` and `High priority`."""
    return _WORDS.get(re.sub(r"\d|prio(rity|rität)?", "", bare(cell)))


def _listed(table: DemandTable, values: list[str], listed: Sequence[str]) -> dict[str, int]:
    patterns = list(map(matcher, listed))
    levels = {}
    for value in values:
        spellings = " ".join(value.split()), value.lstrip("0")
        fits = [at for at, it in enumerate(patterns) if any(map(it.match, spellings))]
        if not fits:
            cause = f"{shown_cell(value)} is not in `orders.priorities`. Add it there."
            raise table.error(table.cells("priority").index(value), "priority", cause)
        levels[value] = len(listed) - 1 - fits[0]
    return levels


def _ask(table: DemandTable, value: str, guess: list[str]) -> None:
    if len(guess) <= _MOST_CODES:
        raise table.error(
            table.cells("priority").index(value),
            "priority",
            f"it is not known how urgent {shown_cell(value)} is. List the values, the most urgent "
            f"first, as in {table.advice('priorities', guess)}.",
        )
