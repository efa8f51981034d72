"""How busy the fleet has been, and so what a second of a vehicle's time is worth."""

from __future__ import annotations

from collections import deque
from statistics import fmean

from agvsim.dispatch.auto.trips import Tour
from agvsim.dispatch.protocol import Request

TRIPS_REMEMBERED_FOR_LOAD = 60
TRIPS_REMEMBERED_FOR_TIMES = 30
KNOCK_ON = 0.3  # how many of the orders to come are delayed, as the fleet gets busier


class Pace:
    """Follows how busy the fleet is, and the typical times of the trips that it has started."""

    def __init__(self) -> None:
        self.lead_time = self.trip_time = 0.0
        self.approach = 0.0  # for each load
        self.releases: deque[float] = deque(maxlen=4)  # the latest instants with new orders
        self._trips = 0
        self._worked = self._available = 0.0  # vehicle seconds
        self._time: float | None = None

    def begin(self, seconds: list[float]) -> None:
        """Before the first trip, what the first orders take has to do."""
        if not self._trips and seconds:
            self.lead_time = self.trip_time = fmean(seconds)
            self.approach = self.trip_time / 2

    def flow_since(self, time: float) -> float:
        """From 0, if no orders or only one wave have come since then, to 1 if they keep coming."""
        return max(0, sum(release >= time for release in self.releases) - 1) / 3

    def orders_delayed(self, request: Request) -> float:
        """By work now, of those that are yet to come. They are more the busier the fleet is."""
        if self._time is not None:
            self._available += (request.time - self._time) * len(request.vehicles)
        self._time = request.time
        busy = min(1.0, self._worked / self._available) if self._available else 0.5
        return 0.1 + KNOCK_ON * busy**2 / (1.15 - busy)

    def note(self, tour: Tour, approach: float) -> None:
        """A trip has started."""
        self._trips += 1
        share, loads = 1 / min(self._trips, TRIPS_REMEMBERED_FOR_TIMES), tour.loads()
        self.lead_time += share * (approach + tour.mean_lead_time - self.lead_time)
        self.trip_time += share * (approach + tour.seconds - self.trip_time)
        empty = approach - (tour.way_back if tour.from_depot else 0.0)
        self.approach += share * (empty / len(loads) - self.approach)
        fading = 1 - 1 / TRIPS_REMEMBERED_FOR_LOAD
        self._worked = fading * (self._worked + approach + tour.seconds)
        self._available *= fading
