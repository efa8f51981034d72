"""Sends tugger trains off by their timetable."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import ceil, floor, inf

from agvsim.dispatch.protocol import Stop
from agvsim.scenarios.checks.battery import LEAST_CHARGE
from agvsim.sim.control.charging import Charging
from agvsim.sim.energy.estimates import EnergyEstimator
from agvsim.sim.fleet.vehicle import SimVehicle
from agvsim.sim.production.rounds import Rounds
from agvsim.sim.ticks import TICK, ticks
from agvsim.sim.traffic.road_map import RoadMap

CLOSE_ENOUGH = 0.5  # seconds, for the moment at which a train that is still moving turns back


@dataclass(eq=False)
class Timetable:
    """The departures of one fleet's tour, which its trains take in turn.

    A departure that finds no train is made by the next that comes free. Any that pass meanwhile
    are dropped. `review` must be called whenever an order or a train may have changed, and
    `wake` brings such a call about.
    """

    trains: Sequence[SimVehicle]
    every: float
    rounds: Rounds
    roads: RoadMap
    energy: EnergyEstimator
    charging: Charging
    wake: Callable[[], None]
    has_demand: Callable[[], bool]  # whether orders may still be released
    _due: float = 0.0
    _has_ended: bool = False
    _alarm: float = -inf
    _has_charged: set[SimVehicle] = field(default_factory=set)

    def review(self) -> None:
        now = self.rounds.env.now
        if not self._is_needed():
            self._has_ended = True
            return
        if self._has_ended:
            self._due, self._has_ended = max(self._due, ceil(now / self.every) * self.every), False
        ready = [it for it in self.trains if it.is_available and len({*self.rounds.calls(it)}) > 1]
        for train in sorted(ready, key=lambda it: it.idle_since):
            if not self._has_charge(train):
                continue
            if (spare := self._spare_seconds(train, self._due)) > 0:
                self._set_alarm(now + spare)
                return
            self._has_charged.discard(train)
            self.charging.withdraw(train)
            self.rounds.start(train)
            self._due = max(self._due, floor(now / self.every) * self.every) + self.every

    def _is_needed(self) -> bool:
        names = {train.name for train in self.trains}
        orders = self.rounds.book.open.values()
        return self.has_demand() or any(not names.isdisjoint(it.vehicles) for it in orders)

    def _spare_seconds(self, train: SimVehicle, due: float) -> float:
        """Until it has to leave its resting place for the first stop."""
        now, names = self.rounds.env.now, self.rounds.network.names
        node, free_at = train.free_at(now)
        first = self.rounds.calls(train)[0]
        drive = self.roads.travel_time(train.setup.fleet.name, names[node], first, False)
        spare = ticks(due - free_at - drive) if drive < inf else 0.0
        is_moving = train.destination().arrive > now
        return max(ticks(spare / 2), min(spare, CLOSE_ENOUGH)) if is_moving else spare

    def _set_alarm(self, time: float) -> None:
        env = self.rounds.env
        if self._alarm <= env.now or time < self._alarm:
            self._alarm = time
            env.timeout(max(TICK, time - env.now)).callbacks.append(lambda _: self.wake())

    def _has_charge(self, train: SimVehicle) -> bool:
        """Whether it lasts a round fully loaded. If not, it is sent to charge, once a round."""
        if not train.battery or train in self._has_charged:
            return True
        if train.level() >= train.battery.terms.charge_to - LEAST_CHARGE:
            return True
        first, *between, last = self.rounds.calls(train)
        full, setup = train.setup.fleet.capacity, self.charging.prospects(train)
        stops = [Stop(first, "pick", full), *(Stop(it, "pick", 0) for it in between)]
        stops.append(Stop(last, "drop", full))
        if not setup.area.chargers or self.energy.lasts(setup, *train.outlook(), stops):
            return True
        self._has_charged.add(train)
        self.charging.require(train, self.energy.starts_for(setup, stops) or setup.area.chargers)
        return False
