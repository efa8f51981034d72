"""The SimPy process that takes a vehicle from stop to stop."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import simpy

from agvsim.sim.energy.battery import BatteryState
from agvsim.sim.fleet.recorder import Recorder
from agvsim.sim.orders.cargo import Cargo
from agvsim.sim.orders.visits import Halt, HandlingTask, Visit
from agvsim.sim.process import Process
from agvsim.sim.ticks import ticks
from agvsim.sim.traffic.interface import Arrival, Navigator, Waypoint


class Driver:
    """Works through an itinerary: sleeps until the next stop, and docks, handles or charges there.

    The itinerary can be replaced at any moment. The process then wakes, and reads it again.
    It calls `catch_up` before each change of what it does, `on_swap` when a battery swap begins,
    and `on_done` when no stop is left.
    """

    def __init__(
        self,
        env: simpy.Environment,
        navigator: Navigator,
        recorder: Recorder,
        battery: BatteryState | None,
        catch_up: Callable[[], None],
        on_swap: Callable[[str], None],
        on_done: Callable[[], None],
    ) -> None:
        self._env = env
        self._navigator = navigator
        self._recorder = recorder
        self._battery = battery
        self._catch_up = catch_up
        self._on_swap = on_swap
        self._on_done = on_done
        self.itinerary: list[Visit | Halt] = []  # in step with the navigator's `stops`
        self.cargo = Cargo()
        self.load = 0  # the units whose loading is complete
        self.down_until = 0.0
        self.doing: tuple[str, str] | None = None  # at a stop: the state and the place
        self._done_at = 0.0
        self._can_be_cut_short = False
        self._docked_at: Arrival | None = None
        self._visited: Arrival | None = None
        self._visits = 0
        self._swap: Halt | None = None  # the latest that has begun
        self._asleep = False
        self._called = env.event()
        self._process = env.process(self._work())

    def can_leave_at(self) -> float:
        """Docking, a swap, the units being handled and a repair have to be finished first."""
        is_bound = self.doing and not self._can_be_cut_short
        return max(self._env.now, self.down_until, self._done_at if is_bound else 0.0)

    def follow(self, stops: Sequence[Visit | Halt], rest: int) -> None:
        """Replace the itinerary and the route."""
        not_before = self.can_leave_at()
        if self._can_be_cut_short:
            self.doing, self._can_be_cut_short = None, False
        waypoints = [Waypoint(stop.node, stop.expected, stop.loaded) for stop in stops]
        first, here = stops[0] if stops else None, self._navigator.current
        if isinstance(first, Visit) and here is self._docked_at and first.node == here.node:
            waypoints[0] = waypoints[0]._replace(dwell=first.expected_handling)
        elif first is not None and first is self._swap:  # `not_before` covers the rest of it
            waypoints[0] = waypoints[0]._replace(dwell=0.0)
        self._navigator.go(waypoints, rest, self._env.now, not_before)
        self.itinerary = list(stops)
        if self._called.triggered:
            self._wake()
        elif stops:
            self._called.succeed()

    def break_down(self, until: float) -> None:
        """Whatever it is doing takes that much longer."""
        now = self._env.now
        since, self.down_until = max(now, self.down_until), until
        if self.doing:
            self._done_at += until - since
        self._navigator.stall(since, until, now)

    def _work(self) -> Process:
        env, navigator = self._env, self._navigator
        while True:
            yield self._called
            while self.itinerary:
                stop, arrival = self.itinerary[0], navigator.stops[0]
                if arrival.arrive > env.now:
                    navigator.call_if_early(self._wake)
                    yield from self._sleep(arrival.arrive)
                    navigator.call_if_early(None)
                elif self.down_until > env.now:
                    yield from self._sleep(self.down_until)
                elif isinstance(stop, Visit) and (on_arrival := stop.on_arrival):
                    stop.on_arrival = None
                    on_arrival()
                else:
                    self._catch_up()
                    if isinstance(stop, Visit):
                        yield from self._serve(stop, arrival)
                    else:
                        yield from self._halt(stop, arrival)
                    if self.itinerary and self.itinerary[0] is stop and self._is_done(stop):
                        del self.itinerary[0]
                        navigator.finish_stop()
            self._called = env.event()
            self._on_done()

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
        self.doing, self._done_at = (state, place), self._env.now + seconds
        while self.doing and self._done_at > self._env.now:
            yield from self._sleep(self._done_at)
        if self.doing:
            self._catch_up()
        self.doing = None

    def _serve(self, visit: Visit, arrival: Arrival) -> Process:
        env, itinerary, docking = self._env, self.itinerary, 0.0
        if arrival is not self._docked_at:
            self._docked_at, docking = arrival, visit.docking
        if arrival is not self._visited:
            self._visited = arrival
            self._visits += 1
        self._navigator.stay(docking + sum(task.seconds for task in visit.tasks), env.now)
        if docking:
            yield from self._spend("docking", visit.place, docking)
        while visit.tasks and self.itinerary is itinerary and self.down_until <= env.now:
            yield from self._handle(visit.tasks.pop(0))

    def _handle(self, task: HandlingTask) -> Process:
        stop, record, start = task.stop, task.record, self._env.now
        picks = stop.action == "pick"
        self.cargo.take(stop, record)
        if record:
            record.begin(stop)
        if task.seconds:
            yield from self._spend("loading" if picks else "unloading", stop.node, task.seconds)
        self.load += int(stop.quantity) if picks else -int(stop.quantity)
        if record:
            record.handled(stop, self._env.now)
        self._recorder.add_handling(task, start, self._env.now, self._visits)

    def _halt(self, halt: Halt, arrival: Arrival) -> Process:
        now, battery = self._env.now, self._battery
        seconds = max(0.0, self._halt_ends(halt) - now)
        if halt.docking and arrival is not self._docked_at:
            self._docked_at = arrival
            self._navigator.stay(halt.docking + seconds, now)
            yield from self._spend("to_charger", halt.place, halt.docking)
            return
        self._navigator.stay(seconds, now)
        if halt.is_charge and battery and battery.model.terms.swap_time:
            self._swap = halt
            self._on_swap(halt.place)
            battery.begin_swap()
        else:
            self._can_be_cut_short = True
        yield from self._spend(halt.state, halt.place, seconds)
        self._can_be_cut_short = False

    def _halt_ends(self, halt: Halt) -> float:
        if halt.until is not None:
            return halt.until
        assert self._battery
        if halt is self._swap:
            return self._env.now
        return self._env.now + ticks(self._battery.model.seconds_on_charger(self._battery.level))

    def _is_done(self, stop: Visit | Halt) -> bool:
        return not stop.tasks if isinstance(stop, Visit) else self._halt_ends(stop) <= self._env.now
