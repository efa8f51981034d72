"""The simple rules. Each sends one vehicle for one order, straight there and on."""

from __future__ import annotations

from collections.abc import Callable

from agvsim.dispatch.backlog import approach_times, by_priority, takeable
from agvsim.dispatch.protocol import Plan, Request, Vehicle


class Fifo:
    """The oldest order gets the vehicle that has been idle longest."""

    def plan(self, request: Request) -> Plan:
        return _oldest_first(
            request,
            lambda vehicle: vehicle.idle_since,
            "oldest order, vehicle idle longest; scores are the times they came free",
        )


class LeastUsed:
    """The oldest order gets the idle vehicle that has made the fewest trips."""

    def plan(self, request: Request) -> Plan:
        return _oldest_first(
            request,
            lambda vehicle: vehicle.trips,
            "oldest order, least-used vehicle; scores are trips so far",
        )


class Nearest:
    """The closest pair of idle vehicle and pickup goes first."""

    def plan(self, request: Request) -> Plan:
        idle = {vehicle.id: vehicle for vehicle in request.idle}
        trips = []
        for orders in by_priority(takeable(request)):
            times = [approach_times(request, order, idle.values()) for order in orders]
            left = [order.quantity for order in orders]
            pairs = [(index, name) for index, row in enumerate(times) for name in row]
            for index, name in sorted(pairs, key=lambda pair: times[pair[0]][pair[1]]):
                if left[index] and name in idle:
                    scores = {other: time for other, time in times[index].items() if other in idle}
                    trip = request.trip(
                        idle.pop(name), orders[index], quantity=left[index], scores=scores
                    )
                    left[index] -= trip.stops[0].quantity
                    trips.append(trip)
        return Plan(trips, reason="closest pair first; scores are seconds to the pickup")


def _oldest_first(request: Request, score: Callable[[Vehicle], float], reason: str) -> Plan:
    """The lowest score wins, and then the nearest vehicle."""
    idle = {vehicle.id: vehicle for vehicle in request.idle}
    trips = []
    for order in takeable(request):
        left = order.quantity
        while left and (times := approach_times(request, order, idle.values())):
            scores = {name: score(idle[name]) for name in times}
            chosen = min(times, key=lambda name: (scores[name], times[name]))
            trips.append(request.trip(idle.pop(chosen), order, quantity=left, scores=scores))
            left -= trips[-1].stops[0].quantity
    return Plan(trips, reason=reason)
