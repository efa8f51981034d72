"""Which rows are demand: the user's filters, and what a status column says."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from agvsim.scenarios.errors import counted, listing
from agvsim.scenarios.readers.demand import titles
from agvsim.scenarios.readers.demand.demand_table import DemandTable, plain_title
from agvsim.scenarios.readers.tables import dates
from agvsim.scenarios.readers.tables.header import bare
from agvsim.scenarios.readers.tables.numbers import is_number
from agvsim.scenarios.readers.tables.sheets import matcher
from agvsim.scenarios.readers.tables.table import one_line, to_flag

_CANCELLED = re.compile(
    r"cancel|\bcanc\b|\bcncl|storn|delet|gelöscht|geloescht|\bvoid|reject|abgelehnt|withdraw|"
    r"zurückgezogen|annul|abort|abgebrochen|abbruch|verworfen|discard|revoked"
)
_SURELY_CANCELLED = {"cancelled", "canceled", "storniert", "storno"}  # under any title
_NEGATED = re.compile(r"\b(not?|non|nicht|kein|ohne|part(ial)?ly|partial)\b|\b(un|teil)|fail|fehl")
_ERRAND = re.compile(
    "(?:go|move|drive|send|return)?(?:to)?(?:auto|battery|opportunity)?"
    "(?:(?:re)?charg(?:e|er|ing)|park(?:ing)?|home|idle|reposition(?:ing)?)"
    "(?:order|job|task|mission|battery)?|empty(?:run|trip|drive|travel)|deadhead"
    "|(?:leer|lade|park)fahrt|parkauftrag|parken|batterieladen|aufladen"
)
_ANY = re.compile(".+")
_SERVED = re.compile(
    r"done|complet|finish|deliver|confirm|closed|succe|\bok\b|erledigt|fertig|abgeschlossen|"
    r"quittiert|beendet|geliefert"
)


def apply_filters(table: DemandTable) -> None:
    """The options `only` and `skip`."""
    for option, wishes in ("only", table.options.only), ("skip", table.options.skip):
        for title, values in wishes.items():
            at = table.titled(title, option)
            cells, patterns = table.column(at), list(map(matcher, values))
            numbers = {_value(it) for it in values} - {None}
            fit = {
                cell
                for cell in set(cells)
                if any(it.match(" ".join(cell.split())) for it in patterns)
                or (numbers and _value(cell) in numbers)
            }
            if not fit:
                held = _tally(Counter(cells))
                cause = (
                    f"has {listing(list(map(repr, values)))} under {one_line(title)!r}, only {held}"
                )
                if option == "only":
                    raise table.error(None, None, f"no row {cause}. Correct `{table.key}.only`.")
                table.notices.append(f"No row of {table.path.name} {cause}.")
            gone = [
                index for index, cell in enumerate(cells) if (cell in fit) == (option == "skip")
            ]
            table.consulted.add(at)
            table.leave_out(gone, f"by `{option}` on {one_line(table.titles[at])!r}")
    table.check_some_left()


def leave_out_own_errands(table: DemandTable) -> None:
    """A fleet manager logs its drives to charge and to park too. A run makes its own."""
    settled = {bare(it) for it in table.options.only}
    for at in table.matching(titles.KIND_OF_JOB):
        title, cells = table.titles[at], table.column(at)
        if bare(title) in settled or at in (column.index for column in table.columns.values()):
            continue
        kinds = [it for it in dict.fromkeys(cells) if not it[-1:].isdigit()]
        errands = {it for it in kinds if _ERRAND.fullmatch(bare(it))}
        if gone := [index for index, cell in enumerate(cells) if cell in errands]:
            table.notices.append(
                f"Left out the drives without a load in {table.path.name}, by the column "
                f"{one_line(title)}: {_tally(Counter(cells[index] for index in gone))}. "
                f"To keep them, list the values to read in `{table.key}.only`."
            )
            table.consulted.add(at)
            table.leave_out(gone, "without a load")
        skipped = table.options.skip.get(plain_title(title), ())
        for kind in (it for it in kinds if bare(it) in ("empty", "leer") and it not in skipped):
            table.notices.append(
                f"If {one_line(title)} {one_line(kind)!r} marks drives without a load: "
                f"{table.advice(f'skip.{plain_title(title)}', [*skipped, kind])}."
            )
    table.check_some_left()


def _value(cell: str) -> float | None:
    """A spreadsheet turns the movement type 001 into 1."""
    return float(cell) if re.fullmatch(r"\d{1,15}(\.\d+)?", cell, re.ASCII) else None


def _tally(counts: Counter[str]) -> str:
    return listing([f"{one_line(it)!r} ({rows:,})" for it, rows in counts.most_common()])


def _is_cancelled(status: str) -> bool:
    words = re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", status[:200]).casefold()
    return bool(_CANCELLED.search(words)) and not _NEGATED.search(words)


class Statuses:
    """The columns that tell what became of each order."""

    def __init__(self, table: DemandTable) -> None:
        self._table = table
        self._flags: list[int] = []
        self._reasons: list[int] = []
        self._others: list[int] = []
        if "status" in table.options.columns:
            self.columns = [table.columns.pop("status").index] if "status" in table.columns else []
        else:
            taken = {column.index for column in table.columns.values()}
            self.columns = [at for at in table.matching(titles.STATUS) if at not in taken]
            self._flags = [at for at in table.matching(titles.CANCELLED_FLAG) if at not in taken]
            # A status says more than a reason, which may have a default such as `OK`.
            self._reasons = [] if self.columns else table.matching(titles.CANCEL_REASON)
            taken.update(self.columns, self._flags, self._reasons)
            self._others = [at for at in table.matching(_ANY) if at not in taken]
        # Whoever lists the values to keep has said all there is to say about that column.
        listed = {table.titled(title, "only") for title in table.options.only}
        self.columns = [at for at in self.columns if at not in listed]
        self._flags = [at for at in self._flags if at not in listed]
        self._reasons = [at for at in self._reasons if at not in listed]
        self._others = [at for at in self._others if at not in listed]
        table.consulted.update(self.columns, self._flags, self._reasons)
        self._number = next(filter(self._is_history, table.matching(titles.ORDER_NUMBER)), None)

    def _is_history(self, at: int) -> bool:
        """A fleet manager may write a row for each change of an order's state."""
        table = self._table
        if not self.columns or 4 * len(set(numbers := table.column(at))) > 3 * len(numbers):
            return False
        events: defaultdict[str, list[tuple[str, str, str]]] = defaultdict(list)
        rows = zip(
            table.column(self.columns[0]), table.cells("from"), table.cells("to"), strict=True
        )
        for number, row in zip(numbers[:20_000], rows, strict=False):
            events[number].append(row)

        def is_one_order(rows: list[tuple[str, str, str]]) -> bool:
            states, *ends = ([it for it in cells if it] for cells in zip(*rows, strict=True))
            steps = {state for state in states if not _is_cancelled(state)}
            is_varied = len(steps) > 1 and 2 * len(set(states)) > len(states)
            return is_varied and all(len(set(end)) < 2 for end in ends)

        return 2 * sum(map(is_one_order, events.values())) >= len(events) > ("" in events)

    def leave_out_cancelled(self) -> None:
        """An order with a time of cancellation stays, to be cancelled at that time."""
        table, gone = self._table, set[int]()
        times = table.cells("cancel_at")
        for at, marks in self._marks():
            cells = table.column(at)
            rows = {i for i, cell in enumerate(cells) if cell in marks and not _is_timed(times[i])}
            if rows:
                table.notices.append(
                    f"Left out {counted(len(rows), 'cancelled order')} of {table.path.name}, by "
                    f"the column {one_line(table.titles[at])}: "
                    f"{_tally(Counter(cells[index] for index in sorted(rows)))}."
                )
            gone |= rows
        if self._number is not None:
            numbers = table.column(self._number)
            ended = {numbers[index] for index in gone} - {""}
            gone |= {index for index, number in enumerate(numbers) if number in ended}
        table.leave_out(gone, "cancelled")
        table.check_some_left()

    def _marks(self) -> Iterator[tuple[int, set[str]]]:
        """Each column, with the values in it that mean cancelled."""
        for at in self.columns:
            values = set(self._table.column(at))
            is_ewm = titles.EWM_STATUS.fullmatch(bare(self._table.titles[at]))
            if is_ewm and values <= {"", "A", "B", "C"}:  # open, cancelled, waiting, confirmed
                yield at, {"A"}
            yield at, set(filter(_is_cancelled, values))
        for at in self._reasons:
            yield at, {it for it in set(self._table.column(at)) if it.strip("0")}
        for at in self._flags:
            yield at, set(filter(_is_set, set(self._table.column(at))))
        for at in self._others:
            if all(any(map(str.isdigit, it)) for it in self._table.sample(at)[:20]):
                continue
            if marks := {
                it for it in set(self._table.column(at)) if it.lower() in _SURELY_CANCELLED
            }:
                self._table.consulted.add(at)
                yield at, marks

    def later_events(self, times: Sequence[float | None]) -> list[int]:
        """In a history, every row but the first of each order."""
        if self._number is None:
            return []
        table, first, later = self._table, set[str](), []
        numbers = table.column(self._number)
        table.consulted.add(self._number)
        for _, index in sorted((it, index) for index, it in enumerate(times) if it is not None):
            if numbers[index] in first:
                later.append(index)
            elif numbers[index]:
                first.add(numbers[index])
        return later

    def remarks(self) -> Iterator[str]:
        """Codes such as 90 or X may mean cancelled too, which only the log's owner knows."""
        table = self._table
        for at in self.columns if self._number is None else ():
            counts, title = Counter(table.column(at)), table.titles[at]
            unclear = [it for it in counts if it and not _SERVED.search(it.casefold())]
            if titles.EWM_STATUS.fullmatch(bare(title)):
                unclear = [it for it in unclear if it not in ("B", "C")]
            if unclear := [it for it in unclear if not _is_cancelled(it) and len(counts) > 1]:
                rarest = min(unclear, key=counts.__getitem__)
                skipped = [*table.options.skip.get(plain_title(title), ()), rarest]
                table.notices.append(
                    f"If {one_line(title)} {one_line(rarest)!r} marks orders that were never "
                    f"driven: {table.advice(f'skip.{plain_title(title)}', skipped)}."
                )
                yield f"The rows that were read have {one_line(title)} {_tally(counts)}."


def _is_timed(cell: str) -> bool:
    clock = dates.clock_of(dates.split(cell)[1])
    return bool(clock and clock[0]) or (
        is_number(cell) and bool(cell.strip("0.,")) and not dates.is_compact(cell)
    )


def _is_set(cell: str) -> bool:
    with suppress(ValueError):
        return to_flag({"t": "true", "j": "ja", "l": "x", "1": "1"}.get(bare(cell), cell))
    return _is_cancelled(cell)
