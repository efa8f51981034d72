"""The table of a log or a chart: rows can be left out with a reason, and refusals give remedies."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from agvsim.scenarios.errors import InputError, counted, suggest
from agvsim.scenarios.format.file_options import DemandFile
from agvsim.scenarios.limits import MOST_CELLS
from agvsim.scenarios.readers.tables.header import Column, bare
from agvsim.scenarios.readers.tables.node_lookup import NodeNames
from agvsim.scenarios.readers.tables.sheets import Row, Sheet
from agvsim.scenarios.readers.tables.table import Table, one_line

SHEET_NAME = "Sheet name"  # the title of the column that joined sheets gain
EMPTY = {
    *("null", "(null)", "<null>", "[null]", "\\n", "none", "nil", "nan", "nat", "<na>", "na"),
    *("n.a.", "-", "--", "\u2013", "\u2014", "(blank)", "(empty)", "(leer)", "k.a.", "undefined"),
    *("n/a", "#n/a", "#nv"),
}
_SPELLINGS = {form(it) for it in EMPTY for form in (str.lower, str.upper, str.title)}
_SPELLINGS |= {"NaN", "NaT", "k.A."}
_NEEDED = "from", "to", "quantity", "per_hour"  # where a formula's error must not pass for empty
_SAMPLE = 400  # cells


class MergedRow(list[str]):
    """A row that takes the cells at `carried` from merged cells that begin above it."""

    carried: set[int]


class DemandTable(Table):
    """`names` are the layout's nodes. `columns` may be left empty, and named later with `use`."""

    options: DemandFile

    def __init__(
        self,
        sheet: Sheet,
        top: int,
        columns: dict[str, Column],
        options: DemandFile,
        key: str,
        names: NodeNames,
    ) -> None:
        self.names, self._header_line = names, sheet.lines[top]
        self.left_out: Counter[str] = Counter()
        self.consulted: set[int] = set()  # columns that bear on the result without being a key's
        self.sheets = [sheet.title]
        self.later_day: str | None = None  # a headline among the rows that names another day
        self.faults: defaultdict[str | None, set[int]] = defaultdict(set)  # bad rows, by key
        _fill_merged(sheet, top)
        super().__init__(sheet, top, columns, options, key)
        self._fill_down()
        self._leave_out_hidden()

    def _take_units(self) -> None:
        """A node may be called `In` or `M`, like a unit."""
        if not any(self.names.matches(cell.strip()) for row in self.rows[:1] for cell in row):
            super()._take_units()

    def use(self, key: str, column: Column) -> None:
        self.columns[key] = column
        self._cells.pop(key, None)

    def settle_columns(self) -> None:
        """Once every key has its column."""
        self._check_widths()
        used = {column.index for column in self.columns.values()} | self.consulted
        repeats = [
            index
            for index, row in enumerate(self.rows if self.sheet.merges or self.sheets[1:] else ())
            if isinstance(row, MergedRow) and not any(map(str.strip, _others(row, used)))
        ]
        self.leave_out(repeats, "merged with the row above")

    def join(self, other: DemandTable) -> None:
        """Append another sheet's rows, whose columns may stand in another sequence."""
        if not self.sheets[1:]:
            width = len(self.titles)
            for row in self.rows:
                row[width:] = [""] * (width - len(row)) + [self.sheet.title]
            self.titles.append(SHEET_NAME)
            self.sheet.name = None
        spots = defaultdict(list)
        for at, title in enumerate(other.titles):
            spots[bare(title)].append(at)
        origins = [(spots[bare(title)] or [-1]).pop(0) for title in self.titles[:-1]]
        for row in other.rows:
            row[:] = [*(row[at] if 0 <= at < len(row) else "" for at in origins), other.sheet.title]
            if isinstance(row, MergedRow):
                row.carried = {new for new, old in enumerate(origins) if old in row.carried}
        self.rows += other.rows
        self.lines += other.lines
        self.sheets += other.sheets
        self.later_day = self.later_day or other.later_day
        self.left_out += other.left_out
        self.notices += [it for it in other.notices if it not in self.notices]

    def line(self, index: int) -> str:
        return super().line(index) + (f" of {self.rows[index][-1]!r}" if self.sheets[1:] else "")

    def titled(self, title: str, option: str) -> int:
        """The column that the user names in `option`."""
        for at, its in enumerate(self.titles):
            if bare(its) == bare(title):
                return at
        hint = suggest(title, filter(None, map(one_line, self.titles)))
        raise self.error(None, None, f"has no column {title!r} for `{self.key}.{option}`. {hint}")

    def matching(self, pattern: re.Pattern[str]) -> list[int]:
        """The columns whose title fits, and that the user has not given to a key."""
        given = {bare(title) for title in self.options.columns.values() if title}
        names = enumerate(map(bare, self.titles[:1000]))
        return [at for at, name in names if name not in given and pattern.fullmatch(name)]

    def column(self, at: int, rows: Iterable[Row] | None = None) -> list[str]:
        """The cells of any column, with every spelling of an empty cell as ""."""
        cells = (row[at] if len(row) > at else "" for row in (self.rows if rows is None else rows))
        stripped = (cell.strip() if type(cell) is str else cell for cell in cells)
        return ["" if cell in _SPELLINGS else cell for cell in stripped]

    def sample(self, at: int) -> list[str]:
        """Cells that are not empty, from all over a column."""
        cells = list(filter(None, self.column(at, self.rows[:: 1 + len(self.rows) // _SAMPLE])))
        if not cells and len(self.rows) >= _SAMPLE:
            cells = list(filter(None, self.column(at)))
        return cells[:: 1 + len(cells) // (2 * _SAMPLE)]

    def cells(self, key: str) -> list[str]:
        if key in self.columns and key not in self._cells:
            cells = super().cells(key)
            blank = _SPELLINGS.intersection(cells)
            if key in _NEEDED or key.isdecimal():
                blank = {it for it in blank if it[0] != "#" and not self.names.matches(it)}
            elif key in ("pool", "fleet"):
                blank.discard("NA")
            if blank:
                cells[:] = ["" if cell in blank else cell for cell in cells]
        return super().cells(key)

    def leave_out(self, indexes: Collection[int], why: str | None) -> list[int]:
        """Drop rows, which the user is told if there is a `why`. Gives the rows that stay."""
        gone = set(indexes)
        kept = [index for index in range(len(self.rows)) if index not in gone]
        if not gone:
            return kept
        if why:
            self.left_out[why] += len(gone)
        if not kept and not self.sheet.name:
            self._refuse_none_left()
        self.rows, self.lines = [self.rows[i] for i in kept], [self.lines[i] for i in kept]
        self._cells = {key: [cells[i] for i in kept] for key, cells in self._cells.items()}
        if self.bad:
            moved = {old: new for new, old in enumerate(kept) if old in self.bad}
            self.bad = {new: self.bad[old] for old, new in moved.items()}
            for key, rows in self.faults.items():
                self.faults[key] = {moved[old] for old in rows if old in moved}
        return kept

    def check_some_left(self) -> None:
        if not self.rows:
            self._refuse_none_left()

    def _refuse_none_left(self) -> None:
        if not self.left_out:
            raise self.error(None, None, "has no rows under its header. Add some.")
        reasons = ", ".join(f"{counted(rows, 'row')} {why}" for why, rows in self.left_out.items())
        raise self.error(None, None, f"no row is left, with {reasons}. Check the filters.")

    def _fill_down(self) -> None:
        for title in self.options.fill_down or ():
            at, above = self.titled(title, "fill_down"), ""
            for row in self.rows:
                if len(row) > at:
                    above = row[at] = row[at] if row[at].strip() else above

    def _leave_out_hidden(self) -> None:
        sheet, wish = self.sheet, self.options.hidden_rows
        if wish == "read" or not sheet.hidden:
            return
        unwanted = sheet.hidden if wish else sheet.filtered
        gone = [index for index, line in enumerate(self.lines) if line in unwanted]
        self.leave_out(gone, "hidden" if wish else "hidden by a filter")
        if gone and not wish:
            self.notices.append(
                f"Left out the rows that a filter hides in {self.path.name}. "
                f"To read them too: {self.advice('hidden_rows', 'read')}."
            )
        if not sheet.hidden.isdisjoint(self.lines):
            self.notices.append(
                f"Read the hidden rows of {self.path.name} too, as no filter hides them. "
                f"To leave them out: {self.advice('hidden_rows', 'skip')}."
            )

    def advice(self, option: str, value: str | list[str]) -> str:
        """A flag to paste into a shell or the dashboard. A list is of cells or of sheets' names."""
        text = value if isinstance(value, str) else ", ".join(map(_as_yaml, value))
        text = f"[{text}]" if isinstance(value, list) and value[1:] else text
        setting = f"{self.key}.{option}={text}"
        return f"--set {setting}" if re.fullmatch(r"[\w.=:-]+", setting) else f'--set "{setting}"'

    def choice(self, key: str, columns: Iterable[Column]) -> str:
        titles = (plain_title(column.title) for column in columns)
        return " or ".join(self.advice(f"columns.{key}", title) for title in titles)

    def two_columns(self, key: str, first: Column, *others: Column) -> InputError:
        remedy = f"Choose one: {self.choice(key, [first, *others[:3]])}"
        if bare(first.title) in (bare(other.title) for other in others):
            remedy = "If two tables stand side by side, put one below the other. If not, rename one"
        titles = f"{one_line(first.title)!r} and {one_line(others[0].title)!r}"
        return self.header_error(f"the columns {titles} could both be `{key}`. {remedy}.")

    def header_error(self, cause: str) -> InputError:
        return InputError(f"{self.sheet.place}, line {self._header_line}: {cause}")

    def refuse(self, index: int, key: str | None, cause: str) -> None:
        self.faults[key].add(index)
        super().refuse(index, key, cause)

    def note_unused(self) -> None:
        hint = f" To use one: --set {self.key}.columns.KEY=TITLE."
        self.note_ignored({*self.consulted, len(self.titles) - bool(self.sheets[1:])}, hint)


def plain_title(title: str) -> str:
    """Without the punctuation that a shell or YAML would act on. Titles match without it."""
    return " ".join(re.sub(r"[^\w()/]", " ", title[:200]).split())


def _as_yaml(text: str) -> str:
    text = re.sub(r"[^\w .,:/()#+-]", "?", " ".join(text.split()))
    return text if re.fullmatch(r"\w[\w .-]*", text) and text.lower() != "null" else f"'{text}'"


def _others(row: MergedRow, used: set[int]) -> Iterable[str]:
    return (row[at] for at in used - row.carried if at < len(row))


def _fill_merged(sheet: Sheet, top: int) -> None:
    """A value that is merged downwards holds for each of its rows."""
    indexes = {line: index for index, line in enumerate(sheet.lines)} if sheet.merges else {}
    budget = MOST_CELLS
    for first, last, at in sheet.merges:
        if (origin := indexes.get(first, top)) <= top or at >= len(sheet.rows[origin]):
            continue
        for index in range(origin + 1, len(sheet.rows)):
            if sheet.lines[index] > last:
                break
            if (budget := budget - 1) < 0:
                raise InputError(f"{sheet.place}: its merged cells overlap. Save it as CSV.")
            if not isinstance(row := sheet.rows[index], MergedRow):
                row = sheet.rows[index] = MergedRow(row)
                row.carried = set()
            row += [""] * (at + 1 - len(row))
            row[at] = sheet.rows[origin][at]
            row.carried.add(at)
