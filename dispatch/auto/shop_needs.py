"""How much a factory's orders weigh: most where a line or a busy machine is about to stand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from agvsim.dispatch.production import Production
from agvsim.dispatch.protocol import Order

UNHURRIED = 0.3  # of an ordinary order's weight
FOR_A_MACHINE, FOR_A_LINE = 2.0, 6.0  # on top of that, once it stands


class Needs:
    """Learns which machines are the busiest, since only their lost time is lost output."""

    def __init__(self) -> None:
        self._worked: defaultdict[str, float] = defaultdict(float)  # seconds, about
        self._fed_until: dict[str, float] = {}
        self._time = 0.0

    def weights(
        self, factory: Production, orders: Iterable[Order], now: float, trip_time: float
    ) -> dict[str, float]:
        """By the ids of those orders that are the factory's."""

        def nearness(time: float) -> float:
            """1 within a trip's time from now, and then ever less."""
            return 1 / (1 + max(0.0, (time - now) / max(trip_time, 1.0) - 1) ** 2)

        weights = {
            name: UNHURRIED + FOR_A_LINE * nearness(needed)
            for line in factory.lines.values()
            for name, needed in line.orders.items()
        }
        machines, value = factory.machines, self._values(factory, now)
        for order in orders:
            if machines and factory.part_of(order.id):
                need = 0.0
                if fed := machines.get(order.destination or ""):
                    need += value[fed.node] * nearness(fed.starves_at)
                if cleared := machines.get(order.origin or ""):
                    need += value[cleared.node] * nearness(cleared.blocks_at)
                weights[order.id] = UNHURRIED + FOR_A_MACHINE * need
        return weights

    def _values(self, factory: Production, now: float) -> dict[str, float]:
        """From 0 to 1, which the busiest has. At first all have it."""
        for node, until in self._fed_until.items():
            self._worked[node] += min(until, now) - self._time
        self._time = now
        self._fed_until = {node: it.starves_at for node, it in factory.machines.items()}
        most = max(self._worked.values(), default=0)
        return {node: (self._worked[node] / most) ** 2 if most else 1.0 for node in self._fed_until}
