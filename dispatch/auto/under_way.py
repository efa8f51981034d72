"""Reads a trip under way as a tour: the loads that it could still give up, and its fixed calls."""

from __future__ import annotations

from collections.abc import Callable

from agvsim.dispatch.auto.trips import Call, Load, Tour, TravelTimes
from agvsim.dispatch.checks import closing_action
from agvsim.dispatch.protocol import Order, Stop, UnderWay


def loose_units(trip: UnderWay) -> dict[str, int]:
    """Of the orders whose loads have not been touched, and can go on another tour."""
    stops_of: dict[str, list[Stop]] = {name: [] for name in trip.orders}
    for stop in trip.stops:
        if stop.order:
            stops_of[stop.order].append(stop)
    transfers, others = {}, {}
    for name, stops in stops_of.items():
        order = trip.orders[name]
        if order.origin and order.destination:
            if [stop.action for stop in stops] == ["pick", "drop"] and (
                stops[0].quantity == stops[1].quantity
            ):
                transfers[name] = order.quantity
        elif sum(stop.action == closing_action(order) for stop in stops) == 1:
            others[name] = order.quantity
    # What comes from a depot or goes to one is bound up with the trip's other stops.
    is_untouched = not trip.aboard and len(transfers) + len(others) == len(trip.orders)
    return transfers | others if is_untouched else transfers


def tour_of(
    trip: UnderWay,
    loose: dict[str, int],
    travel: TravelTimes,
    load_of: Callable[[Order, int], Load],
) -> Tour:
    is_untouched = not trip.aboard and len(loose) == len(trip.orders)
    calls = []
    for stop in trip.stops:
        units = stop.quantity if stop.action == "pick" else -stop.quantity
        order = trip.orders[stop.order] if stop.order else next(iter(trip.orders.values()))
        load = load_of(order, stop.quantity)
        if stop.order in loose:
            calls += [call for call in load.calls() if call.units == units]
        elif not is_untouched:
            if not stop.order or stop.action != closing_action(order):
                load = load._replace(weight=0.0)
            calls.append(Call(stop.node, units, load, None, stop))
    return travel.tour(calls)
