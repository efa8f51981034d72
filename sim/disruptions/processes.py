"""What happens by the clock, each as a SimPy process: failures, shifts, cancellations, closures."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from math import inf

import simpy

from agvsim.scenarios.format.spec import (
    MOST_VEHICLES,
    Breakdown,
    Closure,
    ListedOrder,
    Spec,
    Stream,
)
from agvsim.scenarios.site.closures import later_losses
from agvsim.scenarios.units import LONGEST_DURATION
from agvsim.sim.control.charging import Charging
from agvsim.sim.control.dispatcher import Dispatcher
from agvsim.sim.control.trip_changes import TripChanges
from agvsim.sim.disruptions.permanent_closures import PermanentClosures
from agvsim.sim.fleet.mode import ON_TRIP
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.book import OrderBook, OrderRecord
from agvsim.sim.orders.demand import Purpose, generator
from agvsim.sim.orders.eligibility import Eligibility
from agvsim.sim.process import Process
from agvsim.sim.ticks import recorded, ticks
from agvsim.sim.traffic.closures import LaneClosures

NOTICEABLE = 1.0  # seconds of delay, from which a vehicle looks for another route
ROUNDS = 2  # one that turns away can open the way for another that has had its try


@dataclass(eq=False)
class Disruptions:
    """Starts a process for each failure, shift, closure and cancellation of the scenario.

    Each waits for its time, changes the vehicles or lanes concerned, and wakes the dispatcher.
    """

    env: simpy.Environment
    spec: Spec
    closures: LaneClosures
    vehicles: Mapping[str, SimVehicle]
    book: OrderBook
    eligibility: Eligibility
    dispatcher: Dispatcher
    charging: Charging
    trip_changes: TripChanges
    permanent_closures: PermanentClosures
    is_over: Callable[[], bool]  # after which nothing more happens

    @property
    def _vehicles(self) -> Iterable[SimVehicle]:
        return self.vehicles.values()

    def start(self) -> None:
        spec, process = self.spec, self.env.process
        for closure in spec.closures:
            if closure.end is not None:
                process(self._close(closure, ticks(closure.end)))
        for time in later_losses(spec):
            process(self._close_permanently(time))
        for breakdown in spec.breakdowns:
            process(self._break_as_listed(breakdown))
        for number, fleet in enumerate(spec.fleet):
            own = [v for v in self._vehicles if v.setup.fleet.name == fleet.name]
            if fleet.shifts and own:
                process(self._change_shifts(own))
            for position, vehicle in enumerate(own) if fleet.failures else ():
                # So a vehicle meets the same failures however many others there are.
                process(self._fail(vehicle, number * MOST_VEHICLES + position))

    def watch(self, record: OrderRecord) -> None:
        """See to the cancellation of an order that has just been released."""
        terms, patience = record.release.terms, None
        if type(terms) is Stream:
            patience = terms.cancel_after
        elif type(terms) is ListedOrder and terms.cancel_at is not None:
            patience = terms.cancel_at - terms.time
        if patience is not None and not record.refusal:
            self.env.process(self._cancel(record, ticks(patience)))

    def _until(self, time: float) -> simpy.Timeout:
        return self.env.timeout(max(0.0, time - self.env.now))

    def _cancel(self, record: OrderRecord, patience: float) -> Process:
        yield self.env.timeout(patience)
        name, now = record.order.id, self.env.now
        if record.ending or record.begun >= record.order.quantity:
            return
        done = record.begun
        part = f", after {done} of its {record.order.quantity} units" if done else ""
        self.book.end(record, "cancelled", f"cancelled at {recorded(now):.10g} s{part}", now)
        for vehicle in self._vehicles:
            if self.trip_changes.serves(vehicle, name):
                self.trip_changes.amend(vehicle, lambda stop: stop.order != name)
        self.dispatcher.wake()

    def _change_shifts(self, vehicles: list[SimVehicle]) -> Process:
        shifts = vehicles[0].shifts
        while (time := shifts.next_change(self.env.now)) < inf:
            yield self._until(time)
            if self.is_over():
                return
            for vehicle in vehicles:
                vehicle.change_shift(shifts.next_on(time) == time)
            self.dispatcher.wake()
        self._review()

    def _review(self) -> None:
        now = self.env.now
        retired = {v.name for v in self._vehicles if v.shifts.next_on(now) == inf}
        self.eligibility.renew(
            [v.setup for v in self._vehicles], retired, self.permanent_closures.time
        )
        self.book.review(now)
        self.dispatcher.wake()

    def _fail(self, vehicle: SimVehicle, number: int) -> Process:
        failures = vehicle.setup.fleet.failures
        assert failures
        random, time = generator(self.spec.seed, Purpose.FAILURES, number), 0.0
        while True:
            time += ticks(min(random.exponential(failures.mtbf), LONGEST_DURATION))
            yield self._until(time)
            if self.is_over():
                return
            time += ticks(min(failures.mttr.at(random.random()), LONGEST_DURATION))
            self._break_down(vehicle, time)

    def _break_as_listed(self, breakdown: Breakdown) -> Process:
        yield self._until(ticks(breakdown.start))
        if not self.is_over():
            self._break_down(self.vehicles[breakdown.vehicle], ticks(breakdown.end))

    def _break_down(self, vehicle: SimVehicle, until: float) -> None:
        if until <= max(self.env.now, vehicle.down_until):
            return
        arrivals = self._arrivals()
        vehicle.break_down(until)
        self.charging.broke_down(vehicle)
        # It goes first, so that its reservations move behind the repair and hold up nobody else.
        if vehicle.visits:
            self.trip_changes.amend(vehicle, lambda stop: stop.action == "drop")
        else:
            vehicle.reroute()
        del arrivals[vehicle]
        self._go_round(arrivals)
        self.dispatcher.wake()
        self.env.process(self._repair(vehicle, until))

    def _repair(self, vehicle: SimVehicle, time: float) -> Process:
        yield self._until(time)
        if not (vehicle.is_down or vehicle.mode is ON_TRIP or self.is_over()):
            self.dispatcher.came_free(vehicle)

    def _close(self, closure: Closure, until: float) -> Process:
        yield self._until(ticks(closure.start))
        arcs, now = self.closures.arcs_of(closure), self.env.now
        # The lane closes even when the work is done, as vehicles may still be going to rest.
        moving = [vehicle for vehicle in self._vehicles if vehicle.destination().arrive > now]
        arrivals = self._arrivals(moving)
        self.closures.close(arcs, until)
        for vehicle in moving:
            vehicle.retime()
        self._go_round(arrivals)
        yield self._until(until)
        self.closures.reopen(until)
        if self.book.open:
            self.book.review(until)
            self.dispatcher.wake()

    def _close_permanently(self, time: float) -> Process:
        yield self._until(ticks(time))
        now = self.env.now
        if self.is_over() and all(v.destination().ready <= now for v in self._vehicles):
            return
        self.permanent_closures.resettle(list(self._vehicles), time)
        self._review()
        for vehicle in self._vehicles:
            self.charging.unplug_if_lost(vehicle)
            self._reroute(vehicle)
        for vehicle in self._vehicles:
            if vehicle.mode is not ON_TRIP:
                self.dispatcher.came_free(vehicle)

    def _reroute(self, vehicle: SimVehicle) -> None:
        if vehicle.visits:
            self.trip_changes.amend(vehicle)
        else:
            vehicle.reroute()

    def _arrivals(self, vehicles: Iterable[SimVehicle] | None = None) -> dict[SimVehicle, float]:
        """When each will be at rest."""
        return {v: v.time_at_rest() for v in (self._vehicles if vehicles is None else vehicles)}

    def _go_round(self, arrivals: dict[SimVehicle, float]) -> None:
        """Those that now arrive later than at `arrivals` look for a better route."""
        for _ in range(ROUNDS):
            for vehicle, planned in arrivals.items():
                if vehicle.destination().arrive > max(planned, self.env.now) + NOTICEABLE:
                    self._reroute(vehicle)
