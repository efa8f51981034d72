"""The layout as a directed graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from itertools import permutations
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import networkx as nx
import numpy as np

from agvsim.scenarios.format.spec import Layout

if TYPE_CHECKING:
    Graph: TypeAlias = nx.DiGraph[str]
else:
    Graph = nx.DiGraph

Vertex = TypeVar("Vertex", bound=Hashable)


def layout_graph(layout: Layout, fleet: str | None = None) -> Graph:
    """One arc for each way that a lane can be driven or a lift ridden, by `fleet` or by anyone.

    An arc has its `length`, its speed `limit` or None, and the index of its `lane` or `lift`.
    A ride has no length. It and a lane with a door have a `delay` in seconds, which is the
    mean of one that is drawn.
    """
    graph: Graph = nx.DiGraph()
    graph.add_nodes_from(node.id for node in layout.nodes)
    graph.add_edges_from(layout_arcs(layout, fleet))
    return graph


def layout_arcs(layout: Layout, fleet: str | None) -> Iterator[tuple[str, str, dict[str, Any]]]:
    for index, lane in enumerate(layout.lanes):
        if fleet and lane.fleets and fleet not in lane.fleets:
            continue
        arc = {"limit": lane.speed, "length": lane.length, "lane": index}
        if delay := lane.delay.mean:
            arc["delay"] = delay
        yield lane.source, lane.target, arc
        if lane.type != "one-way":
            back = arc | {"limit": lane.reverse_speed} if lane.reverse_speed else arc
            yield lane.target, lane.source, back
    levels = {node.id: node.level for node in layout.nodes} if layout.lifts else {}
    for index, lift in enumerate(layout.lifts):
        if not (fleet and lift.fleets) or fleet in lift.fleets:
            for a, b in permutations(lift.stops, 2):
                ride = lift.level_time * abs(levels[a] - levels[b]) + 2 * lift.door_time
                yield a, b, {"length": 0.0, "limit": None, "lift": index, "delay": ride}


def strong_parts(nodes: Collection[Vertex], arcs: Iterable[Sequence[Any]]) -> list[set[Vertex]]:
    """The strongly connected parts among `nodes`. On a large layout networkx takes seconds."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    index = {node: number for number, node in enumerate(nodes)}
    ends = np.array([index.get(arc[end], -1) for arc in arcs for end in (0, 1)], np.int32)
    ends = ends.reshape(-1, 2)
    sources, targets = ends[(ends >= 0).all(axis=1)].T
    matrix = csr_array((np.ones(len(sources)), (sources, targets)), shape=(len(index) + 1,) * 2)
    labels = connected_components(matrix, connection="strong")[1].tolist()
    parts: defaultdict[int, set[Vertex]] = defaultdict(set)
    for node, label in zip(index, labels, strict=False):
        parts[label].add(node)
    return list(parts.values())


def main_part(parts: Iterable[set[str]], stops: Collection[str]) -> set[str]:
    """Of some strongly connected parts, the one with the most stops, then the most nodes."""
    return max(
        parts,
        key=lambda part: (len(part.intersection(stops)), len(part), min(part)),
        default=set(),
    )
