"""Shortens a route by driving its end again, with its trips in another order and some chance."""

from __future__ import annotations

from random import Random

from agvsim.dispatch.cluster.problem import Cluster, Route

MOST_VISITS_REDONE = 30
MOST_CHECKED, LARGEST_ROOM_CHECKED = 6, 10_000  # for whether the vehicle can be filled exactly


def rebuilt(cluster: Cluster, route: Route, rounds: int) -> Route:
    """It stops at the packing bound. Of equal routes, it goes on with that of larger transfers."""
    draw, bound, capacity = Random(0), cluster.packing_bound(), cluster.capacity
    best, score, sign = route, _score(route), 1
    for _ in range(rounds):
        if len(best) <= bound:
            break
        if draw.random() < 0.3:  # driven backwards, it is a route with sources and sinks swapped
            route, sign = _mirrored(route), -sign
        other = _shuffled(route, capacity, draw)
        kept = max(0, len(other) - draw.randint(4, MOST_VISITS_REDONE))
        other = other[:kept] + _driven_again(other[kept:], capacity, draw)
        if (new := _score(other)) <= score or (new[0] == score[0] and draw.random() < 0.05):
            route, score = other, new
            if len(route) < len(best):
                best = route if sign > 0 else _mirrored(route)
    return best


def _score(route: Route) -> tuple[int, int]:
    return len(route), -sum([units * units for _, units in route])


def _mirrored(route: Route) -> Route:
    return [(node, -units) for node, units in reversed(route)]


def _shuffled(route: Route, capacity: int, draw: Random) -> Route:
    """Its trips from empty to empty in a random order, and last one that may be to spare."""
    trips: list[Route] = []
    load = 0
    for visit in route:
        if not load:
            trips.append([])
        trips[-1].append(visit)
        load += visit[1]
    draw.shuffle(trips)

    def smallest_transfer(trip: Route) -> float:
        return max(abs(units) for _, units in trip) + capacity * draw.random() / 3

    trips.append(trips.pop(min(range(len(trips)), key=lambda at: smallest_transfer(trips[at]))))
    return [visit for trip in trips for visit in trip]


def _driven_again(end: Route, capacity: int, draw: Random) -> Route:
    """The same units by largest free transfer, where chance makes some seem larger."""
    left: dict[int, int] = {}
    for node, units in end:
        left[node] = left.get(node, 0) + units
    load, route, chance = -sum(left.values()), [], draw.choice((0.3, 1.0, 3.0))
    is_exacting = draw.random() < 0.7 and capacity <= LARGEST_ROOM_CHECKED
    while left:
        options = []
        for node, amount in left.items():
            room = capacity - load if amount > 0 else load
            if units := min(abs(amount), room):
                merit = units * (1 + chance * draw.random()) * (2 if units == room else 1)
                is_free = units > (abs(amount) - 1) % capacity
                options.append(
                    (is_free, merit, node, units if amount > 0 else -units, room - units)
                )
        options.sort(reverse=True)
        exact = (
            option
            for option in options[: MOST_CHECKED * is_exacting]
            if option[0] and _can_be_made_up(option[4], option[2], left, capacity)
        )
        _, _, node, units, _ = next(exact, options[0])
        route.append((node, units))
        load += units
        if rest := left.pop(node) - units:
            left[node] = rest
    return route


def _can_be_made_up(room: int, node: int, left: dict[int, int], capacity: int) -> bool:
    """Whether free visits to other nodes of its side can then just fill or empty the vehicle."""
    sums, is_source = 1, left[node] > 0  # a bit for each
    for other, amount in left.items():
        if sums >> room & 1:
            return True
        if other != node and (amount > 0) == is_source:
            sums |= sums << (abs(amount) - 1) % capacity + 1
    return bool(sums >> room & 1)
