"""What a verdict needs of a run beyond its summary: the orders it lost, and its energy."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from agvsim.sim.results.misses import Excuses
from agvsim.sim.results.order_times import OrderTimes
from agvsim.sim.results.period import Measured
from agvsim.sim.trace.records import OrderRow

DELAYS = ("lead_time_mean", "lead_time_p95", "lead_time_max", "wait_mean")
PUNCTUALITY = ("late", "late_share", "on_time_share")
_SPARE_STATES = ("idle", "off_shift", "waiting_for_charger")


class Criteria(NamedTuple):
    """What a sizing judges its runs by. A comparison leaves both parts out."""

    fleets: tuple[str, ...] | None = None  # those being sized, with vehicles in this run or not
    limits: tuple[tuple[str, float], ...] = ()  # each target's figure and limit


def count_misses(measured: Measured, excuses: Excuses) -> dict[str, int]:
    """The orders that went undelivered or were put off, by what that says about the fleet."""
    warmup, counts = measured.spec.warmup, Counter[str]()
    for order in measured.trace.orders:
        counts["shift_end"] += excuses.is_left_at_shift_end(order)
        counts["absent_fleet"] += excuses.needs_an_absent_fleet(order)
        if order.time >= warmup:
            counts["next_shift"] += excuses.first_chance(order) > order.time
            counts["too_soon"] += excuses.is_withdrawn_too_soon(order)
            if excuses.is_lost(order):
                counts[order.status] += 1
                counts[f"{order.status}_with_due"] += order.due is not None
    return dict(+counts)


def judged_figures(measured: Measured, excuses: Excuses, criteria: Criteria) -> dict[str, float]:
    """The targets' figures where they differ from the summary's.

    An order that any fleet would leave for the next shift, and that is bound to miss a target
    because of that, is left out of it. A lost order with a due time is late.
    """
    return dict(_judged(measured, excuses, criteria))


def _judged(
    measured: Measured, excuses: Excuses, criteria: Criteria
) -> Iterator[tuple[str, float]]:
    orders, warmup = measured.trace.orders, measured.spec.warmup
    allowed = {figure for figure, _ in criteria.limits}

    def is_hopeless(order: OrderRow, figure: str, limit: float) -> bool:
        if (start := excuses.first_chance(order)) == order.time:
            return False
        done = start + (0 if figure == "wait_mean" else excuses.quickest(order))
        deadline = order.time + limit if figure in DELAYS else order.due
        return deadline is not None and done > deadline

    for figure, limit in criteria.limits:
        if figure not in (*DELAYS, *PUNCTUALITY):
            continue
        kept = [order for order in orders if not is_hopeless(order, figure, limit)]
        lost = sum(
            o.due is not None
            and o.time >= warmup
            and o.status not in allowed
            and excuses.is_lost(o)
            for o in (kept if figure.startswith("late") else ())
        )
        if lost or len(kept) < len(orders):
            times = OrderTimes(map(excuses.as_counted, kept))
            service, delivered = times.service(warmup), int(times.measured(warmup).sum())
            if lost:
                service["late"] += lost
                service["late_share"] = service["late"] / (delivered + lost)
            if service[figure] is not None:
                yield figure, round(service[figure], 6)


def energy_by_fleet(measured: Measured) -> dict[str, dict[str, float]]:
    """Over the period: the watt-hours that its batteries `lost`, and its vehicles' seconds."""
    with_battery = {fleet.name for fleet in measured.spec.fleet if fleet.battery}
    start, end = measured.period
    accounts: dict[str, dict[str, float]] = {}
    for vehicle in measured.trace.vehicles:
        if vehicle.fleet in with_battery:
            empty = {"lost": 0.0, "charging": 0.0, "spare": 0.0}
            own = accounts.setdefault(vehicle.fleet, empty | {"period": end - start})
            for row in measured.trace.states.by_vehicle[vehicle.vehicle]:
                if (seconds := min(row.end, end) - max(row.start, start)) > 0:
                    gained = (row.energy or 0.0) * seconds / (row.end - row.start)
                    own["lost"] -= gained
                    if gained > 0:
                        own["charging"] += seconds
                    elif row.state in _SPARE_STATES:
                        own["spare"] += seconds
    return accounts
