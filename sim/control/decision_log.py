"""A dispatch decision as a row of the trace."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from numbers import Real

from agvsim.dispatch.checks import units_served
from agvsim.dispatch.protocol import Order, Plan, Request, Trip, Vehicle
from agvsim.sim.ticks import recorded
from agvsim.sim.trace.records import Decision

MOST_SCORES_LOGGED = 10


def decision(
    policy: str,
    request: Request,
    plan: Plan,
    trips: list[Trip],
    vehicles: Mapping[str, Vehicle],
    orders: Mapping[str, Order],
) -> Decision:
    """`trips` are those that start now."""
    cost = plan.cost
    if cost is None:
        cost = sum(
            request.distance(vehicles[trip.vehicle], *leg)
            for trip in trips
            for leg in pairwise([vehicles[trip.vehicle].node, *(s.node for s in trip.stops)])
        )
    started = [f"{trip.vehicle}: {', '.join(units_served(trip, orders))}" for trip in trips]
    return Decision(
        time=recorded(request.time),
        batch_size=plan._batch_size or len(request.orders),
        cost=round(float(cost), 3),
        lower_bound=None if plan.lower_bound is None else round(float(plan.lower_bound), 3),
        reason=_on_one_line(str(plan.reason)),
        policy=policy,
        idle_vehicles=len(request.idle),
        started="; ".join(started),
        scores="; ".join(map(_scores, trips)) if any(t.scores for t in trips) else "",
        unit="m" if plan.cost is None else _on_one_line(str(plan.unit)),
    )


@lru_cache(256)
def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def _scores(trip: Trip) -> str:
    """The chosen vehicle's score, and then the lowest of the others."""
    scores = {name: float(s) for name, s in trip.scores.items() if isinstance(s, (float, Real))}
    names = sorted(scores, key=scores.__getitem__)
    if trip.vehicle in scores:
        names.remove(trip.vehicle)
        names.insert(0, trip.vehicle)
    return ", ".join([f"{name}={_written(scores[name])}" for name in names[:MOST_SCORES_LOGGED]])


@lru_cache(1 << 14)
def _written(score: float) -> str:
    return f"{recorded(score):.10g}"
