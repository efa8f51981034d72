"""The best route that agvsim finds in a cluster."""

from __future__ import annotations

from contextlib import suppress

from agvsim.dispatch.cluster.exact import OutOfWork, shorter_route
from agvsim.dispatch.cluster.free_transfer import largest_free_transfer, nearest_large_transfer
from agvsim.dispatch.cluster.janacek import epa, reda, repa
from agvsim.dispatch.cluster.problem import Cluster, Route
from agvsim.dispatch.cluster.rebuilding import rebuilt

MOST_NODES_SEARCHED = 14
SEARCH_WORK = 100_000
ROUNDS = 3000
VISITS_REBUILT = 400_000  # over all rounds, so a long route gets fewer


def best_route(cluster: Cluster, effort: float = 1.0) -> Route:
    """The fewest visits found, never more than REPA's, and then the least travel."""
    methods = [largest_free_transfer, repa, epa, reda]
    if cluster.distance:
        methods.append(nearest_large_transfer)
    routes = (method(cluster) for method in methods)
    route = min(routes, key=lambda route: (len(route), cluster.travel(route)))
    rounds = effort * min(ROUNDS, VISITS_REBUILT / (len(route) + 1))
    route = rebuilt(cluster, route, int(rounds))
    if sum(map(bool, cluster.amounts)) <= MOST_NODES_SEARCHED:
        with suppress(OutOfWork):
            return shorter_route(cluster, len(route), int(effort * SEARCH_WORK)) or route
    return route
