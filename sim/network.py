"""The layout as numbered nodes and arcs, with each fleet's tables of travel times."""

from __future__ import annotations

import math
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from scenarios.graph import layout_graph
from scenarios.spec import Fleet, Spec
from sim.clock import TICK, ticks

TABLE_BYTES = 128 << 20  # for each cache of tables to a goal


@dataclass(frozen=True, slots=True, eq=False)
class Arc:
    """A lane in one direction."""

    source: int
    target: int
    length: float
    limit: float
    heading: float | None  # None if both ends are at one position
    track: int  # the two arcs of a single lane share one
    room: int  # vehicles at once
    name: str
    fleets: tuple[str, ...] | None


class CostMap:
    """Some arcs with a cost each, and the least cost from every node to a goal."""

    def __init__(self, nodes: int, costs: Mapping[Arc, float]) -> None:
        self.exits: list[list[tuple[Arc, int, float]]] = [[] for _ in range(nodes)]
        for arc, cost in costs.items():
            self.exits[arc.source].append((arc, arc.target, cost))
        ends = np.array([(arc.source, arc.target) for arc in costs], np.int32).reshape(-1, 2)
        weights = np.array(list(costs.values()), float)
        self._forward = csr_array((weights, (ends[:, 0], ends[:, 1])), shape=(nodes, nodes))
        self._backward = self._forward.T.tocsr()
        self.to = lru_cache(TABLE_BYTES // (8 * nodes) + 1)(self._table_to)

    def _table_to(self, goal: int) -> Sequence[float]:
        return array("d", dijkstra(self._backward, indices=[goal]).tobytes())

    def by_cost_from(self, start: int, goals: Sequence[int]) -> list[int]:
        costs = dijkstra(self._forward, indices=[start])[0]
        return sorted(goals, key=lambda goal: costs[goal])


class Network:
    """Also the `Roads` that planners are given."""

    def __init__(self, spec: Spec) -> None:
        self._layout = spec.layout
        self._fleets = {fleet.name: fleet for fleet in spec.fleet}
        self.nodes = spec.layout.nodes
        self.names = [node.id for node in self.nodes]
        self.index = {name: number for number, name in enumerate(self.names)}
        self._graph = layout_graph(spec.layout)
        self.arcs = [self._arc(a, b, spec.fleet) for a, b in self._graph.edges]
        self.tracks = 2 * len(spec.layout.lanes)
        self._cost_map = cache(self._new_cost_map)
        self.times = cache(self._times)
        self._lengths = cache(lambda fleet: self._cost_map(self._allowed(fleet), None))
        self.parents = cache(self._parents)
        self.is_tree = cache(self._is_tree)

    def _arc(self, source: str, target: str, fleets: Sequence[Fleet]) -> Arc:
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

    def _new_cost_map(self, arcs: tuple[Arc, ...], speed: float | None) -> CostMap:
        """In seconds at `speed`, or without one in metres. Fleets that are alike share it."""
        if speed is None:
            return CostMap(len(self.nodes), {arc: arc.length for arc in arcs})
        times = {arc: max(TICK, ticks(arc.length / min(speed, arc.limit))) for arc in arcs}
        return CostMap(len(self.nodes), times)

    def _times(self, fleet: str, loaded: bool) -> CostMap:
        return self._cost_map(self._allowed(fleet), cruising_speed(self._fleets[fleet], loaded))

    def distance(self, fleet: str, origin: str, destination: str) -> float:
        return self._lengths(fleet).to(self.index[destination])[self.index[origin]]

    def travel_time(self, fleet: str, origin: str, destination: str, loaded: bool) -> float:
        return self.times(fleet, loaded).to(self.index[destination])[self.index[origin]]

    def _parents(self, fleet: str, root: str) -> Mapping[str, tuple[str, float]]:
        graph = layout_graph(self._layout, fleet)
        before, _ = nx.dijkstra_predecessor_and_distance(graph, root, weight="length")
        return {
            node: (options[0], graph.edges[options[0], node]["length"])
            for node, options in before.items()
            if node != root
        }

    def cluster(self, node: str) -> str | None:
        return self.nodes[self.index[node]].cluster

    def _is_tree(self, node: str) -> bool:
        joined = nx.node_connected_component(self._graph.to_undirected(as_view=True), node)
        lanes = [lane for lane in self._layout.lanes if lane.source in joined]
        return len(lanes) == len(joined) - 1 and all(lane.type != "one-way" for lane in lanes)


def cruising_speed(fleet: Fleet, loaded: bool) -> float:
    return fleet.loaded_speed if loaded and fleet.loaded_speed else fleet.speed
