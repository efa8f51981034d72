"""The tree algorithms as dispatch policies."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from dispatch.batch import Solution, depot_tours, plan_batch, site_of
from dispatch.protocol import Order, Plan, Request, Vehicle
from dispatch.tree.hamaguchi_katoh import hamaguchi_katoh
from dispatch.tree.problem import Tour, Tree


class TreePolicy:
    """Plans each depot's deliveries, and apart from them its collections, on its path tree."""

    title: str
    algorithm: Callable[[Tree], list[Tour]]

    def plan(self, request: Request) -> Plan:
        return plan_batch(self, request)

    def covers(self, order: Order) -> bool:
        one_ended = order.origin is None or order.destination is None
        return one_ended and (order.splittable or order.quantity == 1)

    def solve(self, request: Request, vehicle: Vehicle, orders: Sequence[Order]) -> Solution:
        groups: dict[tuple[str, bool], list[Order]] = {}
        for order in orders:
            site = site_of(order)
            depot = min(vehicle.depots, key=lambda depot: request.distance(vehicle, site, depot))
            groups.setdefault((depot, order.origin is None), []).append(order)
        solution = Solution([], 0.0, None, f"{self.title} on {len(orders)} orders")
        for (depot, _), group in groups.items():
            parents = request._roads.parents(vehicle.fleet, depot)
            tree, nodes = _tree_of(depot, parents, group, vehicle.capacity)
            tours = type(self).algorithm(tree)
            visits = [[(nodes[vertex], units) for vertex, units in tour] for tour in tours]
            solution.tours += depot_tours(depot, visits, group)
            solution.cost += tree.cost(tours)
            if len(groups) == 1 and _bound_holds(request, vehicle, depot):
                solution.lower_bound = tree.lower_bound()
        return solution


class TreeHK(TreePolicy):
    """Hamaguchi and Katoh's tours from a depot, within 1.5 of the optimum on a tree."""

    title = "Hamaguchi-Katoh"
    algorithm = staticmethod(hamaguchi_katoh)


def _bound_holds(request: Request, vehicle: Vehicle, depot: str) -> bool:
    """A shortcut, a second depot or a larger vehicle could all beat the edge bound."""
    return request._roads.is_tree(depot) and all(
        other.capacity <= vehicle.capacity and set(other.depots) <= {depot}
        for other in request.vehicles
    )


def _tree_of(
    depot: str, parents: Mapping[str, tuple[str, float]], orders: Sequence[Order], capacity: int
) -> tuple[Tree, list[str]]:
    """The part of the path tree that leads to the orders, and each vertex's node."""
    vertices = {depot: 0}
    for order in orders:
        node = site_of(order)
        while node not in vertices:
            vertices[node] = len(vertices)
            node = parents[node][0]
    nodes = list(vertices)
    demand = [0] * len(nodes)
    for order in orders:
        demand[vertices[site_of(order)]] += order.quantity
    parent = [-1, *(vertices[parents[node][0]] for node in nodes[1:])]
    length = [0, *(parents[node][1] for node in nodes[1:])]
    return Tree(parent, length, demand, capacity), nodes
