"""Makes trips of the tours that start now: with the handiest depots, and equal orders in turn."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from agvsim.dispatch.auto.schedule import Start
from agvsim.dispatch.auto.trips import Tour
from agvsim.dispatch.protocol import Order, Request, Stop


class Depots:
    """Chooses a trip's depots by the drive and by the queue that it would meet there."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._stays: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)  # in this plan

    def stops(self, start: Start, tour: Tour) -> list[Stop]:
        travel, time = start.travel, self._request.time + start.wait
        first, last = travel.by_depot(start.node, tour.first)[1], tour.end
        if len(start.vehicle.depots) > 1:
            if tour.from_depot:
                first = self._handiest(start, time, start.node, tour.first, tour.from_depot)
            if left := tour.aboard + sum(call.units for call in tour.calls):
                site = tour.calls[-1].node
                time += tour.approach(start.node) + tour.seconds - travel.to_depot(site)[0]
                time -= left * travel.stop_times(tour.end)[2]
                last = self._handiest(start, time, site, None, left)
        return list(tour.stops(first, last))

    def _handiest(
        self, start: Start, time: float, origin: str, then: str | None, units: int
    ) -> str:
        """To load at on the way to `then`, or else to unload at."""
        travel, options = start.travel, []
        for depot in start.vehicle.depots:
            docking, loading, unloading = travel.stop_times(depot)
            begins = time + travel.drive(origin, depot, then is None)
            stay = begins - docking, begins + units * (loading if then else unloading)
            wait = self._request.roads.queue_time(
                start.vehicle.fleet, depot, stay, self._stays[depot]
            )
            done = stay[1] + wait + (travel.drive(depot, then, True) if then else 0.0)
            options.append((done, depot, (stay[0] + wait, stay[1] + wait)))
        _, depot, stay = min(options)
        self._stays[depot].append(stay)
        return depot


def in_turn(tours: Sequence[Tour], orders: Mapping[str, Order]) -> dict[str, Order]:
    """The order that stands in for each other one, so that equal orders go as they are listed.

    `tours` start now, the soonest first. `orders` are open.
    """
    going: defaultdict[object, list[str]] = defaultdict(list)
    calls = [c for tour in tours for c in tour.calls if c.goods or c.units < 0 or c.fixed]
    uses = Counter(call.load.order.id for call in calls)
    begun = set()
    for call in calls:
        order = orders.get(name := call.load.order.id)
        if order and uses[name] == 1 and order.quantity == call.load.units and not call.fixed:
            going[_terms(order)].append(name)
        else:
            begun.add(name)
    equals: defaultdict[object, list[str]] = defaultdict(list)
    for order in orders.values() if going else ():
        if (terms := _terms(order)) in going and order.id not in begun:
            equals[terms].append(order.id)
    swaps: dict[str, Order] = {}
    for terms, names in going.items():
        able = orders[names[0]].vehicles
        if all(orders[name].vehicles == able for name in equals[terms]):
            before = names + [name for name in equals[terms] if name not in names]
            pairs = zip(before, equals[terms], strict=True)
            swaps |= {old: orders[new] for old, new in pairs if old != new}
    return swaps


def renamed(tour: Tour, swaps: Mapping[str, Order]) -> Tour:
    if not any(call.load.order.id in swaps for call in tour.calls):
        return tour
    calls = [
        call._replace(load=call.load._replace(order=swaps[name]))
        if (name := call.load.order.id) in swaps and not call.fixed
        else call
        for call in tour.calls
    ]
    return Tour(calls, tour.travel)


def _terms(order: Order) -> object:
    ends = order.origin, order.destination
    return *ends, order.quantity, order.splittable, order.priority, order.due, order.pool
