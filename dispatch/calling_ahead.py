"""Sends idle vehicles to announced orders, so that they arrive as the loads become ready."""

from __future__ import annotations

from collections.abc import Iterable
from math import inf

from agvsim.dispatch.protocol import Request, Standby, Vehicle

EARLY = 0.1  # it sets off this share of the drive sooner than it has to
GRACE_SECONDS = 10.0  # for which it stays if the order is not released on time
MOST_ANNOUNCED = 60


class Calls:
    """One plan's calls: the `standby` for those that set off now, and when the next is due."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self.standby: list[Standby] = []
        self.next_at = inf

    def call(self, vehicle: Vehicle, node: str, ready: float) -> None:
        """The idle vehicle is wanted on the node at that time."""
        request = self._request
        if ready < request.time - GRACE_SECONDS / 2:
            return  # the order is overdue, and nobody knows for how long
        # Left alone, it would go on to its waiting place, and have to start from there.
        starts = vehicle.node, (place := request.waiting_place(vehicle))
        drives = [request.roads.leg_time(vehicle.fleet, start, node, False) for start in starts]
        to_place = request.time_to(vehicle, place)
        leaves = ready - (1 + EARLY) * drives[1]
        if place == node and drives[0] == 0 and leaves > request.time:
            return
        if leaves > request.time + to_place + 0.001:
            self.next_at = min(self.next_at, leaves)
        else:
            self.standby.append(Standby(vehicle.id, node, ready + GRACE_SECONDS))

    def call_nearest(self, vehicles: Iterable[Vehicle]) -> None:
        """The soonest order gets the nearest of these idle vehicles, and so on."""
        request, spare = self._request, list(vehicles)
        for order in request.announced[:MOST_ANNOUNCED]:
            if able := [vehicle for vehicle in spare if vehicle.id in order.vehicles]:
                nearest = min(able, key=lambda vehicle: request.approach(vehicle, order))
                spare.remove(nearest)
                self.call(nearest, request.ends(nearest, order)[0], order.time)
