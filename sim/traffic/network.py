"""The layout as numbered nodes and arcs, with each fleet's tables of travel times."""

from __future__ import annotations

import math
from array import array
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from agvsim.scenarios.checks.building import Zoning, blocking_vehicles
from agvsim.scenarios.format.spec import Closure, Fleet, Lift, Spec
from agvsim.scenarios.site.closures import lasting, layout_at
from agvsim.scenarios.site.graph import layout_graph
from agvsim.sim.ticks import TICK, ticks

TABLE_BYTES = 128 << 20  # for each cache of tables to a goal
LARGE_LAYOUT = 2_000  # nodes


@dataclass(frozen=True, slots=True, eq=False)
class Cabin:
    """A lift's cabin."""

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


class CostMap:
    """Some arcs with a cost each, and the least cost from every node to a goal."""

    def __init__(self, nodes: int, costs: Mapping[Arc, float]) -> None:
        self.exits: list[list[tuple[Arc, int, float]]] = [[] for _ in range(nodes)]
        for arc, cost in costs.items():
            self.exits[arc.source].append((arc, arc.target, cost))
        # It sharpens the search's estimate, which pays only where many ways are equally short.
        entries = Counter(arc.target for arc in costs if nodes >= LARGE_LAYOUT)
        self.only_entry = {
            a.target: (a, cost) for a, cost in costs.items() if entries[a.target] == 1
        }
        ends = np.array([(arc.source, arc.target) for arc in costs], np.int32).reshape(-1, 2)
        weights = np.array(list(costs.values()), float)
        self._forward = csr_array((weights, (ends[:, 0], ends[:, 1])), shape=(nodes, nodes))
        self._backward = self._forward.T.tocsr()
        self.to = lru_cache(TABLE_BYTES // (8 * nodes) + 1)(self._table_to)

    def _table_to(self, goal: int) -> Sequence[float]:
        return array("d", dijkstra(self._backward, indices=[goal]).tobytes())

    def path(self, start: int, goal: int) -> list[Arc]:
        """A cheapest one. There must be a way, and no arc may be free."""
        table, arcs = self.to(goal), []
        while start != goal:
            arc, start, _ = min(self.exits[start], key=lambda way: way[2] + table[way[1]])
            arcs.append(arc)
        return arcs

    def by_cost_from(self, start: int, goals: Sequence[int]) -> list[int]:
        costs = dijkstra(self._forward, indices=[start])[0]
        return sorted(goals, key=lambda goal: costs[goal])


class Network:
    """Also the `Roads` that planners are given."""

    def __init__(self, spec: Spec) -> None:
        self._spec = spec
        self._layout = spec.layout
        self._fleets = {fleet.name: fleet for fleet in spec.fleet}
        self.nodes = spec.layout.nodes
        self.names = [node.id for node in self.nodes]
        self.index = {name: number for number, name in enumerate(self.names)}
        self._graph = layout_graph(spec.layout)
        self.zones = spec.layout.zones
        self.zoning = Zoning(spec.layout, blocking_vehicles(spec))
        self.cabins = [self._cabin(lift) for lift in spec.layout.lifts]
        self.arcs = [self._arc(a, b, spec.fleet) for a, b in self._graph.edges]
        self.has_gates = any(arc.gated for arc in self.arcs)
        self.tracks = 2 * len(spec.layout.lanes) + len(self.cabins)
        self._cost_map = cache(self._new_cost_map)
        self.times = cache(self._times)
        self._lengths = cache(self._new_lengths)
        self.parents = cache(self._parents)
        self.is_tree = cache(self._is_tree)
        self._detours = cache(self._new_detours)
        self.now = 0.0  # of the planner's request, for the waits in its travel times
        self.closed: dict[Arc, float] = {}  # for a while, and until when
        self._remaining = spec.layout
        if lasting(spec, 0):
            self.lose_lanes(0)

    def arcs_of(self, closure: Closure) -> list[Arc]:
        ends = {self.index[end] for end in closure.lane}
        return [
            arc
            for arc in self.arcs
            if (ends <= arc.cabin.levels.keys() if arc.cabin else ends == {arc.source, arc.target})
        ]

    def lose_lanes(self, time: float) -> set[Arc]:
        """Take out the arcs that have closed permanently by `time`, and return them."""
        lost = {arc for closure in lasting(self._spec, time) for arc in self.arcs_of(closure)}
        self.arcs = [arc for arc in self.arcs if arc not in lost]
        self.closed = {arc: end for arc, end in self.closed.items() if arc not in lost}
        self._remaining = layout_at(self._spec, time)
        self._graph = layout_graph(self._remaining)
        for table in self._cost_map, self.times, self._lengths, self.parents, self.is_tree:
            table.cache_clear()
        self._detours.cache_clear()
        return lost

    def close(self, arcs: Sequence[Arc], until: float) -> None:
        for arc in arcs:
            arc.opens, arc.gated = max(arc.opens, until), True
            self.closed[arc], self.has_gates = arc.opens, True
        self._detours.cache_clear()

    def reopen(self, now: float) -> None:
        self.closed = {arc: end for arc, end in self.closed.items() if end > now}
        self._detours.cache_clear()

    def detours(self, fleet: str, loaded: bool = False, at: float = 0.0) -> CostMap:
        """Like `times`, without the arcs that are closed now and still will be `at` that time."""
        return self._detours(fleet, loaded, at) if self.closed else self.times(fleet, loaded)

    def _new_detours(self, fleet: str, loaded: bool, at: float) -> CostMap:
        arcs = tuple(arc for arc in self._allowed(fleet) if self.closed.get(arc, 0.0) <= at)
        return self._new_cost_map(arcs, cruising_speed(self._fleets[fleet], loaded), False)

    def opening(self, fleet: str, origin: int, destination: int) -> float:
        """When a closure that leaves no way round ends, or 0 if there is none."""
        for time in 0.0, *sorted(set(self.closed.values())):
            if self.detours(fleet, False, time).to(destination)[origin] < math.inf:
                return time
        return 0.0

    def _cabin(self, lift: Lift) -> Cabin:
        stops = [self.index[stop] for stop in lift.stops]
        levels = {stop: self.nodes[stop].level for stop in stops}
        return Cabin(lift.id, ticks(lift.level_time), levels, stops[0])

    def _arc(self, source: str, target: str, fleets: Sequence[Fleet]) -> Arc:
        edge = self._graph.edges[source, target]
        if "lift" in edge:
            arc = self._ride(source, target, edge["lift"])
        else:
            arc = self._lane(source, target, fleets)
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

    def _lane(self, source: str, target: str, fleets: Sequence[Fleet]) -> Arc:
        edge = self._graph.edges[source, target]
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

    def _allowed(self, fleet: str) -> tuple[Arc, ...]:
        return tuple(arc for arc in self.arcs if not arc.fleets or fleet in arc.fleets)

    def _new_cost_map(self, arcs: tuple[Arc, ...], speed: float, in_metres: bool) -> CostMap:
        """Fleets that are alike share it. A delay counts as the metres that it costs at `speed`."""
        if in_metres:
            return CostMap(len(self.nodes), {arc: arc.length + arc.delay * speed for arc in arcs})
        times = {a: max(TICK, ticks(a.length / min(speed, a.limit)) + a.delay) for a in arcs}
        return CostMap(len(self.nodes), times)

    def _new_lengths(self, fleet: str) -> CostMap:
        arcs = self._allowed(fleet)
        speed = self._fleets[fleet].speed if any(arc.delay for arc in arcs) else 0.0
        return self._cost_map(arcs, speed, True)

    def _times(self, fleet: str, loaded: bool) -> CostMap:
        speed = cruising_speed(self._fleets[fleet], loaded)
        return self._cost_map(self._allowed(fleet), speed, False)

    def distance(self, fleet: str, origin: str, destination: str) -> float:
        return self._lengths(fleet).to(self.index[destination])[self.index[origin]]

    def travel_time(self, fleet: str, origin: str, destination: str, loaded: bool) -> float:
        start, goal = self.index[origin], self.index[destination]
        if not self.closed:
            return self.times(fleet, loaded).to(goal)[start]
        best = self.detours(fleet, loaded).to(goal)[start]
        for arc, opens in self.closed.items():  # or wait for this one
            times = self.detours(fleet, loaded, opens)
            at_gate = max(times.to(arc.source)[start], opens - self.now)
            best = min(best, at_gate + times.to(goal)[arc.source])
        return best

    def _parents(self, fleet: str, root: str) -> Mapping[str, tuple[str, float]]:
        graph = layout_graph(self._remaining, fleet)
        for _, _, arc in graph.edges(data=True):
            arc["length"] += arc.get("delay", 0.0) * self._fleets[fleet].speed
        before, _ = nx.dijkstra_predecessor_and_distance(graph, root, weight="length")
        return {
            node: (options[0], graph.edges[options[0], node]["length"])
            for node, options in before.items()
            if node != root
        }

    def stop_times(self, fleet: str, node: str) -> tuple[float, float, float]:
        """The mean seconds that a visit costs, and then each unit loaded and unloaded."""
        own, place = self._fleets[fleet], self.nodes[self.index[node]]
        halting = own.speed / own.acceleration if own.acceleration else 0.0
        return (
            (place.dock_time or own.dock_time).mean + halting + 2 * own.turn_time,
            (place.load_time or own.load_time).mean,
            (place.unload_time or own.unload_time).mean,
        )

    def docking_to_charge(self, charger: int) -> float:
        """The mean seconds. The fleet's `dock_time` is for loading, so only the node's counts."""
        own = self.nodes[charger].dock_time
        return own.mean if own else 0.0

    def cluster(self, node: str) -> str | None:
        return self.nodes[self.index[node]].cluster

    def _is_tree(self, node: str) -> bool:
        joined = nx.node_connected_component(self._graph.to_undirected(as_view=True), node)
        arcs = [arc for arc in self.arcs if self.names[arc.source] in joined]
        lanes = (lane for lane in self._remaining.lanes if lane.source in joined)
        return len(arcs) == 2 * (len(joined) - 1) and all(lane.type != "one-way" for lane in lanes)


def cruising_speed(fleet: Fleet, loaded: bool) -> float:
    return fleet.loaded_speed if loaded and fleet.loaded_speed else fleet.speed
