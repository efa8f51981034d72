"""Gives every vehicle a first resting place that it can reach, adding bays where it must."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container
from dataclasses import dataclass
from typing import Any

import networkx as nx

from agvsim.scenarios.checks.building import Zoning, blocking_vehicles
from agvsim.scenarios.errors import Fault, counted, listing
from agvsim.scenarios.format.spec import MOST_VEHICLES, Spec
from agvsim.scenarios.site.battery_range import check_batteries
from agvsim.scenarios.site.bays import with_bay
from agvsim.scenarios.site.closures import layout_at, with_refuges
from agvsim.scenarios.site.graph import layout_arcs, main_part, strong_parts
from agvsim.scenarios.site.service_areas import RESTING_KINDS, Grounds, Posting, stops_of, survey


@dataclass(frozen=True)
class Site:
    """What the model needs to know about the vehicles and their resting places."""

    postings: list[Posting]
    grounds: Grounds
    # In an order in which the vehicles can drive home one by one. Without one, a vehicle
    # that blocks nobody stays wherever its work ends.
    homes: dict[str, str]


def settled(spec: Spec) -> tuple[Spec, Site, list[str]]:
    """The spec with the starts and bays that it needs, its site, and notices of the changes.

    Changes repeat until none is needed, so settling the result again changes nothing.
    """
    spec, notices = with_refuges(_with_default_starts(spec))
    moved: dict[str, str] = {}
    hosts: list[str] = []
    while True:
        postings, grounds = survey(spec)
        allotment = _Allotment(spec, postings, grounds.room)
        if not allotment.new_starts and not allotment.homeless:
            check_batteries(spec, postings)
            site = Site(postings, grounds, allotment.homes)
            return spec, site, notices + _notices(moved, hosts, postings)
        starts = {posting.name: posting.start for posting in postings} | allotment.new_starts
        moved |= allotment.new_starts
        for posting in allotment.homeless:
            host = nearest_to_start(posting, posting.territory.core)
            assert host is not None
            if not spec.add_bays:
                raise Fault(("add_bays",), _refusal(allotment.homeless, postings))
            spec, bay = with_bay(spec, host, posting.fleet.length)
            hosts.append(host)
            if posting.name in allotment.crowded_out or host != posting.start:
                starts[posting.name] = moved[posting.name] = bay
        spec = _with_starts(spec, postings, starts)


class _Allotment:
    """One attempt at giving each vehicle a place."""

    def __init__(self, spec: Spec, postings: list[Posting], room: dict[str, int]) -> None:
        self.homes: dict[str, str] = {}
        self.new_starts: dict[str, str] = {}
        self.crowded_out: dict[str, Posting] = {}
        self._blocking = blocking_vehicles(spec) > 1
        self._capacity = {node.id: node.capacity for node in spec.layout.nodes}
        self._room = dict(room)
        self._present: Counter[str] = Counter()
        self._zoning = Zoning(spec.layout, blocking_vehicles(spec))
        self._zone_room = [zone.capacity for zone in spec.layout.zones]

        away = [posting for posting in postings if not self._place_at_start(posting)]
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

    def _free_places(self, posting: Posting) -> set[str]:
        places = posting.territory.places
        return {node for node in places if self._room[node] > 0 and not self._is_full(node)}

    def _take(self, posting: Posting, place: str) -> None:
        self.homes[posting.name] = place
        self._room[place] = self._room.get(place, 0) - 1

    def _place_at_start(self, posting: Posting) -> bool:
        start, territory = posting.start, posting.territory
        if self._is_full(start):
            self.crowded_out[posting.name] = posting
            return True
        self._count(start, 1)
        is_place = start in territory.places and self._room[start] > 0
        harmless = not self._blocking and start in territory.nodes
        if is_place or (harmless and posting.fleet.parking == "home"):
            self._take(posting, start)
        return posting.name in self.homes

    def _start_elsewhere(self, posting: Posting) -> bool:
        place = nearest_to_start(posting, self._free_places(posting))
        if place is not None:
            self.new_starts[posting.name] = place
            self._take(posting, place)
            self._count(place, 1)
        return place is not None

    def _drive_home(self, posting: Posting) -> bool:
        free = self._free_places(posting)
        self._count(posting.start, -1)
        place = nearest_to_start(posting, free, self._is_barred)
        if place is not None:
            self._take(posting, place)
        self._count(place or posting.start, 1)
        return place is not None


def nearest_to_start(
    posting: Posting, goals: Container[str], barred: Callable[[str, str], bool] = lambda *_: False
) -> str | None:
    def length(source: str, target: str, arc: dict[str, Any]) -> float | None:
        metres: float = arc["length"] + arc.get("delay", 0) * posting.fleet.speed
        return None if barred(source, target) else metres

    # Most goals are close by, and a search of a large layout for each vehicle is slow.
    for reach in (20, 200, None) if goals else ():
        graph = posting.territory.graph
        found = nx.single_source_dijkstra_path_length(graph, posting.start, reach, length)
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


def _with_starts(spec: Spec, postings: list[Posting], starts: dict[str, str]) -> Spec:
    fleets = []
    for fleet in spec.fleet:
        own = tuple(starts[p.name] for p in postings if p.fleet.name == fleet.name)
        fleets.append(fleet.model_copy(update={"start": own or fleet.start}))
    return spec.model_copy(update={"fleet": tuple(fleets)})


def _shortage(missing: int, postings: list[Posting]) -> str:
    vehicles = len(postings)
    shared = any(set(p.territory.chargers) - set(p.territory.places) for p in postings)
    return (
        f"parking or passing place is missing for {missing} of {counted(vehicles, 'vehicle')}: "
        f"each needs a place to rest that blocks nobody{', off the chargers' if shared else ''}."
    )


def _refusal(homeless: list[Posting], postings: list[Posting]) -> str:
    starts = listing(list(dict.fromkeys(posting.start for posting in homeless)))
    return (
        f"a {_shortage(len(homeless), postings)} Add a node of `kind: parking` off the "
        f"through lanes near {starts}, or set `add_bays: true`."
    )


def _notices(moved: dict[str, str], hosts: list[str], postings: list[Posting]) -> list[str]:
    notices = []
    if hosts:
        notices.append(
            f"A {_shortage(len(hosts), postings)} Added {counted(len(hosts), 'parking bay')} "
            f"beside {listing(list(dict.fromkeys(hosts)))}."
        )
    if moved:
        starts = listing([f"{vehicle} at {node}" for vehicle, node in moved.items()])
        notices.append(f"Vehicles with no room at their start node start nearby: {starts}.")
    return notices
