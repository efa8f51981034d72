"""Holds back each order with `after` until the order that it follows is complete."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from agvsim.dispatch.protocol import Stop
from agvsim.scenarios.format.spec import ListedOrder
from agvsim.sim.orders.book import OrderBook, OrderRecord
from agvsim.sim.orders.demand import Release, leader_of
from agvsim.sim.production.clock import Clock
from agvsim.sim.ticks import recorded, ticks

_OUTCOMES = {"cancelled": "was cancelled", "rejected": "was rejected"}


class Followers:
    """Stands in front of `release`, which enters an order in the book.

    If an order is not delivered, those that follow it end as it did, without a trip.
    """

    def __init__(
        self,
        clock: Clock,
        book: OrderBook,
        release: Callable[[Release], OrderRecord],
        announce: Callable[[Release], None],
    ) -> None:
        self._clock = clock
        self._book = book
        self._release = release
        self._announce = announce
        self.waiting: dict[str, list[Release]] = {}  # by the order that they follow

    def take(self, release: Release) -> None:
        """At the order's own `time`."""
        if (leader := leader_of(release)) is None:
            self._watch(self._release(release))
            return
        self.waiting.setdefault(leader, []).append(release)
        if record := self._book.records.get(leader):
            self._watch(record)

    def give_up(self) -> None:
        """The run is over. Each order that still waits gets its row, and the reason."""
        records = self._book.records
        ends = [name for name in self.waiting if name in records]
        while ends:
            for release in self.waiting.pop(leader := ends.pop(), ()):
                time = max(release.time, next(reversed(records.values())).release.time)
                self._end(release._replace(time=time), leader, "unfinished")
                ends.append(release.id)

    def _watch(self, record: OrderRecord) -> None:
        def look(_: Stop | None = None) -> None:
            if record.refusal or record.ending or record.completed is not None:
                record.watcher = None
                for release in self.waiting.pop(record.order.id, ()):
                    self._schedule(release, record)

        if record.order.id in self.waiting:
            record.watcher = look
            look()

    def _schedule(self, release: Release, leader: OrderRecord) -> None:
        terms = release.terms
        assert isinstance(terms, ListedOrder)
        if leader.completed is None:
            self._clock.soon(partial(self._drop, release, leader))
        else:
            time = recorded(leader.completed + (terms.after_delay or 0.0))
            if terms.announced is not None and time > self._clock.now:
                self._announce(release._replace(time=time))
            self._clock.at(ticks(time), partial(self._let_go, release, terms))

    def _let_go(self, release: Release, terms: ListedOrder) -> None:
        now = self._clock.now
        if terms.cancel_at is not None:  # it stays a time on the run's clock
            late = terms.time + now - release.time
            terms = terms.model_copy(update={"time": min(late, terms.cancel_at)})
        self._watch(self._release(release._replace(time=now, terms=terms)))

    def _drop(self, release: Release, leader: OrderRecord) -> None:
        release = release._replace(time=self._clock.now)
        status = leader.ending[0] if leader.ending else "rejected"
        self._watch(self._end(release, leader.order.id, status))

    def _end(self, release: Release, leader: str, status: str) -> OrderRecord:
        record = self._book.add(release)
        reason = f"it follows {leader}, which {_OUTCOMES.get(status, 'was not delivered')}"
        self._book.end(record, status, reason, release.time)
        return record
