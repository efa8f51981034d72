"""A vehicle, as the rest of the model sees it: what it can be asked, and what it can be told."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import simpy

from agvsim.scenarios.site.service_areas import ServiceArea, VehicleSetup
from agvsim.sim.energy.battery import BatteryModel, BatteryState
from agvsim.sim.energy.sockets import Sockets
from agvsim.sim.fleet.closure_waits import ClosureWaits
from agvsim.sim.fleet.driver import Driver
from agvsim.sim.fleet.mode import IDLE, MUST_CHARGE, ON_TRIP, TOPPING_UP, Mode
from agvsim.sim.fleet.parking import Parking
from agvsim.sim.fleet.recorder import Recorder
from agvsim.sim.fleet.shifts import Shifts
from agvsim.sim.fleet.tracker import Tracker
from agvsim.sim.orders.visits import Halt, Visit
from agvsim.sim.traffic.interface import Arrival, TrafficController
from agvsim.sim.traffic.network import Arc, Network

# The rows of a vehicle at rest may trail by so many seconds. Watchers see no further than them.
LONGEST_LAG = 120.0


class SimVehicle:
    """One vehicle of the running model. Read its attributes freely; only its methods change them.

    Every answer about its position or its battery holds for the present moment. `on_free` is called
    whenever it has no stop left.
    """

    def __init__(
        self,
        env: simpy.Environment,
        setup: VehicleSetup,
        network: Network,
        traffic: TrafficController,
        parking: Parking,
        sockets: Sockets,
        closure_waits: ClosureWaits,
        on_free: Callable[[SimVehicle], None],
    ) -> None:
        self.name = setup.name
        self.setup = setup
        self.shifts = Shifts(setup.fleet.shifts)
        self.battery = BatteryModel(setup.fleet.battery) if setup.fleet.battery else None
        self.recorder = Recorder(self.name, network.names)

        self.mode: Mode = IDLE
        self.on_shift = self.shifts.next_on(0.0) == 0
        self.rest = network.index[setup.start]  # where its route ends
        self.trips = 0  # started so far
        self.idle_since = 0.0
        self.on_new_route: Callable[[SimVehicle], None] = lambda _: None

        self._env = env
        self._has_shifts = bool(setup.fleet.shifts)
        self._network = network
        self._parking = parking
        self._closure_waits = closure_waits
        self._on_free = on_free
        self._charger = ""  # that it must charge at
        self._charge = charge = BatteryState(self.battery) if self.battery else None
        self._navigator = navigator = traffic.add_vehicle(self.name, setup.fleet, self.rest)
        self._tracker = Tracker(navigator, self.recorder, network.names, charge, sockets)
        self._driver = Driver(
            env, navigator, self.recorder, charge, self._catch_up, self.must_charge, self._finished
        )
        self.cargo = self._driver.cargo

    # What is it doing?

    @property
    def down_until(self) -> float:
        return self._driver.down_until

    @property
    def is_down(self) -> bool:
        return self._driver.down_until > self._env.now

    @property
    def is_available(self) -> bool:
        """Whether it could start a trip now."""
        is_free = self.mode is IDLE or self.mode is TOPPING_UP
        return is_free and self.on_shift and not (self._driver.down_until and self.is_down)

    @property
    def has_stops(self) -> bool:
        return bool(self._driver.itinerary)

    @property
    def is_unoccupied(self) -> bool:
        """Whether it has nothing to do but go to rest, and is able to."""
        return not (self.mode is ON_TRIP or self._driver.itinerary or self.is_down)

    @property
    def visits(self) -> list[Visit]:
        """What is left of its trip."""
        return [stop for stop in self._driver.itinerary if isinstance(stop, Visit)]

    # Where is it, and how full?

    def node(self) -> int:
        """The one that it stands on, or else the end of the lane that it is in."""
        self._catch_up()
        return self._navigator.current.node

    def level(self) -> float:
        """Of its battery, from 0 to 1."""
        assert self._charge
        self._catch_up()
        return self._charge.level

    def next_stoppable(self) -> Arrival:
        """The first node from which it can take another course."""
        self._catch_up()
        return self._navigator.next_stoppable(self._env.now)

    def turning_point(self) -> tuple[int, float]:
        """That node, and when it can leave it."""
        there = self.next_stoppable()
        return there.node, max(there.arrive, self._driver.can_leave_at())

    def outlook(self) -> tuple[int, float]:
        """That node, and the battery's level there."""
        assert self.battery and self._charge
        there, now = self.next_stoppable(), self._env.now
        ahead = max(0.0, there.arrive - now)
        driving = min(ahead, self._navigator.driving_to_next_stoppable(now))
        return there.node, max(
            0.0, self._charge.level - self.battery.share(driving, ahead - driving)
        )

    def lanes_ahead(self) -> list[Arc]:
        self._catch_up()
        return self._navigator.lanes_ahead()

    def stops(self) -> Sequence[Arrival]:
        """When it expects to be at each of its remaining stops."""
        return self._navigator.stops

    def destination(self) -> Arrival:
        """Its arrival at its resting place."""
        return self._navigator.destination()

    def time_at_rest(self) -> float:
        """When it gets there. Ask before traffic changes, to see afterwards if it was delayed."""
        self._catch_up()
        return self._navigator.destination().arrive

    def free_at(self, now: float) -> tuple[int, float]:
        """Where and when its next trip could begin, charging and shifts aside."""
        driver, navigator = self._driver, self._navigator
        if self._has_shifts and not self.is_available:
            self._catch_up()
        if self.mode is ON_TRIP and driver.itinerary:
            last = navigator.stops[-1]
            return last.node, last.ready
        there, tracked = navigator.destination(), self._tracker.time
        is_parked = there is navigator.current and there.arrive <= tracked
        if self.on_shift and not (is_parked and tracked >= now - LONGEST_LAG):
            self._catch_up(now)
            there = navigator.next_stoppable(now)
        time = there.arrive if there.arrive > now else now
        return there.node, time if time > driver.down_until else driver.down_until

    # Trips and parking.

    def go_home(self) -> None:
        """Leave the start for the first resting place."""
        home = self._parking.held_by(self.name)
        if home is not None and home != self.rest:
            self.divert(home)

    def park(self) -> None:
        """No work followed the last trip. A nearer place may have come free since it began."""
        place = self._claim(self.node())
        if place != self.rest:
            self._set_itinerary([], place)

    def wait_at(self, halts: Sequence[Halt], rest: int) -> None:
        """Without work, it makes these halts on its way to a place that it holds."""
        self._set_itinerary(halts, rest)

    def is_bound_for(self, halt: Halt) -> bool:
        return any(stop is halt for stop in self._driver.itinerary)

    def start_trip(self, visits: list[Visit]) -> None:
        self._set_itinerary(visits, self._parking.claim(self.setup, visits[-1].node))
        self.cargo.begin_trip()
        self.mode = ON_TRIP
        self.trips += 1

    def reroute(self, stops: Sequence[Visit | Halt] | None = None) -> None:
        """Find a new route, to the same stops or to others."""
        if stops is None:
            stops = self.visits or [stop for stop in self._driver.itinerary if _is_charge(stop)]
        last = stops[-1].node if stops else self.next_stoppable().node
        plugged = bool(stops) and _is_charge(stops[-1]) and self._parking.held_by(self.name)
        self._set_itinerary(stops, self.rest if plugged else self._claim(last))

    def route_anew(self) -> None:
        """The same stops and the same resting place, by the best route that there is now."""
        stops = [
            s
            for s in self._driver.itinerary
            if not isinstance(s, Halt) or s.state != "waiting_for_opening"
        ]
        self._set_itinerary(stops, self.rest)

    def divert(self, rest: int) -> None:
        """Head for `rest` past all stops, which the caller then has to `reroute` to."""
        self._catch_up()
        self._navigator.divert(rest, self._env.now, self._driver.can_leave_at())
        self.rest = rest

    # Charging.

    def must_charge(self, charger: str) -> None:
        """It takes no work until it is full. Unless it is sent to `charger`, it queues near it."""
        self._catch_up()
        self.mode, self._charger = MUST_CHARGE, charger

    def go_charging(self, halt: Halt) -> None:
        held = self._parking.held_by(self.name)
        self._set_itinerary([halt], halt.node if held is None else held)
        if self.mode is IDLE:
            self.mode = TOPPING_UP

    def stop_charging(self) -> None:
        """It may take work again. If it still has a charger on its itinerary, `reroute` it."""
        self._catch_up()
        if self.mode is not ON_TRIP:
            self.mode = IDLE

    # Disruptions.

    def change_shift(self, on_shift: bool) -> None:
        self._catch_up()
        self.on_shift = on_shift

    def break_down(self, until: float) -> None:
        node = self.node()
        if self.is_down:
            self.recorder.extend_failure(until)
        else:
            self.recorder.add_failure(node, self._env.now, until)
        self._tracker.break_down(until)
        self._driver.break_down(until)

    def retime(self) -> None:
        """A lane has closed for a while."""
        self._catch_up()
        self._navigator.retime(self._env.now)

    def turn_off(self, lost: Collection[Arc], refuge: int, way_there: Arc | None) -> None:
        """Its route leads into a `lost` lane, and ends in the refuge in front of that instead."""
        self._catch_up()
        self.rest = refuge
        self._navigator.turn_off(lost, way_there, self._env.now)

    def work_in(self, area: ServiceArea) -> None:
        self.setup = replace(self.setup, area=area)

    # The end of the run.

    def last_activity(self) -> float:
        handling = self.recorder.handling
        return max(
            self.destination().arrive, self._tracker.time, handling[-1].end if handling else 0
        )

    def finish(self, end: float) -> None:
        """Complete its rows up to the end of the run."""
        self._catch_up(end)

    def _claim(self, last_stop: int) -> int:
        """A resting place near `last_stop`, or near the charger that it queues for."""
        if self.mode is MUST_CHARGE and self._parking.held_by(self.name) is not None:
            last_stop = self._network.index[self._charger]
        return self._parking.claim(self.setup, last_stop)

    def _set_itinerary(self, stops: Sequence[Visit | Halt], rest: int) -> None:
        self._catch_up()
        if self._closure_waits.are_needed():
            start = self.turning_point()
            stops = self._closure_waits.with_pause(stops, start, rest, self.setup.fleet.name)
        self._driver.follow(stops, rest)
        self.rest = rest
        self.on_new_route(self)

    def _finished(self) -> None:
        if self.mode is ON_TRIP:
            self.mode, self.idle_since = IDLE, self._env.now
        self._on_free(self)

    def _catch_up(self, until: float | None = None) -> None:
        """Comes before each look at position or battery, and each change of mode or route."""
        until = self._env.now if until is None else until
        driver, tracker, names = self._driver, self._tracker, self._network.names
        if driver.doing:
            tracker.stand(*driver.doing, until)
        elif driver.itinerary:
            state = "driving_loaded" if driver.load else "driving_empty"
            if self.mode is not ON_TRIP:
                state = getattr(driver.itinerary[0], "on_the_way", "to_charger")
            tracker.travel(until, state, names[driver.itinerary[0].node], driver.load)
        elif self.mode is MUST_CHARGE:
            queuing = "waiting_for_charger", self._charger
            tracker.travel(until, "to_charger", names[self.rest], 0, queuing)
        else:
            resting = None if self.on_shift else ("off_shift", names[self.rest])
            tracker.travel(until, "parking", names[self.rest], 0, resting)


def _is_charge(stop: Visit | Halt) -> bool:
    return isinstance(stop, Halt) and stop.is_charge
