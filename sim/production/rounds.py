"""One round of a tugger train: its calls, and what it loads at each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import simpy

from agvsim.dispatch.protocol import Order, Stop
from agvsim.scenarios.site.tours import calls_of, stretches
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.book import OrderBook
from agvsim.sim.orders.eligibility import Ends
from agvsim.sim.orders.visits import Visit, visits_of
from agvsim.sim.ticks import ticks
from agvsim.sim.traffic.network import Network


@dataclass(eq=False)
class Rounds:
    """A train decides what to load as it arrives at each call, from the orders that wait then."""

    env: simpy.Environment
    network: Network
    book: OrderBook

    def start(self, train: SimVehicle) -> None:
        train.start_trip(self._visits(train, self.calls(train), [], decided=-1))

    def calls(self, train: SimVehicle) -> tuple[str, ...]:
        """Without those that a closure has cut off."""
        assert train.setup.fleet.tour
        return tuple(it for it in calls_of(train.setup.fleet.tour) if it in train.setup.area.core)

    def amended(self, train: SimVehicle, stops: Sequence[Stop]) -> list[Visit]:
        """The rest of its round, with `stops` as all that it still has to handle."""
        ahead = [it for it in train.visits if it.place in train.setup.area.core]
        decided = 0 if ahead and not ahead[0].on_arrival else -1
        return self._visits(train, [it.place for it in ahead], list(stops), decided)

    def _visits(
        self, train: SimVehicle, calls: Sequence[str], stops: list[Stop], decided: int
    ) -> list[Visit]:
        """Each stop goes to the next call at its node. A load that has none is put away last."""
        fleet, records = train.setup.fleet, self.book.records
        load, visits = train.cargo.units.total(), []
        for number, place in enumerate(calls):
            here = [stop for stop in stops if stop.node == place]
            stops = [stop for stop in stops if stop.node != place]
            [visit] = visits_of(here, fleet, self.network, records, load) or [
                self._empty_visit(train, place, load)
            ]
            if number > decided:
                visit.on_arrival = partial(self._arrive, train)
            load += sum(it.quantity if it.action == "pick" else -it.quantity for it in here)
            visits.append(visit)
        return visits + visits_of(stops, fleet, self.network, records, load)

    def _empty_visit(self, train: SimVehicle, place: str, load: int) -> Visit:
        node = self.network.index[place]
        docking = ticks((self.network.nodes[node].dock_time or train.setup.fleet.dock_time).mean)
        return Visit(node, place, load > 0, [], docking, docking, 0.0)

    def _arrive(self, train: SimVehicle) -> None:
        visits = train.visits
        calls = [visit.place for visit in visits]
        drops = [task.stop for task in visits[0].tasks]
        room = train.setup.fleet.capacity - train.cargo.units.total()
        room += sum(stop.quantity for stop in drops)
        picks, later = [], [task.stop for visit in visits[1:] for task in visit.tasks]
        for order, units, off in self._loads(train, calls, room):
            self.book.assign(order.id, units, train.name, False, self.env.now)
            picks.append(Stop(calls[0], "pick", units, order.id))
            later.append(Stop(calls[off], "drop", units, order.id))
        if picks:
            train.reroute(self._visits(train, calls, [*drops, *picks, *later], decided=0))

    def _loads(
        self, train: SimVehicle, calls: Sequence[str], room: int
    ) -> Iterator[tuple[Order, int, int]]:
        """The most urgent orders from here that fit, each with its units and the call for them."""
        book, depots = self.book, train.setup.area.depots
        for order in book.by_urgency(0):
            if not room:
                return
            if order.quantity > room and not order.splittable:
                continue
            ways = book.options(order.id) or [Ends(order.origin, order.destination, order.vehicles)]
            offs = {
                off: way
                for way in ways
                if train.name in way.vehicles
                for on, off in stretches(calls, depots, way.origin, way.destination)
                if on == 0
            }
            if offs:
                book.redirect(order.id, offs[min(offs)])
                yield order, (units := min(room, order.quantity)), min(offs)
                room -= units
