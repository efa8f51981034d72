"""Has idle vehicles wait where the next pickups are likely to be."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Sequence
from functools import cache
from math import inf
from typing import NamedTuple

from agvsim.dispatch.auto.trips import NO_ROUTE_SECONDS
from agvsim.dispatch.protocol import Order, Request, Roads, Standby, Vehicle

PICKUPS_REMEMBERED, FEWEST_PICKUPS = 56, 14
CANDIDATE_EVERY = 7  # such a pickup is a place to try, and the others judge it
MOST_MOVES = 3  # between two trips
DRIVING_PRICE = 0.25  # in seconds of lead time, for a second of driving to a place
LEAST_GAIN = 0.02  # of a trip's time


class _TimesTo(dict[str, float]):
    """The seconds to one pickup, from each place that has been asked for."""

    def __init__(self, roads: Roads, fleet: str, pickup: str) -> None:
        self._roads, self._fleet, self._pickup = roads, fleet, pickup

    def __missing__(self, place: str) -> float:
        seconds = self._roads.travel_time(self._fleet, place, self._pickup, False)
        self[place] = seconds = min(seconds, NO_ROUTE_SECONDS)
        return seconds


class _Pickup(NamedTuple):
    node: str
    able: Collection[str]
    ahead: int  # the units that were released with it, and listed before it
    times: dict[str, _TimesTo]  # by fleet


class Waiting:
    """Remembers the latest pickups, and where it has had each idle vehicle wait."""

    def __init__(self) -> None:
        self._pickups: deque[_Pickup] = deque(maxlen=PICKUPS_REMEMBERED)
        self._placed: dict[str, tuple[int, str, int]] = {}  # after which trip, where, how often
        self._wave = -inf, 0  # the latest release, and its units so far

    def note(self, order: Order, pickup: str) -> None:
        ahead = self._wave[1] if order.time == self._wave[0] else 0
        self._wave = order.time, ahead + order.quantity
        times = next((it.times for it in self._pickups if it.node == pickup), {})
        self._pickups.append(_Pickup(pickup, order.vehicles, ahead, times))

    def wants_a_look(self, request: Request, spare: Sequence[Vehicle]) -> list[Vehicle]:
        """Those that have just come free or made way, and one that has not moved yet."""
        if len(self._pickups) < FEWEST_PICKUPS:
            return []
        unused = [v for v in spare if not v.trips and v.id not in self._placed]
        return [
            vehicle
            for vehicle in spare
            for trips, place, moves in [self._placed.get(vehicle.id, (0, "", MOST_MOVES))]
            if trips != vehicle.trips
            or (moves < MOST_MOVES and place != request.waiting_place(vehicle))
        ] or unused[:1]

    def place(
        self,
        request: Request,
        movers: Sequence[Vehicle],
        spare: Sequence[Vehicle],
        trip_time: float,
        economy: float,
    ) -> list[Standby]:
        places, standby = {v.id: request.waiting_place(v) for v in spare}, []
        for vehicle in movers:
            usual = places.pop(vehicle.id)
            price, least = DRIVING_PRICE * economy, LEAST_GAIN * trip_time * economy
            places[vehicle.id] = best = self._best(request, vehicle, places, usual, price, least)
            trips, _, moves = self._placed.get(vehicle.id, (-1, "", 0))
            self._placed[vehicle.id] = (
                vehicle.trips,
                best,
                moves + 1 if trips == vehicle.trips else 1,
            )
            if best != usual:
                standby.append(Standby(vehicle.id, best))
        return standby

    def _best(
        self,
        request: Request,
        vehicle: Vehicle,
        others: dict[str, str],
        usual: str,
        price: float,
        least_gain: float,
    ) -> str:
        fleet, roads = vehicle.fleet, request.roads
        pickups = [it for it in self._pickups if vehicle.id in it.able]
        candidates = dict.fromkeys(it.node for it in pickups[::CANDIDATE_EVERY])
        del pickups[::CANDIDATE_EVERY]
        if not pickups:
            return usual
        rivals: dict[int, list[str]] = {}  # the places of the other idle vehicles, by who is able
        judges = []  # each pickup's times, and how soon another vehicle is there
        for node, able, ahead, times in pickups:
            if id(able) not in rivals:
                rivals[id(able)] = [place for name, place in others.items() if name in able]
            if fleet not in times:
                times[fleet] = _TimesTo(roads, fleet, node)
            seconds = sorted(map(times[fleet].__getitem__, rivals[id(able)]))
            taken = ahead // vehicle.capacity  # by the loads ahead of it
            judges.append((times[fleet], seconds[taken] if taken < len(seconds) else inf))
        # It waits for about as many orders as there are idle vehicles.
        share, own = (len(others) + 1) / len(self._pickups), -(-len(judges) // (len(others) + 1))

        @cache
        def cost(place: str) -> float:
            approaches = sum([min(times[place], soonest) for times, soonest in judges])
            driving = sum(sorted([times[place] for times, _ in judges])[:own]) / own
            driving += roads.travel_time(fleet, vehicle.node, place, False)
            return share * approaches + price * driving

        wishes = dict.fromkeys([vehicle.node, min([vehicle.node, *candidates], key=cost)])
        best = min((request.waiting_place(vehicle, node) for node in wishes), key=cost)
        return best if cost(best) < cost(usual) - least_gain else usual
