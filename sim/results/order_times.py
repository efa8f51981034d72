"""The figures about orders. The summary, the reports and the dashboard all get them here."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from math import inf, nan
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agvsim.scenarios.units import HOUR
from agvsim.sim.results.arrays import view
from agvsim.sim.trace.records import STATUSES, OrderRow

_STATUS_NUMBERS = {status: number for number, status in enumerate(STATUSES)}
_DELIVERED, _UNFINISHED = _STATUS_NUMBERS["delivered"], _STATUS_NUMBERS["unfinished"]


class OrderTimes:
    """When each order was released, assigned and closed, as columns in the order of release.

    A method that takes `now` uses only what had happened by then, and by default the whole run.
    """

    def __init__(self, rows: Iterable[OrderRow] = ()) -> None:
        # A moment that never comes is infinite, and a span that an order lacks is not a number.
        self.released, self.assigned, self.closed, self.due = (array("d") for _ in range(4))
        self._wait, self._lead_time = array("d"), array("d")
        self._status = array("b")
        for position, row in enumerate(rows):
            self.put(position, row)

    def put(self, position: int, row: OrderRow) -> None:
        """Add the next order, or replace one that has changed."""
        if position == len(self.released):
            self.released.append(row.time)
            self.due.append(inf if row.due is None else row.due)
            self._status.append(_UNFINISHED)
            for column in self.assigned, self.closed, self._wait, self._lead_time:
                column.append(inf)
        self.assigned[position] = inf if row.assigned is None else row.assigned
        self.closed[position] = _closed(row)
        self._wait[position] = row.wait or 0.0
        self._lead_time[position] = nan if row.lead_time is None else row.lead_time
        self._status[position] = _STATUS_NUMBERS.get(row.status, _UNFINISHED)

    @property
    def makespan(self) -> float:
        return float(view(self.closed)[self._delivered()].max(initial=0))

    def counts(self, now: float = inf) -> dict[str, int]:
        """The orders released, and those that have ended in each status."""
        ended = np.bincount(view(self._status)[view(self.closed) <= now], minlength=len(STATUSES))
        released = int(np.count_nonzero(view(self.released) <= now))
        return {"released": released} | dict(zip(STATUSES, ended.tolist(), strict=True))

    def measured(self, since: float, now: float = inf) -> NDArray[np.bool_]:
        """Which orders the lead times cover: released from `since` on, and delivered."""
        return self._delivered(now) & (view(self.released) >= since)

    def service(self, since: float, now: float = inf) -> dict[str, Any]:
        """Lead times and punctuality of the orders released from `since` on."""
        measured = self.measured(since, now)
        leads, due = view(self._lead_time)[measured], view(self.due)[measured]
        count, late = len(leads), int(np.count_nonzero(view(self.closed)[measured] > due))
        # An open order whose due time is still ahead is neither on time nor late yet.
        is_decided = (view(self.closed) <= now) | (view(self.due) < now)
        judged = is_decided & np.isfinite(view(self.due)) & (view(self.released) >= since)
        judged &= view(self.released) <= now
        with_due, to_judge = int(np.isfinite(due).sum()), int(judged.sum())
        return {
            "lead_time_mean": fmean(leads.tolist()) if count else None,
            "lead_time_p95": percentile(leads, 0.95) if count else None,
            "lead_time_max": float(leads.max()) if count else None,
            "wait_mean": fmean(view(self._wait)[measured].tolist()) if count else None,
            "orders_with_due": with_due,
            "late": late,
            "late_share": late / count if count else None,
            "on_time_share": (with_due - late) / to_judge if to_judge else None,
        }

    def is_late(self, position: int, now: float) -> bool:
        """Whether its due time passed while it was open."""
        return min(now, self.closed[position]) > self.due[position]

    def throughput(self, period: tuple[float, float]) -> float | None:
        """Completions an hour."""
        start, end = period
        done = int(np.count_nonzero(self._delivered(end) & (view(self.closed) >= start)))
        return done * HOUR / (end - start) if end > start else None

    def completions(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The times of all completions, earliest first, and the lead time of each."""
        delivered = self._delivered()
        times, leads = view(self.closed)[delivered], view(self._lead_time)[delivered]
        by_time = np.argsort(times, kind="stable")
        return times[by_time], leads[by_time]

    def open_at(self, time: float) -> NDArray[np.intp]:
        """The positions of the orders that are released and not closed, oldest first."""
        return np.flatnonzero((view(self.released) <= time) & (view(self.closed) > time))

    def backlog(self, times: NDArray[np.floating]) -> NDArray[np.intp]:
        """How many orders are open at each of the times."""
        released, closed = np.sort(view(self.released)), np.sort(view(self.closed))
        return released.searchsorted(times, "right") - closed.searchsorted(times, "right")

    def _delivered(self, now: float = inf) -> NDArray[np.bool_]:
        delivered: NDArray[np.bool_] = view(self._status) == _DELIVERED
        return delivered & (view(self.closed) <= now)


def _closed(row: OrderRow) -> float:
    if row.status == "rejected":
        return row.time
    end = row.ended if row.completed is None else row.completed
    return inf if end is None else end


def percentile(values: Sequence[float] | NDArray[np.float64], share: float) -> float:
    """Interpolated between neighbours, as in a spreadsheet."""
    ordered = np.sort(values)
    rank, part = divmod(share * (len(ordered) - 1), 1)
    low, high = ordered[int(rank)], ordered[min(int(rank) + 1, len(ordered) - 1)]
    return float(low + part * (high - low))
