"""How much of a battery a drive or a trip will use, if nothing holds the vehicle up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import inf

from agvsim.dispatch.protocol import Stop
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.service_areas import VehicleSetup
from agvsim.sim.energy.battery import SLACK, BatteryModel
from agvsim.sim.traffic.cost_map import CostMap
from agvsim.sim.traffic.kinematics import Kinematics
from agvsim.sim.traffic.router import Router


class EnergyEstimator:
    """Estimates what a drive or a trip will take from a battery, as a share of its capacity.

    It knows acceleration, turns, doors, lifts and mean handling times, but no traffic.
    """

    def __init__(self, spec: Spec, router: Router) -> None:
        self._router = router
        self._network = router.network
        self._batteries = {f.name: BatteryModel(f.battery) for f in spec.fleet if f.battery}
        self._seconds = lru_cache(1 << 16)(self._time_alone)

    def drive(
        self, fleet: str, origin: int, destination: int, load: int = 0, detours: bool = True
    ) -> float:
        """With `detours` it goes round the lanes that are closed for a while, if it can."""
        router = self._router
        maps = [router.detours(fleet, load > 0)] if detours else []
        for times in *maps, router.times(fleet, load > 0):
            if times.to(destination)[origin] < inf:
                seconds = self._seconds(fleet, times, origin, destination, load > 0)
                return self._batteries[fleet].share(*seconds, load)
        return inf

    def plug_in(self, fleet: str, origin: int, charger: int, detours: bool = True) -> float:
        """The drive to a charger, and docking there."""
        docking = self._batteries[fleet].share(0, self._network.docking_to_charge(charger))
        return self.drive(fleet, origin, charger, 0, detours) + docking

    def to_charger(self, setup: VehicleSetup, node: int, detours: bool = True) -> float:
        index, fleet = self._network.index, setup.fleet.name
        chargers = setup.area.chargers
        return min((self.plug_in(fleet, node, index[c], detours) for c in chargers), default=inf)

    def trip(
        self,
        setup: VehicleSetup,
        stops: Sequence[Stop],
        level: float,
        detours: bool = True,
        load: int = 0,
    ) -> float:
        """How far at most the battery falls below the `level` that it has at the first stop.

        The trip goes through all stops, and on to the nearest charger. Handling on a charger
        charges it, which counts for the shortest time that can be drawn.
        """
        network, fleet = self._network, setup.fleet
        battery = self._batteries[fleet.name]
        here, used, standing, deepest = -1, 0.0, 0.0, 0.0
        for stop in stops:
            node = network.nodes[number := network.index[stop.node]]
            if number != here:
                used += self.drive(fleet.name, here, number, load, detours) if here >= 0 else 0
                standing += (node.dock_time or fleet.dock_time).mean
            if stop.action == "pick":
                per_unit, load = node.load_time or fleet.load_time, load + stop.quantity
            else:
                per_unit, load = node.unload_time or fleet.unload_time, load - stop.quantity
            if node.kind == "charger" and battery.terms.charge_power and used < inf:
                used, standing = used + battery.share(0, standing), 0.0
                deepest, left = max(deepest, used), level - used
                used -= battery.level_after(left, stop.quantity * per_unit.least) - left
            else:
                standing += stop.quantity * per_unit.mean
            here = number
        used += battery.share(0, standing)
        return max(deepest, used + self.to_charger(setup, here, detours))

    def lasts(
        self,
        setup: VehicleSetup,
        start: int,
        level: float,
        stops: Sequence[Stop],
        detours: bool = True,
        load: int = 0,
    ) -> bool:
        """Whether a vehicle at `start` with that `level` and `load` keeps its reserve."""
        fleet, first = setup.fleet.name, self._network.index[stops[0].node]
        level -= self.drive(fleet, start, first, load, detours)
        lowest = level - self.trip(setup, stops, level, detours, load) if level > -inf else level
        return lowest >= self._batteries[fleet].reserve - SLACK

    def starts_for(
        self, setup: VehicleSetup, stops: Sequence[Stop], detours: bool = True
    ) -> list[str]:
        """The chargers from which a full battery lasts."""
        index, full = self._network.index, self._batteries[setup.fleet.name].terms.charge_to
        chargers = setup.area.chargers
        return [c for c in chargers if self.lasts(setup, index[c], full, stops, detours)]

    def can_serve(
        self, setup: VehicleSetup, origin: str | None, destination: str | None, units: int
    ) -> bool:
        trips = direct_trips(setup, origin, destination, units)
        return any(self.starts_for(setup, stops, detours=False) for stops in trips)

    def _time_alone(
        self, name: str, times: CostMap, origin: int, destination: int, loaded: bool
    ) -> tuple[float, float]:
        """The seconds driving and standing, from rest to rest."""
        arcs = times.path(origin, destination)
        kinematics, steering = (
            Kinematics(self._router.fleets[name]),
            self._router.steering(name, True),
        )
        seconds = kinematics.seconds_alone(origin, arcs, loaded, steering)
        standing = sum(arc.delay for arc in arcs)
        return seconds - standing, standing


def direct_trips(
    setup: VehicleSetup, origin: str | None, destination: str | None, units: int, order: str = ""
) -> Iterator[list[Stop]]:
    """One for each depot that can stand in for an open end."""
    depots = setup.area.depots
    for start in [origin] if origin else depots:
        for end in [destination] if destination else depots:
            yield [Stop(start, "pick", units, order), Stop(end, "drop", units, order)]
