"""Janáček's decomposition: each cluster on its own, then their net amounts between them."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from agvsim.dispatch.cluster.problem import Cluster, Route, balanced

Algorithm = Callable[[Cluster], Route]
Visits = list[tuple[str, int]]  # (node, units), loaded if positive
_Transfer = tuple[int, int, int]  # positions in a route of a pickup and a drop, and the units


@dataclass(frozen=True)
class Exchange:
    """What a pool's nodes give (positive) or need. Depots make up the difference."""

    amounts: Mapping[str, int]
    cluster: Mapping[str, str | int]
    capacity: int
    start: str
    depots: Sequence[str]
    distance: Callable[[str, str], float]


def routes_by_cluster(exchange: Exchange, algorithm: Algorithm) -> list[Visits]:
    """Routes that together move everything, and that different vehicles can drive."""
    groups: dict[str | int, dict[str, int]] = {}
    for node, amount in exchange.amounts.items():
        groups.setdefault(exchange.cluster[node], {})[node] = amount
    has_net = sum(bool(sum(amounts.values())) for amounts in groups.values())
    routes, surrogates = [], []
    for amounts in groups.values():
        if has_net == 1 or not sum(amounts.values()):  # the subsidiary node is simply a depot
            routes.append(one_route(exchange, algorithm, amounts))
        else:
            inner, outer = _parted(exchange, algorithm, amounts)
            routes.append(inner)
            surrogates.append(outer)
    if surrogates:
        routes.append(_between(exchange, algorithm, surrogates))
    return list(filter(None, routes))


def one_route(exchange: Exchange, algorithm: Algorithm, amounts: Mapping[str, int]) -> Visits:
    route, nodes = _solved(exchange, algorithm, list(amounts), list(amounts.values()))
    return [(nodes[number], units) for number, units in route]


def _solved(
    exchange: Exchange, algorithm: Algorithm, places: list[str], amounts: list[int]
) -> tuple[Route, list[str]]:
    """Also each node's place. That of the subsidiary node is the handiest depot."""
    distance, amounts = exchange.distance, balanced(amounts)
    if len(amounts) > len(places):
        depot = min(exchange.depots, key=lambda d: sum(distance(place, d) for place in places))
        places = [*places, depot]
    table = [[distance(a, b) for b in places] for a in (*places, exchange.start)]
    return algorithm(Cluster(amounts, exchange.capacity, table[:-1], table[-1])), places


def _parted(
    exchange: Exchange, algorithm: Algorithm, amounts: Mapping[str, int]
) -> tuple[Visits, Counter[str]]:
    """The cluster's own route, and what each node exchanges with the subsidiary node."""
    route, nodes = _solved(exchange, algorithm, list(amounts), list(amounts.values()))
    visits = [(nodes[number], units) for number, units in route]
    subsidiary, inner = len(amounts), []
    outer: Counter[str] = Counter()
    for pick, drop, units in _transfers(visits):
        if route[drop][0] == subsidiary:
            outer[visits[pick][0]] += units
        elif route[pick][0] == subsidiary:
            outer[visits[drop][0]] -= units
        else:
            inner.append((pick, drop, units))
    return _visits_for(visits, inner), outer


def _between(exchange: Exchange, algorithm: Algorithm, surrogates: list[Counter[str]]) -> Visits:
    """A visit to a surrogate node becomes a round of its nodes, nearest first."""
    places = [next(iter(nodes)) for nodes in surrogates]
    route, places = _solved(exchange, algorithm, places, [nodes.total() for nodes in surrogates])
    visits: Visits = []
    for number, units in route:
        if number == len(surrogates):
            visits.append((places[number], units))
            continue
        nodes = surrogates[number]
        while units:
            here = visits[-1][0] if visits else exchange.start
            node = min(filter(nodes.get, nodes), key=lambda node: exchange.distance(here, node))
            part = min(units, nodes[node], key=abs)
            visits.append((node, part))
            nodes[node] -= part
            units -= part
    return visits


def trips_of(route: Visits, most_units: int) -> Iterator[Visits]:
    """Cut where the vehicle is empty, and after `most_units`, which may cost a visit."""
    trip: list[_Transfer] = []
    moved = 0
    for pick, drop, units in _transfers(route):
        if trip and (pick > trip[-1][1] or (moved >= most_units and drop > trip[-1][1])):
            yield _visits_for(route, trip)
            trip, moved = [], 0
        trip.append((pick, drop, units))
        moved += units
    if trip:
        yield _visits_for(route, trip)


def _transfers(route: Visits) -> Iterator[_Transfer]:
    """Which pickup each dropped unit came from, first in, first out."""
    aboard: deque[tuple[int, int]] = deque()
    for position, (_, units) in enumerate(route):
        if units > 0:
            aboard.append((position, units))
        while units < 0:
            pick, held = aboard.popleft()
            part = min(held, -units)
            yield pick, position, part
            units += part
            if held > part:
                aboard.appendleft((pick, held - part))


def _visits_for(route: Visits, transfers: list[_Transfer]) -> Visits:
    """The part of a route that makes only these transfers."""
    moved: Counter[int] = Counter()
    for pick, drop, units in transfers:
        moved[pick] += units
        moved[drop] -= units
    return [(route[position][0], moved[position]) for position in sorted(moved)]
