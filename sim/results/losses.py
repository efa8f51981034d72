"""The factory's figures, set against the same day with instant transport.

docs/production.md defines them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import fsum, sqrt
from statistics import fmean
from typing import Any, NamedTuple

from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.units import HOUR
from agvsim.sim.results.order_times import percentile
from agvsim.sim.results.production import Period, flow_times, parts_makespan, totals
from agvsim.sim.trace.production import ProductionTrace, Total, machine_names

NEGLIGIBLE_LOSS, MOST_FOR_ONE_PART = 0.02, 0.03  # of the output
NEGLIGIBLE_STOCKOUT = 0.005
FULLY_USED = 0.85  # of a machine's time
FEWEST_PARTS, LEAST_SHARE = 4, 0.05  # by which the parts in progress grow, for an overload


class MachineRow(NamedTuple):
    """A row of machine_states.csv: shares of the time of a machine or a line."""

    name: str
    kind: str
    working: float
    starved: float
    blocked: float
    down: float
    working_with_instant_transport: float | None
    lost_to_transport: float | None


class ProductRow(NamedTuple):
    """A row of product_flow.csv."""

    product: str
    finished: int
    per_hour: float
    flow_time_mean: float | None
    wip_mean: float | None
    per_hour_with_instant_transport: float | None
    flow_time_with_instant_transport: float | None


class Losses:
    """Of one run with products or supplies, over its measured period."""

    def __init__(self, spec: Spec, trace: ProductionTrace, period: Period) -> None:
        self._spec = spec
        self._trace = trace
        self._period = period
        self._real = totals(spec, trace, period)
        self._instant = {(it.kind, it.name): it for it in trace.instant}

    def machine_rows(self) -> list[MachineRow]:
        rows = []
        for it in self._of("machine") + self._of("line"):
            working, starved, blocked, down = (
                round(time / it.seconds, 6)
                for time in (it.working, it.starved, it.blocked, it.down)
            )
            twin = self._instant.get((it.kind, it.name))
            best = round(twin.working / twin.seconds, 6) if twin else None
            lost = None if best is None else round(best - working, 6)
            rows.append(MachineRow(it.name, it.kind, working, starved, blocked, down, best, lost))
        return rows

    def product_rows(self) -> list[ProductRow]:
        rows = []
        for it in self._of("product"):
            twin = self._instant.get(("product", it.name))
            real = it.name, it.finished, round(_per_hour([it]), 6), it.flow_time_mean, it.wip_mean
            best = round(_per_hour([twin]), 6) if twin else None
            rows.append(ProductRow(*real, best, twin.flow_time_mean if twin else None))
        return rows

    def figures(self) -> dict[str, Any]:
        parts, machines, lines = self._trace.parts, self._of("machine"), self._of("line")
        products, flows = self._of("product"), flow_times(parts, self._period[0])
        finished = sum(part.finished is not None for part in parts)
        twins = self._twins(products)
        twin = self._instant.get(("all", "")) if twins else None
        return {
            "parts_released": len(parts),
            "parts_finished": finished,
            "parts_unfinished": len(parts) - finished,
            "parts_makespan": parts_makespan(self._trace) if finished else None,
            "parts_per_hour": _per_hour(products) if products else None,
            "flow_time_mean": fmean(flows) if flows else None,
            "flow_time_p95": percentile(flows, 0.95) if flows else None,
            "wip_mean": fsum(it.wip_mean or 0.0 for it in products) if products else None,
            "machine_working_share": _share(machines, "working"),
            "starved_share": _share(machines, "starved"),
            "machine_blocked_share": _share(machines, "blocked"),
            "machine_down_share": _share(machines, "down"),
            "stockout_share": _share(lines, "starved"),
            "worst_stockout_share": self._worst_stockout() if lines else None,
            "instant_parts_per_hour": _per_hour(twins) if twins else None,
            "instant_flow_time_mean": twin and twin.flow_time_mean,
            "instant_flow_time_p95": twin and twin.flow_time_p95,
            "instant_parts_makespan": twin and twin.last_finished,
            "instant_starved_share": _share(self._twins(machines), "starved"),
            "transport_loss_share": self._output_lost(),
            "machines_overloaded": self.machines_are_overloaded(),
        }

    def machines_are_overloaded(self) -> bool:
        """Whether parts pile up even with instant transport."""
        twins, released = self._twins(self._by_the_clock()), self._released_in_half_a_period()
        return _growth(twins) > max(FEWEST_PARTS, LEAST_SHARE * released, sqrt(released))

    def fleet_is_overloaded(self) -> bool:
        """Whether parts pile up that the machines could have taken, or a stock is running down."""
        if any(map(self._is_running_down, self._of("line"))):
            return True
        products = self._by_the_clock()
        if not (twins := self._twins(products)) or self.machines_are_overloaded():
            return False
        least = max(FEWEST_PARTS, LEAST_SHARE * self._released_in_half_a_period())
        return _growth(products) - max(0.0, _growth(twins)) > least

    def limiting_machine(self) -> tuple[str, float] | None:
        """The node that limits the output if transport does not, and its share busy or down."""
        lost = self._output_lost()
        busy = {it.name: (it.working + it.down) / it.seconds for it in self._of("machine")}
        finished = sum(it.finished for it in self._of("product"))
        one_part = min(MOST_FOR_ONE_PART, 1 / max(1, finished))  # which may just miss the end
        if lost is None or not busy or lost > NEGLIGIBLE_LOSS + one_part:
            return None
        if self._worst_stockout() > NEGLIGIBLE_STOCKOUT or self.fleet_is_overloaded():
            return None
        shares = {
            node: fmean(busy[name] for name in own)
            for node, own in machine_names(self._spec).items()
        }
        node = max(shares, key=shares.__getitem__)
        is_limit = shares[node] >= FULLY_USED or self.machines_are_overloaded()
        return (node, shares[node]) if is_limit else None

    def _is_running_down(self, line: Total) -> bool:
        """It may not stand yet, but only because it lives off the stock that it began with."""
        [supply] = (it for it in self._spec.supplies if it.name == line.name)
        used_in_half = line.working / supply.use_every.mean / 2
        least = max(FEWEST_PARTS, 2 * supply.quantity, LEAST_SHARE * used_in_half)
        return _growth([line]) > least

    def _of(self, kind: str) -> list[Total]:
        return [it for it in self._real if it.kind == kind]

    def _twins(self, real: Sequence[Total]) -> list[Total]:
        """The same with instant transport. Empty unless each has one."""
        twins = [self._instant.get((it.kind, it.name)) for it in real]
        return [it for it in twins if it] if all(twins) else []

    def _output_lost(self) -> float | None:
        products = self._of("product")
        best = _per_hour(self._twins(products))
        return max(0.0, 1 - _per_hour(products) / best) if best else None

    def _worst_stockout(self) -> float:
        return max((it.starved / it.seconds for it in self._of("line")), default=0.0)

    def _by_the_clock(self) -> list[Total]:
        """The products whose parts are released whether or not the plant keeps up."""
        names = {it.name for it in self._spec.products if it.rate or it.every}
        return [it for it in self._of("product") if it.name in names]

    def _released_in_half_a_period(self) -> float:
        names, (start, end) = {it.name for it in self._by_the_clock()}, self._period
        own = (it for it in self._trace.parts if it.product in names)
        return sum(start <= it.released <= end for it in own) / 2


def _per_hour(products: Iterable[Total]) -> float:
    return fsum(it.finished * HOUR / it.seconds for it in products)


def _growth(products: Iterable[Total]) -> float:
    return fsum(it.wip_growth or 0.0 for it in products)


def _share(of: Sequence[Total], state: str) -> float | None:
    return fmean(getattr(it, state) / it.seconds for it in of) if of else None
