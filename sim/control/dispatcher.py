"""Calls the planner when there is something to decide, checks its plan and starts the trips."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import repeat
from math import inf
from operator import attrgetter

import simpy

from agvsim.dispatch.checks import units_served
from agvsim.dispatch.production import Production
from agvsim.dispatch.protocol import Order, Plan, Request, Trip, UnderWay, Vehicle
from agvsim.scenarios.errors import listing
from agvsim.scenarios.format.spec import Spec
from agvsim.sim.control.charging import Charging
from agvsim.sim.control.checked_planner import CheckedPlanner
from agvsim.sim.control.closure_holds import ClosureHolds
from agvsim.sim.control.decision_log import decision
from agvsim.sim.control.learnt_roads import LearntRoads
from agvsim.sim.control.max_wait import trip_for_passed_over
from agvsim.sim.control.node_choice import NodeChooser
from agvsim.sim.control.node_queues import NodeQueues
from agvsim.sim.control.planner_views import PlannerViews
from agvsim.sim.control.second_thoughts import Change, SecondThoughts
from agvsim.sim.control.standby import Standbys
from agvsim.sim.control.trip_starts import TripStarter
from agvsim.sim.control.without_trains import without_trains
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.book import OrderBook, OrderRecord
from agvsim.sim.orders.demand import Purpose, Release, generator
from agvsim.sim.process import Process
from agvsim.sim.ticks import TICK, ticks
from agvsim.sim.trace.columns import Rows
from agvsim.sim.trace.records import Decision
from agvsim.sim.traffic.router import Router


@dataclass(frozen=True)
class _FleetState:
    _thoughts: SecondThoughts
    _standbys: Standbys

    def under_way(self, vehicle: str) -> UnderWay | None:
        return self._thoughts.under_way(vehicle)

    def waiting_place(self, vehicle: str, near: str | None) -> str:
        return self._standbys.place(vehicle, near)


class Dispatcher:
    """The process that decides which vehicle serves which order.

    It wakes when an order is released or a vehicle comes free, and asks the planner if there is
    both an open order and an available vehicle, or if the planner looks ahead. Vehicles that get no
    work go to park or to charge.
    """

    def __init__(
        self,
        env: simpy.Environment,
        spec: Spec,
        planner: CheckedPlanner,
        vehicles: Mapping[str, SimVehicle],
        router: Router,
        book: OrderBook,
        charging: Charging,
        starter: TripStarter,
        standbys: Standbys,
        is_over: Callable[[], bool],
    ) -> None:
        self._env = env
        self._planner = planner
        self._vehicles = vehicles
        self._closures = router.closures
        queues = NodeQueues(router, vehicles, spec.vehicles_block)
        self._roads = roads = LearntRoads(router, lambda: env.now, queues)
        self._book = book
        self._charging = charging
        self._starter = starter
        self._standbys = standbys
        self._is_over = is_over
        self._thoughts = SecondThoughts(vehicles, router, book, starter.battery_check)
        self._fleet_state = _FleetState(self._thoughts, standbys)
        self._announced: dict[str, Order] = {}
        self._soonest_first: tuple[Order, ...] | None = ()
        self._duration = ticks(spec.duration or 0.0)
        self._views = PlannerViews(roads, charging)
        self._holds = ClosureHolds(env, router, self.wake)
        self._chooser = NodeChooser(roads, router.closures, book, queues)
        self._random = generator(spec.seed, Purpose.PLANNER)
        self._max_wait = inf if spec.policy.max_wait is None else ticks(spec.policy.max_wait)
        self._window = min(ticks(spec.policy.batch_window), self._max_wait)
        self._wanted = env.event()
        self._fresh: list[OrderRecord] = []
        self._freed: list[SimVehicle] = []
        self._declined: set[str] = set()  # idle when the planner last started nothing
        self._last_reminder = -inf
        self._again_at: float | None = None  # as the latest plan asks
        self._has_trains = any(fleet.tour for fleet in spec.fleet)
        self.after_planning: Callable[[], None] | None = None  # trains set out then
        self.production: Callable[[], Production] | None = None  # for the planner to see
        self.looks_ahead = planner.looks_ahead
        self.decisions = Rows(Decision)
        env.process(self._listen())

    def came_free(self, vehicle: SimVehicle) -> None:
        self._charging.came_free(vehicle)
        self._roads.came_free(vehicle)
        self._standbys.notice_route(vehicle)
        self._freed.append(vehicle)
        self.wake()

    def wake(self) -> None:
        if not self._wanted.triggered:
            self._wanted.succeed()

    def has_given_up(self) -> bool:
        """Whether the planner has had every chance with the open orders, and has taken none."""
        if not self._book.open:
            return True
        if (
            self._closures.temporary
            or max(self._last_reminder, self._again_at or 0) >= self._env.now
        ):
            return False
        return all(self._declined.issuperset(order.vehicles) for order in self._book.open.values())

    def announce(self, release: Release) -> None:
        """A forecast, until the order is released or retracted. It replaces one of the same id."""
        self.retract(release.id)
        if self._planner.looks_ahead and not (record := self._book.draft(release)).refusal:
            orders = {release.id: record.order}
            if self._has_trains:
                orders = without_trains(orders.values(), self._vehicles)
            self._announced |= orders
            self._soonest_first = None
            self.wake()

    def retract(self, order: str) -> None:
        if self._announced.pop(order, None):
            self._soonest_first = None
            self.wake()

    def release(self, release: Release) -> OrderRecord:
        self.retract(release.id)
        record = self._book.add(release)
        if not record.refusal:
            self._fresh.append(record)
            self._declined.clear()
            self.wake()
            for delay in self._window, self._max_wait:
                if 0 < delay < inf:
                    self._last_reminder = max(self._last_reminder, self._env.now + delay)
                    self._env.process(self._remind(release.id, delay))
        return record

    def _remind(self, order: str, delay: float) -> Process:
        yield self._env.timeout(delay)
        is_oldest = order == next(iter(self._book.open), None)
        if is_oldest or (delay == self._max_wait and order in self._book.open):
            self.wake()

    def _ask_again(self, time: float) -> Process:
        yield self._env.timeout(time - self._env.now)
        if self._again_at == time:
            self.wake()

    def _listen(self) -> Process:
        env = self._env
        while True:
            yield self._wanted
            while env.peek() == env.now:  # so that the events of one instant make one call
                yield env.timeout(0)
            self._wanted = env.event()
            while self._is_due() and not self._dispatch():
                pass
            if self.after_planning:
                self.after_planning()
            self._explain_waiting()
            self._end_standbys()
            for vehicle in self._freed:
                if vehicle.is_unoccupied:
                    self._standbys.linger(vehicle)
                if vehicle.is_unoccupied:
                    if not self._standbys.has_just_sent(vehicle):
                        vehicle.park()
                    self._charging.settle(vehicle)
            self._freed.clear()
            self._charging.serve()

    def _end_standbys(self) -> None:
        if self._standbys.waiting():
            now = self._env.now
            self._standbys.dismiss(lambda vehicle: not vehicle.is_available)
            if self._is_over():
                self._standbys.end_open_waits()
            if self._duration > now:  # the demand may end without another event
                self._env.timeout(self._duration - now).callbacks.append(lambda _: self.wake())
                self._duration = 0.0

    def _is_gathering(self) -> bool:
        return next(iter(self._book.open.values())).time + self._window > self._env.now

    def _is_due(self) -> bool:
        if self._book.open and self._is_gathering():
            return False
        if self._planner.looks_ahead:
            return True
        if not self._book.open:
            return False
        return any(
            v.is_available and v.setup.area.core and not v.setup.fleet.tour
            for v in self._vehicles.values()
        )

    def _dispatch(self) -> bool:
        """One decision. Returns False if the planner was overruled, and is to be asked again."""
        now = self._env.now
        views = self._views.vehicles(self._vehicles.values(), now)
        self._chooser.offer(views)
        orders, by_id, overdue = self._orders_on_offer(views)
        if not views or not (orders or self._planner.looks_ahead):
            return True
        request = self._request(orders, views, bool(overdue))
        plan = self._planner.plan(request, by_id, views)
        self._call_back(plan.again_at)

        trips, changed = _binding_trips(plan, views), self._thoughts.changes_in(plan.trips)
        if forced := trip_for_passed_over(request, overdue, trips):
            trips = [forced]
            plan = Plan(trips, reason=f"{forced.stops[0].order} has waited max_wait")
        if remarks := self._thoughts.refuse(changed):
            self._log(request, plan, remarks, [], [])
            return False
        changes = self._thoughts.give_back(changed, now)
        if trips or changes or self._closures.temporary:  # which may hide orders from it
            self._declined.clear()
        else:
            self._declined.update(vehicle.id for vehicle in request.idle)
        settled = self._chooser.settle([*trips, *changed], self._turning(changed, views))
        trips, changed = settled[: len(trips)], settled[len(trips) :]
        trips, remarks = self._starter.feasible(request, trips)

        started = [(trip, units_served(trip, self._book.open)) for trip in trips]
        self._carry_out(trips, changed, changes)
        # A vehicle that is still idle may be able to serve an order at other nodes.
        redirected = bool(trips) and self._chooser.offer(views, trips)
        is_final = forced is None and not remarks and not redirected
        if plan.standby and is_final and not self._is_over():
            remarks = [remark for it in plan.standby if (remark := self._standbys.send(it))]
        if (orders and request.idle) or trips or changes or remarks:
            self._log(request, plan, remarks, started, changes)
        return is_final

    def _request(
        self, orders: tuple[Order, ...], views: Mapping[str, Vehicle], is_overdue: bool
    ) -> Request:
        now = self._env.now
        self._roads.refresh()
        self._thoughts.begin(now, now - self._max_wait, is_overdue)
        if self._soonest_first is None:
            self._soonest_first = tuple(sorted(self._announced.values(), key=attrgetter("time")))
        return Request(
            time=now,
            orders=orders,
            vehicles=tuple(views.values()),
            random=self._random,
            roads=self._roads,
            announced=self._soonest_first,
            production=self.production() if self.production else None,
            _fleet=self._fleet_state,
        )

    def _turning(self, changed: list[Trip], views: Mapping[str, Vehicle]) -> Mapping[str, Vehicle]:
        """The views, in which the vehicles of changed trips are where they can change course."""
        turned = {
            trip.vehicle: replace(views[trip.vehicle], node=old.node, free_at=old.time)
            for trip in changed
            if (old := self._thoughts.under_way(trip.vehicle))
        }
        return {**views, **turned} if turned else views

    def _carry_out(self, trips: list[Trip], changed: list[Trip], changes: list[Change]) -> None:
        now, names = self._env.now, self._roads.network.names
        for trip, change in (*zip(changed, changes, strict=True), *zip(trips, repeat(None))):
            vehicle = self._vehicles[trip.vehicle]
            self._standbys.clear(vehicle, {stop.node for stop in trip.stops})
            node, leaves = vehicle.turning_point()
            if change:
                self._thoughts.carry_out(trip, change, now)
            else:
                self._starter.start(trip, now)
            self._standbys.make_way()
            self._thoughts.note(trip)
            self._roads.sets_off(vehicle, names[node], leaves)

    def _log(
        self,
        request: Request,
        plan: Plan,
        remarks: list[str],
        started: list[tuple[Trip, dict[str, int]]],
        changes: list[Change],
    ) -> None:
        if remarks:
            plan = replace(plan, reason="; ".join([str(plan.reason), *remarks]).lstrip("; "))
        self.decisions.add(decision(self._planner.name, request, plan, started, changes))

    def _orders_on_offer(
        self, views: Mapping[str, Vehicle]
    ) -> tuple[tuple[Order, ...], Mapping[str, Order], list[Order]]:
        """The most urgent first; the same by their ids; and those that have waited `max_wait`."""
        book, now = self._book, self._env.now
        overdue = book.released_by(now - self._max_wait) if self._max_wait < inf else []
        orders = book.by_urgency(len(overdue))
        if self._has_trains:
            offered = without_trains(orders, self._vehicles)
            orders = tuple(offered.values())
        if self._closures.temporary:
            offered = self._holds.offer(orders, views.values())
        elif not self._has_trains:
            return orders, book.open, overdue
        return tuple(offered.values()), offered, [offered[o.id] for o in overdue if o.id in offered]

    def _call_back(self, time: float | None) -> None:
        """The latest plan may ask for another call, even if nothing happens by then."""
        now, self._again_at = self._env.now, None
        if time is not None and time > now and (self._book.open or not self._is_over()):
            self._again_at = now + max(TICK, ticks(time - now))
            self._env.process(self._ask_again(self._again_at))

    def _explain_waiting(self) -> None:
        """Note why each new order that got no vehicle has to wait."""
        for record in self._fresh:
            if record.assigned is None and record.order.id in self._book.open:
                able = self._book.open[record.order.id].vehicles
                if self._has_trains and all(self._vehicles[it].setup.fleet.tour for it in able):
                    record.waiting_for = "the next tour"
                elif self._is_gathering():
                    record.waiting_for = "the batch window"
                elif record.order.id in self._holds.held:
                    record.waiting_for = "a closed lane"
                elif any(self._vehicles[name].is_available for name in able):
                    record.waiting_for = "the planner"
                elif len(able) == len(self._vehicles) > 1:
                    record.waiting_for = "any vehicle"
                else:
                    record.waiting_for = listing(list(able))
        self._fresh.clear()
        self._holds.held.clear()


def _binding_trips(plan: Plan, vehicles: Mapping[str, Vehicle]) -> list[Trip]:
    """Each idle vehicle's first."""
    firsts = {trip.vehicle: trip for trip in reversed(plan.trips)}
    return [t for t in plan.trips if vehicles[t.vehicle].idle and firsts[t.vehicle] is t]
