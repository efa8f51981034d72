"""One order a vehicle, matched all at once."""

from __future__ import annotations

from collections.abc import Sequence

from agvsim.dispatch.backlog import approach_times, by_priority, takeable
from agvsim.dispatch.protocol import Order, Plan, Request, Trip, Vehicle

# Dearer than any real matching, so as many orders as possible get a vehicle.
_FORBIDDEN = 1e9


class Assignment:
    """Matches idle vehicles to orders for the least total empty travel."""

    def plan(self, request: Request) -> Plan:
        idle = {vehicle.id: vehicle for vehicle in request.idle}
        trips: list[Trip] = []
        for orders in by_priority(takeable(request)):
            left = {order.id: order.quantity for order in orders}
            # A large vehicle may leave none of a split order for the next, so match again.
            while pairs := _matching(request, list(idle.values()), orders, left):
                for vehicle, order in pairs:
                    if left[order.id]:
                        scores = approach_times(request, order, idle.values())
                        trip = request.trip(vehicle, order, quantity=left[order.id], scores=scores)
                        left[order.id] -= trip.stops[0].quantity
                        del idle[vehicle.id]
                        trips.append(trip)
        return Plan(trips, reason="least total empty travel; scores are seconds to the pickup")


def _matching(
    request: Request, vehicles: Sequence[Vehicle], orders: Sequence[Order], left: dict[str, int]
) -> list[tuple[Vehicle, Order]]:
    from scipy.optimize import linear_sum_assignment

    loads, costs = [], []
    for order in orders:
        if left[order.id] and (times := approach_times(request, order, vehicles)):
            smallest = min(vehicle.capacity for vehicle in vehicles if vehicle.id in times)
            copies = min(len(times), -(-left[order.id] // smallest))
            loads += [order] * copies
            costs += [[times.get(vehicle.id, _FORBIDDEN) for vehicle in vehicles]] * copies
    if not loads:
        return []
    matched = zip(*(indices.tolist() for indices in linear_sum_assignment(costs)), strict=True)
    return [(vehicles[v], loads[load]) for load, v in matched if costs[load][v] < _FORBIDDEN]
