"""The policy `auto`. docs/policies.md describes it."""

from __future__ import annotations

from math import inf
from random import Random

from agvsim.dispatch.auto.backlog import Backlog
from agvsim.dispatch.auto.drafting import Draft
from agvsim.dispatch.auto.objective import NEARLY_LATE, SHAPES
from agvsim.dispatch.auto.pace import Pace
from agvsim.dispatch.auto.schedule import Schedule, Start
from agvsim.dispatch.auto.search import Search
from agvsim.dispatch.auto.shop import BatchShop
from agvsim.dispatch.auto.shop_needs import Needs
from agvsim.dispatch.auto.starting import Depots, in_turn, renamed
from agvsim.dispatch.auto.trips import Tour
from agvsim.dispatch.auto.waiting import PICKUPS_REMEMBERED, Waiting
from agvsim.dispatch.auto.waves import Waves
from agvsim.dispatch.calling_ahead import Calls
from agvsim.dispatch.protocol import Order, Plan, Request, Standby, Trip, UnderWay

ROUNDS, ROUNDS_PER_NEW_LOAD, MOST_ROUNDS = 3, 5, 120
# So often it waits this long for a busy vehicle that is overdue, before it plans without any.
MOST_STALLS, STALL_SECONDS = 3, 20.0


class Auto:
    """The default: schedules the open orders on all vehicles, busy ones too."""

    looks_ahead = True

    def __init__(self, economy: float = 0.5, objective: str = "balanced") -> None:
        if type(economy) not in (int, float) or not 0 <= economy <= 1:
            raise ValueError(f"economy is {economy!r}. Give a number from 0 to 1.")
        if not isinstance(objective, str) or objective not in SHAPES:
            raise ValueError(f"objective is {objective!r}. Give balanced, mean or p95.")
        self._economy, self._objective = float(economy), objective
        self._thrift = 30 ** (2 * self._economy - 1)  # multiplies the price of work
        self._shop, self._needs = BatchShop(), Needs()
        self._random = Random(0)
        self._pace, self._waves = Pace(), Waves()
        self._backlog, self._waiting = Backlog(), Waiting()
        self._kept: dict[str, list[Tour]] = {}  # the last plan, from which the next search starts
        self._unsettled = 0  # the loads that have been added since the last search
        self._stalls, self._expected_by = 0, inf
        self._seen: tuple[float, set[str]] = -inf, set()  # the latest release, and its orders
        self._full: dict[str, int] = {}  # the trip on which a vehicle for one load has loaded it

    def plan(self, request: Request) -> Plan:
        if request.production and (plan := self._shop.plan(request)):
            return plan
        self._stalls = self._stalls + (request.time >= self._expected_by) if request.idle else 0
        self._expected_by = inf
        is_patient, fresh = self._stalls < MOST_STALLS, self._fresh(request)
        vehicles = request.vehicles if is_patient else request.idle
        draft = Draft(request, vehicles, self._objective, self._pace, self._backlog)
        for order in fresh[-PICKUPS_REMEMBERED:]:
            if job := draft.job(order):
                self._waiting.note(order, order.origin or draft.depot_for(order, job))
        has_news = request.idle or any(map(draft.may_jump_the_queue, fresh))
        trips = self._changeable(request) if is_patient and has_news else {}
        is_open = bool(request.orders or request.announced)
        if not (trips and (is_open or _has_pickups(trips))) and not (is_open and request.idle):
            if not is_open:
                self._kept = {}
            return Plan(standby=self._place_spare(request, set()))
        draft.fill(
            self._kept, trips, self._pace.orders_delayed(request) * self._thrift, self._needs
        )
        return self._plan_of(request, draft, self._search(draft, bool(request.idle)))

    def _fresh(self, request: Request) -> list[Order]:
        """The orders that have been released since the last call."""
        since, seen = self._seen
        fresh = [o for o in request.orders if o.time >= since and o.id not in seen]
        if fresh:
            latest = max(order.time for order in fresh)
            names = {order.id for order in fresh if order.time == latest}
            if latest > since:
                self._pace.releases.append(latest)
            self._seen = latest, names | seen if latest == since else names
        return fresh

    def _changeable(self, request: Request) -> dict[str, UnderWay]:
        trips = {}
        for vehicle in request.vehicles:
            if vehicle.idle or self._full.get(vehicle.id) == vehicle.trips:
                continue
            if (trip := request.under_way(vehicle)) and trip.aboard and vehicle.capacity == 1:
                self._full[vehicle.id] = vehicle.trips
            elif trip:
                trips[vehicle.id] = trip
        return trips

    def _search(self, draft: Draft, is_urgent: bool) -> list[Schedule]:
        search, new, jobs = Search(draft.schedules, self._random), draft.new, self._backlog.jobs
        # Of one wave, the long hauls go in first, and the short ones fill their tours.
        new.sort(key=lambda it: (-it.order.priority, it.due, -it.age, -jobs[it.order.id].alone))
        for load in new:
            search.add(load)
        search.offer_to_idle()
        self._unsettled += len(new)
        # The search can wait for a vehicle to come free, unless a due time is at stake.
        if is_urgent or any(it.cost > NEARLY_LATE for it in search.schedules):
            count = sum(len(tour.loads()) for it in search.schedules for tour in it.tours)
            rounds = ROUNDS + ROUNDS_PER_NEW_LOAD * self._unsettled
            if count > 1 or not new:
                search.improve(min(rounds, 2 * count**2, MOST_ROUNDS), 2 + self._unsettled**2)
            self._unsettled = 0
        return search.schedules

    def _plan_of(self, request: Request, draft: Draft, schedules: list[Schedule]) -> Plan:
        self._kept = kept = {schedule.vehicle.id: list(schedule.tours) for schedule in schedules}
        calls, held_until = Calls(request), inf
        going: list[tuple[Start, Tour | None]] = []
        for start in (it.start for it in schedules if it.start.current):
            tours = kept[start.vehicle.id]
            if tours and tours[0] is start.current:
                del tours[0]
            elif (tour := _first_trip(tours)) is not start.current:
                going.append((start, tour))
        for schedule in (it for it in schedules if it.tours and it.vehicle.idle):
            vehicle, first = schedule.vehicle, kept[schedule.vehicle.id][0]
            if first.ready:
                order = first.calls[0].load.order
                calls.call(vehicle, request.ends(vehicle, order)[0], order.time)
            elif (hold := self._hold(schedule)) > 0:
                held_until = min(held_until, request.time + hold + 0.001)
            else:
                self._waves.spread(vehicle.id, kept)
                going.append((schedule.start, _first_trip(kept[vehicle.id])))
                if draft.is_choosy and len(kept[vehicle.id]) > 1:
                    kept[vehicle.id].pop()  # which makes room for a better choice
        trips = self._trips(request, draft, going)

        awaited = [it for it in schedules if kept[it.vehicle.id] and not it.vehicle.idle]
        started = sum(not trip.replaces for trip in trips)
        if awaited and started < len(request.idle) and request.orders:
            self._expected_by = min(max(it.vehicle.free_at, request.time) for it in awaited)
            self._expected_by += STALL_SECONDS
        if started:
            self._stalls = 0
        busy = {it.vehicle.id for it in schedules if it.tours}
        again = min(held_until, self._expected_by, calls.next_at, draft.look_again)
        orders = {o.order.id for it in awaited for t in kept[it.vehicle.id] for o in t.loads()}
        return Plan(
            trips,
            reason=_reason(len(orders), len(trips) - started, held_until < inf),
            again_at=again if again < inf else None,
            standby=[*calls.standby, *self._place_spare(request, busy)],
        )

    def _trips(
        self, request: Request, draft: Draft, going: list[tuple[Start, Tour | None]]
    ) -> list[Trip]:
        soonest = sorted(
            ((start.wait + tour.approach(start.node), tour) for start, tour in going if tour),
            key=lambda pair: pair[0],
        )
        if swaps := in_turn([tour for _, tour in soonest], draft.open):
            going = [(start, tour and renamed(tour, swaps)) for start, tour in going]
            self._kept = {v: [renamed(t, swaps) for t in tours] for v, tours in self._kept.items()}
        trips, depots = [], Depots(request)
        for start, tour in going:
            stops = depots.stops(start, tour) if tour else []
            if start.current or not tour:
                trips.append(Trip(start.vehicle.id, stops, replaces=True))
                continue
            self._pace.note(tour, tour.approach(start.node))
            able = tour.calls[0].load.order.vehicles
            scores = {v.id: request.time_to(v, stops[0].node) for v in request.idle if v.id in able}
            trips.append(Trip(start.vehicle.id, stops, scores=scores))
        return trips

    def _place_spare(self, request: Request, busy: set[str]) -> list[Standby]:
        spare = [vehicle for vehicle in request.idle if vehicle.id not in busy]
        movers = self._waiting.wants_a_look(request, spare)
        if not movers:
            return []
        return self._waiting.place(request, movers, spare, self._pace.trip_time, self._thrift)

    def _hold(self, schedule: Schedule) -> float:
        """Seconds for which a part load still waits for company. None does up to economy 0.5."""
        tour = schedule.tours[0]
        if self._economy <= 0.5 or len(schedule.tours) > 1:
            return 0.0
        room = tour.room / schedule.vehicle.capacity
        limit = (4 * self._economy - 2) * room * (tour.approach(tour.end) + tour.seconds)
        slack = min((latest for latest, _ in tour.deadlines), default=inf) - schedule.start_of(0)
        hold = min(limit - max(load.age for load in tour.loads()), slack)
        return hold if hold > 0.01 else 0.0


def _first_trip(tours: list[Tour]) -> Tour | None:
    """Takes it off the list. An announced order has to wait for its release."""
    if not tours or tours[0].ready:
        return None
    tours[:1] = tours[0].split()
    return tours.pop(0)


def _has_pickups(trips: dict[str, UnderWay]) -> bool:
    return any(stop.action == "pick" for trip in trips.values() for stop in trip.stops)


def _reason(awaited: int, changed: int, is_holding: bool) -> str:
    parts = ["shortest lead times over the fleet's schedule"]
    if changed:
        parts.append(f"second thoughts on {changed} trip{'s' * (changed > 1)} under way")
    if awaited:
        parts.append(f"{awaited} planned for vehicles that are still busy")
    if is_holding:
        parts.append("waiting for a fuller trip")
    return "; ".join([*parts, "scores are seconds to the pickup"])
