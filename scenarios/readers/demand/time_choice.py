"""Which columns hold an order's release, due time and cancellation: by title and by content."""

from __future__ import annotations

import re

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.readers.demand import clock_digits
from agvsim.scenarios.readers.demand.demand_table import DemandTable
from agvsim.scenarios.readers.demand.time_candidates import (
    CLOCK,
    DATE_ONLY,
    ELAPSED,
    MOMENT,
    Candidate,
    TimeSource,
    agree,
    candidate,
    is_literal,
    may_be_durations,
    rises,
)
from agvsim.scenarios.readers.demand.time_column import DATE_OF
from agvsim.scenarios.readers.demand.titles import CANCELLED_FLAG, LONGER_THAN_DAYS, NEUTRAL
from agvsim.scenarios.readers.tables import dates
from agvsim.scenarios.readers.tables.header import SECONDS, Column, bare
from agvsim.scenarios.readers.tables.table import one_line


def choose_times(table: DemandTable, found: dict[str, list[Column]]) -> None:
    """Give the table its keys `time`, `due` and `cancel_at`, and `date` and the like."""
    named = {key: found[key][0] for key, title in table.options.columns.items() if title}
    taken = {column.index for column in table.columns.values()}
    columns = [
        candidate(table, at) for at in range(min(len(table.titles), 1000)) if at not in taken
    ]
    by_index = {it.column.index: it for it in columns}
    for key in reversed(DATE_OF):
        free = [it for it in columns if it.column.index not in {c.index for c in named.values()}]
        mine, its_date = (
            by_index.get(named[it].index) if it in named else None for it in (key, DATE_OF[key])
        )
        if source := _Chooser(table, key, free, its_date).choose(mine):
            if key == "time":
                _check_days(table, source, free)
            for its_key, part in (key, source.time), (DATE_OF[key], source.date):
                if part:
                    table.use(its_key, part.column)
                    columns = [it for it in columns if it is not part]


def _check_days(table: DemandTable, source: TimeSource, free: list[Candidate]) -> None:
    """To overlook what tells the days apart would pile the orders of many days on one."""
    if "date" in table.options.columns and not source.date:
        return
    varied = [it for it in free if it is not source.date and len(set(it.cells)) > 1]
    dated = [it.column for it in varied if it.shape == "date"]
    if dated and not source.date and source.level == CLOCK:
        raise table.header_error(
            f"{one_line(source.time.column.title)!r} holds times of day, and "
            f"{one_line(dated[0].title)!r} holds several dates. If those are the days of the "
            f"releases: {table.choice('date', dated[:4])}. If not: "
            f"{table.advice('columns.date', 'null')}."
        )
    longer = [it.column.title for it in varied if LONGER_THAN_DAYS.fullmatch(bare(it.column.title))]
    if longer and (source.date.shape == "day" if source.date else source.level == CLOCK):
        raise table.header_error(
            f"the rows differ in {one_line(longer[0])!r}, and have no full dates. "
            "Add a column `date`, with dates like 2024-03-01."
        )


class _Chooser:
    """Finds the source of one key among the `free` columns. The user may have named its `date`."""

    def __init__(self, table: DemandTable, key: str, free: list[Candidate], date: Candidate | None):
        self._table, self._key, self._date = table, key, date
        wishes = table.options.columns
        self._no_time, self._no_date = (wishes.get(it, "") is None for it in (key, DATE_OF[key]))
        self._free = [
            it
            for it in free
            if not (self._no_date and it.title.part == "date")
            and not (self._no_time and it.title.part != "date")
            and (it.title.event != "sheet" or it.shape in ("date", "day"))
        ]

    def choose(self, named: Candidate | None) -> TimeSource | None:
        is_date = named and named.shape in ("date", "day") and named.title.part == "date"
        if named and is_date and not self._date:
            # `Created On` was named, and means its `Created At` too.
            clocks = [it for it in self._free if self._is_clock_of(it, named)]
            if own := [it for it in clocks if it.title.event == named.title.event] or clocks:
                return TimeSource(own[0], named, MOMENT)
        if named:
            return self._source(named)
        if self._no_time and self._key != "time":
            return None
        own = [it for it in self._free if self._may_be(it)]
        sources = list(map(self._source, own + ([self._date] if self._date else [])))
        partners = [it.date for it in sources if it.level == MOMENT]
        sources = [it for it in sources if all(it.time is not date for date in partners)]
        return self._release(sources) if self._key == "time" else self._best(sources)

    def _is_clock_of(self, it: Candidate, date: Candidate) -> bool:
        is_related = it.title.event == date.title.event or (
            self._key == "time" and not it.title.event
        )
        return is_related and it.title.part == "time" and self._is_of_the_day(it)

    def _may_be(self, it: Candidate) -> bool:
        title = it.title
        date = self._date
        if date and title.event == date.title.event and self._is_clock_of(it, date):
            return True
        if title.key != self._key or title.event == "sheet":
            return False
        if it.shape == "empty":
            return self._key == "time" and title.rank <= NEUTRAL
        has_date = title.part == "time" and it.shape == "number" and self._partner(it)
        if it.shape in ("number", "other") and not has_date:
            # A flag `Cancelled` or a duration `Eingang` holds numbers too.
            is_flag = bool(CANCELLED_FLAG.fullmatch(bare(it.column.title)))
            is_sure = title.rank == 0 or (self._key == "time" and title.part != "")
            return is_sure and not is_flag
        return not (self._date and it.shape in ("date", "day"))

    def _is_of_the_day(self, it: Candidate) -> bool:
        if it.shape != "number":
            return it.shape == "clock"
        if SECONDS.get(it.column.unit, dates.DAY) != dates.DAY:
            return False
        if stated := clock_digits.stated_form(self._table, it.column):
            return stated in clock_digits.FORMS or stated == "d"
        fractions = all(re.fullmatch(r"0([.,]\d+)?", cell) for cell in it.cells)
        return fractions or clock_digits.guess(it.cells, None) is not None

    def _source(self, it: Candidate) -> TimeSource:
        if it.shape == "stamp":
            return TimeSource(it, None, MOMENT)
        if it.shape in ("date", "day", "other", "empty") or it is self._date:
            return TimeSource(it, self._date if self._date is not it else None, DATE_ONLY)
        date = self._partner(it)
        if not self._is_of_the_day(it):
            return TimeSource(it, date, ELAPSED)
        return TimeSource(it, date, MOMENT if date else CLOCK if it.shape == "clock" else ELAPSED)

    def _partner(self, time: Candidate) -> Candidate | None:
        """The column of dates for a column of times of day."""
        if self._date or self._no_date:
            return self._date

        def distance(it: Candidate) -> tuple[int, bool, int]:
            worth = {"date": 0, "stamp": 0, "day": 1}.get(it.shape, 2)
            is_foreign = it.title.event != time.title.event
            return worth, is_foreign, it.title.rank if it.title.event else -1

        def may_date_it(it: Candidate) -> bool:
            if it.title.event == time.title.event:
                return it.shape == "date" or (it.title.part == "date" and it.shape != "empty")
            # Under `Date` or `Day`, even what is no date must not be passed over in silence.
            shapes = ("date", "day") if it.title.event else ("date", "day", "other")
            return it.title.key == self._key and it.shape in shapes

        dated = [
            it for it in self._free if it is not time and it.shape != "clock" and may_date_it(it)
        ]
        best = [it for it in dated if distance(it) == min(map(distance, dated))]
        if any(it.cells != best[0].cells for it in best):
            raise self._table.two_columns(DATE_OF[self._key], *(it.column for it in best))
        return best[0] if best else None

    def _release(self, sources: list[TimeSource]) -> TimeSource:
        counts = self._best([it for it in sources if it.level == ELAPSED])
        moment = self._best([it for it in sources if it.level >= CLOCK])
        others = [
            it
            for it in self._free
            if it.shape in ("stamp", "clock") and it.title.key in (None, "time")
        ]
        if counts and moment:
            chosen = self._count_or_moment(counts, moment)
        elif counts and others and may_be_durations(counts):
            raise self._which([*others, counts.time])
        elif found := counts or moment:
            chosen = found
        else:
            known = [it for it in sources if it.time.shape != "day"] or sources
            if not known or any(it.title.event != "ended" for it in others):
                raise self._which(others)
            junk = [
                it
                for it in known
                if it.time.shape in ("other", "empty") and it.time.title.part == "time"
            ]
            dated = [it for it in known if it.time.shape == "date"]
            chosen = self._best(junk or dated or known) or known[0]
        # A better title with times in an unknown form is refused, and not passed over.
        for it in sources:
            if it.time.shape == "other" and it.rank < chosen.rank and ":" in "".join(it.time.cells):
                return it
        self._check_neighbour(chosen)
        if chosen.time.title.event == "started":
            self._table.notices.append(
                f"Took {one_line(chosen.time.column.title)} as the release. If it is when a "
                "vehicle started, it hides waits and peaks: export the orders' time of creation."
            )
        return chosen

    def _check_neighbour(self, chosen: TimeSource) -> None:
        """In `Created On, Confirmed On, Time`, the time is likely that of the confirmation."""
        time, date = chosen.time, chosen.date
        before = next((it for it in self._free if it.column.index == time.column.index - 1), None)
        if not (date and before) or time.title.event or before.title.event != "ended":
            return
        has_own = sum(it.title.event == "ended" for it in self._free) > 1
        if before.shape == "date" and not has_own and date.column.index < time.column.index:
            raise self._table.header_error(
                f"{one_line(time.column.title)!r} stands beside {one_line(before.column.title)!r}, "
                "so it may be when an order ended. Export the time of creation too. If it is "
                f"the release: {self._table.choice('time', [time.column])}."
            )

    def _which(self, columns: list[Candidate]) -> InputError:
        table = self._table
        columns = [it for it in columns if it.title.event != "ended"] or columns
        remedy = table.choice("time", [it.column for it in columns[:4]] or [Column(0, "TITLE")])
        titles = ", ".join(filter(None, map(one_line, table.titles[:20])))
        return table.header_error(
            f"the header is {titles}, and no title says which column holds the time at which "
            f"an order was released. Name it: {remedy}.",
        )

    def _count_or_moment(self, counts: TimeSource, moment: TimeSource) -> TimeSource:
        """Numbers under `Time` may count from the start of the log, or be how long a move took."""
        cells = counts.time.cells
        if (is_literal(counts) and rises(cells, 1)) or agree(self._table, counts, moment):
            return counts
        if counts.rank == 0 < moment.rank or rises(cells, 8):
            raise self._table.two_columns("time", moment.time.column, counts.time.column)
        return moment

    def _best(self, sources: list[TimeSource]) -> TimeSource | None:
        """The one with the surest title. If `Timestamp` and `Created` differ, the user chooses."""
        if not sources:
            return None
        sources = sorted(sources, key=lambda it: (it.rank, -it.level))
        first, is_release = sources[0], self._key == "time"
        rivals = [
            it
            for it in sources[1:]
            if (it.rank == first.rank or (is_release and it.rank == NEUTRAL))
            and it.level >= first.level
            and not (it.level == first.level and agree(self._table, first, it, exactly=True))
        ]
        own = [it for it in (first, *rivals) if bare(it.time.column.title) == bare(self._key)]
        if len(own) == 1 and (is_literal(own[0], self._key) or not is_release):
            return own[0]
        if rivals:
            raise self._table.two_columns(self._key, *(it.time.column for it in (first, *rivals)))
        return first
