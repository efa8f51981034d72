"""Random plants with mixed due times, and the rule that is the usual answer to them."""

import random
from math import inf

import agvsim
from tests.support.random_plants import random_plant


class EarliestDue:
    """The order that is due first gets the nearest idle vehicle."""

    def plan(self, request):
        idle, trips = list(request.idle), []
        for order in sorted(request.orders, key=lambda it: inf if it.due is None else it.due):
            left = order.quantity
            while left and (able := [it for it in idle if request.can_take(it, order)]):
                nearest = min(able, key=lambda it: request.approach(it, order))
                idle.remove(nearest)
                trips.append(request.trip(nearest, order, quantity=left))
                left -= trips[-1].stops[0].quantity
        return agvsim.Plan(trips)


def with_due_times(seed):
    """Orders get from a tenth to twice the longest lead time under `fifo`, or no due time."""
    data, draw = random_plant(seed) | {"policy": "auto"}, random.Random(seed)
    for order in data["orders"]:
        order.pop("priority", None)
    longest = agvsim.run(data, policy="fifo").summary["lead_time_max"]
    for order in data["orders"]:
        if share := draw.choice([0, 0.1, 0.25, 0.5, 1, 2]):
            order["due"] = order.get("time", 0) + share * longest * draw.uniform(0.8, 1.25)
    return data
