"""The policy `auto`. docs/policies.md describes it."""

from __future__ import annotations

from collections import Counter
from math import inf
from random import Random
from statistics import fmean

from agvsim.dispatch.auto.pace import Pace
from agvsim.dispatch.auto.schedule import Schedule
from agvsim.dispatch.auto.search import Search
from agvsim.dispatch.auto.shop import BatchShop
from agvsim.dispatch.auto.trips import Load, Tour, TravelTimes
from agvsim.dispatch.auto.waves import Waves
from agvsim.dispatch.backlog import takeable
from agvsim.dispatch.protocol import Order, Plan, Request, Trip, Vehicle

HORIZON = 40  # orders, and two more for each idle vehicle
MOST_LOADS_AN_ORDER = 8
PRIORITY_WEIGHT = 1.5  # for each step between the priorities that are open
ROUNDS, ROUNDS_PER_NEW_LOAD, MOST_ROUNDS = 3, 5, 120
# Busy vehicles tend to come free later than they expect to.
DOUBT, SLACK_SECONDS = 1.15, 5.0
# So often it waits this long for a busy vehicle that is overdue, before it plans without any.
MOST_STALLS, STALL_SECONDS = 3, 20.0


class Auto:
    """The default: schedules the open orders on all vehicles, busy ones too."""

    def __init__(self, economy: float = 0.5) -> None:
        if type(economy) not in (int, float) or not 0 <= economy <= 1:
            raise ValueError(f"economy is {economy!r}. Give a number from 0 to 1.")
        self._economy = float(economy)
        self._shop = BatchShop()
        self._random = Random(0)
        self._pace, self._waves = Pace(), Waves()
        self._kept: dict[str, list[Tour]] = {}  # the last plan, from which the next search starts
        self._stalls, self._expected_by = 0, inf

    def plan(self, request: Request) -> Plan:
        if request.production and (plan := self._shop.plan(request)):
            return plan
        self._stalls += request.time >= self._expected_by
        vehicles = request.vehicles if self._stalls < MOST_STALLS else request.idle
        schedules = self._search(request, vehicles)
        trips, held_until = [], inf
        self._kept = {schedule.vehicle.id: list(schedule.tours) for schedule in schedules}
        for schedule in schedules:
            tours = self._kept[schedule.vehicle.id]
            if tours and schedule.vehicle.idle:
                if (hold := self._hold(schedule)) > 0:
                    held_until = min(held_until, request.time + hold + 0.001)
                else:
                    self._waves.spread(schedule.vehicle.id, self._kept)
                    trips.append(self._start(request, schedule.vehicle, tours))
        awaited = [s for s in schedules if s.tours and not s.vehicle.idle]
        self._expected_by = inf
        if awaited and len(trips) < len(request.idle):
            self._expected_by = request.time + min(s.free[0][0] for s in awaited) + STALL_SECONDS
        if trips:
            self._stalls = 0
        again = min(held_until, self._expected_by)
        return Plan(
            trips,
            reason=_reason(awaited, held_until < inf),
            again_at=again if again < inf else None,
        )

    def _search(self, request: Request, vehicles: tuple[Vehicle, ...]) -> list[Schedule]:
        kinds = {(vehicle.fleet, vehicle.depots): vehicle for vehicle in vehicles}
        fleet_times = {kind: TravelTimes(request, vehicle) for kind, vehicle in kinds.items()}
        clock_of = {vehicle.id: fleet_times[vehicle.fleet, vehicle.depots] for vehicle in vehicles}

        def seconds_alone(order: Order) -> float:
            name = next(name for name in order.vehicles if name in clock_of)
            travel = clock_of[name]
            tour = Tour(Load(order, min(order.quantity, travel.capacity), 1, 0).calls(), travel)
            return tour.seconds + (travel.to_depot(tour.first)[0] if tour.from_depot else 0)

        orders = _in_view(request, clock_of)
        if not self._pace.lead_time and orders:
            self._pace.lead_time = fmean(map(seconds_alone, orders))
        price = self._pace.price(request) * 30 ** (2 * self._economy - 1)
        loads = self._loads(request, orders)
        left = {name: load.units for name, load in loads.items()}
        schedules = []
        for vehicle in vehicles:
            wait, travel = max(0.0, vehicle.free_at - request.time), clock_of[vehicle.id]
            wait = wait if vehicle.idle else DOUBT * wait + SLACK_SECONDS
            tours = self._carried_over(vehicle, travel, loads, left)
            schedules.append(Schedule(vehicle, travel, wait, price, tours))
        search = Search(schedules, self._random)
        new = [load.part(left[name]) for name, load in loads.items() if left[name]]
        # Of one wave, the long hauls go in first, and the short ones fill their tours.
        new.sort(key=lambda load: (-load.order.priority, -load.age, -seconds_alone(load.order)))
        for load in new:
            search.add(load)
        if len(loads) > 1 or not new:
            rounds = ROUNDS + ROUNDS_PER_NEW_LOAD * len(new)
            search.improve(min(rounds, 2 * len(loads) ** 2, MOST_ROUNDS), 2 + len(new) ** 2)
        return search.schedules

    def _loads(self, request: Request, orders: list[Order]) -> dict[str, Load]:
        ranks = sorted({order.priority for order in orders})
        most = MOST_LOADS_AN_ORDER * max(vehicle.capacity for vehicle in request.vehicles)
        roomy = 2 * self._pace.lead_time
        loads = {}
        for order in orders:
            age = request.time - order.time
            if order.due is not None:  # a tight due time makes an order count as older
                age += min(roomy, max(0.0, roomy - (order.due - order.time)))
            weight = PRIORITY_WEIGHT ** ranks.index(order.priority)
            loads[order.id] = Load(order, min(order.quantity, most), weight, age)
        return loads

    def _carried_over(
        self, vehicle: Vehicle, travel: TravelTimes, loads: dict[str, Load], left: dict[str, int]
    ) -> list[Tour]:
        """The vehicle's tours of the last plan that are still possible, timed anew."""
        tours = []
        for old in self._kept.get(vehicle.id, ()):
            units: Counter[str] = Counter()
            for load in old.loads():
                units[load.order.id] += load.units
            if all(
                left.get(name, 0) >= taken and vehicle.id in loads[name].order.vehicles
                for name, taken in units.items()
            ) and all(_ends(it.order) == _ends(loads[it.order.id].order) for it in old.loads()):
                calls = [
                    call._replace(load=loads[call.load.order.id].part(call.load.units))
                    for call in old.calls
                ]
                tours.append(travel.tour(calls))
                for name, taken in units.items():
                    left[name] -= taken
        return tours

    def _hold(self, schedule: Schedule) -> float:
        """Seconds for which a part load still waits for company. None does up to economy 0.5."""
        tour = schedule.tours[0]
        if self._economy <= 0.5 or len(schedule.tours) > 1:
            return 0.0
        room = tour.room / schedule.vehicle.capacity
        limit = (4 * self._economy - 2) * room * (tour.approach(tour.end) + tour.seconds)
        return limit - max(load.age for load in tour.loads())

    def _start(self, request: Request, vehicle: Vehicle, tours: list[Tour]) -> Trip:
        whole = tours.pop(0)
        tour = whole.first_part()
        if tour is not whole:
            tours.insert(0, Tour(whole.calls[len(tour.calls) :], tour.travel))
        self._pace.note(tour, tour.approach(vehicle.node))
        stops, able = list(tour.stops(vehicle.node)), tour.calls[0].load.order.vehicles
        scores = {v.id: request.time_to(v, stops[0].node) for v in request.idle if v.id in able}
        return Trip(vehicle.id, stops, scores=scores)


def _ends(order: Order) -> tuple[str | None, str | None]:
    """They can change while an order for a station with several nodes waits."""
    return order.origin, order.destination


def _in_view(request: Request, vehicles: dict[str, TravelTimes]) -> list[Order]:
    """The most urgent orders, and the most urgent that an idle vehicle can take."""
    size = HORIZON + 2 * len(request.idle)
    orders = request.orders[:size]
    if len(request.orders) > size:
        orders += tuple(takeable(request)[: size // 2])
    able = (order for order in orders if any(name in vehicles for name in order.vehicles))
    return list({order.id: order for order in able}.values())


def _reason(awaited: list[Schedule], is_holding: bool) -> str:
    parts = ["shortest lead times over the fleet's schedule"]
    if awaited:
        orders = {call.load.order.id for s in awaited for tour in s.tours for call in tour.calls}
        parts.append(f"{len(orders)} planned for vehicles that are still busy")
    if is_holding:
        parts.append("waiting for a fuller trip")
    return "; ".join([*parts, "scores are seconds to the pickup"])
