"""Calls the planner when there is something to decide, checks its plan and starts the trips."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from time import perf_counter

import simpy

from agvsim.dispatch import protocol
from agvsim.dispatch.backlog import HORIZON, approach_times
from agvsim.dispatch.checks import IllegalPlan, check_plan, units_served
from agvsim.dispatch.protocol import Order, Plan, Planner, PlannerError, Request, Trip
from agvsim.dispatch.registry import describe_failure
from agvsim.scenarios.errors import listing
from agvsim.scenarios.format.spec import Spec
from agvsim.sim.control.battery_check import BatteryCheck
from agvsim.sim.control.charging import Charging
from agvsim.sim.control.decision_log import decision
from agvsim.sim.control.node_choice import NodeChooser
from agvsim.sim.control.node_queues import NodeQueues
from agvsim.sim.control.planner_views import PlannerViews
from agvsim.sim.control.trip_changes import TripChanges
from agvsim.sim.fleet.vehicle import Process, SimVehicle
from agvsim.sim.orders.book import OrderBook, OrderRecord
from agvsim.sim.orders.demand import Purpose, Release, generator
from agvsim.sim.orders.visits import visits_of
from agvsim.sim.ticks import TICK, ticks
from agvsim.sim.trace.columns import Rows
from agvsim.sim.trace.records import Decision
from agvsim.sim.traffic.network import Network


class Dispatcher:
    def __init__(
        self,
        env: simpy.Environment,
        spec: Spec,
        planner: Planner,
        name: str,
        network: Network,
        book: OrderBook,
        charging: Charging,
        battery_check: BatteryCheck,
        trip_changes: TripChanges,
    ) -> None:
        self._env = env
        self._planner = planner
        self._name = name
        self._network = network
        self._book = book
        self._charging = charging
        self._battery_check = battery_check
        self._trip_changes = trip_changes
        self._views = PlannerViews(network, charging)
        self._random = generator(spec.seed, Purpose.PLANNER)
        self._max_wait = inf if spec.policy.max_wait is None else ticks(spec.policy.max_wait)
        self._window = min(ticks(spec.policy.batch_window), self._max_wait)
        self._wanted = env.event()
        self._fresh: list[OrderRecord] = []
        self._freed: list[SimVehicle] = []
        self._declined: set[str] = set()  # idle when the planner last started nothing
        self._last_reminder = -inf
        self._again_at: float | None = None  # as the latest plan asks
        self._held_back: set[str] = set()
        self._next_offer = inf  # of an order that a closure holds back
        self.vehicles: dict[str, SimVehicle] = {}
        queues = NodeQueues(network, self.vehicles, spec.vehicles_block)
        self._chooser = NodeChooser(network, book, queues)
        self.decisions = Rows(Decision)
        self.planning_seconds = 0.0
        env.process(self._listen())

    def came_free(self, vehicle: SimVehicle) -> None:
        self._charging.came_free(vehicle)
        self._freed.append(vehicle)
        self.wake()

    def wake(self) -> None:
        if not self._wanted.triggered:
            self._wanted.succeed()

    def has_given_up(self) -> bool:
        """Whether the planner has had every chance with the open orders, and has taken none."""
        if not self._book.open:
            return True
        if self._network.closed or max(self._last_reminder, self._again_at or 0) >= self._env.now:
            return False
        return all(self._declined.issuperset(order.vehicles) for order in self._book.open.values())

    def release(self, release: Release) -> OrderRecord:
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
            self._explain_waiting()
            for vehicle in self._freed:
                if not (vehicle.on_trip or vehicle.itinerary or vehicle.is_down):
                    vehicle.park()
                    self._charging.settle(vehicle)
            self._freed.clear()
            self._charging.serve()

    def _is_gathering(self) -> bool:
        return next(iter(self._book.open.values())).time + self._window > self._env.now

    def _is_due(self) -> bool:
        if not self._book.open or self._is_gathering():
            return False
        return any(v.idle and v.setup.area.core for v in self.vehicles.values())

    def _dispatch(self) -> bool:
        """One decision. Returns False if the planner was overruled, and is to be asked again."""
        now, book = self._env.now, self._book
        views = self._views.vehicles(self.vehicles.values(), now)
        self._chooser.offer(views)
        overdue = book.released_by(now - self._max_wait) if self._max_wait < inf else []
        orders, offered = book.by_urgency(len(overdue)), book.open
        if self._network.closed:
            offered = self._hold_back(orders, views)
            orders, overdue = (
                tuple(offered.values()),
                [offered[o.id] for o in overdue if o.id in offered],
            )
            if not orders:
                return True
        request = Request(
            time=now,
            orders=orders,
            vehicles=tuple(views.values()),
            random=self._random,
            _roads=self._network,
        )
        plan = self._ask(request, offered, views)
        self._again_at = None
        if plan._again_at is not None and plan._again_at > now:
            self._again_at = now + max(TICK, ticks(plan._again_at - now))
            self._env.process(self._ask_again(self._again_at))
        firsts = {trip.vehicle: trip for trip in reversed(plan.trips)}
        trips = [t for t in plan.trips if views[t.vehicle].idle and firsts[t.vehicle] is t]
        forced = self._trip_for_passed_over(request, overdue, trips)
        if forced:
            trips = [forced]
            plan = Plan(trips, reason=f"{forced.stops[0].order} has waited max_wait")
        if trips:
            self._declined.clear()
        else:
            self._declined.update(vehicle.id for vehicle in request.idle)
        trips = self._chooser.settle(trips, views)
        if self._network.closed:
            reachable = self._trip_changes.reachable
            trips = [replace(t, stops=reachable(self.vehicles[t.vehicle], t.stops)) for t in trips]
        verdicts = [self._battery_check.vet(request, t, self.vehicles[t.vehicle]) for t in trips]
        if remarks := [remark for _, remark in verdicts if remark]:
            trips = [trip for trip, _ in verdicts if trip]
            plan = replace(plan, reason="; ".join([str(plan.reason), *remarks]).lstrip("; "))
        self.decisions.add(decision(self._name, request, plan, trips, views, book.open))
        for trip in trips:
            for order, units in units_served(trip, book.open).items():
                book.assign(order, units, trip.vehicle, trip.fallback, now)
            vehicle = self.vehicles[trip.vehicle]
            self._charging.release(vehicle)
            vehicle.start(visits_of(trip.stops, vehicle.setup.fleet, self._network, book.records))
        # A vehicle that is still idle may be able to serve an order at other nodes.
        redirected = bool(trips) and self._chooser.offer(views, trips)
        return forced is None and not remarks and not redirected

    def _hold_back(
        self, orders: Sequence[Order], views: Mapping[str, protocol.Vehicle]
    ) -> dict[str, Order]:
        now = self._env.now
        offered, due = self._views.orders(orders, [v for v in views.values() if v.idle], now)
        if due < self._next_offer or self._next_offer <= now:
            self._next_offer = due
            if due < inf:
                self._env.timeout(ticks(due - now) + TICK).callbacks.append(lambda _: self.wake())
        idle = [name for name, view in views.items() if view.idle]
        before, after = (
            {order.id for order in some if any(name in order.vehicles for name in idle)}
            for some in (orders, offered)
        )
        self._held_back = before - after
        return {order.id: order for order in offered}

    def _ask(
        self, request: Request, orders: Mapping[str, Order], views: Mapping[str, protocol.Vehicle]
    ) -> Plan:
        who = f"At {request.time:.0f} s the planner {self._name}"
        started = perf_counter()
        try:
            plan = self._planner.plan(request)
        except (Exception, SystemExit) as error:
            raise PlannerError(f"{who} raised {describe_failure(error)}") from error
        self.planning_seconds += perf_counter() - started
        try:
            return check_plan(plan, orders, views)
        except IllegalPlan as fault:
            raise PlannerError(f"{who} returned an illegal plan: {fault}.") from None

    def _trip_for_passed_over(
        self, request: Request, overdue: Sequence[Order], trips: Sequence[Trip]
    ) -> Trip | None:
        """A trip for the oldest overdue order that `trips` leave out for no older one's sake."""
        spare = {vehicle.id: vehicle for vehicle in request.idle} if overdue else {}
        for order in overdue[:HORIZON]:
            serving = [t.vehicle for t in trips if any(s.order == order.id for s in t.stops)]
            for name in serving:
                spare.pop(name, None)
            if not serving and (times := approach_times(request, order, spare.values())):
                nearest = spare[min(times, key=times.__getitem__)]
                return replace(request.trip(nearest, order, scores=times), fallback=True)
            if not spare:
                break
        return None

    def _explain_waiting(self) -> None:
        """Note why each new order that got no vehicle has to wait."""
        for record in self._fresh:
            if record.assigned is None and record.order.id in self._book.open:
                able = self._book.open[record.order.id].vehicles
                if self._is_gathering():
                    record.waiting_for = "the batch window"
                elif record.order.id in self._held_back:
                    record.waiting_for = "a closed lane"
                elif any(self.vehicles[name].idle for name in able):
                    record.waiting_for = "the planner"
                elif len(able) == len(self.vehicles) > 1:
                    record.waiting_for = "any vehicle"
                else:
                    record.waiting_for = listing(list(able))
        self._fresh.clear()
        self._held_back.clear()
