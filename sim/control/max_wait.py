"""The policy's `max_wait`: an order that has waited that long overrules the planner."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from agvsim.dispatch.backlog import HORIZON, approach_times
from agvsim.dispatch.protocol import Order, Request, Trip


def trip_for_passed_over(
    request: Request, overdue: Sequence[Order], trips: Sequence[Trip]
) -> Trip | None:
    """A trip for the oldest overdue order that `trips` leave out for no older one's sake."""
    spare = {vehicle.id: vehicle for vehicle in request.idle} if overdue else {}
    for order in overdue[:HORIZON]:
        serving = [t.vehicle for t in trips if any(s.order == order.id for s in t.stops)]
        for name in serving:
            spare.pop(name, None)
        if not serving and (times := approach_times(request, order, spare.values())):
            nearest = spare[min(times, key=times.__getitem__)]
            return replace(request.trip(nearest, order, scores=times), fallback=True)
        if not spare:
            break
    return None
