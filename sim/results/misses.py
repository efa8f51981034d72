"""Which orders count against a fleet, and which no fleet of any size could have served."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from math import inf

from agvsim.scenarios.format.spec import Fleet, Spec
from agvsim.sim.fleet.shifts import Shifts
from agvsim.sim.results.lone_trips import LoneTrips
from agvsim.sim.trace.records import OrderRow

LAST_MINUTES = 600.0  # of a shift, in which even an ample fleet leaves an order now and then
LAST_SHARE = 0.1  # of a short shift, in their place
_ROUNDING = 0.001  # of the trace's times


class Excuses:
    """What an order's fate says about the fleet's size.

    `fleets` are those that count as being there, by default those with vehicles. A sizing names
    all that it sizes, so that leaving out the night shift's fleet excuses no order of the night.
    """

    def __init__(self, spec: Spec, fleets: Collection[str] | None = None) -> None:
        self._trips = LoneTrips(spec, fleets)
        self._shifts = {fleet.name: Shifts(fleet.shifts) for fleet in spec.fleet}
        lengths = [s.end - s.start for fleet in self._trips.fleets for s in fleet.shifts or ()]
        self._last_minutes = min(LAST_MINUTES, LAST_SHARE * max(lengths)) if lengths else 0.0
        self._is_always_manned = not lengths

    def quickest(self, order: OrderRow) -> float:
        """The seconds that a lone vehicle standing at its origin would take for it."""
        return min((trip.seconds for trip in self._trips.of_row(order)), default=inf)

    def is_withdrawn_too_soon(self, order: OrderRow) -> bool:
        """Whether it was cancelled before any vehicle could have completed it."""
        if order.status != "cancelled" or order.ended is None:
            return False
        return order.ended + _ROUNDING < self.first_chance(order) + self.quickest(order)

    def as_counted(self, order: OrderRow) -> OrderRow:
        """An order that was withdrawn too soon is neither on time nor late."""
        is_excused = order.due is not None and self.is_withdrawn_too_soon(order)
        return order._replace(due=None) if is_excused else order

    def is_lost(self, order: OrderRow) -> bool:
        """Whether it gave up waiting or outlasted the last shift, and a larger fleet would not."""
        if order.status == "cancelled":
            return not self.is_withdrawn_too_soon(order)
        return self.is_left_at_shift_end(order) and self.first_chance(order) == order.time

    def first_chance(self, order: OrderRow) -> float:
        """Its release, or the start of the next shift if any fleet would leave it for that.

        Those are the orders released between shifts, and those of a shift's last minutes that
        got no vehicle in it. Without a next shift, this is infinite.
        """
        if self._is_always_manned or order.wait == 0 or not (fleets := self._able(order)):
            return order.time
        served = min(time for time in (order.assigned, order.ended, inf) if time is not None)
        time, latest = order.time, min(order.time + self._last_minutes, served + _ROUNDING)
        while time <= latest:
            if (resumes := self._next_on(fleets, time)) > time:
                return resumes
            time = min(self._shifts[fleet.name].next_change(time) for fleet in fleets)
        return order.time

    def is_left_at_shift_end(self, order: OrderRow) -> bool:
        """Whether it still waited when the last shift that could serve it ended."""
        if self._is_always_manned or order.status != "unfinished" or order.ended is None:
            return False
        manned = [fleet for fleet in self._able(order) if fleet.count]
        return bool(manned) and self._next_on(manned, order.ended + _ROUNDING) == inf

    def needs_an_absent_fleet(self, order: OrderRow) -> bool:
        """Whether it was rejected, though a fleet that has no vehicles here could serve it."""
        if order.status != "rejected" or all(fleet.count for fleet in self._trips.fleets):
            return False
        absent = [fleet for fleet in self._able(order) if not fleet.count]
        return self._next_on(absent, order.time) < inf

    def end_of_work(self, before: float) -> float:
        """The last moment up to `before` at which some vehicle is on shift."""
        fleets, time, end = self._trips.fleets, 0.0, 0.0
        while fleets and time < before:
            change = min(self._shifts[fleet.name].next_change(time) for fleet in fleets)
            if self._next_on(fleets, time) == time:
                end = min(change, before)
            time = change
        return end

    def _able(self, order: OrderRow) -> list[Fleet]:
        return [trip.fleet for trip in self._trips.of_row(order)]

    def _next_on(self, fleets: Iterable[Fleet], time: float) -> float:
        return min((self._shifts[fleet.name].next_on(time) for fleet in fleets), default=inf)
