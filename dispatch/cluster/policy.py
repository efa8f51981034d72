"""The cluster algorithms as dispatch policies, for pooled orders."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import groupby, pairwise

from agvsim.dispatch.batch import BatchPolicy, Solution, is_one_ended, site_of
from agvsim.dispatch.cluster import janacek
from agvsim.dispatch.cluster.best import best_route
from agvsim.dispatch.cluster.decomposition import (
    Algorithm,
    Exchange,
    Visits,
    one_route,
    routes_by_cluster,
    trips_of,
)
from agvsim.dispatch.cluster.free_transfer import nearest_free_transfer
from agvsim.dispatch.cluster.grouping import Grouping
from agvsim.dispatch.cluster.problem import loads
from agvsim.dispatch.protocol import Order, Request, Stop, Vehicle

LEAST_LOADS_BEFORE_A_CUT = 2
DISPATCH_EFFORT = 0.02  # of the search that `agvsim solve` makes


class ClusterPolicy(BatchPolicy):
    """Plans each pool by clusters, for the fewest visits."""

    algorithm: Algorithm

    def __init__(self) -> None:
        super().__init__()
        self._grouping = Grouping()

    def covers(self, order: Order) -> bool:
        is_divisible = order.splittable or order.quantity == 1
        return order.pool is not None and is_one_ended(order) and is_divisible

    def solve(
        self, request: Request, vehicle: Vehicle, orders: Sequence[Order], idle: Sequence[Vehicle]
    ) -> Solution:
        cluster = self._grouping.of(request, vehicle, map(site_of, orders))
        distance = cache(partial(request.distance, vehicle))
        pools: dict[str, list[Order]] = {}
        for order in orders:
            pools.setdefault(str(order.pool), []).append(order)
        tours, bound = [], None
        for name, pooled in pools.items():
            pool = _Pool(name, pooled, vehicle.capacity)
            net = {node: amount for node, amount in pool.net.items() if amount}
            exchange = Exchange(
                net, cluster, vehicle.capacity, vehicle.node, vehicle.depots, distance
            )
            # A trip is binding, so a long one would keep work from the other vehicles.
            share = sum(abs(amount) for amount in net.values()) // len(pooled[0].vehicles)
            most_units = max(LEAST_LOADS_BEFORE_A_CUT * vehicle.capacity, share)
            tours += pool.tours(self._trips(request, vehicle, exchange, most_units))
            # Orders of the pool outside the batch could save visits.
            in_pool = sum(order.quantity for order in request.orders if order.pool == name)
            if in_pool == sum(order.quantity for order in orders) and len(pools) == 1:
                bound = pool.lower_bound(request.vehicles)
        cost = sum(len(list(groupby(stop.node for stop in tour))) for tour in tours)
        return Solution(tours, cost, bound, unit="visits")

    def _trips(
        self, request: Request, vehicle: Vehicle, exchange: Exchange, most_units: int
    ) -> list[Visits]:
        return _cut(routes_by_cluster(exchange, type(self).algorithm), most_units)


class ClusterPDA(ClusterPolicy):
    """Janáček's PDA for pooled loads: fill the vehicle, then empty it."""

    title = "PDA"
    algorithm = staticmethod(janacek.pda)


class ClusterEPA(ClusterPolicy):
    """Janáček's EPA for pooled loads: largest amounts first."""

    title = "EPA"
    algorithm = staticmethod(janacek.epa)


class ClusterEDA(ClusterPolicy):
    """Janáček's EDA for pooled loads: smallest amounts first."""

    title = "EDA"
    algorithm = staticmethod(janacek.eda)


class ClusterRPDA(ClusterPolicy):
    """Full loads first, then cluster-pda."""

    title = "RPDA"
    algorithm = staticmethod(janacek.rpda)


class ClusterREPA(ClusterPolicy):
    """Full loads first, then cluster-epa."""

    title = "REPA"
    algorithm = staticmethod(janacek.repa)


class ClusterREDA(ClusterPolicy):
    """Full loads first, then cluster-eda."""

    title = "REDA"
    algorithm = staticmethod(janacek.reda)


class ClusterBest(ClusterPolicy):
    """The best planner for pooled loads: close to the fewest visits, then little travel."""

    title = "largest free transfer"
    algorithm = staticmethod(best_route)
    keeps_plans = True

    def _trips(
        self, request: Request, vehicle: Vehicle, exchange: Exchange, most_units: int
    ) -> list[Visits]:
        """The quickest of several plans that need no more visits than REPA's."""
        plans = [routes_by_cluster(exchange, a) for a in (janacek.repa, _quick_route)]
        plans += [[one_route(exchange, a, exchange.amounts)] for a in _ACROSS_CLUSTERS]
        cut = [_cut(routes, most_units) for routes in plans]

        def seconds(trips: list[Visits]) -> float:
            legs = pairwise([vehicle.node, *(node for trip in trips for node, _ in trip)])
            return sum(request.travel_time(vehicle, *leg) + vehicle.dock_time for leg in legs)

        return min((t for t in cut if sum(map(len, t)) <= sum(map(len, cut[0]))), key=seconds)


_quick_route = partial(best_route, effort=DISPATCH_EFFORT)
_ACROSS_CLUSTERS = _quick_route, nearest_free_transfer


def _cut(routes: list[Visits], most_units: int) -> list[Visits]:
    return [trip for route in routes for trip in trips_of(route, most_units)]


class _Pool:
    """One pool's orders, netted at each node, and the way back from visits to stops."""

    def __init__(self, name: str, orders: Sequence[Order], capacity: int) -> None:
        self._name = name
        self._capacity = capacity
        self._left = {order.id: order.quantity for order in orders}
        self._waiting: dict[tuple[str, bool], deque[str]] = {}
        gives: Counter[str] = Counter()
        needs: Counter[str] = Counter()
        for order in orders:
            self._waiting.setdefault((site_of(order), bool(order.origin)), deque()).append(order.id)
            (gives if order.origin else needs)[site_of(order)] += order.quantity
        self.net = {node: gives[node] - needs[node] for node, _ in self._waiting}
        self._in_place = gives & needs  # handed from one order to another without a drive

    def lower_bound(self, vehicles: Sequence[Vehicle]) -> int | None:
        """Janáček's, for the largest vehicle. A stop at a depot could serve two of its terms."""
        if any(depot in self.net for vehicle in vehicles for depot in vehicle.depots):
            return None
        capacity = max(vehicle.capacity for vehicle in vehicles)
        at_nodes = sum(max(1, loads(amount, capacity)) for amount in self.net.values())
        return at_nodes + loads(sum(self.net.values()), capacity)

    def tours(self, trips: list[Visits]) -> list[list[Stop]]:
        tours = [list(self._stops(trip)) for trip in trips]
        return tours + [list(self._hand_over(node, self._capacity)) for node in +self._in_place]

    def _stops(self, trip: Visits) -> Iterator[Stop]:
        room = self._capacity
        for node, units in trip:
            if units > 0:
                yield from self._hand_over(node, room)
            yield from self._move(node, units)
            room -= units
            if units < 0:
                yield from self._hand_over(node, room)

    def _hand_over(self, node: str, room: int) -> Iterator[Stop]:
        while units := min(room, self._in_place[node]):
            self._in_place[node] -= units
            yield from self._move(node, units)
            yield from self._move(node, -units)

    def _move(self, node: str, signed_units: int) -> Iterator[Stop]:
        """For the node's orders, most urgent first. What is left is a depot's stock."""
        loading, units = signed_units > 0, abs(signed_units)
        waiting = self._waiting.get((node, loading), deque())
        while units and waiting:
            name = waiting[0]
            part = min(units, self._left[name])
            yield Stop(node, "pick" if loading else "drop", part, name)
            units -= part
            self._left[name] -= part
            if not self._left[name]:
                waiting.popleft()
        if units:
            yield Stop(node, "pick" if loading else "drop", units, pool=self._name)
