"""Puts the parts of the model together, and runs it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, islice
from math import inf
from operator import attrgetter

import simpy

from dispatch.protocol import Planner
from scenarios.load import Scenario
from scenarios.service import Coverage
from sim.clock import ticks
from sim.demand import Release, sources
from sim.dispatcher import Dispatcher
from sim.network import Network
from sim.orders import OrderBook
from sim.parking import Parking
from sim.trace import Trace, VehicleRow
from sim.traffic.timetable import Timetable
from sim.vehicle import Process, Vehicle

Progress = Callable[[int], None]  # given the number of orders that need no more vehicles
EVENTS_PER_REPORT = 100


class Model:
    def __init__(self, scenario: Scenario, planner: Planner, policy: str) -> None:
        spec, site = scenario.spec, scenario.site
        self._spec = spec
        self._policy = policy
        self.env = env = simpy.Environment(0.0)
        network = Network(spec)
        self.timetable = Timetable(network, len(site.postings), spec.traffic == "reserve")
        parking = Parking(site, network)
        self.book = OrderBook(Coverage(spec, site))
        self.dispatcher = Dispatcher(env, spec, planner, policy, network, self.book)
        self.vehicles = self.dispatcher.vehicles
        for posting in site.postings:
            self.vehicles[posting.name] = Vehicle(
                env, posting, network, self.timetable, parking, self.dispatcher.came_free
            )
        for name in site.homes:
            self.vehicles[name].go_home()
        for source in sources(spec):
            env.process(self._release(source))

    def _release(self, source: Iterator[Release]) -> Process:
        for release in source:
            if (delay := ticks(release.time) - self.env.now) > 0:
                yield self.env.timeout(delay)
            self.dispatcher.release(release)

    def run(self, progress: Progress | None = None) -> Trace:
        env, book = self.env, self.book
        while env.peek() < inf:
            for _ in islice(iter(env.peek, inf), EVENTS_PER_REPORT):
                env.step()
            if progress:
                progress(len(book.records) - len(book.open))
        return self._trace()

    def _trace(self) -> Trace:
        vehicles = self.vehicles.values()
        end = max(
            self._spec.duration or 0.0,
            *(vehicle.at_rest_from() for vehicle in vehicles),
            *(vehicle.handling[-1].end for vehicle in vehicles if vehicle.handling),
            *(record.release.time for record in islice(reversed(self.book.records.values()), 1)),
        )
        for vehicle in vehicles:
            vehicle.record_rest(end)
        by_start = attrgetter("start")
        return Trace(
            vehicles=[VehicleRow(v.name, v.posting.fleet.name, v.posting.start) for v in vehicles],
            orders=[record.row(self._policy) for record in self.book.records.values()],
            moves=sorted(chain(*(v.logbook.moves for v in vehicles)), key=attrgetter("depart")),
            handling=sorted(chain(*(v.handling for v in vehicles)), key=by_start),
            states=sorted(chain(*(v.logbook.states for v in vehicles)), key=by_start),
            decisions=self.dispatcher.decisions,
        )
