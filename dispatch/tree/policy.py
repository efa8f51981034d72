"""The tree algorithms as dispatch policies."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

from agvsim.dispatch.batch import BatchPolicy, Solution, is_best_placed, is_one_ended, site_of
from agvsim.dispatch.protocol import Order, Request, Stop, Vehicle
from agvsim.dispatch.tree.asano_katoh_kawashima import asano_katoh_kawashima
from agvsim.dispatch.tree.best import best_tours
from agvsim.dispatch.tree.hamaguchi_katoh import hamaguchi_katoh
from agvsim.dispatch.tree.partitioning import tour_partitioning
from agvsim.dispatch.tree.problem import Tour, Tree


class TreePolicy(BatchPolicy):
    """Plans each depot's deliveries, and apart from them its collections, on its path tree."""

    algorithm: Callable[[Tree], list[Tour]]

    def covers(self, order: Order) -> bool:
        return is_one_ended(order) and (order.splittable or order.quantity == 1)

    def solve(
        self, request: Request, vehicle: Vehicle, orders: Sequence[Order], idle: Sequence[Vehicle]
    ) -> Solution:
        groups: dict[tuple[str, bool], list[Order]] = {}
        for order in orders:
            depot = min(
                vehicle.depots,
                key=lambda d: request.distance(vehicle, order.origin or d, order.destination or d),
            )
            groups.setdefault((depot, order.origin is None), []).append(order)
        solution = Solution([], 0.0, None)
        for (depot, _), group in groups.items():
            parents = request.roads.parents(vehicle.fleet, depot)
            tree, nodes = _tree_of(depot, parents, group, vehicle.capacity)
            tours = type(self).algorithm(tree)
            visits = [[(nodes[vertex], units) for vertex, units in tour] for tour in tours]
            solution.tours += _stops(depot, visits, group)
            # Off a tree, the roads have shortcuts and one-way detours that the path tree lacks.
            legs = (leg for tour in visits for leg in pairwise([depot, *dict(tour), depot]))
            solution.cost += sum(request.distance(vehicle, *leg) for leg in legs)
            is_exact = len(groups) == len(vehicle.depots) == 1 and request.roads.is_tree(depot)
            if is_exact and is_best_placed(request, vehicle, [depot, *map(site_of, group)]):
                solution.lower_bound = min(tree.lower_bound(), solution.cost)
        return solution


class TreeITP(TreePolicy):
    """Tour partitioning from a depot, within 2 of the optimum on a tree."""

    title = "tour partitioning"
    algorithm = staticmethod(tour_partitioning)


class TreeHK(TreePolicy):
    """Hamaguchi and Katoh's tours, within 1.5 of the optimum on a tree."""

    title = "Hamaguchi-Katoh"
    algorithm = staticmethod(hamaguchi_katoh)


class TreeAKK(TreePolicy):
    """Asano, Katoh and Kawashima's tours, within 1.351 of the optimum on a tree."""

    title = "Asano-Katoh-Kawashima"
    algorithm = staticmethod(asano_katoh_kawashima)


class TreeBest(TreePolicy):
    """The best planner for a tree: within 4/3 of the optimum, and usually 1%."""

    title = "best tree tours"
    algorithm = staticmethod(best_tours)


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


def _stops(
    depot: str, visits: Sequence[Sequence[tuple[str, int]]], orders: Sequence[Order]
) -> list[list[Stop]]:
    """Stops for tours given as (node, units). The fullest tours get the most urgent orders.

    `orders` are all deliveries or all collections.
    """
    waiting: dict[str, deque[Order]] = {}
    for order in orders:
        waiting.setdefault(site_of(order), deque()).append(order)
    left = {order.id: order.quantity for order in orders}
    collecting = bool(orders and orders[0].origin)
    tours = []
    for tour in sorted(visits, key=lambda tour: -sum(units for _, units in tour)):
        picks, drops = [], []
        for node, units in tour:
            while units:
                name = waiting[node][0].id
                part = min(units, left[name])
                units -= part
                left[name] -= part
                if not left[name]:
                    waiting[node].popleft()
                picks.append(Stop(node if collecting else depot, "pick", part, name))
                drops.append(Stop(depot if collecting else node, "drop", part, name))
        tours.append(picks + drops)
    return tours
