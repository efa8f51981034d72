"""Exact optima of tiny routing problems, by methods that share nothing with the planners."""

from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import inf


def subtree_cost(tree, vertices):
    edges = set()
    for vertex in vertices:
        while vertex and vertex not in edges:
            edges.add(vertex)
            vertex = tree.parent[vertex]
    return 2 * sum(tree.length[vertex] for vertex in edges)


def tree_optimum(tree):
    """Tries every load of every tour."""

    @cache
    def least(left):
        if not any(left):
            return 0
        first = next(vertex for vertex, units in enumerate(left) if units)
        return min(
            subtree_cost(tree, [vertex for vertex, units in enumerate(load) if units])
            + least(tuple(a - b for a, b in zip(left, load, strict=True)))
            for load in product(*(range(units + 1) for units in left))
            if load[first] and sum(load) <= tree.capacity
        )

    return least(tuple(tree.demand))


def fewest_visits(amounts, capacity):
    """Breadth first over what is left at each node."""
    states, visits = {tuple(sorted(amounts))}, 0
    while (0,) * len(amounts) not in states:
        states = {
            tuple(sorted((*state[:n], left - units * (1 if left > 0 else -1), *state[n + 1 :])))
            for state in states
            for n, left in enumerate(state)
            for units in range(
                1, 1 + min(abs(left), capacity + sum(state) if left > 0 else -sum(state))
            )
        }
        visits += 1
    return visits


def shortest_cycle(distance, depot, customers):
    orders = permutations(customers)
    return min(sum(distance[a][b] for a, b in pairwise([depot, *way, depot])) for way in orders)


def _subsets(items):
    return (set(part) for size in range(1, len(items) + 1) for part in combinations(items, size))


def every_vehicle_optimum(distance, vehicles):
    """Depots come first, and each vehicle drives one route with a customer or more."""
    slots = [depot for depot, count in enumerate(vehicles) for _ in range(count)]
    cycle = cache(lambda depot, part: shortest_cycle(distance, depot, part))

    @cache
    def least(slot, left):
        if slot == len(slots):
            return inf if left else 0
        options = (
            cycle(slots[slot], frozenset(p)) + least(slot + 1, left - p) for p in _subsets(left)
        )
        return min(options, default=inf)

    return least(0, frozenset(range(len(vehicles), len(distance))))


def any_trips_optimum(distance, capacities, demand):
    """Depots come first, and each may send out any number of trips."""

    @cache
    def least(left):
        if not left:
            return 0
        return min(
            shortest_cycle(distance, depot, part) + least(left - part)
            for part in _subsets(left)
            if min(left) in part
            for depot, capacity in enumerate(capacities)
            if sum(demand[customer] for customer in part) <= capacity
        )

    return least(frozenset(range(len(capacities), len(distance))))
