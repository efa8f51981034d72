"""A dispatch decision as a row of the trace."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from numbers import Real

from agvsim.dispatch.protocol import Plan, Request, Trip
from agvsim.sim.control.second_thoughts import Change
from agvsim.sim.ticks import recorded
from agvsim.sim.trace.records import Decision

MOST_SCORES_LOGGED = 10


def decision(
    policy: str,
    request: Request,
    plan: Plan,
    started: Sequence[tuple[Trip, Mapping[str, int]]],
    changes: Sequence[Change],
) -> Decision:
    """`started` holds each new trip with its orders. `changes` are to trips under way."""
    trips = [trip for trip, _ in started]
    cost = plan.cost
    if cost is None:
        vehicles = {vehicle.id: vehicle for vehicle in request.idle}
        cost = sum(
            request.distance(vehicles[trip.vehicle], *leg)
            for trip in trips
            for leg in pairwise([vehicles[trip.vehicle].node, *(s.node for s in trip.stops)])
        )
    return Decision(
        time=recorded(request.time),
        batch_size=int(plan.batch_size or len(request.orders)),
        cost=round(float(cost), 3),
        lower_bound=None if plan.lower_bound is None else round(float(plan.lower_bound), 3),
        reason=_on_one_line(str(plan.reason)),
        policy=policy,
        idle_vehicles=len(request.idle),
        started=_listed((trip.vehicle, orders) for trip, orders in started),
        scores="; ".join(map(_scores, trips)) if any(t.scores for t in trips) else "",
        unit="m" if plan.cost is None else _on_one_line(str(plan.unit)),
        added=_listed((change.vehicle, change.added) for change in changes),
        withdrawn=_listed((change.vehicle, change.withdrawn) for change in changes),
    )


def _listed(orders: Iterable[tuple[str, Mapping[str, int]]]) -> str:
    return "; ".join([f"{vehicle}: {', '.join(names)}" for vehicle, names in orders if names])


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
