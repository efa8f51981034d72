"""Picks the nodes of orders that have a choice, such as a station's several access nodes.

Planners see ordinary orders, with one node at each end. Those ends are provisional until a trip
starts for the order; then the quickest nodes for that trip replace them, and are final.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby
from math import inf
from typing import NamedTuple

from agvsim.dispatch.protocol import Stop, Trip, Vehicle
from agvsim.sim.control.node_queues import NodeQueues
from agvsim.sim.orders.book import OrderBook
from agvsim.sim.orders.eligibility import Ends
from agvsim.sim.traffic.closures import LaneClosures
from agvsim.sim.traffic.road_map import RoadMap


class _Draft(NamedTuple):
    """The start of a trip, with a node for each stop so far."""

    ready: float
    node: str
    visits: tuple[tuple[str, float, float], ...]  # each stop's node, arrival there, and end
    ends: Mapping[str, Sequence[Ends]]  # what is left of each order's choice


class NodeChooser:
    """Stands between the order book and the planner. It does nothing if no order has a choice."""

    def __init__(
        self, roads: RoadMap, closures: LaneClosures, book: OrderBook, queues: NodeQueues
    ) -> None:
        self._roads = roads
        self._closures = closures
        self._book = book
        self._queues = queues

    def offer(self, vehicles: Mapping[str, Vehicle], started: Sequence[Trip] = ()) -> bool:
        """Give open orders the ends that suit the idle vehicles. Returns whether any changed.

        An order keeps its ends as long as an idle vehicle can serve them, and no lane is closed.
        """
        book, changed = self._book, False
        if not book.has_choices:
            return False
        busy = {trip.vehicle for trip in started}
        idle = [it for it in vehicles.values() if it.idle and it.id not in busy]

        @cache
        def seconds(ends: Ends) -> float:
            times = (self._direct_trip(it, ends) for it in idle if it.id in ends.vehicles)
            return min(times, default=inf)

        for name, order in list(book.open.items()) if idle else ():
            record = book.records[name]
            if not record.release.choice or record.vehicles:
                continue
            suits = record.offered and any(it.id in order.vehicles for it in idle)
            if (suits and not self._closures.temporary) or not (options := book.options(name)):
                continue
            if seconds(best := min(options, key=seconds)) < inf:
                record.offered = True
                changed |= book.redirect(name, best)
        return changed

    def _direct_trip(self, vehicle: Vehicle, ends: Ends) -> float:
        drive, fleet = self._roads.travel_time, vehicle.fleet
        return min(
            drive(fleet, vehicle.node, a, False) + drive(fleet, a, b, True)
            for a in ([ends.origin] if ends.origin else vehicle.depots)
            for b in ([ends.destination] if ends.destination else vehicle.depots)
        )

    def settle(self, trips: list[Trip], vehicles: Mapping[str, Vehicle]) -> list[Trip]:
        """The trips that are about to start, each through the nodes that finish it soonest."""
        if not self._book.has_choices or not trips:
            return trips
        carriers: defaultdict[str, set[str]] = defaultdict(set)
        for trip in trips:
            for name in filter(None, (stop.order for stop in trip.stops)):
                carriers[name].add(trip.vehicle)
        # All shares of a split order use the same nodes, so each of its vehicles must get there.
        left: dict[str, Sequence[Ends]] = {}
        for name, users in carriers.items():
            if name in self._book.open and self._book.records[name].release.choice:
                order = self._book.open[name]
                usable = [it for it in self._book.options(name) if users.issubset(it.vehicles)]
                left[name] = usable or [Ends(order.origin, order.destination, order.vehicles)]
        self._queues.read_routes()
        settled = [self._quickest(trip, vehicles[trip.vehicle], left) for trip in trips]
        for name, options in left.items():
            self._book.redirect(name, options[0])
        return settled

    def _quickest(self, trip: Trip, vehicle: Vehicle, left: dict[str, Sequence[Ends]]) -> Trip:
        """Goes stop by stop, and keeps the quickest way to each node. It narrows `left`."""
        drafts, load = [_Draft(vehicle.free_at, vehicle.node, (), left)], 0
        for stop in trip.stops:
            longer = (it for draft in drafts for it in self._onward(draft, stop, vehicle, load))
            by_node: dict[str, _Draft] = {}
            for draft in sorted(longer, key=lambda draft: draft.ready):
                by_node.setdefault(draft.node, draft)
            drafts = list(by_node.values())
            load += stop.quantity if stop.action == "pick" else -stop.quantity
        best = drafts[0]
        left.update(best.ends)
        for (node, start), visits in groupby(best.visits, lambda it: it[:2]):
            self._queues.expect(node, start, max(ready for *_, ready in visits))
        pairs = zip(trip.stops, best.visits, strict=True)
        return replace(trip, stops=[replace(stop, node=node) for stop, (node, *_) in pairs])

    def _onward(self, draft: _Draft, stop: Stop, vehicle: Vehicle, load: int) -> Iterator[_Draft]:
        roads, picks = self._roads, stop.action == "pick"
        by_node: defaultdict[str, list[Ends]] = defaultdict(list)
        for ends in draft.ends.get(stop.order or "", ()):
            by_node[(ends.origin if picks else ends.destination) or stop.node].append(ends)
        for node in by_node or [stop.node]:
            docking, loading, unloading = roads.stop_times(vehicle.fleet, node)
            handling = stop.quantity * (loading if picks else unloading)
            if draft.visits and node == draft.node:
                start, ready = draft.visits[-1][1], draft.ready + handling
            else:
                drive = roads.travel_time(vehicle.fleet, draft.node, node, load > 0)
                start = self._queues.first_gap(
                    vehicle.fleet, node, draft.ready + drive, docking + handling
                )
                ready = start + docking + handling
            left = {**draft.ends, stop.order or "": by_node[node]} if by_node else draft.ends
            yield _Draft(ready, node, (*draft.visits, (node, start, ready)), left)
