"""A line that uses up its stock, reorders, and stands when it has none."""

from __future__ import annotations

from array import array
from itertools import count

from agvsim.scenarios.format.production import Supply
from agvsim.scenarios.format.spec import OrderTerms, Spec
from agvsim.sim.orders.demand import Purpose, demand_scale, generator
from agvsim.sim.production.clock import Clock, number_of, span
from agvsim.sim.production.transport import Job, News, Transport
from agvsim.sim.ticks import recorded
from agvsim.sim.trace.production import ProductionTrace, StockChange


class Line:
    """One of the scenario's `supplies`. It runs until the scenario's `duration`."""

    def __init__(
        self, spec: Spec, supply: Supply, clock: Clock, transport: Transport, trace: ProductionTrace
    ) -> None:
        self.supply = supply
        self.stock = supply.stock
        self.on_order = 0
        self.is_starved = False
        self.mean_use = supply.use_every.mean / demand_scale(spec)
        self.last_use = 0.0
        self.orders: dict[str, int] = {}  # those under way, with the units still to come
        self._clock = clock
        self._transport = transport
        self._trace = trace
        self._end = spec.duration or 0.0
        self._scale = demand_scale(spec)
        self._written_off = 0  # failed units that are not ordered again, or not yet
        self._numbers = count(1)
        self._terms = OrderTerms.model_construct(
            splittable=supply.splittable, priority=supply.priority, fleet=supply.fleet
        )
        self._uses = generator(spec.seed, Purpose.LINE_USE, number_of(supply.name))
        self._handling = generator(spec.seed, Purpose.LINE_ORDERS, number_of(supply.name))
        self._await_use()
        clock.soon(self._update)

    def _await_use(self) -> None:
        seconds = span(self.supply.use_every.at(self._uses.random()) / self._scale)
        if (time := self._clock.now + seconds) < self._end:
            self._clock.at(time, self._use)

    def _use(self) -> None:
        self.is_starved = not self.stock
        if self.stock:
            self.stock, self.last_use = self.stock - 1, self._clock.now
            self._await_use()
        self._update()

    def _update(self) -> None:
        supply, now = self.supply, self._clock.now
        while now < self._end and self._position() <= supply.reorder_at:
            self._order(f"{supply.name}-{next(self._numbers)}")
        state = "starved" if self.is_starved else "working"
        change = StockChange(recorded(now), supply.name, state, self.stock, self.on_order)
        self._trace.stock_log.append(change)

    def _position(self) -> int:
        return self.stock + self.on_order + self._written_off

    def _order(self, name: str) -> None:
        supply, quantiles = self.supply, array("d", self._handling.random(4).tobytes())
        self.on_order += supply.quantity
        self.orders[name] = supply.quantity
        job = Job(name, (supply.source,), supply.at, supply.quantity, self._terms, quantiles)
        self._transport.order(job, lambda news: self._hear(name, news))

    def _hear(self, name: str, news: News) -> None:
        if news.kind == "picked":
            return
        self.on_order -= news.units
        if left := self.orders.pop(name, 0) - news.units:
            self.orders[name] = left
        if news.kind == "dropped":
            self.stock += news.units
        else:
            self._write_off(news)
        if self.is_starved and self._clock.now < self._end:
            self._use()
        else:
            self._update()

    def _write_off(self, news: News) -> None:
        """Ordering again at once could fail at once, for ever."""

        def try_again() -> None:
            self._written_off -= news.units
            self._update()

        self._written_off += news.units
        if not news.is_final and (time := self._clock.now + span(self.mean_use)) < self._end:
            self._clock.at(time, try_again)
