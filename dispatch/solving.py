"""A batch policy's algorithm on one static problem, without a simulation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from agvsim.dispatch.cluster.policy import ClusterPolicy
from agvsim.dispatch.cluster.problem import Cluster
from agvsim.dispatch.problems import BadProblem
from agvsim.dispatch.registry import BUILT_IN
from agvsim.dispatch.routing.policy import Chain, RoutingPolicy
from agvsim.dispatch.routing.problem import Route, Routing
from agvsim.dispatch.routing.tours import MOST_EXACT_CUSTOMERS
from agvsim.dispatch.tree.policy import TreePolicy
from agvsim.dispatch.tree.problem import Tree

Problem = Tree | Cluster | Routing
Answer = dict[str, Any]

_FAMILIES = {
    Tree: (TreePolicy, "a tree"),
    Cluster: (ClusterPolicy, "a cluster"),
    Routing: (RoutingPolicy, "a matrix of distances"),
}


def solver_names() -> list[str]:
    families = tuple(family for family, _ in _FAMILIES.values())
    return [name for name, policy in BUILT_IN.items() if issubclass(policy, families)]


def answer(problem: Problem, planner: str) -> Answer:
    """`cost`, `lower_bound`, `routes` and `notes`, as docs/papers.md describes them."""
    family, kind = _FAMILIES[type(problem)]
    policy: Any = BUILT_IN[planner]
    if not issubclass(policy, family):
        able = ", ".join(name for name in BUILT_IN if issubclass(BUILT_IN[name], family))
        raise BadProblem(f"it is {kind}, which {planner} does not plan on. Choose from {able}.")
    if isinstance(problem, Tree):
        tours = policy.algorithm(problem)
        routes = [{"depot": 0, "stops": _stops(tour)} for tour in tours]
        return _answer(problem.cost(tours), problem.lower_bound(), routes, [])
    if isinstance(problem, Cluster):
        visits = policy.algorithm(problem)
        route = [{"stops": _stops(visits)}] if visits else []
        proven = problem.lower_bound() < problem.packing_bound() == len(visits)
        notes = ["A bin-packing bound shows that no route has fewer visits."] if proven else []
        return _answer(len(visits), problem.lower_bound(), route, notes)
    found, bound = policy.algorithm(problem)
    found.sort(key=lambda route: (route.depot, -problem.length(route)))
    trips = [
        {
            "depot": route.depot,
            "vehicle": vehicle,
            "stops": _stops([(node, problem.load([node])) for node in route.customers]),
        }
        for route, vehicle in zip(found, _handed_out(problem, found), strict=True)
    ]
    return _answer(problem.cost(found), bound, trips, list(_notes(problem, found, planner, policy)))


def _answer(cost: float, bound: float, routes: list[Any], notes: list[str]) -> Answer:
    cost, bound = (int(value) if value % 1 == 0 else float(value) for value in (cost, bound))
    # The two are summed in different orders, so rounding could put the bound a hair above.
    bound = cost if cost < bound <= cost * (1 + 1e-9) else bound
    return {"cost": cost, "lower_bound": bound, "routes": routes, "notes": notes}


def _stops(visits: list[tuple[int, int]]) -> list[dict[str, int]]:
    return [{"node": int(node), "amount": int(amount)} for node, amount in visits]


def _handed_out(problem: Routing, routes: list[Route]) -> Iterator[int]:
    """Each route, longest first, goes to the vehicle of its depot that is free soonest."""
    sizes = {depot.node: depot.vehicles for depot in problem.depots}
    driven: dict[int, list[float]] = {}
    for route in routes:
        fleet = driven.setdefault(route.depot, [])
        if len(fleet) == sizes[route.depot]:
            vehicle = fleet.index(min(fleet))
        else:
            vehicle = len(fleet)
            fleet.append(0)
        fleet[vehicle] += problem.length(route)
        yield vehicle


def _notes(
    problem: Routing, routes: list[Route], name: str, policy: type[RoutingPolicy]
) -> Iterator[str]:
    """What the planner made of the file's limits."""
    if not routes:
        return
    if problem.demand is None and policy.keeps_vehicles_working:
        return
    if problem.demand is None:
        yield f"{name} ignores the rule that every vehicle must work, and so does its bound."
    counts = Counter(route.depot for route in routes)
    fleets = {d.node: d.vehicles for d in problem.depots if d.vehicles is not None}
    longest = {d.node: d.longest_route for d in problem.depots if d.longest_route}
    extra = sum(max(0, counts[node] - vehicles) for node, vehicles in fleets.items())
    too_long = sum(
        problem.length(route) + sum(problem.service[c] for c in route.customers if problem.service)
        > longest[route.depot]
        for route in routes
        if route.depot in longest
    )
    limits = (
        ("fleet size", fleets, extra, "must be a vehicle's second trip or later"),
        ("route duration", longest, too_long, "would take too long"),
    )
    for limit, stated, breaches, effect in limits:
        outcome = (
            f"{breaches} of {len(routes)} routes {effect}" if breaches else "its plan keeps it"
        )
        if stated and not policy.keeps_limits:
            yield f"{name} ignores the limit on {limit}; {outcome}."
        elif breaches:
            yield f"{name} found no plan within the limit on {limit}, and ignored it; {outcome}."
    if policy is Chain and any(len(route.customers) > MOST_EXACT_CUSTOMERS for route in routes):
        yield f"Routes of over {MOST_EXACT_CUSTOMERS} customers are not proven to be shortest."
