"""The layout as numbered nodes and arcs."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from agvsim.scenarios.checks.building import Zoning, blocking_vehicles
from agvsim.scenarios.format.spec import Fleet, Lift, Spec
from agvsim.scenarios.site.graph import layout_graph
from agvsim.sim.ticks import ticks


@dataclass(frozen=True, slots=True, eq=False)
class Cabin:
    """A lift's cabin: the levels that it serves, and how long it takes between them."""

    name: str
    level_time: float
    levels: Mapping[int, int]  # of its stops
    first_stop: int

    def travel(self, origin: int, destination: int) -> float:
        return self.level_time * abs(self.levels[origin] - self.levels[destination])


@dataclass(slots=True, eq=False)
class Arc:
    """A lane in one direction, or a lift's ride from one stop to another."""

    source: int
    target: int
    length: float
    limit: float
    heading: float | None  # None for a ride, or if both ends are at one position
    track: int  # the two arcs of a single lane share one, and so do all rides of a lift
    room: int  # vehicles at once
    name: str
    fleets: tuple[str, ...] | None
    delay: float = 0.0  # a door's, or the whole ride
    cabin: Cabin | None = None
    zones: tuple[int, ...] = ()
    target_zones: tuple[int, ...] = ()
    opens: float = 0.0  # the end of its latest closure
    gated: bool = False  # something besides the lane and its end node can hold a vehicle up


class Network:
    """The whole layout, closed lanes included. The model knows a node by its place in `nodes`.

    `index` gives that number for a node's name, and `names` the name for a number.
    """

    def __init__(self, spec: Spec) -> None:
        self._layout = spec.layout
        self.nodes = spec.layout.nodes
        self.names = [node.id for node in self.nodes]
        self.index = {name: number for number, name in enumerate(self.names)}
        self.zones = spec.layout.zones
        self.zoning = Zoning(spec.layout, blocking_vehicles(spec))
        self.cabins = [self._cabin(lift) for lift in spec.layout.lifts]
        edges = layout_graph(spec.layout).edges(data=True)
        self.arcs = [self._arc(a, b, edge, spec.fleet) for a, b, edge in edges]
        self.tracks = 2 * len(spec.layout.lanes) + len(self.cabins)

    def docking_to_charge(self, charger: int) -> float:
        """The mean seconds. The fleet's `dock_time` is for loading, so only the node's counts."""
        own = self.nodes[charger].dock_time
        return own.mean if own else 0.0

    def _cabin(self, lift: Lift) -> Cabin:
        stops = [self.index[stop] for stop in lift.stops]
        levels = {stop: self.nodes[stop].level for stop in stops}
        return Cabin(lift.id, ticks(lift.level_time), levels, stops[0])

    def _arc(self, source: str, target: str, edge: dict[str, Any], fleets: Sequence[Fleet]) -> Arc:
        if "lift" in edge:
            arc = self._ride(source, target, edge["lift"])
        else:
            arc = self._lane(source, target, edge, fleets)
        arc.delay = ticks(edge.get("delay", 0.0))
        arc.zones = self.zoning.on_lane(source, target)
        arc.target_zones = self.zoning.on_node(target)
        arc.gated = bool(arc.cabin or arc.zones or arc.target_zones)
        return arc

    def _ride(self, source: str, target: str, number: int) -> Arc:
        lift = self._layout.lifts[number]
        return Arc(
            source=self.index[source],
            target=self.index[target],
            length=0.0,
            limit=math.inf,
            heading=None,
            track=2 * len(self._layout.lanes) + number,
            room=1,
            name=lift.id,
            fleets=lift.fleets,
            cabin=self.cabins[number],
        )

    def _lane(self, source: str, target: str, edge: dict[str, Any], fleets: Sequence[Fleet]) -> Arc:
        lane = self._layout.lanes[edge["lane"]]
        start, end = self.nodes[self.index[source]], self.nodes[self.index[target]]
        dx, dy = end.x - start.x, end.y - start.y
        own_track = lane.type == "passing" and source != lane.source
        users = [f for f in fleets if f.count and (not lane.fleets or f.name in lane.fleets)]
        longest = max((fleet.length for fleet in users), default=1.0)
        return Arc(
            source=self.index[source],
            target=self.index[target],
            length=edge["length"],
            limit=edge["limit"] or math.inf,
            heading=math.atan2(dy, dx) if dx or dy else None,
            track=2 * edge["lane"] + own_track,
            room=max(1, int(min(edge["length"] / longest + 1e-9, 1e9))),
            name=f"{lane.source} -- {lane.target}"
            if lane.type == "single"
            else f"{source} -> {target}",
            fleets=lane.fleets,
        )
