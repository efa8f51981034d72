"""Joins the factory, the followers and the trains to the fleet's model."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import simpy

from agvsim.scenarios.format.access import AccessNodes
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.initial_parking import Site
from agvsim.sim.control.charging import Charging
from agvsim.sim.control.dispatcher import Dispatcher
from agvsim.sim.control.trip_changes import TripChanges
from agvsim.sim.energy.estimates import EnergyEstimator
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.book import OrderBook, OrderRecord
from agvsim.sim.orders.demand import Release
from agvsim.sim.orders.eligibility import Eligibility
from agvsim.sim.production.clock import Clock
from agvsim.sim.production.factory import Factory
from agvsim.sim.production.fleet_transport import FleetTransport
from agvsim.sim.production.followers import Followers
from agvsim.sim.production.planner_view import FactoryViews
from agvsim.sim.production.rounds import Rounds
from agvsim.sim.production.trains import Timetable
from agvsim.sim.ticks import ticks
from agvsim.sim.trace.production import ProductionTrace
from agvsim.sim.traffic.road_map import RoadMap


class Plant:
    """All of production, as the model sees it. `release` enters an order in the book."""

    def __init__(
        self,
        env: simpy.Environment,
        spec: Spec,
        site: Site,
        book: OrderBook,
        dispatcher: Dispatcher,
        release: Callable[[Release], OrderRecord],
    ) -> None:
        self._spec = spec
        self._site = site
        self._book = book
        self._dispatcher = dispatcher
        self._release = release
        self._clock = Clock(env)
        self.followers = Followers(self._clock, book, release, dispatcher.announce)
        self.factory: Factory | None = None

    @staticmethod
    def is_needed(spec: Spec) -> bool:
        has_tours = any(fleet.tour for fleet in spec.fleet)
        return spec.has_production or has_tours or any(order.after for order in spec.orders)

    def add_factory(
        self,
        eligibility: Eligibility,
        roads: RoadMap,
        vehicles: Mapping[str, SimVehicle],
        is_over: Callable[[], bool],
    ) -> None:
        spec, clock = self._spec, self._clock
        if spec.has_production:
            access = AccessNodes(spec.layout)
            transport = FleetTransport(
                clock, access, eligibility, roads, vehicles, self._release, self._dispatcher
            )
            self.factory = Factory(spec, self._site, clock, transport, is_over)
            self._dispatcher.production = FactoryViews(spec, self.factory)

    def add_trains(
        self,
        vehicles: Mapping[str, SimVehicle],
        roads: RoadMap,
        energy: EnergyEstimator,
        charging: Charging,
        trip_changes: TripChanges,
        is_releasing: Callable[[], bool],
    ) -> None:
        env, duration = self._clock.env, self._spec.duration or 0.0
        rounds, dispatcher = Rounds(env, roads.network, self._book), self._dispatcher

        def has_demand() -> bool:
            """A load that is being carried may lead to another order."""
            may_follow = self.followers.waiting or (self.factory and self.factory.shop.in_progress)
            is_carrying = any(it.tasks for vehicle in vehicles.values() for it in vehicle.visits)
            return env.now < duration or is_releasing() or bool(may_follow and is_carrying)

        timetables = [
            Timetable(
                [it for it in vehicles.values() if it.setup.fleet.name == fleet.name],
                ticks(fleet.tour.every),
                rounds,
                roads,
                energy,
                charging,
                dispatcher.wake,
                has_demand,
            )
            for fleet in self._spec.fleet
            if fleet.tour
        ]

        def review() -> None:
            for timetable in timetables:
                timetable.review()

        if timetables:
            trip_changes.lay_out, dispatcher.after_planning = rounds.amended, review
            dispatcher.wake()

    def is_busy(self) -> bool:
        """Whether it will still do something, even if no vehicle comes."""
        return self.factory.is_busy() if self.factory else self._clock.pending > 0

    def finish(self) -> ProductionTrace | None:
        self.followers.give_up()
        return self.factory.finish() if self.factory else None
