"""Sets up one call's search: each vehicle's start, the last plan's tours, and the new loads."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from math import inf

from agvsim.dispatch.auto.backlog import Backlog, Job, Queue, job_of
from agvsim.dispatch.auto.objective import Objective
from agvsim.dispatch.auto.pace import Pace
from agvsim.dispatch.auto.schedule import Schedule, Start
from agvsim.dispatch.auto.shop_needs import Needs
from agvsim.dispatch.auto.trips import Load, Tour, TravelTimes
from agvsim.dispatch.auto.under_way import loose_units, tour_of
from agvsim.dispatch.auto.urgency import Urgency
from agvsim.dispatch.calling_ahead import EARLY, GRACE_SECONDS, MOST_ANNOUNCED
from agvsim.dispatch.protocol import Order, Request, UnderWay, Vehicle

# The orders that are scheduled: one a vehicle, and so many for each unit of room for more.
DEPTH, FEWEST_SCHEDULED, MOST_SCHEDULED = 4, 30, 450
MOST_LOADS_AN_ORDER = 8
# Busy vehicles tend to come free later than they expect to: by a share of the wait and of a trip.
DOUBT, SLACK = 1.1, 0.02
# In a backlog, the empty drives of later tours will yet shrink as new orders offer more choice. The
# first one is for good, and costs this much more for each open order a unit of capacity.
FIRST_DRIVE = 2.0
IDLE_DRIVE = 4.0  # usual empty drives that it costs to leave a vehicle idle then
LOYALTY = 0.03  # of a trip's time, which a change to a trip under way has to gain


class Draft:
    """The `schedules` with the tours that carry over, and the `new` loads that are on none.

    `look_again` is when the next announced order comes near enough to be planned.
    """

    def __init__(
        self,
        request: Request,
        vehicles: Sequence[Vehicle],
        objective: str,
        pace: Pace,
        backlog: Backlog,
    ) -> None:
        self._request, self._vehicles = request, vehicles
        self._pace, self._backlog = pace, backlog
        orders = request.orders
        waited = request.time - orders[len(orders) // 2].time if orders else 0.0
        self._objective_name, self._waited = objective, waited
        kinds = {(vehicle.fleet, vehicle.depots): vehicle for vehicle in vehicles}
        travel = {kind: TravelTimes(request, vehicle) for kind, vehicle in kinds.items()}
        self.travel = {vehicle.id: travel[vehicle.fleet, vehicle.depots] for vehicle in vehicles}
        self._most_units = MOST_LOADS_AN_ORDER * max(it.capacity for it in travel.values())
        self.schedules: list[Schedule] = []
        self.new: list[Load] = []
        self.open: dict[str, Order] = {}  # those that are scheduled, in the request's order
        self.look_again = inf
        self._loads: dict[str, Load] = {}
        self._left: Counter[str] = Counter()

    def job(self, order: Order) -> Job | None:
        """None if none of the vehicles can take it."""
        name = next((name for name in order.vehicles if name in self.travel), None)
        if name is None:
            return None
        jobs = self._backlog.jobs
        if order.id not in jobs:
            jobs[order.id] = job_of(order, self.travel[name])
        return jobs[order.id]

    def depot_for(self, order: Order, job: Job) -> str:
        travel = next(self.travel[name] for name in order.vehicles if name in self.travel)
        return travel.to_depot(job.last)[1]

    @property
    def is_choosy(self) -> bool:
        """Whether there are more open orders than it schedules."""
        return len(self._request.orders) > self.size

    def may_jump_the_queue(self, order: Order) -> bool:
        """Whether a new order could be worth changing a trip for."""
        return not self.is_choosy or order.due is not None or order.priority > self._lowest

    @cached_property
    def _lowest(self) -> int:
        return self._request.orders[-1].priority

    def fill(
        self,
        kept: Mapping[str, list[Tour]],
        trips: Mapping[str, UnderWay],
        price: float,
        needs: Needs,
    ) -> None:
        """`trips` can be changed. `price` is of a second's work, for the orders yet to come."""
        request, pace, backlog = self._request, self._pace, self._backlog
        known = {load.order.id for tours in kept.values() for it in tours for load in it.loads()}
        orders = [o for o in backlog.shortlist(request, known, self._span) if self.job(o)]
        longest = max((backlog.jobs[order.id].alone for order in orders), default=0.0)
        announced = self._announced(longest)
        pace.begin([backlog.jobs[order.id].alone for order in (*orders, *announced)])
        objective = Objective.of(
            self._objective_name, max(pace.lead_time, self._waited + pace.trip_time)
        )
        for travel in set(self.travel.values()):
            travel.judge_by(objective, pace.trip_time)
        taken = [order for trip in trips.values() for order in trip.orders.values()]
        least = {o.id: backlog.jobs[o.id].alone for o in (*orders, *announced) if o.due is not None}
        work = sum(backlog.jobs[order.id].work + pace.approach for order in orders)
        work *= len(request.orders) / max(1, len(orders))
        drained = pace.trip_time + work / len(self._vehicles)
        # An order with a due time passes the others, so few of them can hold it up.
        due_work = sum(backlog.jobs[name].work + pace.approach for name in least)
        rivalry = min(drained, pace.trip_time + due_work / len(self._vehicles))
        in_view, factory = [*orders, *taken, *announced], request.production
        weights = needs.weights(factory, in_view, request.time, pace.trip_time) if factory else {}
        urgency = Urgency(request.time, in_view, least, rivalry, weights)
        starts = [
            self._start(vehicle, trips.get(vehicle.id), urgency) for vehicle in self._vehicles
        ]

        waiting: list[Order] = []
        scheduled = orders
        if len(orders) > self.size:
            scheduled, waiting = self._set_aside(orders, known)
        for order in scheduled:
            self._admit(order, urgency)
        for order in announced:
            self._admit(order, urgency, max(0.001, order.time - request.time))
        queue = None
        if waiting:
            working = len(starts)
            queue = Queue(waiting, backlog.jobs, urgency, objective, drained / 2)
            price += queue.weight / len(waiting) * (len(request.orders) - self.size) / working
        surcharge = FIRST_DRIVE * max(0.0, len(request.orders) / self._capacity - 0.5)
        surcharge *= pace.flow_since(request.time - drained)
        for start in starts:
            usual = pace.approach * (IDLE_DRIVE if start.vehicle.idle else 1)
            start = start._replace(surcharge=surcharge, usual_drive=usual)
            tours = self._carried_over(start, kept.get(start.vehicle.id, ()))
            self.schedules.append(Schedule(start, price, tours))
        if queue:
            for order in queue.follow_on(self.schedules, self.size - len(scheduled)):
                self._admit(order, urgency)
        self.open = {order.id: order for order in orders if order.id in self._loads}
        self.new = [self._loads[name].part(units) for name, units in self._left.items() if units]

    @cached_property
    def size(self) -> int:
        fleet = len(self._vehicles)
        most = min(fleet + DEPTH * (self._capacity - fleet), MOST_SCHEDULED)
        return max(most, FEWEST_SCHEDULED) + len(self._request.idle)

    @cached_property
    def _capacity(self) -> int:
        return sum(vehicle.capacity for vehicle in self._vehicles)

    @property
    def _span(self) -> float:
        """An order that is due within these seconds has to be scheduled."""
        return 4 * self._pace.trip_time or inf

    def _set_aside(self, orders: list[Order], known: set[str]) -> tuple[list[Order], list[Order]]:
        """The orders that are scheduled in any case, and those that may follow on."""
        request, jobs, now = self._request, self._backlog.jobs, self._request.time
        working = sum(v.free_at - now < self._span for v in self._vehicles) or 1
        until = self._backlog.pressed_until(request, working, self._pace.approach, self._span)
        savable = [o for o in orders if o.due is not None and o.due >= now + jobs[o.id].alone]
        savable.sort(key=lambda order: order.due or 0.0)
        urgent = [o for o in savable if (o.due or 0) < now + jobs[o.id].alone + self._span]
        pressing = [order for order in savable if (order.due or 0) <= until]
        if (
            len(pressing) > self.size // 2
        ):  # the schedules cannot show that there is no time to lose
            orders = self._without_those_that_can_wait(orders, pressing)
            pressing = pressing[: self.size // 4]
        lowest = min((order.priority for order in orders if order.id in known), default=inf)
        higher = [order for order in orders if order.priority > lowest]
        names = known | {
            o.id for some in (urgent, pressing, higher) for o in some[: self.size // 2]
        }
        return [o for o in orders if o.id in names], [o for o in orders if o.id not in names]

    def _without_those_that_can_wait(self, orders: list[Order], due: list[Order]) -> list[Order]:
        """An order stays if it has a higher priority, or a vehicle that none of those can use."""
        now, names = self._request.time, {order.id for order in due}
        needed = {name for order in due[: self.size] for name in order.vehicles}
        spare = [name for name in self.travel if name not in needed]
        highest = max(order.priority for order in due)
        return [
            order
            for order in orders
            if order.id in names
            or order.priority > highest
            or (order.due is not None and order.due < now)
            or any(name in order.vehicles for name in spare)
        ]

    def _announced(self, longest: float) -> list[Order]:
        """Those for which it may be time to set off, or to keep a vehicle off the `longest` job."""
        request, near = self._request, []
        for order in request.announced[: max(MOST_ANNOUNCED, 2 * len(self._vehicles))]:
            if order.time < request.time - GRACE_SECONDS / 2 or not self.job(order):
                continue
            approaches = [
                self.travel[vehicle.id].drive(place, request.ends(vehicle, order)[0], False)
                for vehicle, place in self._waiting_places
                if vehicle.id in order.vehicles
            ]
            notice = max([self._pace.trip_time, *approaches]) * (1 + 2 * EARLY)
            since = order.time - notice - (0.0 if order.due is None else longest)
            if since <= request.time + 0.001:
                near.append(order)
            else:
                self.look_again = min(self.look_again, since)
        return near

    @cached_property
    def _waiting_places(self) -> list[tuple[Vehicle, str]]:
        return [(vehicle, self._request.waiting_place(vehicle)) for vehicle in self._request.idle]

    def _admit(self, order: Order, urgency: Urgency, ready: float = 0.0) -> None:
        load = urgency.load(order, min(order.quantity, self._most_units))
        self._loads[order.id] = load._replace(ready=ready) if ready else load
        self._left[order.id] = load.units

    def _start(self, vehicle: Vehicle, trip: UnderWay | None, urgency: Urgency) -> Start:
        now, travel, trip_time = self._request.time, self.travel[vehicle.id], self._pace.trip_time
        wait = max(0.0, vehicle.free_at - now)
        if trip is None:
            wait = wait if vehicle.idle else DOUBT * wait + SLACK * trip_time
            return Start(vehicle, travel, wait, vehicle.node)
        current = tour_of(trip, loose_units(trip), travel, urgency.load)
        turns = trip.time - now
        if current.is_pinned:  # its route tells of waits that the estimates may not
            turns = max(turns, wait - current.approach(trip.node) - current.seconds)
        loyalty = LOYALTY * trip_time + 0.001
        return Start(vehicle, travel, turns + loyalty, trip.node, current, loyalty)

    def _carried_over(self, start: Start, kept: Sequence[Tour]) -> list[Tour]:
        """The trip under way, and the last plan's tours that are still possible, timed anew."""
        tours, loads, left = [start.current] if start.current else [], self._loads, self._left
        for old in kept:
            units: dict[str, int] = {}
            for load in old.loads():
                name = load.order.id
                units[name] = units.get(name, 0) + load.units
                if left[name] < units[name]:
                    break
                order, before = loads[name].order, load.order
                # The ends of an order for a station with several nodes can change while it waits.
                if order is not before and (
                    (order.origin, order.destination) != (before.origin, before.destination)
                    or start.vehicle.id not in order.vehicles
                    or (load.units != order.quantity and not order.splittable)
                ):
                    break
            else:
                calls = [call.of(loads[call.load.order.id]) for call in old.calls]
                tours.append(start.travel.tour(calls))
                left.subtract(units)
        return tours
