"""Puts the parts of the model together, and runs it."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from math import inf
from operator import attrgetter

import simpy
from simpy.core import EmptySchedule

from agvsim.dispatch.protocol import Planner
from agvsim.scenarios.checks.building import blocking_vehicles
from agvsim.scenarios.loading.load import Scenario
from agvsim.scenarios.units import LONGEST_DURATION
from agvsim.sim.control.battery_check import BatteryCheck
from agvsim.sim.control.charging import Charging
from agvsim.sim.control.checked_planner import CheckedPlanner
from agvsim.sim.control.dispatcher import Dispatcher
from agvsim.sim.control.standby import Standbys
from agvsim.sim.control.trip_changes import TripChanges
from agvsim.sim.control.trip_starts import TripStarter
from agvsim.sim.disruptions.permanent_closures import PermanentClosures
from agvsim.sim.disruptions.processes import Disruptions
from agvsim.sim.energy.estimates import EnergyEstimator
from agvsim.sim.energy.sockets import sockets_of
from agvsim.sim.fleet.closure_waits import ClosureWaits
from agvsim.sim.fleet.mode import ON_TRIP
from agvsim.sim.fleet.parking import Parking
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.book import OrderBook, OrderRecord
from agvsim.sim.orders.demand import Purpose, Release, announcements, generator, sources
from agvsim.sim.orders.eligibility import Eligibility
from agvsim.sim.process import Process
from agvsim.sim.production.plant import Plant
from agvsim.sim.ticks import ticks
from agvsim.sim.trace.columns import FleetRows
from agvsim.sim.trace.records import Trace, VehicleRow
from agvsim.sim.traffic.controllers import controller_for
from agvsim.sim.traffic.road_map import RoadMap
from agvsim.sim.traffic.router import Router

Progress = Callable[[int], None]  # given the number of orders that need no more vehicles
EVENTS_PER_REPORT = 100


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Orders and routes pile up by the thousand, which the garbage collector searches in vain."""
    before = gc.get_threshold()
    gc.set_threshold(50_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)


class Model:
    """One run of a scenario under one planner. `run` simulates it to the end, and gives the trace.

    This is the one place where the parts are wired together. `policy` is the name for the logs.
    """

    def __init__(self, scenario: Scenario, planner: Planner, policy: str) -> None:
        spec, site = scenario.spec, scenario.site
        self._spec = spec
        self.env = env = simpy.Environment(0.0)
        self.vehicles: dict[str, SimVehicle] = {}

        router = Router(spec, site.clearance.conflicts)
        self.planner = CheckedPlanner(planner, policy, router.network.names)
        roads = RoadMap(router, lambda: env.now)
        parking = Parking(site, router)
        energy = EnergyEstimator(spec, router)
        eligibility = Eligibility(spec, site, energy)
        self.book = book = OrderBook(eligibility)

        room, docking = site.parking_plan.room, generator(spec.seed, Purpose.DOCKING_TO_CHARGE)
        charging = Charging(env, router, parking, energy, room, self._is_over, docking)
        battery_check = BatteryCheck(router.closures, book, energy, charging)
        trip_changes = TripChanges(env, router, roads, book)
        starter = TripStarter(self.vehicles, router, book, charging, battery_check, trip_changes)
        standbys = Standbys(
            env, self.vehicles, router, parking, charging, energy, spec.vehicles_block
        )
        self.dispatcher = dispatcher = Dispatcher(
            env,
            spec,
            self.planner,
            self.vehicles,
            router,
            book,
            charging,
            starter,
            standbys,
            self._is_over,
        )

        traffic = controller_for(spec, router, generator(spec.seed, Purpose.LANE_DELAYS).random)
        sockets = sockets_of(spec, room)
        waits = ClosureWaits(router, blocking_vehicles(spec) > 1)
        for setup in site.setups:
            self.vehicles[setup.name] = SimVehicle(
                env, setup, router.network, traffic, parking, sockets, waits, dispatcher.came_free
            )
            self.vehicles[setup.name].on_new_route = standbys.notice_route
        for name in site.homes:
            self.vehicles[name].go_home()

        self._disruptions = Disruptions(
            env=env,
            spec=spec,
            closures=router.closures,
            vehicles=self.vehicles,
            book=book,
            eligibility=eligibility,
            dispatcher=dispatcher,
            charging=charging,
            trip_changes=trip_changes,
            permanent_closures=PermanentClosures(spec, site, router, parking),
            is_over=self._is_over,
        )
        self._disruptions.start()
        self._releasing, self._over = 0, False
        self.plant = None
        if Plant.is_needed(spec):
            self.plant = Plant(env, spec, site, book, dispatcher, self._enter)
            self.plant.add_factory(eligibility, roads, self.vehicles, self._is_over)
            self.plant.add_trains(
                self.vehicles, roads, energy, charging, trip_changes, self._is_releasing
            )
        if self.planner.looks_ahead:
            env.process(self._announce(announcements(spec)))
        for source in sources(spec):
            self._releasing += 1
            env.process(self._release(source))
        for vehicle in self.vehicles.values():
            if vehicle.battery:
                dispatcher.came_free(vehicle)

    def _announce(self, known: Iterator[tuple[float, Release]]) -> Process:
        for time, release in known:
            if (delay := ticks(time) - self.env.now) > 0:
                yield self.env.timeout(delay)
            self.dispatcher.announce(release)

    def _release(self, source: Iterator[Release]) -> Process:
        enter = self.plant.followers.take if self.plant else self._enter
        for release in source:
            if (delay := ticks(release.time) - self.env.now) > 0:
                yield self.env.timeout(delay)
            enter(release)
        self._releasing -= 1

    def _enter(self, release: Release) -> OrderRecord:
        self._disruptions.watch(record := self.dispatcher.release(release))
        return record

    def _is_releasing(self) -> bool:
        """Whether more orders will come, even if no vehicle moves."""
        return bool(self._releasing or (self.plant and self.plant.is_busy()))

    def _is_over(self) -> bool:
        """Whether the work is done. Failures, shifts and top-ups, which never end, stop then."""
        now = self.env.now
        if not self._over and now >= (self._spec.duration or 0.0) and not self._is_releasing():
            working = any(vehicle.mode is ON_TRIP for vehicle in self.vehicles.values())
            self._over = now > 2 * LONGEST_DURATION or (
                not working and self.dispatcher.has_given_up()
            )
        return self._over

    @_collecting_seldom()
    def run(self, progress: Progress | None = None) -> Trace:
        env, book = self.env, self.book
        while env.peek() < inf:
            with suppress(EmptySchedule):
                for _ in range(EVENTS_PER_REPORT):
                    env.step()
            if progress:
                progress(len(book.records) - len(book.open))
        return self._trace()

    def _trace(self) -> Trace:
        vehicles = self.vehicles.values()
        production = self.plant.finish() if self.plant else None
        end = max(
            self._spec.duration or 0.0,
            production.end if production else 0.0,
            *(vehicle.last_activity() for vehicle in vehicles),
            *(record.release.time for record in islice(reversed(self.book.records.values()), 1)),
        )
        for vehicle in vehicles:
            vehicle.finish(end)
        events = chain(
            *(v.recorder.charges for v in vehicles), *(v.recorder.failures for v in vehicles)
        )
        return Trace(
            vehicles=[VehicleRow(v.name, v.setup.fleet.name, v.setup.start) for v in vehicles],
            orders=self.book.take_rows(self.planner.name),
            moves=FleetRows("depart", {v.name: v.recorder.moves for v in vehicles}),
            handling=FleetRows("start", {v.name: v.recorder.handling for v in vehicles}),
            events=sorted(events, key=attrgetter("start")),
            states=FleetRows("start", {v.name: v.recorder.states for v in vehicles}),
            decisions=self.dispatcher.decisions,
            production=production,
        )
