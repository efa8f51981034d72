"""A fleet's size without a simulation: the work in an hour, over a vehicle's hour."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from math import inf
from statistics import fmean
from typing import Any

import numpy as np

from agvsim.scenarios.format.access import AccessNodes
from agvsim.scenarios.format.spec import Fleet
from agvsim.scenarios.loading.load import Scenario
from agvsim.scenarios.units import HOUR
from agvsim.sim.orders.demand import Release, sources
from agvsim.sim.production.instant import instant_day
from agvsim.sim.results.lone_trips import LoneTrip, LoneTrips
from agvsim.sim.study.verdicts.sustainability import refill_power

ENOUGH_ORDERS = 20_000
MOST_DAYS, MOST_FACTORY_DAYS = 50, 5
NEAR_THE_PEAK = 0.9  # hours that differ by less do so by luck, and the first stands for them


def static_estimate(scenario: Scenario) -> dict[str, Any] | None:
    """None if the orders do not spread over time, as then there is no work per hour."""
    spec, roads = scenario.spec, LoneTrips(scenario.spec)
    orders, days, seconds = _orders(scenario, roads)
    if not orders or not seconds:
        return None
    by_hour: Counter[int] = Counter()
    work: dict[str, float] = defaultdict(float)
    driving: dict[str, float] = defaultdict(float)
    shared = charging = 0.0
    for (order, trip), empty in zip(orders, _empty_drives(orders, roads), strict=True):
        alone, fleet = empty + trip.seconds, trip.fleet
        by_hour[int(order.time // HOUR)] += round(alone)
        work[fleet.name] += alone
        driving[fleet.name] += alone - trip.handling - trip.loads * trip.docking
        one_load = empty + trip.loaded_drive + trip.docking
        shared += order.quantity / fleet.capacity * one_load + trip.handling
        if battery := fleet.battery:
            aboard = order.quantity * trip.loaded_drive
            charging += aboard * battery.load_power / refill_power(battery)
    available, span = fmean(_availability(trip.fleet) for _, trip in orders), days * seconds
    vehicles = sum(work.values()) / span / available
    chargers: dict[str, int] = {}
    for fleet in roads.fleets:
        if battery := fleet.battery:
            standing = work[fleet.name] - driving[fleet.name]
            joules = driving[fleet.name] * battery.drive_power + standing * battery.idle_power
            charging += joules / refill_power(battery)
            chargers |= roads.chargers(fleet)
    peak = max(by_hour.values())
    busiest = min(hour for hour, its in by_hour.items() if its >= NEAR_THE_PEAK * peak)
    return {
        "orders_per_hour": round(len(orders) * HOUR / span, 3),
        "seconds_per_order": round(sum(work.values()) / len(orders), 3),
        "quickest_order": round(min(trip.seconds for _, trip in orders), 3),
        "availability": round(available, 3),
        "vehicles": round(vehicles, 3),
        "fleets": {f.name: round(work[f.name] / span / _availability(f), 3) for f in roads.fleets},
        "busiest_hour": round(max(vehicles, peak / (days * HOUR) / available), 3),
        "busiest_from": max(spec.warmup, busiest * HOUR),
        "with_full_loads": round(min(vehicles, shared / span / available), 3),
        "chargers": sum(chargers.values()) if chargers else None,
        "chargers_needed": round(charging / span, 3) if chargers else None,
    }


def _day(scenario: Scenario, seed: int) -> list[Release] | None:
    """A factory orders what it would with instant transport. None if that has no limit."""
    spec = scenario.spec.model_copy(update={"seed": seed})
    day = list(chain(*sources(spec)))
    if spec.has_production:
        instant, access = instant_day(spec, scenario.site), AccessNodes(spec.layout)
        if instant.until < inf or instant.spec.products != spec.products:
            return None
        until = spec.duration or inf
        day += (job.as_release(access, time) for time, job in instant.jobs if time <= until)
    return day


def _orders(
    scenario: Scenario, roads: LoneTrips
) -> tuple[list[tuple[Release, LoneTrip]], int, float]:
    """Some days' orders, each with its trip by the largest fleet; the days; a day's seconds."""
    orders: list[tuple[Release, LoneTrip]] = []
    spec, days, seconds = scenario.spec, 0, 0.0
    most_days = MOST_FACTORY_DAYS if spec.has_production else MOST_DAYS
    while days < most_days and len(orders) < ENOUGH_ORDERS:
        if (day := _day(scenario, spec.seed + days)) is None:
            break
        for it in day:
            terms = it.quantity, it.terms.splittable, it.terms.fleet
            starts, ends = it.choice or ((it.origin,), (it.destination,))
            # A train's work is set by its timetable, and not by the orders.
            if trips := [way for way in roads.between(starts, ends, *terms) if not way.fleet.tour]:
                orders.append((it, max(trips, key=lambda trip: trip.fleet.count)))
        if not days:
            times = [release.time for release in day] or [0.0]
            seconds = max(spec.duration or 0.0, max(times) - min(times))
        days += 1
    return orders, days, seconds


def _empty_drives(orders: list[tuple[Release, LoneTrip]], roads: LoneTrips) -> Iterator[float]:
    """Each starts where some other order of its fleet ended, as under first come, first served."""
    ends = defaultdict(list)
    for at in np.random.default_rng(0).permutation(len(orders)):
        trip = orders[at][1]
        ends[trip.fleet.name].append(trip.destination)
    for _, trip in orders:
        empty = roads.drive(trip.fleet, ends[trip.fleet.name].pop(), trip.origin)
        yield trip.way_back if empty == inf else empty


def _availability(fleet: Fleet) -> float:
    """The share of its time that a vehicle at full stretch can work."""
    share = 1.0
    if battery := fleet.battery:
        share *= refill_power(battery) / (refill_power(battery) + battery.drive_power)
    if failures := fleet.failures:
        share *= failures.mtbf / (failures.mtbf + failures.mttr.mean)
    return share
