"""One vehicle's tours in order, their cost, and the cost of changing one."""

from __future__ import annotations

from math import inf

from agvsim.dispatch.auto.trips import Tour, TravelTimes
from agvsim.dispatch.protocol import Vehicle


class Schedule:
    """The tours that one vehicle is to drive, in order, and their cost.

    The cost is the weighted sum of cubed lead times, and a price for each second of work.
    """

    __slots__ = "_later", "_starts", "cost", "free", "price", "tours", "travel", "vehicle"

    def __init__(
        self, vehicle: Vehicle, travel: TravelTimes, wait: float, price: float, tours: list[Tour]
    ) -> None:
        self.vehicle, self.travel, self.price = vehicle, travel, price
        self.tours = tours = sorted(tours, key=lambda tour: -tour.priority)
        self.free = [(wait, vehicle.node)]  # when and where, before each tour and after the last
        self._starts = []
        for tour in tours:
            time, node = self.free[-1]
            self._starts.append(time := time + tour.approach(node))
            self.free.append((time + tour.seconds, tour.end))
        # For the tours from each position on, the sums of weight times lead time to the 0, 1 and 2.
        s0 = s1 = s2 = cost = 0.0
        self._later = []
        for tour, t in zip(reversed(tours), reversed(self._starts), strict=True):
            m0, m1, m2, m3 = tour.moments
            s0, s1, s2 = s0 + m0, s1 + m1 + t * m0, s2 + m2 + t * (2 * m1 + t * m0)
            cost += m3 + t * (3 * m2 + t * (3 * m1 + t * m0))
            self._later.append((s0, s1, s2))
        self._later.reverse()
        self.cost = cost + price * (self.free[-1][0] - wait + (tours[-1].way_back if tours else 0))

    def having(self, tours: list[Tour]) -> Schedule:
        return Schedule(self.vehicle, self.travel, self.free[0][0], self.price, tours)

    def cheapest_position(self, tour: Tour, below: float = inf) -> tuple[float, int]:
        """The cost is infinite if it finds none `below` that."""
        least, best, (m0, m1, m2, m3) = inf, 0, tour.moments
        for position, (t, _) in enumerate(self.free):
            if m3 + t * (3 * m2 + t * (3 * m1 + t * m0)) >= below:
                break  # its own lead times cost more, here and later
            if (cost := self.added_cost(tour, position, False)) < below:
                least = below = cost
                best = position
        return least, best

    def cost_of_riding(self, alone: Tour, position: int) -> float:
        """About the least that the loads of `alone` would cost on the tour at `position`."""
        t, (m0, m1, m2, m3) = self.free[position][0], alone.moments
        return m3 + t * (3 * m2 + t * (3 * m1 + t * m0))

    def cost_of_a_second(self, position: int) -> float:
        """The least that it costs to make the tour at `position` longer."""
        is_last = position + 1 >= len(self._later)
        return self.price if is_last else self.price + 3 * self._later[position + 1][2]

    def added_cost(self, tour: Tour, position: int, replacing: bool) -> float:
        """Of putting the tour before the one at `position`, or in its place."""
        tours, after = self.tours, position + replacing
        if position and tours[position - 1].priority < tour.priority:
            return inf
        t, node = self.free[position]
        t += tour.approach(node)
        m0, m1, m2, m3 = tour.moments
        added = m3 + t * (3 * m2 + t * (3 * m1 + t * m0))
        t += tour.seconds
        if after < len(tours):
            if tours[after].priority > tour.priority:
                return inf
            delay = t + tours[after].approach(tour.end) - self._starts[after]
            s0, s1, s2 = self._later[after]
            added += delay * (3 * s2 + delay * (3 * s1 + delay * s0) + self.price)
        else:
            before = self.free[-1][0] + (tours[-1].way_back if tours else 0)
            added += self.price * (t + tour.way_back - before)
        if replacing:
            t, (m0, m1, m2, m3) = self._starts[position], tours[position].moments
            added -= m3 + t * (3 * m2 + t * (3 * m1 + t * m0))
        return added
