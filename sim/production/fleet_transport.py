"""Turns the factory's jobs into ordinary orders for the fleet."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from math import inf

from agvsim.dispatch.protocol import Stop
from agvsim.scenarios.format.access import AccessNodes
from agvsim.sim.control.dispatcher import Dispatcher
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.book import OrderRecord
from agvsim.sim.orders.demand import Release
from agvsim.sim.orders.eligibility import Eligibility, Ends
from agvsim.sim.production.clock import Clock
from agvsim.sim.production.transport import Job, Listener, News
from agvsim.sim.traffic.road_map import RoadMap


@dataclass(eq=False)
class FleetTransport:
    """The `Transport` of a real run. `release` enters an order in the book."""

    clock: Clock
    access: AccessNodes
    eligibility: Eligibility
    roads: RoadMap
    vehicles: Mapping[str, SimVehicle]
    release: Callable[[Release], OrderRecord]
    dispatcher: Dispatcher

    @property
    def looks_ahead(self) -> bool:
        return self.dispatcher.looks_ahead

    def announce(self, job: Job, time: float) -> None:
        self.dispatcher.announce(job.as_release(self.access, time))

    def retract(self, job: str) -> None:
        self.dispatcher.retract(job)

    def order(self, job: Job, listener: Listener) -> None:
        def tell(news: News) -> None:
            self.clock.soon(partial(listener, news))

        def watch(stop: Stop | None) -> None:
            if stop:
                tell(News("picked" if stop.action == "pick" else "dropped", int(stop.quantity)))
            elif record.ending:
                record.watcher = None  # what is still aboard is set down somewhere else
                tell(News("failed", record.undone, record.ending[1]))

        record = self.release(job.as_release(self.access, self.clock.now))
        if record.refusal:
            tell(News("failed", job.quantity, record.refusal, is_final=True))
        else:
            record.watcher = watch

    def seconds(self, job: Job) -> float:
        release = job.as_release(self.access, self.clock.now)
        ways = self.eligibility.options(release) or [
            Ends(release.origin, release.destination, self.eligibility.service(release).vehicles)
        ]
        return min(
            (
                self.roads.travel_time(fleet, way.origin, way.destination, True)
                for way in ways
                if way.origin and way.destination
                for fleet in {self.vehicles[name].setup.fleet.name for name in way.vehicles}
            ),
            default=inf,
        )
