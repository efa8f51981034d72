"""Short round trips through given nodes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from agvsim.dispatch.routing.problem import Matrix, Route, Routing
from agvsim.dispatch.routing.spanning import rooted, spanning_tree

MOST_EXACT_CUSTOMERS = 12
MOST_THREE_OPT_NODES = 130  # a move takes cubic time, so longer tours get 2-opt alone


def oriented(problem: Routing, route: Route) -> Route:
    """In its shorter direction, or else the one that reaches the customers sooner.

    With one-way lanes, a tour planned on mean distances can take laps, so it is ordered anew.
    """
    depot, customers = route
    ways = [customers, customers[::-1]]
    if not problem.is_symmetric:
        is_small = len(customers) <= MOST_EXACT_CUSTOMERS
        ways.append((exact_tour if is_small else greedy_tour)(problem.distance, depot, customers))

    def merit(way: list[int]) -> tuple[float, float]:
        legs = [problem.distance[leg] for leg in pairwise([depot, *way])]
        return round(problem.length(Route(depot, way)), 6), float(np.cumsum(legs).sum())

    return Route(depot, min(ways, key=merit))


def greedy_tour(distance: Matrix, start: int, customers: Sequence[int]) -> list[int]:
    """Always on to the nearest."""
    tour, left = [start], list(customers)
    while left:
        tour.append(left.pop(int(distance[tour[-1], left].argmin())))
    return tour[1:]


def tree_tour(distance: Matrix, depot: int, customers: Sequence[int]) -> list[int]:
    """The preorder of a minimum spanning tree, improved by the best 3-opt move until none gains."""
    if len(customers) < 3:
        return list(customers)
    nodes = np.array([depot, *customers])
    local = distance[np.ix_(nodes, nodes)]
    tour, _ = rooted(spanning_tree(local), len(nodes))
    least_gain = max(1e-9, 1e-12 * local.max())
    while better := _best_move(local, tour, least_gain):
        tour = better
    return [int(nodes[position]) for position in tour[1:]]


def _best_move(distance: Matrix, tour: list[int], least_gain: float) -> list[int] | None:
    """Edge i leads from its tail, tour[i], to its head. Moves remove the edges i < j (< k)."""
    size = len(tour)
    loop = distance[np.ix_([*tour, tour[0]], [*tour, tour[0]])]
    tails, heads = loop[:-1, :-1], loop[1:, 1:]
    tail_head, head_tail = loop[:-1, 1:], loop[1:, :-1]
    edges = tail_head.diagonal()
    two_opt = np.triu(tails + heads - edges[:, None] - edges, 2)
    i, j = divmod(int(two_opt.argmin()), size)
    best, better = -least_gain, None
    if two_opt[i, j] < best:
        best, better = two_opt[i, j], tour[: i + 1] + tour[j:i:-1] + tour[j + 1 :]
    if size > MOST_THREE_OPT_NODES:
        return better
    # The new edges of the four reconnections that are no 2-opt move, less the three old ones.
    first_second = np.stack([tails, tail_head, tail_head, heads]) - edges[:, None]
    first_third = np.stack([head_tail, head_tail, heads, tails]) - edges
    second_third = np.stack([heads, tail_head, tails, tail_head]) - edges[:, None]
    for j in range(1, size - 1):
        changes = first_third[:, :j, j + 1 :] + first_second[:, :j, j, None]
        changes += second_third[:, j, None, j + 1 :]
        flat = changes.argmin()
        if changes.flat[flat] < best:
            best = changes.flat[flat]
            way, i, after = map(int, np.unravel_index(flat, changes.shape))
            k = j + 1 + after
            b, c = tour[i + 1 : j + 1], tour[j + 1 : k + 1]
            middle = (b[::-1] + c[::-1], c + b, c + b[::-1], c[::-1] + b)[way]
            better = tour[: i + 1] + middle + tour[k + 1 :]
    return better


def exact_tour(distance: Matrix, depot: int, customers: Sequence[int]) -> list[int]:
    """The shortest, by Held and Karp's dynamic programme."""
    size = len(customers)
    if size < 3:
        return list(customers)
    between = distance[np.ix_(customers, customers)]
    # From the depot through a set of customers, ending at one of them.
    shortest = np.full((1 << size, size), np.inf)
    shortest[1 << np.arange(size), np.arange(size)] = distance[depot, customers]
    for sets, last in _layers(size):
        shortest[sets, last] = (shortest[sets ^ (1 << last)] + between.T[last]).min(axis=1)
    tour, left, onward = [], (1 << size) - 1, distance[customers, depot]
    while left:
        end = int((shortest[left] + onward).argmin())
        tour.append(customers[end])
        left, onward = left ^ (1 << end), between[:, end]
    return tour[::-1]


@cache
def _layers(size: int) -> list[tuple[NDArray[np.intp], ...]]:
    """Every set with each of its members, for sets of two, then of three, and so on."""
    members = np.arange(1 << size)[:, None] >> np.arange(size) & 1
    counts = members.sum(axis=1, keepdims=True)
    return [np.nonzero(members * (counts == count)) for count in range(2, size + 1)]
