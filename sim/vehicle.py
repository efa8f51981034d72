"""A vehicle as a SimPy process."""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import suppress
from typing import Any

import simpy

from dispatch import protocol
from scenarios.territory import Posting
from sim.clock import recorded
from sim.logbook import Logbook
from sim.network import Network
from sim.parking import Parking
from sim.trace import Handling
from sim.traffic.navigator import Navigator, Waypoint
from sim.traffic.step import Step
from sim.traffic.timetable import Timetable
from sim.visits import Visit

Process = Generator[simpy.Event, Any, None]


class Vehicle:
    def __init__(
        self,
        env: simpy.Environment,
        posting: Posting,
        network: Network,
        timetable: Timetable,
        parking: Parking,
        on_free: Callable[[Vehicle], None],
    ) -> None:
        self.name = posting.name
        self.posting = posting
        self._env = env
        self._network = network
        self._parking = parking
        self._on_free = on_free
        start = network.index[posting.start]
        self._navigator = Navigator(self.name, posting.fleet, start, network, timetable)
        self.logbook = Logbook(self.name, self._navigator.first_step, network.names)
        self.handling: list[Handling] = []
        self._home_depot = posting.fleet.depot or min(
            posting.territory.depots,
            key=lambda depot: network.distance(posting.fleet.name, posting.start, depot),
            default=None,
        )
        self._rest = start
        self._itinerary: list[tuple[Visit, Step]] = []
        self._docked_at: Step | None = None
        self._load = self._trips = self._visits = 0
        self._idle_since = 0.0
        self._called = env.event()
        self._process = env.process(self._work())

    @property
    def idle(self) -> bool:
        return not self._itinerary

    def go_home(self) -> None:
        """Leave the start for the first resting place."""
        home = self._parking.held_by(self.name)
        if home is not None and home != self._rest:
            self._rest = home
            self._navigator.reroute(self.logbook.current, [], home, self._env.now)

    def park(self) -> None:
        """No work followed the last trip. A nearer place may have come free since it began."""
        now = self._env.now
        self.record_rest(now)
        place = self._parking.claim(self.posting, self.logbook.current.node)
        if place != self._rest:
            self._rest = place
            self._navigator.reroute(self.logbook.current, [], place, now)

    def view(self) -> protocol.Vehicle:
        now, fleet = self._env.now, self.posting.fleet
        if self.idle:
            self.record_rest(now)
            step = self._navigator.bound_to(self.logbook.current, now)
            free_at = max(now, step.arrive)
        else:
            step = self._itinerary[-1][1]
            free_at = step.ready
        return protocol.Vehicle(
            id=self.name,
            fleet=fleet.name,
            capacity=fleet.capacity,
            idle=self.idle,
            node=self._network.names[step.node],
            free_at=free_at,
            idle_since=self._idle_since,
            trips=self._trips,
            dock_time=fleet.dock_time.mean,
            depots=self.posting.territory.depots,
            depot=self._home_depot,
        )

    def start(self, visits: list[Visit]) -> None:
        now = self._env.now
        self.record_rest(now)
        current = self.logbook.current
        waypoints = [
            Waypoint(v.node, v.expected_docking + v.expected_handling, v.loaded) for v in visits
        ]
        if current is self._docked_at and visits[0].node == current.node:
            waypoints[0] = waypoints[0]._replace(dwell=visits[0].expected_handling)
        self._rest = self._parking.claim(self.posting, visits[-1].node)
        steps = self._navigator.reroute(current, waypoints, self._rest, now)
        self._itinerary = list(zip(visits, steps, strict=True))
        self._trips += 1
        self._called.succeed()

    def at_rest_from(self) -> float:
        """When it reaches its resting place, if it gets no more work."""
        current = self.logbook.current
        return max(step.arrive for step in (current, *current.onward()))

    def record_rest(self, until: float) -> None:
        self.logbook.follow(until, "parking", self._network.names[self._rest], 0)

    def _work(self) -> Process:
        while True:
            yield self._called
            for visit, step in self._itinerary:
                yield from self._drive_to(step)
                yield from self._serve(visit, step)
            self._itinerary, self._idle_since = [], self._env.now
            self._called = self._env.event()
            self._on_free(self)

    def _drive_to(self, step: Step) -> Process:
        """Sleep until the arrival, which moves as the vehicles ahead run late or early."""

        def wake_early() -> None:
            step.alarm = None
            self._process.interrupt()

        env = self._env
        while step.arrive > env.now:
            step.alarm = wake_early
            with suppress(simpy.Interrupt):
                yield env.timeout(step.arrive - env.now)
        step.alarm = None
        state = "driving_loaded" if self._load else "driving_empty"
        self.logbook.follow(env.now, state, self._network.names[step.node], self._load)

    def _serve(self, visit: Visit, step: Step) -> Process:
        env, place = self._env, self._network.names[visit.node]
        docking = 0.0
        if step is not self._docked_at:
            self._docked_at, docking = step, visit.docking
            self._visits += 1
        self._navigator.set_dwell(step, docking + sum(t.seconds for t in visit.tasks), env.now)
        if docking:
            yield env.timeout(docking)
            self.logbook.note("docking", place, env.now)
        for task in visit.tasks:
            stop, record, start = task.stop, task.record, env.now
            if task.seconds:
                yield env.timeout(task.seconds)
                self.logbook.note(
                    "loading" if stop.action == "pick" else "unloading", place, env.now
                )
            units = int(stop.quantity)
            self._load += units if stop.action == "pick" else -units
            if record:
                record.handled(stop, env.now)
            goods = stop.order or "", (record.order.pool if record else stop.pool) or ""
            times = recorded(start), recorded(env.now)
            self.handling.append(
                Handling(self.name, place, stop.action, *goods, units, *times, self._visits)
            )
