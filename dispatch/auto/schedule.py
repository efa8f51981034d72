"""One vehicle's tours in order, their cost, and the cost of changing one."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from agvsim.dispatch.auto.trips import Tour, TravelTimes
from agvsim.dispatch.protocol import Vehicle


class Start(NamedTuple):
    """Where and in how many seconds a vehicle's schedule begins."""

    vehicle: Vehicle
    travel: TravelTimes
    wait: float
    node: str
    current: Tour | None = None  # its trip under way, if that can be changed
    loyalty: float = 0.0  # seconds that a change of that trip has to gain
    surcharge: float = 0.0  # on each second of the first empty drive
    usual_drive: float = 0.0  # what stands in for that drive while it has no tour


class Schedule:
    """The tours that one vehicle is to drive, in order, and their cost.

    The cost is that of the lead times and missed due times, and a price for each second of work.
    """

    __slots__ = (
        "_first_empty",
        "_later",
        "_starts",
        "cost",
        "free",
        "price",
        "start",
        "tours",
        "travel",
        "vehicle",
    )

    def __init__(self, start: Start, price: float, tours: list[Tour]) -> None:
        self.start, self.price = start, price
        self.vehicle, self.travel, time, node = start[:4]
        self.tours = tours = sorted(tours, key=_by_priority) if len(tours) > 1 else tours
        self.free = free = [(time, node)]  # when and where, before each tour and after the last
        starts: list[float] = []
        work = 0.0
        for tour in tours:
            approach = tour.approach(node)
            if tour is start.current and not starts:
                approach -= start.loyalty
            time = time + approach if time + approach > tour.ready else tour.ready
            starts.append(time)
            time, node, work = time + tour.seconds, tour.end, work + approach + tour.seconds
            free.append((time, node))
        # For the tours from each position on: their cost as a polynomial in a delay, and the least
        # and the most delay that changes nothing about their due times.
        s1 = s2 = s3 = cost = 0.0
        least, most = -inf, inf
        later: list[tuple[float, float, float, float, float]] = []
        for tour, t in zip(reversed(tours), reversed(starts), strict=True):
            k0, k1, k2, k3 = tour.polynomial
            s1, s2, s3 = s1 + k1 + t * (2 * k2 + 3 * t * k3), s2 + k2 + 3 * t * k3, s3 + k3
            cost += k0 + t * (k1 + t * (k2 + t * k3))
            for latest, penalty in tour.deadlines:
                if t > latest:
                    cost, least = cost + penalty, max(least, latest - t)
                elif latest - t < most:
                    most = latest - t
            later.append((s1, s2, s3, least, most))
        self._starts, self._later = starts, later[::-1]
        self._first_empty = (
            tours[0].empty_drive(start.node) if tours and start.surcharge else start.usual_drive
        )
        cost += start.surcharge * self._first_empty
        self.cost = cost + price * (work + tours[-1].way_back) if tours else cost

    def having(self, tours: list[Tour]) -> Schedule:
        return Schedule(self.start, self.price, tours)

    @property
    def places(self) -> list[tuple[float, str]]:
        """When and where it could best take on more."""
        free = self.free
        return free if len(free) < 5 else [*free[:2], *free[-2:]]

    def start_of(self, position: int) -> float:
        return self._starts[position]

    def cheapest_position(self, tour: Tour, below: float = inf) -> tuple[float, int]:
        """The cost is infinite if it finds none `below` that."""
        least, best, (k0, k1, k2, k3) = inf, 0, tour.polynomial
        for position, (t, _) in enumerate(self.free):
            if position and k0 + t * (k1 + t * (k2 + t * k3)) >= below:
                break  # its own lead times cost more, here and later
            if (cost := self.added_cost(tour, position, False)) < below:
                least = below = cost
                best = position
        return least, best

    def cost_of_riding(self, alone: Tour, position: int) -> float:
        """About the least that the loads of `alone` would cost on the tour at `position`."""
        t, (k0, k1, k2, k3) = self.free[position][0], alone.polynomial
        return k0 + t * (k1 + t * (k2 + t * k3))

    def cost_of_a_second(self, position: int) -> float:
        """The least that it costs to make the tour at `position` longer."""
        is_last = position + 1 >= len(self._later)
        return self.price if is_last else self.price + self._later[position + 1][0]

    def added_cost(self, tour: Tour, position: int, replacing: bool) -> float:
        """Of putting the tour before the one at `position`, or in its place.

        It is exact, unless one of the tours has to wait for an announced order.
        """
        tours, after = self.tours, position + replacing
        if position and tours[position - 1].priority < tour.priority:
            return inf
        begins, node = self.free[position]
        work = tour.approach(node)
        if not position and tour is self.start.current:
            work -= self.start.loyalty
        t = begins + work if begins + work > tour.ready else tour.ready
        added = tour.cost_at(t)
        if not position and (surcharge := self.start.surcharge):
            added += surcharge * (tour.empty_drive(node) - self._first_empty)
        t += tour.seconds
        waited = t - begins - work - tour.seconds
        if after < len(tours):
            following = tours[after]
            if following.priority > tour.priority:
                return inf
            delay = t + following.approach(tour.end) - self._starts[after]
            if following.ready and delay < 0:
                delay = max(delay, following.ready - self._starts[after])
            s1, s2, s3, least, most = self._later[after]
            added += delay * (s1 + delay * (s2 + delay * s3)) + self.price * (delay - waited)
            if not least < delay <= most:
                added += self._change_in_lateness(after, delay)
        else:
            before = self.free[-1][0] + (tours[-1].way_back if tours else 0)
            added += self.price * (t - waited + tour.way_back - before)
        return added - tours[position].cost_at(self._starts[position]) if replacing else added

    def _change_in_lateness(self, position: int, delay: float) -> float:
        return sum(
            penalty * ((t + delay > latest) - (t > latest))
            for tour, t in zip(self.tours[position:], self._starts[position:], strict=True)
            for latest, penalty in tour.deadlines
        )


def _by_priority(tour: Tour) -> float:
    return -tour.priority
