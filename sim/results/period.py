"""What every figure is computed from."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from math import fsum

from agvsim.scenarios.format.spec import Spec
from agvsim.sim.results.bottlenecks import Bottleneck, bottlenecks
from agvsim.sim.results.energy_balance import Balance, balances
from agvsim.sim.trace.records import OrderRow, State, Trace


@dataclass(frozen=True)
class Measured:
    """The part of a trace that the statistics cover."""

    spec: Spec
    trace: Trace

    @cached_property
    def makespan(self) -> float:
        return max((order.completed or 0.0 for order in self.trace.orders), default=0.0)

    @cached_property
    def period(self) -> tuple[float, float]:
        start = self.spec.warmup
        return start, max(start, self.spec.duration or self.makespan)

    @property
    def seconds(self) -> float:
        return self.period[1] - self.period[0]

    @cached_property
    def orders(self) -> list[OrderRow]:
        """Those that were released after the warm-up, and delivered."""
        warmup = self.spec.warmup
        return [o for o in self.trace.orders if o.status == "delivered" and o.time >= warmup]

    @cached_property
    def bottlenecks(self) -> list[Bottleneck]:
        return bottlenecks(self.spec.layout, self.trace.states, self.period)

    @cached_property
    def balances(self) -> list[Balance]:
        return balances(self.spec, self.trace)

    @cached_property
    def on_duty(self) -> float:
        """The vehicles' seconds in the period, less those off shift."""
        off = self.time_in(["off_shift"])
        return round(self.seconds * len(self.trace.vehicles) - off, 6)

    def time_in(self, states: Iterable[str]) -> float:
        """The vehicles' seconds in these states, inside the period."""
        return fsum(chain.from_iterable(self._spent[state] for state in states))

    @cached_property
    def _spent(self) -> Mapping[str, Sequence[float]]:
        spent: dict[str, array[float]] = defaultdict(_no_seconds)
        for row, seconds in self.states():
            spent[row.state].append(seconds)
        return spent

    def states(self) -> Iterator[tuple[State, float]]:
        """Each state, with its seconds inside the period."""
        start, end = self.period
        for row in self.trace.states.unsorted():
            since, until = row.start, row.end
            if since < start or until > end:
                since, until = max(since, start), min(until, end)
            if until > since:
                yield row, until - since


def _no_seconds() -> array[float]:
    return array("d")


def percentile(values: Sequence[float], share: float) -> float:
    """Interpolated between neighbours, as in numpy and spreadsheets."""
    ordered = sorted(values)
    rank, part = divmod(share * (len(ordered) - 1), 1)
    low, high = ordered[int(rank)], ordered[min(int(rank) + 1, len(ordered) - 1)]
    return low + part * (high - low)
