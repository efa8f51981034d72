"""The matrix routers as dispatch policies, for deliveries from depots and collections to them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from agvsim.dispatch.batch import (
    BatchPolicy,
    Solution,
    distances,
    is_best_placed,
    is_one_ended,
    site_of,
)
from agvsim.dispatch.protocol import Order, Request, Stop, Vehicle
from agvsim.dispatch.routing.bounds import trip_bound
from agvsim.dispatch.routing.cerdeira import Answer, cerdeira, cerdeira_improved
from agvsim.dispatch.routing.janssens import janssens
from agvsim.dispatch.routing.problem import Depot, Route, Routing
from agvsim.dispatch.routing.with_pyvrp import pyvrp_routes

# A dispatch gets this share of the search that `agvsim solve` does.
DISPATCH_EFFORT = 0.1

_Parcel = list[tuple[Order, int]]  # units for one node, which travel together


class RoutingPolicy(BatchPolicy):
    """Plans round trips for the deliveries, and apart from them for the collections."""

    horizon = 40
    keeps_plans = True
    keeps_limits = False  # on a depot's vehicles and on the length of a route
    keeps_vehicles_working = False  # solves Cerdeira's problem, in which none may stay idle
    packs_parcels = False

    @staticmethod
    def algorithm(problem: Routing, effort: float = 1) -> Answer:
        raise NotImplementedError

    def covers(self, order: Order) -> bool:
        return is_one_ended(order)

    def solve(
        self, request: Request, vehicle: Vehicle, orders: Sequence[Order], idle: Sequence[Vehicle]
    ) -> Solution:
        solution = Solution([], 0.0, None)
        for collecting in False, True:
            group = [order for order in orders if bool(order.origin) == collecting]
            if not group:
                continue
            parcels = self._parcels(group, vehicle.capacity)
            nodes = [*vehicle.depots, *(site_of(parcel[0][0]) for parcel in parcels)]
            distance = distances(request, vehicle, nodes)
            depots = self._depots(vehicle, idle)
            demand = [0] * len(depots) + [sum(units for _, units in p) for p in parcels]
            # A collection is a delivery driven backwards.
            problem = Routing(distance.T if collecting else distance, depots, demand)
            routes, bound = self.algorithm(problem, DISPATCH_EFFORT)
            if not self.prefers_home:
                routes = [_from_nearer_depot(problem, route) for route in routes]
            for route in routes:
                carried = [parcels[customer - len(depots)] for customer in route.customers]
                solution.tours.append(_stops(nodes[route.depot], carried, collecting))
            solution.cost += problem.cost(routes)
            if len(group) == len(orders) and is_best_placed(request, vehicle, nodes):
                solution.lower_bound = bound
        return solution

    def _depots(self, vehicle: Vehicle, idle: Sequence[Vehicle]) -> list[Depot]:
        return [Depot(number, None, vehicle.capacity) for number in range(len(vehicle.depots))]

    def _parcels(self, orders: Sequence[Order], capacity: int) -> list[_Parcel]:
        """Each order in vehicle loads."""
        parcels: list[_Parcel] = []
        for order in orders:
            for done in range(0, order.quantity, capacity):
                units = min(capacity, order.quantity - done)
                fitting = (
                    parcel
                    for parcel in (parcels if self.packs_parcels else ())
                    if site_of(parcel[0][0]) == site_of(order)
                    and units + sum(held for _, held in parcel) <= capacity
                )
                if (parcel := next(fitting, None)) is None:
                    parcels.append(parcel := [])
                parcel.append((order, units))
        return parcels


class Mdvrp(RoutingPolicy):
    """Cerdeira's forests for several depots: each depot with an idle vehicle gets work."""

    title = "Cerdeira"
    keeps_vehicles_working = prefers_home = True

    @staticmethod
    def algorithm(problem: Routing, effort: float = 1) -> Answer:
        return cerdeira(problem)

    def _depots(self, vehicle: Vehicle, idle: Sequence[Vehicle]) -> list[Depot]:
        homes = Counter(other.depot for other in idle)
        if not any(homes[name] for name in vehicle.depots):
            return super()._depots(vehicle, idle)
        return [Depot(n, homes[name], vehicle.capacity) for n, name in enumerate(vehicle.depots)]


class MdvrpBest(RoutingPolicy):
    """The best planner for several depots: mdvrp, improved between routes and depots."""

    title = "Cerdeira, improved"
    keeps_vehicles_working = True
    algorithm = staticmethod(cerdeira_improved)


class Chain(RoutingPolicy):
    """Janssens' chain partition of a spanning tree: quick, with no guarantee."""

    title = "Janssens"
    packs_parcels = True  # a chain cannot branch, so it would part the orders of one node

    @staticmethod
    def algorithm(problem: Routing, effort: float = 1) -> Answer:
        return _bounded(problem, janssens(problem))


class PyVRP(RoutingPolicy):
    """PyVRP's general router, for loads from and to depots."""

    title = "PyVRP"
    keeps_limits = True

    @staticmethod
    def algorithm(problem: Routing, effort: float = 1) -> Answer:
        """If no plan is found within the limits, they are lifted."""
        routes = pyvrp_routes(problem, effort)
        if routes is None:
            lifted = [Depot(depot.node, None, depot.capacity) for depot in problem.working_depots]
            idle = [depot for depot in problem.depots if depot.vehicles == 0]
            demand = problem.demand or [0] * len(problem.distance)
            routes = pyvrp_routes(replace(problem, depots=lifted + idle, demand=demand), effort)
        return _bounded(problem, janssens(problem) if routes is None else routes)


def _bounded(problem: Routing, routes: list[Route]) -> Answer:
    return Answer(routes, trip_bound(problem, problem.cost(routes)))


def _from_nearer_depot(problem: Routing, route: Route) -> Route:
    """On a one-way ring all depots tie for the round trip, but only the loaded part is driven."""
    others = (Route(depot.node, route.customers) for depot in problem.depots)
    equal = (other for other in others if problem.length(other) <= problem.length(route) + 1e-9)
    return min(equal, key=lambda other: problem.distance[other.depot, other.customers[0]])


def _stops(depot: str, parcels: list[_Parcel], collecting: bool) -> list[Stop]:
    loads = [load for parcel in (parcels[::-1] if collecting else parcels) for load in parcel]
    picks = [Stop(order.origin or depot, "pick", units, order.id) for order, units in loads]
    drops = [Stop(order.destination or depot, "drop", units, order.id) for order, units in loads]
    return picks + drops
