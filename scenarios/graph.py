"""The layout as a directed graph."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

import networkx as nx

from scenarios.spec import Layout

if TYPE_CHECKING:
    Graph = nx.DiGraph[str]
else:
    Graph = nx.DiGraph


def layout_graph(layout: Layout, fleet: str | None = None) -> Graph:
    """One arc for each way that a lane can be driven, by `fleet` or by anyone.

    An arc has its `length`, its speed `limit` or None, and the index of its `lane`.
    """
    graph: Graph = nx.DiGraph()
    graph.add_nodes_from(node.id for node in layout.nodes)
    for index, lane in enumerate(layout.lanes):
        if fleet and lane.fleets and fleet not in lane.fleets:
            continue
        graph.add_edge(lane.source, lane.target, length=lane.length, limit=lane.speed, lane=index)
        if lane.type != "one-way":
            limit = lane.reverse_speed or lane.speed
            graph.add_edge(lane.target, lane.source, length=lane.length, limit=limit, lane=index)
    return graph


def main_part(parts: Iterable[set[str]], stops: Collection[str]) -> set[str]:
    """Of some strongly connected parts, the one with the most stops, then the most nodes."""
    return max(
        parts,
        key=lambda part: (sum(node in stops for node in part), len(part), min(part)),
        default=set(),
    )


def layout_counts(layout: Layout) -> dict[str, float]:
    """The size of the layout as its author drew it, without added bays."""
    graph = layout_graph(layout)
    graph.remove_nodes_from(node.id for node in layout.nodes if node.added)
    return {
        "nodes": graph.number_of_nodes(),
        "arcs": graph.number_of_edges(),
        "arc_length": round(graph.size("length"), 3),
    }
