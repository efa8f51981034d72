"""Idle vehicles that wait for work outside their resting places."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from math import inf

import simpy

from agvsim.dispatch.protocol import Standby
from agvsim.scenarios.units import HOUR
from agvsim.sim.control.charging import Charging
from agvsim.sim.control.waiting_places import WaitingPlaces
from agvsim.sim.energy.estimates import EnergyEstimator
from agvsim.sim.fleet.mode import IDLE
from agvsim.sim.fleet.parking import Parking
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.visits import Halt
from agvsim.sim.ticks import ticks
from agvsim.sim.traffic.router import Router

PATIENCE = 1800.0  # seconds, after which a vehicle that no work has come to goes to rest
# Such a wait is booked for days, and ends sooner the later it began. Otherwise the others' ways on
# to their resting places would lead through the node before the wait is over.
BOOKED = 96 * HOUR
LONGEST_HOLD_UP = 30.0  # seconds, on the way to a place where it would only wait
TOLERATED = 0.5  # seconds by which a waiting vehicle may delay a leg of another


class Standbys:
    """Carries out a plan's `standby`, and moves each such vehicle on when it holds up another.

    A wait is a halt with an end, on a route that goes on to the vehicle's own resting place. So it
    cannot cause a deadlock.
    """

    def __init__(
        self,
        env: simpy.Environment,
        vehicles: Mapping[str, SimVehicle],
        router: Router,
        parking: Parking,
        charging: Charging,
        energy: EnergyEstimator,
        vehicles_block: bool,
    ) -> None:
        self._env = env
        self._vehicles = vehicles
        self._router = router
        self._network = router.network
        self._parking = parking
        self._charging = charging
        self._energy = energy
        self._vehicles_block = vehicles_block
        self._places = WaitingPlaces(router, parking, vehicles_block)
        self._halts: dict[SimVehicle, Halt] = {}
        self._rerouted: dict[SimVehicle, None] = {}
        self._passing: dict[SimVehicle, tuple[float, list[int]]] = {}  # at that time, these nodes
        self._first_booking = 0.0
        self._sent_at: dict[SimVehicle, float] = {}

    def waiting(self) -> dict[SimVehicle, Halt]:
        self._halts = {v: halt for v, halt in self._halts.items() if v.is_bound_for(halt)}
        return self._halts

    def place(self, name: str, near: str | None) -> str:
        vehicle, names = self._vehicles[name], self._network.names
        halt = self._halts.get(vehicle)
        place = halt.node if halt and vehicle.is_bound_for(halt) else vehicle.rest
        if near is not None and vehicle.is_available and self._may_roam(vehicle, near):
            spot = self._spot(vehicle, self._network.index[near])
            place = spot if self._has_charge(vehicle, spot, None) else place
        return names[place]

    def send(self, standby: Standby) -> str:
        """Returns a remark for the log, or nothing if the vehicle goes on as it was."""
        vehicle, now, until = self._vehicles[standby.vehicle], self._env.now, standby.until
        if not vehicle.is_available or self._sent_at.get(vehicle) == now:
            return ""
        if until is None:
            spot = self._network.index[self.place(vehicle.name, standby.node)]
            if self._network.names[spot] == self.place(vehicle.name, None):
                return ""
        else:
            spot, until = self._network.index[standby.node], ticks(until)
            halt = self.waiting().get(vehicle)
            if until <= now or (halt and (halt.node, halt.until) == (spot, until)):
                return ""
            if not self._can_go(vehicle, standby.node) or not self._has_charge(
                vehicle, spot, until
            ):
                return ""
        self._sent_at[vehicle] = now
        self._charging.withdraw(vehicle)
        if not self._go(vehicle, spot, until):
            return ""
        where = self._network.names[spot]
        return f"{vehicle.name} {'waits at' if until is None else 'is called ahead to'} {where}"

    def has_just_sent(self, vehicle: SimVehicle) -> bool:
        return self._sent_at.get(vehicle) == self._env.now

    def linger(self, vehicle: SimVehicle) -> None:
        """For its fleet's `park_after`, it stays where its trip has just ended."""
        seconds, now = vehicle.setup.fleet.park_after, self._env.now
        if seconds and vehicle.trips and vehicle.idle_since == now and vehicle.is_available:
            here, until = vehicle.node(), now + ticks(seconds)
            is_new = here != vehicle.rest and self._sent_at.get(vehicle) != now
            # A trip that is called off may end in a place that others are about to fill.
            has_room = self._network.names[here] in vehicle.setup.area.core
            if is_new and has_room and self._has_charge(vehicle, here, until):
                self._sent_at[vehicle] = now
                self._go(vehicle, here, until)

    def end_open_waits(self) -> None:
        """Those for work that may or may not come."""
        far = self._env.now + BOOKED / 4
        self.dismiss(lambda vehicle: (self._halts[vehicle].until or 0.0) > far)

    def dismiss(self, which: Callable[[SimVehicle], bool]) -> None:
        for vehicle in [vehicle for vehicle in self.waiting() if which(vehicle)]:
            self._dismiss(vehicle)

    def notice_route(self, vehicle: SimVehicle) -> None:
        """It is looked at once whoever changed it is done."""
        self._passing.pop(vehicle, None)
        if self._halts and self._vehicles_block:
            if not self._rerouted:
                self._env.timeout(0).callbacks.append(lambda _: self.make_way())
            self._rerouted[vehicle] = None

    def make_way(self) -> None:
        while self._rerouted:
            vehicle = next(iter(self._rerouted))
            while in_the_way := self._in_the_way_of(vehicle):
                if vehicle in self._halts:  # it has no better right than they
                    in_the_way = [vehicle]
                for other in in_the_way:
                    self._dismiss(other)
                vehicle.route_anew()
            del self._rerouted[vehicle]

    def clear(self, vehicle: SimVehicle, nodes: set[str]) -> None:
        """The vehicle is about to get a route with stops at `nodes`."""
        if self._halts and self._vehicles_block:
            self.dismiss(lambda other: other is not vehicle and self._halts[other].place in nodes)
            self.make_way()

    def _can_go(self, vehicle: SimVehicle, node: str) -> bool:
        return node in vehicle.setup.area.core and not self._router.closures.temporary

    def _may_roam(self, vehicle: SimVehicle, node: str) -> bool:
        fleet = vehicle.setup.fleet
        is_free = vehicle.mode is IDLE and fleet.parking == "nearest"
        if vehicle.trips and self._env.now < vehicle.idle_since + fleet.park_after:
            return False
        return is_free and (self._can_go(vehicle, node) or node in vehicle.setup.area.places)

    def _has_charge(self, vehicle: SimVehicle, spot: int, until: float | None) -> bool:
        """Waiting for work that may not come must cost no charge that it would otherwise get."""
        if not (battery := vehicle.battery):
            return True
        setup, energy, (node, level) = vehicle.setup, self._energy, vehicle.outlook()
        least, seconds = battery.reserve, PATIENCE if until is None else until - self._env.now
        if until is None:
            if self._network.nodes[vehicle.rest].kind == "charger":
                return False
            least = max(least, battery.terms.charge_below, battery.terms.top_up_below or 0.0)
        level -= energy.drive(setup.fleet.name, node, spot) + battery.share(0, seconds)
        level -= energy.drive(setup.fleet.name, spot, vehicle.rest)
        return level - energy.to_charger(self._charging.prospects(vehicle), vehicle.rest) >= least

    def _spot(self, vehicle: SimVehicle, near: int) -> int:
        return self._places.near(vehicle, near, self._taken(vehicle))

    def _taken(self, vehicle: SimVehicle) -> set[int]:
        """The nodes that other vehicles wait on, or are going to pass."""
        taken, waiting = set[int](), self.waiting()
        for other in self._vehicles.values() if self._vehicles_block else ():
            if other is vehicle:
                continue
            if other in waiting:
                taken.add(waiting[other].node)
            else:
                if self._passing.get(other, (None,))[0] != self._env.now:
                    self._passing[other] = self._env.now, [a.target for a in other.lanes_ahead()]
                taken.update(self._passing[other][1])
        return taken

    def _go(self, vehicle: SimVehicle, spot: int, until: float | None) -> bool:
        """False if it turns out to be in the way there, and goes to rest."""
        name, fleet = self._network.names[spot], vehicle.setup.fleet.name
        held = self._parking.held_by(vehicle.name)
        rest = spot if held is None and not self._vehicles_block else vehicle.rest
        if until is None and name in vehicle.setup.area.places:
            self._parking.hold(vehicle.name, rest := spot)
        elif held is not None:
            rest = self._parking.claim(vehicle.setup, spot)
        self._halts.pop(vehicle, None)
        if until is None and rest == spot:
            vehicle.wait_at([], rest)
            self._charging.settle(vehicle)
            return True
        node, leaves = vehicle.turning_point()
        arrival = leaves + self._router.times(fleet, False).to(spot)[node]
        state = "parking" if until is None else "driving_empty"
        booked = self._far_off() if until is None else until
        halt = Halt(spot, False, "idle", name, max(0.0, booked - arrival), booked, on_the_way=state)
        if until is None:
            patience = self._env.timeout(ticks(arrival + PATIENCE) - self._env.now)
            patience.callbacks.append(lambda _: self.dismiss(lambda it: self._halts[it] is halt))
        # Only where it stands can it get ahead of routes that are planned already.
        others = self._vehicles.values() if node == spot and self._vehicles_block else ()
        arrivals = {other: other.time_at_rest() for other in others if other is not vehicle}
        self._halts[vehicle] = halt
        vehicle.wait_at([halt], rest)
        is_held_up = until is None and vehicle.stops()[0].arrive > arrival + LONGEST_HOLD_UP
        if is_held_up or any(v.destination().arrive > t + TOLERATED for v, t in arrivals.items()):
            self._dismiss(vehicle)
        self.make_way()
        return vehicle in self._halts

    def _far_off(self) -> float:
        now = self._env.now
        if now - self._first_booking > BOOKED / 8:
            self.end_open_waits()
            self._first_booking = now
        return self._first_booking + BOOKED - 4 * (now - self._first_booking)

    def _dismiss(self, vehicle: SimVehicle) -> None:
        del self._halts[vehicle]
        vehicle.reroute([])

    def _in_the_way_of(self, vehicle: SimVehicle) -> list[SimVehicle]:
        """Those on the quickest way of its first leg that is held up, or that it waits behind."""
        waiting = {other: halt for other, halt in self.waiting().items() if other is not vehicle}
        if not waiting:
            return []
        times = self._router.times(vehicle.setup.fleet.name, False)
        stops = len(vehicle.stops())
        for leg, (start, goal, arrival, delay) in enumerate(self._legs(vehicle)):
            if delay <= TOLERATED:
                continue
            due = arrival - delay
            ended = [other for other, halt in waiting.items() if due < (halt.until or 0) <= arrival]
            if leg == stops and not ended:
                break  # a detour on the way to rest does no harm
            way = {arc.target for arc in times.path(start, goal)}
            if found := [other for other, halt in waiting.items() if halt.node in way]:
                return found
            if ended:  # its body, or its way out, may be what this one waits for
                lanes = {arc.target for arc in vehicle.lanes_ahead()}
                return [other for other in ended if waiting[other].node in lanes] or ended
        return []

    def _legs(self, vehicle: SimVehicle) -> Iterator[tuple[int, int, float, float]]:
        """Each one's two ends, its arrival, and how much later that is than at cruising speed."""
        times = self._router.times(vehicle.setup.fleet.name, False)
        node, leaves = vehicle.turning_point()
        stops = vehicle.stops()
        for stop in stops if vehicle in self._halts else (*stops, vehicle.destination()):
            if (drive := times.to(stop.node)[node]) < inf:
                yield node, stop.node, stop.arrive, stop.arrive - leaves - drive
            node, leaves = stop.node, stop.ready
