"""Who charges where and when. Vehicles queue for a charger in their resting places."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from math import inf

import simpy
from numpy.random import Generator

from agvsim.scenarios.checks.battery import LEAST_CHARGE
from agvsim.scenarios.site.service_areas import VehicleSetup
from agvsim.scenarios.units import LONGEST_DURATION
from agvsim.sim.energy.battery import SLACK, BatteryModel
from agvsim.sim.energy.estimates import EnergyEstimator
from agvsim.sim.fleet.mode import MUST_CHARGE
from agvsim.sim.fleet.parking import Parking
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.orders.visits import Halt
from agvsim.sim.process import Process
from agvsim.sim.ticks import ticks
from agvsim.sim.traffic.router import Router


class Charging:
    """Hands out the chargers, and decides when a vehicle needs one.

    A vehicle that must charge joins a queue, and `serve` sends it to a charger when one is free. An
    idle vehicle may top up on a charger that nobody needs, and gives way to one that does.
    """

    def __init__(
        self,
        env: simpy.Environment,
        router: Router,
        parking: Parking,
        energy: EnergyEstimator,
        resting_places: Iterable[str],
        is_over: Callable[[], bool],
        random: Generator,
    ) -> None:
        self._env = env
        self._router = router
        self._network = network = router.network
        self._parking = parking
        self._energy = energy
        self._is_over = is_over
        self._random = random  # for the chargers' docking times
        self._places = {network.index[name] for name in resting_places}
        self._plugged: dict[SimVehicle, int] = {}  # on a charger, or on the way there
        self._set_aside: set[SimVehicle] = (
            set()
        )  # those whose charger is a place that they don't hold
        self._queue: dict[SimVehicle, Sequence[str]] = {}  # each with the chargers that will do
        self._toppers: dict[SimVehicle, None] = {}  # idle, and glad of a charger that nobody needs
        self._watches: dict[SimVehicle, object] = {}

    def came_free(self, vehicle: SimVehicle) -> None:
        """It has ended a trip or a charge, or has been repaired."""
        if vehicle.battery and not vehicle.has_stops:
            if vehicle in self._plugged:
                self.withdraw(vehicle)
            elif self._is_low(vehicle) and vehicle.mode is not MUST_CHARGE:
                self.require(vehicle, vehicle.setup.area.chargers)

    def require(self, vehicle: SimVehicle, chargers: Sequence[str]) -> None:
        """The vehicle takes no work until it has filled up at one of `chargers`."""
        plugged = self._plugged.get(vehicle)
        if plugged is not None and self._network.names[plugged] in chargers:
            vehicle.must_charge(self._network.names[plugged])
            return
        self.unplug(vehicle)
        if chargers:
            self._queue[vehicle] = chargers
            vehicle.must_charge(self._network.names[self._options(vehicle, chargers)[0]])

    def withdraw(self, vehicle: SimVehicle) -> None:
        """It needs no charger now. The caller sees to its route, and then calls `serve`."""
        vehicle.stop_charging()
        self._queue.pop(vehicle, None)
        self._toppers.pop(vehicle, None)
        charger = self._plugged.pop(vehicle, None)
        if charger is not None and vehicle in self._set_aside:
            self._set_aside.remove(vehicle)
            self._parking.set_aside(charger, -1)

    def unplug(self, vehicle: SimVehicle) -> None:
        """Call off its charge, and send it to rest."""
        was_plugged = vehicle in self._plugged
        self.withdraw(vehicle)
        if was_plugged and vehicle.has_stops:
            vehicle.reroute([])

    def unplug_if_lost(self, vehicle: SimVehicle) -> None:
        """After a permanent closure. It queues anew once it has come free."""
        charger = self._plugged.get(vehicle)
        if charger is None or self._network.names[charger] not in vehicle.setup.area.chargers:
            self.unplug(vehicle)

    def broke_down(self, vehicle: SimVehicle) -> None:
        """Unless it stands on the charger, others may have that."""
        if self._plugged.get(vehicle, -1) not in (-1, vehicle.node()):
            self.unplug(vehicle)

    def settle(self, vehicle: SimVehicle) -> None:
        """It got no work. It may top up, or else it is looked at again before it runs low."""
        battery = vehicle.battery
        if not battery or vehicle.mode is MUST_CHARGE or not vehicle.setup.area.chargers:
            return
        if self._is_low(vehicle):
            self.require(vehicle, vehicle.setup.area.chargers)
            return
        # A vehicle that tops up must not arrive back wanting to top up again.
        level = vehicle.level()
        way_back = self._energy.to_charger(self.prospects(vehicle), vehicle.rest)
        worthwhile = (battery.terms.top_up_below or 0.0) - way_back
        if level < worthwhile - SLACK:
            self._toppers[vehicle] = None
        marks = worthwhile, battery.terms.charge_below, battery.reserve + way_back
        mark = max((mark for mark in marks if mark - SLACK <= level), default=-inf)
        wait, drain = vehicle.destination().arrive - self._env.now, battery.share(0, 1)
        if wait <= 0:
            wait = ticks((level - mark + 2 * SLACK) / drain + 0.001) if drain else inf
        self._watches[vehicle] = token = object()
        if wait < LONGEST_DURATION:
            self._env.process(self._watch(vehicle, wait, token))

    def _watch(self, vehicle: SimVehicle, wait: float, token: object) -> Process:
        yield self._env.timeout(wait)
        if self._watches[vehicle] is token and vehicle.is_unoccupied and not self._is_over():
            self.settle(vehicle)
            self.serve()

    def serve(self) -> None:
        """Hand out the chargers: first to those that must charge, in the order that they asked."""
        for vehicle, chargers in list(self._queue.items()):
            if not vehicle.is_down:
                options = self._options(vehicle, chargers)
                free = next((c for c in options if self._has_room(c, vehicle)), None)
                if (charger := self._make_room(options) if free is None else free) is not None:
                    self._send(vehicle, charger)
                    vehicle.must_charge(self._network.names[charger])
        if self._toppers and not self._is_over():
            self._top_up()

    def _top_up(self) -> None:
        index = self._network.index
        for vehicle in sorted(self._toppers, key=SimVehicle.level):
            aside = () if vehicle.is_down else vehicle.setup.area.chargers_aside
            free = [name for name in aside if self._has_room(index[name], vehicle)]
            if free and (near := self._ranked(vehicle, free)[1]):
                self._send(vehicle, near[0])

    def prospects(self, vehicle: SimVehicle) -> VehicleSetup:
        """Its setup, without the chargers on which others rest, and may do for ever."""
        setup, index = vehicle.setup, self._network.index
        chargers = tuple(
            name
            for name in setup.area.chargers
            if index[name] not in self._places or self._has_room(index[name], vehicle)
        )
        if not chargers or chargers == setup.area.chargers:
            return setup
        return replace(setup, area=replace(setup.area, chargers=chargers))

    def in_range(self, vehicle: SimVehicle, chargers: Sequence[str]) -> list[str]:
        (node, level), fleet = vehicle.outlook(), vehicle.setup.fleet.name
        index = self._network.index
        return [
            name for name in chargers if self._energy.plug_in(fleet, node, index[name]) <= level
        ]

    def forecast(self) -> dict[SimVehicle, tuple[int, float]]:
        """Where and about when each vehicle that needs a charger will be full."""
        full = {v: (c, v.stops()[-1].ready) for v, c in self._plugged.items() if v.has_stops}
        turns: dict[int, list[float]] = {}
        for charger, time in full.values():
            turns.setdefault(charger, []).append(time)
        for vehicle, chargers in self._queue.items():
            options, (node, level) = self._options(vehicle, chargers), vehicle.outlook()
            charger = min(options, key=lambda option: min(turns.get(option, [0.0])))
            times = sorted(turns.get(charger, [0.0]))
            drive = self._router.times(vehicle.setup.fleet.name, False).to(charger)[node]
            start = max(times[0], self._env.now, vehicle.down_until) + drive
            start += self._network.docking_to_charge(charger)
            full[vehicle] = charger, start + _battery(vehicle).seconds_on_charger(level)
            turns[charger] = [full[vehicle][1], *times[1:]]
        return full

    def _is_low(self, vehicle: SimVehicle) -> bool:
        """Whether it is under its mark, or could not get to a charger after going to rest."""
        battery, setup, energy = _battery(vehicle), self.prospects(vehicle), self._energy
        if (level := vehicle.level()) < battery.terms.charge_below - SLACK:
            return True
        if level >= battery.terms.charge_to - LEAST_CHARGE:
            return False
        node, level = vehicle.outlook()
        need = energy.drive(setup.fleet.name, node, vehicle.rest)
        return level - need - energy.to_charger(setup, vehicle.rest) < battery.reserve - SLACK

    def _options(self, vehicle: SimVehicle, chargers: Sequence[str]) -> list[int]:
        """Those of `chargers` worth going to, the best first. With none in range, the nearest."""
        possible = self.prospects(vehicle).area.chargers
        ranked, near = self._ranked(vehicle, [c for c in chargers if c in possible] or possible)
        return near or ranked[:1]

    def _ranked(self, vehicle: SimVehicle, chargers: Sequence[str]) -> tuple[list[int], list[int]]:
        """All, nearest first; and those that it gets to with its reserve, its own place first."""
        (node, level), fleet = vehicle.outlook(), vehicle.setup.fleet.name
        numbers, times = (
            map(self._network.index.__getitem__, chargers),
            self._router.detours(fleet),
        )
        needs = {charger: self._energy.plug_in(fleet, node, charger) for charger in numbers}
        ranked = sorted(needs, key=lambda charger: (times.to(charger)[node], needs[charger]))
        spare, held = level - _battery(vehicle).reserve, self._parking.held_by(vehicle.name)
        near = [c for c in ranked if needs[c] <= spare + SLACK and times.to(c)[node] < inf]
        return ranked, sorted(near, key=lambda charger: charger != held)

    def _has_room(self, charger: int, vehicle: SimVehicle) -> bool:
        if charger in self._places:
            own = self._parking.held_by(vehicle.name) == charger
            return own or self._parking.room_at(charger) > 0
        users = sum(other == charger for other in self._plugged.values())
        return users < self._network.nodes[charger].capacity

    def _make_room(self, chargers: Sequence[int]) -> int | None:
        """The fullest vehicle that is only topping up gives way."""
        users = {v: v.level() for v, charger in self._plugged.items() if charger in chargers}
        spare = [v for v in users if not (v.mode is MUST_CHARGE or v.is_down or self._is_low(v))]
        spare = [v for v in spare if self._plugged[v] not in self._places]
        if not spare:
            return None
        fullest = max(spare, key=users.__getitem__)
        charger = self._plugged[fullest]
        self.unplug(fullest)
        return charger

    def _send(self, vehicle: SimVehicle, charger: int) -> None:
        self._queue.pop(vehicle, None)
        self._toppers.pop(vehicle, None)
        self._plugged[vehicle] = charger
        held = self._parking.held_by(vehicle.name)
        if charger in self._places and charger != held:
            self._set_aside.add(vehicle)
            self._parking.set_aside(charger, 1)
        node, level = vehicle.outlook()
        level -= self._energy.plug_in(vehicle.setup.fleet.name, node, charger)
        seconds = _battery(vehicle).seconds_on_charger(max(0.0, level))
        expected = ticks(seconds + self._network.docking_to_charge(charger))
        place = self._network.nodes[charger]
        docking = ticks(place.dock_time.at(self._random.random())) if place.dock_time else 0.0
        halt = Halt(charger, False, "charging", place.id, expected, docking=docking)
        vehicle.go_charging(halt)


def _battery(vehicle: SimVehicle) -> BatteryModel:
    assert vehicle.battery
    return vehicle.battery
