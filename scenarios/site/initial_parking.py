"""Gives every vehicle a first resting place that it can reach, adding bays where it must."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import cache
from typing import Any

import networkx as nx

from agvsim.scenarios.checks.building import Zoning, blocking_vehicles
from agvsim.scenarios.errors import Fault, counted, listing
from agvsim.scenarios.format.spec import MOST_VEHICLES, Spec
from agvsim.scenarios.site.battery_range import check_batteries
from agvsim.scenarios.site.bays import with_bays
from agvsim.scenarios.site.clearance import Clearance
from agvsim.scenarios.site.closures import layout_at, with_refuges
from agvsim.scenarios.site.graph import layout_arcs, main_part, strong_parts
from agvsim.scenarios.site.service_areas import (
    RESTING_KINDS,
    ParkingPlan,
    VehicleSetup,
    stops_of,
    survey,
)


@dataclass(frozen=True)
class Site:
    """What loading has worked out for the model: the vehicles, and where each can work and rest."""

    setups: list[VehicleSetup]
    parking_plan: ParkingPlan
    # In an order in which the vehicles can drive home one by one. Without one, a vehicle
    # that blocks nobody stays wherever its work ends.
    homes: dict[str, str]
    clearance: Clearance


def settled(spec: Spec) -> tuple[Spec, Site, list[str]]:
    """The spec with the starts and bays that it needs, its site, and notices of the changes.

    Changes repeat until none is needed, so settling the result again changes nothing.
    """
    spec, notices = with_refuges(_with_default_starts(spec))
    moved: dict[str, str] = {}
    hosts: list[str] = []
    while True:
        setups, parking_plan = survey(spec)
        allotment = _Allotment(spec, setups, parking_plan.room)
        if not allotment.new_starts and not allotment.homeless:
            check_batteries(spec, setups)
            site = Site(setups, parking_plan, allotment.homes, Clearance(spec))
            return spec, site, notices + _notices(moved, hosts, setups)
        starts = {setup.name: setup.start for setup in setups} | allotment.new_starts
        moved |= allotment.new_starts
        if allotment.homeless and not spec.add_bays:
            raise Fault(("add_bays",), _refusal(allotment.homeless, setups))
        wanted = [(_host(setup), setup.fleet.length) for setup in allotment.homeless]
        spec, bays = with_bays(spec, wanted)
        for setup, (host, _), bay in zip(allotment.homeless, wanted, bays, strict=True):
            hosts.append(host)
            if setup.name in allotment.crowded_out or host != setup.start:
                starts[setup.name] = moved[setup.name] = bay
        spec = _with_starts(spec, setups, starts)


def _host(setup: VehicleSetup) -> str:
    host = nearest_to_start(setup, setup.area.core)
    assert host is not None
    return host


@dataclass(frozen=True)
class _FreePlaces:
    """Tests only the places that are asked for, since a large fleet has thousands."""

    places: dict[str, None]
    is_free: Callable[[str], bool]

    def __contains__(self, node: object) -> bool:
        return isinstance(node, str) and node in self.places and self.is_free(node)

    def __bool__(self) -> bool:
        return any(map(self.is_free, reversed(self.places)))  # the first are taken first


class _Allotment:
    """One attempt at giving each vehicle a place."""

    def __init__(self, spec: Spec, setups: list[VehicleSetup], room: dict[str, int]) -> None:
        self.homes: dict[str, str] = {}
        self.new_starts: dict[str, str] = {}
        self.crowded_out: dict[str, VehicleSetup] = {}
        self._blocking = blocking_vehicles(spec) > 1
        self._capacity = {node.id: node.capacity for node in spec.layout.nodes}
        self._room = dict(room)
        self._places = cache(lambda area: dict.fromkeys(area.places))
        self._present: Counter[str] = Counter()
        self._zoning = Zoning(spec.layout, blocking_vehicles(spec))
        self._zone_room = [zone.capacity for zone in spec.layout.zones]

        away = [setup for setup in setups if not self._place_at_start(setup)]
        homeless = [p for p in self.crowded_out.values() if not self._start_elsewhere(p)]
        # A vehicle that drives off may open the way for one that was tried before it.
        while len(stuck := [p for p in away if not self._drive_home(p)]) < len(away):
            away = stuck
        self.homeless = away + homeless if self._blocking else []

    def _is_full(self, node: str) -> bool:
        return self._blocking and (
            self._present[node] >= self._capacity[node]
            or not all(self._zone_room[zone] for zone in self._zoning.on_node(node))
        )

    def _is_barred(self, source: str, target: str) -> bool:
        zones = self._zoning.on_lane(source, target)
        return self._is_full(target) or not all(self._zone_room[zone] for zone in zones)

    def _count(self, node: str, vehicles: int) -> None:
        self._present[node] += vehicles
        for zone in self._zoning.on_node(node):
            self._zone_room[zone] -= vehicles

    def _free_places(self, setup: VehicleSetup) -> _FreePlaces:
        return _FreePlaces(self._places(setup.area), self._is_free)

    def _is_free(self, place: str) -> bool:
        return self._room[place] > 0 and not self._is_full(place)

    def _take(self, setup: VehicleSetup, place: str) -> None:
        self.homes[setup.name] = place
        self._room[place] = self._room.get(place, 0) - 1

    def _place_at_start(self, setup: VehicleSetup) -> bool:
        start, area = setup.start, setup.area
        if self._is_full(start):
            self.crowded_out[setup.name] = setup
            return True
        self._count(start, 1)
        is_place = start in self._places(area) and self._room[start] > 0
        harmless = not self._blocking and start in area.nodes
        if is_place or (harmless and setup.fleet.parking == "home"):
            self._take(setup, start)
        return setup.name in self.homes

    def _start_elsewhere(self, setup: VehicleSetup) -> bool:
        place = nearest_to_start(setup, self._free_places(setup))
        if place is not None:
            self.new_starts[setup.name] = place
            self._take(setup, place)
            self._count(place, 1)
        return place is not None

    def _drive_home(self, setup: VehicleSetup) -> bool:
        self._count(setup.start, -1)
        place = nearest_to_start(setup, self._free_places(setup), self._is_barred)
        if place is not None:
            self._take(setup, place)
        self._count(place or setup.start, 1)
        return place is not None


def nearest_to_start(
    setup: VehicleSetup,
    goals: Container[str],
    barred: Callable[[str, str], bool] = lambda *_: False,
) -> str | None:
    def length(source: str, target: str, arc: dict[str, Any]) -> float | None:
        metres: float = arc["length"] + arc.get("delay", 0) * setup.fleet.speed
        return None if barred(source, target) else metres

    # Most goals are close by, and a search of a large layout for each vehicle is slow.
    for cutoff in (0, 4, 20, 200, None) if goals else ():
        graph = setup.area.graph
        found = nx.single_source_dijkstra_path_length(graph, setup.start, cutoff, length)
        if near := [(metres, node) for node, metres in found.items() if node in goals]:
            return min(near)[1]
    return None


def _with_default_starts(spec: Spec) -> Spec:
    fleets, dealt = [], 0
    for fleet in spec.fleet:
        if fleet.start is None:
            parts = strong_parts(
                [n.id for n in spec.layout.nodes], layout_arcs(layout_at(spec, 0), fleet.name)
            )
            part = main_part(parts, stops_of(spec))
            nodes = [node for node in spec.layout.nodes if node.id in part]
            preferred = (
                [node for node in nodes if node.kind in RESTING_KINDS]
                or [node for node in nodes if node.kind != "junction"]
                or nodes
            )
            spots = [n.id for n in preferred for _ in range(min(n.capacity, MOST_VEHICLES))]
            starts = [spots[(dealt + n) % len(spots)] for n in range(max(1, fleet.count))]
            fleet = fleet.model_copy(update={"start": tuple(starts)})
            dealt += fleet.count
        fleets.append(fleet)
    return spec.model_copy(update={"fleet": tuple(fleets)})


def _with_starts(spec: Spec, setups: list[VehicleSetup], starts: dict[str, str]) -> Spec:
    fleets = []
    for fleet in spec.fleet:
        own = tuple(starts[p.name] for p in setups if p.fleet.name == fleet.name)
        fleets.append(fleet.model_copy(update={"start": own or fleet.start}))
    return spec.model_copy(update={"fleet": tuple(fleets)})


def _shortage(missing: int, setups: list[VehicleSetup]) -> str:
    vehicles = len(setups)
    shared = any(set(p.area.chargers) - set(p.area.places) for p in setups)
    return (
        f"parking or passing place is missing for {missing} of {counted(vehicles, 'vehicle')}: "
        f"each needs a place to rest that blocks nobody{', off the chargers' if shared else ''}."
    )


def _refusal(homeless: list[VehicleSetup], setups: list[VehicleSetup]) -> str:
    starts = listing(list(dict.fromkeys(setup.start for setup in homeless)))
    return (
        f"a {_shortage(len(homeless), setups)} Add a node of `kind: parking` off the "
        f"through lanes near {starts}, or set `add_bays: true`."
    )


def _notices(moved: dict[str, str], hosts: list[str], setups: list[VehicleSetup]) -> list[str]:
    notices = []
    if hosts:
        notices.append(
            f"A {_shortage(len(hosts), setups)} Added {counted(len(hosts), 'parking bay')} "
            f"beside {listing(list(dict.fromkeys(hosts)))}."
        )
    if moved:
        starts = listing([f"{vehicle} at {node}" for vehicle, node in moved.items()])
        notices.append(f"Vehicles with no room at their start node start nearby: {starts}.")
    return notices
