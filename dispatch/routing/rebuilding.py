"""Improves routes by ruin and recreate: take nearby customers out, and put each back cheaply."""

from __future__ import annotations

import math
import random
from itertools import pairwise

import numpy as np

from agvsim.dispatch.routing.problem import Route, Routing
from agvsim.dispatch.routing.tours import oriented

ROUNDS_PER_CUSTOMER = 40
MOST_WORK = 1_000_000  # rounds times customers
MOST_REMOVED = 12
SKIP_CHANCE = 0.02  # of overlooking a position, which lets the search leave a greedy rut
FIRST_HEAT, LAST_HEAT = 0.5, 0.01  # in mean legs: how much dearer a plan is readily accepted


def rebuilt(problem: Routing, routes: list[Route], effort: float) -> list[Route]:
    """Never dearer than `routes`. The same input gives the same plan."""
    size = len(problem.customers)
    search = _Rebuilder(problem)
    rounds = int(effort * min(ROUNDS_PER_CUSTOMER * size, MOST_WORK / size))
    best = current = [(route, problem.length(route)) for route in routes]
    least = cost = problem.cost(routes)
    leg = cost / (size + len(routes))
    for number in range(rounds):
        heat = leg * FIRST_HEAT * (LAST_HEAT / FIRST_HEAT) ** (number / rounds)
        changed = search.changed(current)
        new_cost = sum(length for _, length in changed)
        if new_cost < cost - heat * math.log(1 - search.random.random()):
            current, cost = changed, new_cost
            if cost < least * (1 - 1e-12):
                best, least = current, cost
    return [oriented(problem, route) for route, _ in best]


class _Rebuilder:
    def __init__(self, problem: Routing) -> None:
        self.random = random.Random(0)
        self._from: list[list[float]] = problem.distance.tolist()
        self._to: list[list[float]] = problem.distance.T.tolist()
        self._demand = problem.demand or [0] * len(self._from)
        self._capacity = {depot.node: depot.capacity or math.inf for depot in problem.depots}
        self._all_work = problem.demand is None
        self._home = {c: problem.nearest_depot(c).node for c in problem.customers}
        customers = np.array(problem.customers)
        order = np.argsort(problem.symmetric[np.ix_(customers, customers)], kind="stable")
        self._neighbours: list[list[int]] = customers[order[:, : 2 * MOST_REMOVED]].tolist()

    def changed(self, plan: list[tuple[Route, float]]) -> list[tuple[Route, float]]:
        removed = self._chosen([route for route, _ in plan])
        gone = set(removed)
        routes = [
            route
            if gone.isdisjoint(route.customers)
            else Route(route.depot, [c for c in route.customers if c not in gone])
            for route, _ in plan
        ]
        self.random.shuffle(removed)
        if self._all_work:
            self._fill_empty(routes, removed)
        elif self.random.random() < 0.5:
            removed.sort(key=lambda customer: -self._demand[customer])
        loads = [sum(map(self._demand.__getitem__, route.customers)) for route in routes]
        for customer in removed:
            self._insert(customer, routes, loads)
        known = {id(route): length for route, length in plan}
        return [(r, known.get(id(r)) or self._length(r)) for r in routes if r.customers]

    def _chosen(self, routes: list[Route]) -> list[int]:
        """Some customers around one or two random ones, and at times a whole short route."""
        draw = self.random
        chosen: list[int] = []
        centres = draw.randint(1, 2)
        for _ in range(centres):
            count = draw.randint(1, MOST_REMOVED // centres)
            near = draw.choice(self._neighbours)[: 2 * count if draw.random() < 0.5 else count]
            chosen += draw.sample(near, min(count, len(near)))
        if draw.random() < 0.2:
            chosen += draw.choice(routes).customers[:MOST_REMOVED]
        return list(dict.fromkeys(chosen))

    def _fill_empty(self, routes: list[Route], removed: list[int]) -> None:
        empty = [number for number, route in enumerate(routes) if not route.customers]
        self.random.shuffle(empty)
        for number in empty:
            depot = routes[number].depot
            customer = removed[0]
            if self.random.random() < 0.7:
                customer = min(removed, key=self._from[depot].__getitem__)
            removed.remove(customer)
            routes[number] = Route(depot, [customer])

    def _insert(self, customer: int, routes: list[Route], loads: list[int]) -> None:
        table, out, into = self._from, self._from[customer], self._to[customer]
        demand, home, chance = self._demand[customer], self._home[customer], self.random.random
        least = math.inf if self._all_work else into[home] + out[home]
        chosen, place = len(routes), 0
        for number, (depot, stops) in enumerate(routes):
            if loads[number] + demand <= self._capacity[depot]:
                before = depot
                for position, after in enumerate([*stops, depot]):
                    added = into[before] + out[after] - table[before][after]
                    if added < least and (least == math.inf or chance() > SKIP_CHANCE):
                        least, chosen, place = added, number, position
                    before = after
        if chosen == len(routes):
            routes.append(Route(home, []))
            loads.append(0)
        depot, stops = routes[chosen]
        routes[chosen] = Route(depot, [*stops[:place], customer, *stops[place:]])
        loads[chosen] += demand

    def _length(self, route: Route) -> float:
        legs = pairwise([route.depot, *route.customers, route.depot])
        return sum(self._from[a][b] for a, b in legs)
