"""How busy the fleet has been, and so what a second of a vehicle's time is worth."""

from __future__ import annotations

from agvsim.dispatch.auto.trips import Tour
from agvsim.dispatch.protocol import Request

TRIPS_REMEMBERED_FOR_LOAD = 60
TRIPS_REMEMBERED_FOR_LEAD_TIME = 30


class Pace:
    """Follows how busy the fleet is and how long orders take, to put a price on work."""

    def __init__(self) -> None:
        self.lead_time = 0.0  # typical of the trips started
        self._trips = 0
        self._worked = self._available = 0.0  # vehicle seconds
        self._time: float | None = None

    def price(self, request: Request) -> float:
        """In the schedule's cost. Work now delays later orders, the more the busier the fleet."""
        if self._time is not None:
            self._available += (request.time - self._time) * len(request.vehicles)
        self._time = request.time
        busy = min(1.0, self._worked / self._available) if self._available else 0.5
        orders_delayed = 0.1 + 0.7 * busy**2 / (1.15 - busy)
        return 1 + 3 * self.lead_time**2 * orders_delayed

    def note(self, tour: Tour, approach: float) -> None:
        """A trip has started."""
        self._trips += 1
        weight, weighted_leads, *_ = tour.moments
        miss = approach + weighted_leads / weight - self.lead_time
        self.lead_time += miss / min(self._trips, TRIPS_REMEMBERED_FOR_LEAD_TIME)
        fading = 1 - 1 / TRIPS_REMEMBERED_FOR_LOAD
        self._worked = fading * (self._worked + approach + tour.seconds)
        self._available *= fading
