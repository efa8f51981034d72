"""The layout as numbered nodes and arcs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from agvsim.scenarios.checks.building import Zoning, blocking_vehicles
from agvsim.scenarios.format.distributions import Distribution
from agvsim.scenarios.format.spec import Lift, Loads, Spec
from agvsim.scenarios.site.clearance import Conflict
from agvsim.scenarios.site.geometry import Line, holds_whole, lane_points, node_points, two_sided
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


class Gate(NamedTuple):
    """A part of an arc that lies in an area: in a zone, or where two lanes are too close.

    A vehicle takes its place in the area at `start`, and has it until its tail is past `end`.
    """

    area: int  # the zones come first
    start: float  # metres along the arc
    end: float
    on_lane: bool  # the vehicle needs its place before it enters the lane
    on_node: bool  # the area includes the node at the arc's end
    side: int = 0  # 1 or 2, where two lanes are close: those on one side do not shut each other out


@dataclass(slots=True, eq=False)
class Arc:
    """A lane in one direction, or a lift's ride from one stop to another."""

    source: int
    target: int
    length: float
    limit: float
    track: int  # the two arcs of a single lane share one, and so do all rides of a lift
    name: str
    fleets: tuple[str, ...] | None
    loads: Loads = "any"
    heading: float | None = None  # at its start. None for a ride, or if it is drawn as a point.
    end_heading: float | None = None
    delay: float = 0.0  # a door's, or the whole ride
    drawn_delay: Distribution | None = None  # of which `delay` is the mean
    cabin: Cabin | None = None
    spot: int = 0  # its target, or the side of it that the arc leads to
    ends_body: bool = False  # its target holds a vehicle whole
    can_turn: bool = True  # round, on its target
    gates: tuple[Gate, ...] = ()  # in the order in which they come
    opens: float = 0.0  # the end of its latest closure
    gated: bool = False  # something besides the lane and its end node can hold a vehicle up


class Network:
    """The whole layout, closed lanes included. The model knows a node by its place in `nodes`.

    `index` gives that number for a node's name, and `names` the name for a number. A junction that
    only joins two passing lanes has a second side, whose number is in `second_sides`.
    """

    def __init__(self, spec: Spec, conflicts: Sequence[Conflict] = ()) -> None:
        self._layout = layout = spec.layout
        self.nodes = layout.nodes
        self.names = [node.id for node in self.nodes]
        self.index = {name: number for number, name in enumerate(self.names)}
        self.zones = layout.zones
        self.zoning = Zoning(layout, blocking_vehicles(spec))
        self.cabins = [self._cabin(lift) for lift in layout.lifts]
        self.tracks = 2 * len(layout.lanes) + len(self.cabins)
        self.areas = len(self.zones) + len(conflicts)
        self.second_sides: dict[int, int] = {}
        self._two_sided = two_sided(layout)
        self._points = node_points(layout)
        self._close = self._close_stretches(conflicts)
        self.arcs = [self._arc(*edge) for edge in layout_graph(layout).edges(data=True)]

    def docking_to_charge(self, charger: int) -> float:
        """The mean seconds. The fleet's `dock_time` is for loading, so only the node's counts."""
        own = self.nodes[charger].dock_time
        return own.mean if own else 0.0

    def _cabin(self, lift: Lift) -> Cabin:
        stops = [self.index[stop] for stop in lift.stops]
        levels = {stop: self.nodes[stop].level for stop in stops}
        return Cabin(lift.id, ticks(lift.level_time), levels, stops[0])

    def _close_stretches(self, conflicts: Sequence[Conflict]) -> dict[int, list[Gate]]:
        """For each lane, measured from its `from`. The way into a refuge has to stay free."""
        refuges = {node.id for node in self.nodes if node.added and node.kind == "junction"}
        gates: dict[int, list[Gate]] = defaultdict(list)
        for area, (one, other, _) in enumerate(conflicts, len(self.zones)):
            if all(self._layout.lanes[it.lane].target not in refuges for it in (one, other)):
                for side, (lane, start, end, _) in enumerate((one, other), 1):
                    gates[lane].append(Gate(area, start, end, False, False, side))
        return gates

    def _arc(self, source: str, target: str, edge: dict[str, Any]) -> Arc:
        if "lift" in edge:
            arc = self._ride(source, target, edge["lift"])
        else:
            arc = self._lane(source, target, edge)
        node = self.nodes[arc.target]
        arc.delay = ticks(edge.get("delay", 0.0))
        arc.spot, arc.ends_body, arc.can_turn = arc.target, holds_whole(node), node.turning
        if target in self._two_sided and not arc.ends_body and source == self._two_sided[target][1]:
            arc.spot = self.second_sides[arc.target] = len(self.nodes) + len(self.second_sides)
        if self.zones:
            arc.gates += self._zone_gates(source, target, arc.length)
        if arc.gates:
            arc.gates = tuple(sorted(arc.gates, key=lambda gate: (not gate.on_lane, gate.start)))
        arc.gated = bool(arc.cabin or arc.gates)
        return arc

    def _zone_gates(self, source: str, target: str, length: float) -> tuple[Gate, ...]:
        on_lane, on_node = self.zoning.on_lane(source, target), self.zoning.on_node(target)
        return tuple(
            Gate(zone, 0.0 if zone in on_lane else length, length, zone in on_lane, zone in on_node)
            for zone in sorted({*on_lane, *on_node})
        )

    def _ride(self, source: str, target: str, number: int) -> Arc:
        lift, track = self._layout.lifts[number], 2 * len(self._layout.lanes) + number
        ends = self.index[source], self.index[target]
        return Arc(*ends, 0.0, math.inf, track, lift.id, lift.fleets, cabin=self.cabins[number])

    def _lane(self, source: str, target: str, edge: dict[str, Any]) -> Arc:
        lane, length = self._layout.lanes[edge["lane"]], edge["length"]
        is_reversed = source != lane.source
        arc = Arc(
            source=self.index[source],
            target=self.index[target],
            length=length,
            limit=edge["limit"] or math.inf,
            track=2 * edge["lane"] + (lane.type == "passing" and is_reversed),
            name=f"{lane.source} -- {lane.target}"
            if lane.type == "single"
            else f"{source} -> {target}",
            fleets=lane.fleets,
            loads=lane.loads,
            drawn_delay=lane.delay if lane.delay.kind != "fixed" else None,
        )
        if lane.path:
            line = Line(lane_points(lane, self._points)[:: -1 if is_reversed else 1])
            arc.heading, arc.end_heading = line.heading_at(0.0), line.heading_at(1.0)
        elif (start := self._points[source]) != (end := self._points[target]):
            arc.heading = arc.end_heading = math.atan2(end[1] - start[1], end[0] - start[0])
        for gate in self._close.get(edge["lane"], ()):
            near, far = (length - gate.end, length - gate.start) if is_reversed else gate[1:3]
            arc.gates += (gate._replace(start=near, end=far, on_lane=near <= 0),)
        return arc
