"""The part of a run that the statistics cover."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

from agvsim.scenarios.format.spec import Spec
from agvsim.sim.results.bottlenecks import Bottleneck, bottlenecks
from agvsim.sim.results.energy_balance import Balance, balances
from agvsim.sim.results.fleet_time import FleetTime, StateTimes, WordNumbers
from agvsim.sim.results.losses import Losses
from agvsim.sim.results.misses import Excuses
from agvsim.sim.results.order_times import OrderTimes
from agvsim.sim.results.production import parts_makespan
from agvsim.sim.trace.production import maker_of
from agvsim.sim.trace.records import OrderRow, Trace


def measured_period(warmup: float, duration: float | None, makespan: float) -> tuple[float, float]:
    """From the warm-up's end to `duration`, or without one to the last completion."""
    return warmup, max(warmup, duration or makespan)


@dataclass(frozen=True)
class Measured:
    """A finished run's scenario and trace, with what the summary and the tables share."""

    spec: Spec
    trace: Trace
    words: WordNumbers = field(default_factory=WordNumbers, repr=False)  # of `fleet_time`

    @cached_property
    def order_times(self) -> OrderTimes:
        return OrderTimes(map(self.excuses.as_counted, self.trace.orders))

    @property  # not kept, since a result must pickle and its tables of distances do not
    def excuses(self) -> Excuses:
        return Excuses(self.spec)

    @cached_property
    def fleet_time(self) -> FleetTime:
        states = (self.trace.states.by_vehicle[row.vehicle] for row in self.trace.vehicles)
        return FleetTime((StateTimes.of(rows, self.words) for rows in states), self.period)

    @cached_property
    def period(self) -> tuple[float, float]:
        parts = parts_makespan(self.trace.production) if self.trace.production else 0.0
        last = max(self.order_times.makespan, parts)
        return measured_period(self.spec.warmup, self.spec.duration, last)

    @cached_property
    def losses(self) -> Losses | None:
        """None without products or supplies."""
        production = self.trace.production
        return Losses(self.spec, production, self.period) if production else None

    @cached_property
    def outside_orders(self) -> list[OrderRow]:
        """Those that no part or line has made, and that come however the fleet does."""
        if not self.spec.has_production:
            return self.trace.orders
        makers = {it.name for it in self.spec.products} | {it.name for it in self.spec.supplies}
        return [order for order in self.trace.orders if maker_of(order.id) not in makers]

    @property
    def seconds(self) -> float:
        return self.period[1] - self.period[0]

    @cached_property
    def orders(self) -> list[OrderRow]:
        """Those that were released after the warm-up, and delivered."""
        return list(compress(self.trace.orders, self.order_times.measured(self.spec.warmup)))

    @cached_property
    def bottlenecks(self) -> list[Bottleneck]:
        return bottlenecks(self.spec.layout, self.trace.states, self.period)

    @cached_property
    def balances(self) -> list[Balance]:
        return balances(self.spec, self.trace)
