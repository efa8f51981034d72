"""A from-to chart as a matrix: where it stands on its sheet, and which way it reads."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.format.file_options import FlowFile
from agvsim.scenarios.readers.demand.demand_table import EMPTY, DemandTable
from agvsim.scenarios.readers.demand.titles import rarer_end
from agvsim.scenarios.readers.tables.header import TOTALS, Column, bare
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.numbers import is_number
from agvsim.scenarios.readers.tables.sheets import HEADER_WITHIN, Row, Sheet
from agvsim.scenarios.readers.tables.table import one_line

NO_FLOW = {"x", ".", "/", "\\", "\u00d7", *(it for it in EMPTY if it[0] != "#")}

_OTHER = {"from": "to", "to": "from"}
_END = re.compile(
    r"(?<![^\W\d_])(?:(?P<from>from|von|sources?|origins?|quellen?|start|sender)"
    r"|(?P<to>to|nach|destinations?|dest|targets?|sinks?|ziele?|senken?|receiver|empfänger))(?![^\W\d_])",
    re.IGNORECASE,
)
_DOWN = re.compile(r"[↓▼⬇⇓]|\b(rows?|zeilen?|down|v)\b", re.IGNORECASE)
_ACROSS = re.compile(r"[→►▶➡⇒>]|\b(columns?|cols?|spalten?|across)\b", re.IGNORECASE)
_FILLER = re.compile(r"stations?|locations?|departments?|depts?|areas?|nodes?|ort|bereich|are|sind")


def is_matrix(sheet: Sheet) -> bool:
    """As far as it shows without a layout: some last rows are figures, beside a name."""

    def are_figures(rows: list[Row]) -> bool:
        cells = [it.strip() for row in rows for it in row if it.strip() and not _label(it)]
        others = sum(not is_number(cell) and cell.casefold() not in NO_FLOW for cell in cells)
        return others <= 2 < len(cells) and len(rows[-1]) > 1

    body = [row for row in sheet.rows[1:] if sum(map(bool, row)) > 1][-2:]
    headed = not all(map(is_number, sheet.rows[0]))
    return (
        headed
        and bool(body)
        and (are_figures(sheet.rows[-2:]) or are_figures(body) or _has_corner(sheet))
    )


def _has_corner(sheet: Sheet) -> bool:
    corners = (row[0] for row in sheet.rows[:-1] if len(row) > 1 and row[1].strip())
    return any(len({it.lastgroup for it in _END.finditer(cell[:200])}) == 2 for cell in corners)


def nodes_across(row: Row, names: NodeNames) -> int:
    """How many cells after the first name nodes."""
    return sum(bool(names.matches(cell.strip())) for cell in row[1:1000] if cell.strip())


def matrix_top(sheet: Sheet, names: NodeNames) -> int | None:
    """The first row of names: where nodes are numbered, the figures look like names too."""
    for index, row in enumerate(sheet.rows[: min(HEADER_WITHIN, len(sheet.rows) - 1)]):
        others = [it for it in row[1:1000] if it and not _END.search(it) and bare(it) not in TOTALS]
        if 2 * nodes_across(row, names) >= max(1, len(others)):
            return index
    return None


def names_across(sheet: Sheet) -> list[str]:
    """Of a matrix that is known only by its shape: names, and below them nothing but figures."""
    for index, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        across = [it for cell in row[1:1000] if (it := cell.strip()) and bare(it) not in TOTALS]
        below = (cell.strip() for it in sheet.rows[index + 1 : index + 20] for cell in it[1:1000])
        figures = [it for it in below if it and it.casefold() not in NO_FLOW]
        if across[1:] and figures and all(map(is_number, figures)):
            return across
    return []


def matrix_table(sheet: Sheet, top: int, options: FlowFile, names: NodeNames) -> DemandTable:
    """Its key `from` is the column of names down the side, and each other key a column's number."""
    titles, below = [cell.strip() for cell in sheet.rows[top]], sheet.rows[top + 1 :]
    for row in below:
        row += [""] * (len(titles) - len(row))  # a chart's empty cells are often left off
    titles += [""] * (max(map(len, below)) - len(titles))
    others = [at for at, title in enumerate(titles) if not at or not names.matches(title)]

    def cells_at(at: int) -> list[str]:
        return [row[at].strip() if row[at:] else "" for row in below]

    def likeness(at: int) -> tuple[bool, int]:
        """To the column that names the rows, which mostly stands before the figures."""
        named = sum(bool(names.matches(cell)) for cell in cells_at(at) if cell)
        return named > 0 and not any(map(names.matches, titles[1:at])), named

    side = max(others[:100], key=likeness)
    columns = {"from": Column(side, titles[side])}
    for at, title in enumerate(titles):
        figure = next((n for n, cell in enumerate(cells_at(at)) if is_number(cell)), None)
        is_node = bool(names.matches(title))
        if at == side or not (is_node or (figure is not None and bare(title) not in TOTALS)):
            continue
        if at < side and not any(map(names.matches, titles[1:side])) and not is_node:
            continue  # such as the rows' numbers
        if not title and figure is not None:
            raise InputError(
                f"{sheet.place}, line {sheet.lines[top + 1 + figure]}: a figure has no node above "
                "it. Name the column."
            )
        columns[str(at)] = Column(at, title)
    _check_one_chart(sheet, [it.title for it in columns.values()][1:], "across the top", names)
    _check_one_chart(sheet, cells_at(side), "down the side", names)
    return DemandTable(sheet, top, columns, options, "flows", names)


def _check_one_chart(sheet: Sheet, labels: list[str], where: str, names: NodeNames) -> None:
    """A second matrix may be another shift's, or hold distances. It must not be added."""
    for label, count in Counter(labels).items():
        if count > 1 and label and names.matches(label):
            raise InputError(
                f"{sheet.place}: {one_line(label)!r} stands {where} {count} times, as if there "
                "were several charts. Keep one on a sheet, with each place once."
            )


def rows_are(table: DemandTable, top: int, options: FlowFile) -> tuple[str, str]:
    """`from` or `to`, and the reason."""
    if options.rows:
        return options.rows, "by `flows.rows`"
    signs = list(_signs(table, top))
    if not signs:
        return "from", "as is usual"
    verdicts = {end for end, _ in signs}
    shown = " and ".join(dict.fromkeys(repr(one_line(text)) for _, text in signs[:2]))
    if len(verdicts) == 1 and (end := verdicts.pop()):
        return end, f"by the place of {shown}"
    raise table.error(
        None,
        None,
        f"the place of {shown} leaves open which way the chart reads. If each row is where orders "
        f"start: {table.advice('rows', 'from')}. "
        f"If it is where they end: {table.advice('rows', 'to')}.",
    )


def _signs(table: DemandTable, top: int) -> Iterator[tuple[str | None, str]]:
    """What the rows are by each label, or None for a label that could mean either."""
    rows, side = table.sheet.rows, table.columns["from"].index
    labels = {
        (line, at): (end, cell)
        for line, row in enumerate(rows[: top + HEADER_WITHIN])
        for at, cell in enumerate(row[:1000])
        if line >= top - 3 and (end := _label(cell)) and not table.names.matches(cell.strip())
    }
    near_corner = []
    for (line, at), (end, cell) in labels.items():
        if _DOWN.search(cell) or _ACROSS.search(cell):
            yield (end if _DOWN.search(cell) else _OTHER[end]), cell
        elif line < top and at > side:  # above the names across the top
            yield _OTHER[end], cell
        elif line > top and at <= side:  # beside or above the names down the side
            yield end, cell
        elif at <= side or line == top:
            near_corner.append((at - line, end, cell))
    # Of two words in the corner, the one further up and to the right is the columns'.
    if len(near_corner) == len(labels) > 0:
        _, end, cell = min(near_corner)
        ends = {end for _, end, _ in near_corner}
        yield (end if len(ends) == 2 or end == "from" else None), cell
    for line, row in enumerate(rows[: top + 1]):
        for at, cell in enumerate(row[: side + 1]):
            is_corner = line == top or (
                line == top - 1 and at == side and not rows[top][at].strip()
            )
            if {it.lastgroup for it in _END.finditer(cell[:200])} != {"from", "to"}:
                continue
            if verdict := _by_arrows(cell[:200]):
                yield verdict, cell
            elif line == top or (is_corner and not labels and not _rest(cell)):
                yield _by_places(cell[:200]), cell


def _rest(cell: str) -> list[str]:
    """The words besides From and To, and besides what is in brackets."""
    text = _ACROSS.sub(" ", _DOWN.sub(" ", _END.sub(" ", cell[:200])))
    words = re.findall(r"\w+", re.sub(r"\(.*?\)", " ", text.casefold()))
    return [word for word in words if not _FILLER.fullmatch(word)]


def _label(cell: str) -> str | None:
    """The end that a cell such as `From`, `To →` or `F R O M` names."""
    if len(cell) > 60 or not cell or cell[0].isdigit():
        return None
    if spelled := _END.fullmatch(bare(cell)):
        return spelled.lastgroup
    if titled := rarer_end(bare(cell)):  # a pivot table has the titles of its log's columns
        return titled
    ends = {it.lastgroup for it in _END.finditer(cell)}
    return ends.pop() if len(ends) == 1 and not _rest(cell) else None


def _by_arrows(cell: str) -> str | None:
    """As in `To → / From ↓` and `rows: from, columns: to`: each word has its mark on one side."""
    words, down, across = list(_END.finditer(cell)), _DOWN.search(cell), _ACROSS.search(cell)
    if not down:
        return None
    if across:
        return words[0 if down.start() < across.start() else -1].lastgroup
    nearest = min(
        words, key=lambda it: min(abs(it.end() - down.start()), abs(down.end() - it.start()) + 0.5)
    )
    return nearest.lastgroup


def _by_places(corner: str) -> str | None:
    """In a split corner, the word on the left is the rows', and the one on top the columns'."""
    first, second = list(_END.finditer(corner))[:2]
    between = corner[first.end() : second.start()]
    if "\n" in between and not re.search(r"[/\\>→-]", between):
        left, right = (it.start() - corner.rfind("\n", 0, it.start()) for it in (first, second))
        if left != right:
            return (first if left < right else second).lastgroup
        return "from" if first.lastgroup == "to" else None
    if not between.strip() and corner[: first.start()].isspace():
        return second.lastgroup  # spaces push the first word right, and wrap the second
    if first.lastgroup == "from":
        return "from"
    return "to" if re.search(r"[/\\<←-]", between) else None
