"""The layout as a directed graph."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import permutations
from typing import TYPE_CHECKING

import networkx as nx

from scenarios.spec import Layout

if TYPE_CHECKING:
    Graph = nx.DiGraph[str]
else:
    Graph = nx.DiGraph


def layout_graph(layout: Layout, fleet: str | None = None) -> Graph:
    """One arc for each way that a lane can be driven or a lift ridden, by `fleet` or by anyone.

    An arc has its `length`, its speed `limit` or None, and the index of its `lane` or `lift`.
    A ride has no length. It and a lane with a door have a `delay` in seconds.
    """
    graph: Graph = nx.DiGraph()
    graph.add_nodes_from(node.id for node in layout.nodes)
    for index, lane in enumerate(layout.lanes):
        if fleet and lane.fleets and fleet not in lane.fleets:
            continue
        both = {"length": lane.length, "lane": index}
        if lane.delay:
            both["delay"] = lane.delay
        graph.add_edge(lane.source, lane.target, limit=lane.speed, **both)
        if lane.type != "one-way":
            graph.add_edge(lane.target, lane.source, limit=lane.reverse_speed or lane.speed, **both)
    levels = {node.id: node.level for node in layout.nodes} if layout.lifts else {}
    for index, lift in enumerate(layout.lifts):
        if not (fleet and lift.fleets) or fleet in lift.fleets:
            for a, b in permutations(lift.stops, 2):
                ride = lift.level_time * abs(levels[a] - levels[b]) + 2 * lift.door_time
                graph.add_edge(a, b, length=0.0, limit=None, lift=index, delay=ride)
    return graph


def main_part(parts: Iterable[set[str]], stops: Collection[str]) -> set[str]:
    """Of some strongly connected parts, the one with the most stops, then the most nodes."""
    return max(
        parts,
        key=lambda part: (sum(node in stops for node in part), len(part), min(part)),
        default=set(),
    )
