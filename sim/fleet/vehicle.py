"""A vehicle as a SimPy process."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from typing import Any

import simpy

from agvsim.scenarios.site.service_areas import VehicleSetup
from agvsim.sim.energy.battery import BatteryState
from agvsim.sim.energy.sockets import Sockets
from agvsim.sim.fleet.closure_waits import with_pause
from agvsim.sim.fleet.parking import Parking
from agvsim.sim.fleet.recorder import Logbook
from agvsim.sim.fleet.shifts import Shifts
from agvsim.sim.orders.cargo import Cargo
from agvsim.sim.orders.visits import Halt, HandlingTask, Visit
from agvsim.sim.ticks import recorded, ticks
from agvsim.sim.trace.columns import Rows
from agvsim.sim.trace.records import Event, Handling
from agvsim.sim.traffic.network import Network
from agvsim.sim.traffic.reserve.leg_cache import OpenRoad
from agvsim.sim.traffic.reserve.navigator import Navigator, Waypoint
from agvsim.sim.traffic.reserve.timetable import Timetable
from agvsim.sim.traffic.step import Step

Process = Generator[simpy.Event, Any, None]


class SimVehicle:
    """Others change its itinerary at any moment. The process then wakes, and reads it again."""

    def __init__(
        self,
        env: simpy.Environment,
        setup: VehicleSetup,
        network: Network,
        timetable: Timetable,
        road: OpenRoad,
        parking: Parking,
        sockets: Sockets,
        on_free: Callable[[SimVehicle], None],
    ) -> None:
        self.name = setup.name
        self.setup = setup
        self._env = env
        self._network = network
        self._parking = parking
        self._on_free = on_free
        self._is_alone = not timetable.enforced
        self.rest = network.index[setup.start]
        self.navigator = Navigator(self.name, setup.fleet, network, timetable, road)
        self.battery = BatteryState(setup.fleet.battery) if setup.fleet.battery else None
        start = self.navigator.place(self.rest)
        chargers = sockets if self.battery and self.battery.terms.charge_power else Sockets()
        self.logbook = Logbook(self.name, start, network.names, self.battery, *chargers)
        self.handling = Rows(Handling)
        self.failures: list[Event] = []
        self.shifts = Shifts(setup.fleet.shifts)
        self.cargo = Cargo()
        self.trips = 0
        self.idle_since = 0.0

        self.on_trip = False
        self.on_shift = self.shifts.next_on(0.0) == 0
        self.down_until = 0.0
        self.needs_charger: str | None = None  # it takes no work until it is full

        self.itinerary: list[tuple[Visit | Halt, Step]] = []
        self._doing: tuple[str, str] | None = None  # the state and place, at a stop
        self._halted = False  # it is at a `Halt`, which can be cut short
        self._done_at = 0.0
        self._docked_at: Step | None = None
        self._visited: Step | None = None
        self._swap: Halt | None = None  # the latest that has begun
        self._load = self._visits = 0
        self._asleep = False
        self._called = env.event()
        self._process = env.process(self._work())

    @property
    def is_down(self) -> bool:
        return self.down_until > self._env.now

    @property
    def idle(self) -> bool:
        """Whether it could start a trip now."""
        busy = self.on_trip or self.needs_charger or (self.down_until and self.is_down)
        return self.on_shift and not busy

    @property
    def visits(self) -> list[Visit]:
        return [visit for visit, _ in self.itinerary if isinstance(visit, Visit)]

    def route(self) -> list[Step]:
        current = self.logbook.current
        return [current, *current.onward()]

    def bound_to(self) -> Step:
        """The first step from which it can take another course."""
        self.catch_up()
        return self.navigator.bound_to(self.logbook.current, self._env.now)

    def go_home(self) -> None:
        """Leave the start for the first resting place."""
        home = self._parking.held_by(self.name)
        if home is not None and home != self.rest:
            self.rest = home
            self.navigator.reroute(self.logbook.current, [], home, self._env.now)

    def park(self) -> None:
        """No work followed the last trip. A nearer place may have come free since it began."""
        self.catch_up()
        place = self._claim(self.logbook.current.node)
        if place != self.rest:
            self.book([], place)

    def start(self, visits: list[Visit]) -> None:
        self.book(visits, self._parking.claim(self.setup, visits[-1].node))
        self.cargo.begin_trip()
        self.on_trip = True
        self.trips += 1

    def resume(self, stops: Sequence[Visit | Halt] | None = None) -> None:
        """Find a new route, to the same stops or to others."""
        self.catch_up()
        if stops is None:
            stops = self.visits or [stop for stop, _ in self.itinerary if _is_charge(stop)]
        last = stops[-1].node if stops else self.bound_to().node
        plugged = bool(stops) and _is_charge(stops[-1]) and self._parking.held_by(self.name)
        self.book(stops, self.rest if plugged else self._claim(last))

    def _claim(self, last_stop: int) -> int:
        """A resting place near `last_stop`, or near the charger that it queues for."""
        if self.needs_charger and self._parking.held_by(self.name) is not None:
            last_stop = self._network.index[self.needs_charger]
        return self._parking.claim(self.setup, last_stop)

    def book(self, stops: Sequence[Visit | Halt], rest: int) -> None:
        """Replace the itinerary and the route. Only the unit being handled is finished first."""
        self.catch_up()
        now, current = self._env.now, self.logbook.current
        if self._halted:
            self._doing, self._halted = None, False
        not_before = max(now, self.down_until, self._done_at if self._doing else 0.0)
        if self._network.closed and not self._is_alone:
            here = self.navigator.bound_to(current, now)
            start = here.node, max(here.arrive, not_before)
            stops = with_pause(stops, start, rest, self.setup.fleet.name, self._network)
        waypoints = [Waypoint(stop.node, _expected(stop), stop.loaded) for stop in stops]
        first = stops[0] if stops else None
        if isinstance(first, Visit) and current is self._docked_at and first.node == current.node:
            waypoints[0] = waypoints[0]._replace(dwell=first.expected_handling)
        elif first is not None and first is self._swap:  # `not_before` covers the rest of it
            waypoints[0] = waypoints[0]._replace(dwell=0.0)
        booked = self._still_booked(stops) if self.itinerary else None
        steps = self.navigator.reroute(current, waypoints, rest, now, not_before, booked)
        self.rest, self.itinerary = rest, list(zip(stops, steps, strict=True))
        if self._called.triggered:
            self._wake()
        elif stops:
            self._called.succeed()

    def divert(self, rest: int) -> None:
        """Head for `rest` past all stops, which the caller then books anew."""
        now, current = self._env.now, self.logbook.current
        not_before = max(
            self.down_until, self._done_at if self._doing and not self._halted else 0.0
        )
        self.navigator.reroute(current, [], rest, now, not_before)
        self.rest = rest

    def _still_booked(self, stops: Sequence[Visit | Halt]) -> list[Step]:
        route, booked = set(self.route()), []
        for stop, (_, step) in zip(stops, self.itinerary, strict=False):
            if stop.node != step.node or step not in route:
                break
            booked.append(step)
        return booked

    def break_down(self, until: float) -> None:
        self.catch_up()
        now, current = self._env.now, self.logbook.current
        since = max(now, self.down_until)
        if self.is_down:
            self.failures[-1] = self.failures[-1]._replace(end=recorded(until))
        else:
            place = self._network.names[current.node]
            self.failures.append(Event(self.name, "failure", place, recorded(now), recorded(until)))
        self.down_until, self.logbook.down_until = until, recorded(until)
        if self._doing:
            self._done_at += until - since
        self.navigator.stall(current, since, until, now)

    def catch_up(self, until: float | None = None) -> None:
        """Bring the logbook, and with it the battery, up to now."""
        until, names = self._env.now if until is None else until, self._network.names
        if self._doing:
            self.logbook.note(*self._doing, until)
        elif self.itinerary:
            stop = self.itinerary[0][0]
            state = "driving_loaded" if self._load else "driving_empty"
            state = state if self.on_trip else "to_charger"
            self.logbook.follow(until, state, names[stop.node], self._load)
        elif self.needs_charger:
            queuing = "waiting_for_charger", self.needs_charger
            self.logbook.follow(until, "to_charger", names[self.rest], 0, queuing)
        else:
            resting = None if self.on_shift else ("off_shift", names[self.rest])
            self.logbook.follow(until, "parking", names[self.rest], 0, resting)

    def _work(self) -> Process:
        env = self._env
        while True:
            yield self._called
            while self.itinerary:
                stop, step = self.itinerary[0]
                if step.arrive > env.now:
                    # The arrival moves as the vehicles ahead run late or early.
                    step.alarm = self._wake
                    yield from self._sleep(step.arrive)
                    step.alarm = None
                elif self.is_down:
                    yield from self._sleep(self.down_until)
                else:
                    self.catch_up()
                    serve = self._serve if isinstance(stop, Visit) else self._halt
                    yield from serve(stop, step)  # type: ignore[arg-type]
                    if self.itinerary and self.itinerary[0][0] is stop and self._is_done(stop):
                        del self.itinerary[0]
            if self.on_trip:
                self.on_trip, self.idle_since = False, env.now
            self._called = env.event()
            self._on_free(self)

    def _sleep(self, until: float) -> Process:
        self._asleep = True
        try:
            yield simpy.Timeout(self._env, until - self._env.now)
        except simpy.Interrupt:
            return
        self._asleep = False

    def _wake(self) -> None:
        if self._asleep:
            self._asleep = False
            self._process.interrupt()

    def _spend(self, state: str, place: str, seconds: float) -> Process:
        """A breakdown makes it last longer."""
        self._doing, self._done_at = (state, place), self._env.now + seconds
        while self._doing and self._done_at > self._env.now:
            yield from self._sleep(self._done_at)
        if self._doing:
            self.catch_up()
        self._doing = None

    def _serve(self, visit: Visit, step: Step) -> Process:
        place, itinerary, docking = self._network.names[visit.node], self.itinerary, 0.0
        if step is not self._docked_at:
            self._docked_at, docking = step, visit.docking
        if step is not self._visited:
            self._visited = step
            self._visits += 1
        self.navigator.set_dwell(step, docking + sum(t.seconds for t in visit.tasks), self._env.now)
        if docking:
            yield from self._spend("docking", place, docking)
        while visit.tasks and self.itinerary is itinerary and not self.is_down:
            yield from self._handle(visit.tasks.pop(0), place)

    def _handle(self, task: HandlingTask, place: str) -> Process:
        stop, record, start = task.stop, task.record, self._env.now
        self.cargo.take(stop, record)
        if record:
            record.begin(stop)
        if task.seconds:
            state = "loading" if stop.action == "pick" else "unloading"
            yield from self._spend(state, place, task.seconds)
        units = int(stop.quantity)
        self._load += units if stop.action == "pick" else -units
        if record:
            record.handled(stop, self._env.now)
        goods = stop.order or "", (record.order.pool if record else stop.pool) or ""
        times = recorded(start), recorded(self._env.now)
        self.handling.add((self.name, place, stop.action, *goods, units, *times, self._visits))

    def _halt(self, halt: Halt, step: Step) -> Process:
        now = self._env.now
        seconds = max(0.0, self._halt_ends(halt) - now)
        if halt.docking and step is not self._docked_at:
            self._docked_at = step
            self.navigator.set_dwell(step, halt.docking + seconds, now)
            yield from self._spend("to_charger", halt.place, halt.docking)
            return
        self.navigator.set_dwell(step, seconds, now)
        if _is_charge(halt) and self.battery and self.battery.terms.swap_time:
            self._swap, self.needs_charger = halt, halt.place  # a swap is never cut short
            self.battery.begin_swap()
        else:
            self._halted = True
        yield from self._spend(halt.state, halt.place, seconds)
        self._halted = False

    def _halt_ends(self, halt: Halt) -> float:
        if halt.until is not None:
            return halt.until
        assert self.battery
        left = 0.0 if halt is self._swap else self.battery.seconds_on_charger(self.battery.level)
        return self._env.now + ticks(left)

    def _is_done(self, stop: Visit | Halt) -> bool:
        return not stop.tasks if isinstance(stop, Visit) else self._halt_ends(stop) <= self._env.now


def _expected(stop: Visit | Halt) -> float:
    if isinstance(stop, Halt):
        return stop.expected
    return stop.expected_docking + stop.expected_handling


def _is_charge(stop: Visit | Halt) -> bool:
    return isinstance(stop, Halt) and stop.until is None
