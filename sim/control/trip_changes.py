"""Changes a trip that is under way. Units that it no longer serves go back to the planner."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace

import simpy

from agvsim.dispatch.checks import closing_action
from agvsim.dispatch.protocol import Stop
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.book import Goods, OrderBook, OrderRecord
from agvsim.sim.orders.cargo import goods_of, workable
from agvsim.sim.orders.visits import Visit, visits_of
from agvsim.sim.traffic.road_map import RoadMap
from agvsim.sim.traffic.router import Router


class TripChanges:
    """Makes a vehicle's trip fit again after a breakdown, a cancellation or a closure.

    A load that is aboard always gets a place to be dropped at.
    """

    def __init__(
        self, env: simpy.Environment, router: Router, roads: RoadMap, book: OrderBook
    ) -> None:
        self._env = env
        self._router = router
        self._roads = roads
        self._network = router.network
        self._book = book
        self.lay_out: Callable[[SimVehicle, list[Stop]], list[Visit]] | None = None  # for a train

    def amend(self, vehicle: SimVehicle, keep: Callable[[Stop], bool] = lambda _: True) -> None:
        """Go on with the stops to `keep`, as far as the vehicle can still reach them."""
        records, fleet, cargo = self._book.records, vehicle.setup.fleet, vehicle.cargo
        before = _stops_of(vehicle)
        stops = self.reachable(vehicle, [stop for stop in before if keep(stop)])
        stops, _ = workable(stops, cargo.units, fleet.capacity, records)
        stops, left = workable(self._needed(stops), cargo.units, fleet.capacity, records)
        for goods, units in left.items():
            stops.append(self._put_away(vehicle, goods, units, stops, before))
        if fleet.tour and self.lay_out:
            vehicle.reroute(self.lay_out(vehicle, stops))
        else:
            vehicle.reroute(visits_of(stops, fleet, self._network, records, cargo.units.total()))
        staying = cargo.touched.keys() | {stop.order for stop in stops}
        for name, units in (self._served(before) - self._served(stops)).items():
            leaver = None if name in staying else vehicle.name
            self._book.give_back(name, units, leaver, self._env.now)

    def serves(self, vehicle: SimVehicle, order: str) -> bool:
        return any(stop.order == order for stop in _stops_of(vehicle))

    def _record(self, stop: Stop) -> OrderRecord | None:
        return None if stop.order is None else self._book.records[stop.order]

    def _served(self, stops: Iterable[Stop]) -> Counter[str]:
        served: Counter[str] = Counter()
        for stop in stops:
            if (record := self._record(stop)) and stop.action == closing_action(record.order):
                served[record.order.id] += stop.quantity
        return served

    def _needed(self, stops: list[Stop]) -> list[Stop]:
        """Without the pickups that complete no order, and whose goods no stop drops."""
        dropped = {goods_of(s, self._record(s)) for s in stops if s.action == "drop"}
        return [s for s in stops if self._served([s]) or goods_of(s, self._record(s)) in dropped]

    def reachable(self, vehicle: SimVehicle, stops: Iterable[Stop]) -> list[Stop]:
        """The stops that it can get to. Another depot stands in for one that is closed off."""
        network, setup, found = self._network, vehicle.setup, []
        here = network.names[vehicle.next_stoppable().node]
        for stop in stops:
            record, ends = self._record(stop), (network.index[here], network.index[stop.node])
            named = record and (
                record.order.origin if stop.action == "pick" else record.order.destination
            )
            lost = stop.node not in setup.area.core
            if not named and (lost or self._router.opening(setup.fleet.name, *ends)):
                stop = replace(stop, node=self._nearest_depot(vehicle, here) or stop.node)
            if stop.node in setup.area.core:
                found.append(stop)
                here = stop.node
        return found

    def _nearest_depot(self, vehicle: SimVehicle, here: str) -> str | None:
        setup = vehicle.setup
        return min(
            setup.area.depots,
            key=lambda depot: self._roads.travel_time(setup.fleet.name, here, depot, True),
            default=None,
        )

    def _put_away(
        self, vehicle: SimVehicle, goods: Goods, units: int, stops: list[Stop], before: list[Stop]
    ) -> Stop:
        """A load that has lost its drop goes back to where it came from, or else to a depot."""
        names, cargo = self._network.names, vehicle.cargo
        here = stops[-1].node if stops else names[vehicle.next_stoppable().node]
        depot = self._nearest_depot(vehicle, here)
        kind, name = goods
        if kind == "pool" and depot:
            return Stop(depot, "drop", units, pool=name)
        concerned = [*cargo.touched.values(), *filter(None, map(self._record, before))]
        record = next((record for record in concerned if record.goods == goods), None)
        place = cargo.picked_at.get(goods)
        if place not in vehicle.setup.area.core:
            place = depot or names[vehicle.rest]
        assert place
        if record is None:
            return Stop(place, "drop", units, pool=name)
        reason = f"{self._book.cut_off}; {vehicle.name} set its load down at {place}"
        self._book.end(record, "unfinished", reason, self._env.now)
        return Stop(place, "drop", units, record.order.id)


def _stops_of(vehicle: SimVehicle) -> list[Stop]:
    return [task.stop for visit in vehicle.visits for task in visit.tasks]
