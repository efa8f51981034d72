"""Makes centre lines into what a planner would draw: few nodes, and straight through junctions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations, pairwise

import networkx as nx

from agvsim.scenarios.readers.drawings.chains import chains
from agvsim.scenarios.readers.drawings.geometry import Segment, angle_between, cross, foot
from agvsim.scenarios.readers.drawings.lane_sketch import LaneSketch

_ROUNDS = 4
_SMALL_LOOP = 10  # times the gap between nodes
_NEARLY_STRAIGHT = math.radians(140)


def tidy(sketch: LaneSketch) -> None:
    graph = sketch.graph
    for _ in range(_ROUNDS):
        for a, b in sorted(graph.edges, key=lambda it: abs(it[0] - it[1])):
            if graph.has_edge(a, b):
                _merge(sketch, a, b)
        _open_small_loops(sketch)
        for node in list(graph):
            if node in graph and len(graph[node]) > 2:
                _straighten(sketch, node)
        for node in list(graph):
            if node in graph and len(graph[node]) == 2:
                a, b = graph[node]
                _replace(sketch, sketch.lanes_at([node]), [(a, b)], sketch.gap / 4)
        for node in list(graph):
            _centre(sketch, node)


def _replace(sketch: LaneSketch, old: list[Segment], new: list[Segment], price: float) -> bool:
    """Done if the new lanes cross nothing, and cost at most `price` more."""
    if not _extra_cost(sketch, old, new) <= price:
        return False
    if any(lane not in old for it in new for _, lane in sketch.crossings(*it)):
        return False
    for lane in old:
        sketch.remove(*lane)
    for lane in new:
        sketch.add(*lane)
    return True


def _extra_cost(sketch: LaneSketch, old: list[Segment], new: list[Segment]) -> float:
    before = sum(min(sketch.cost(a, b), 2 * abs(a - b)) for a, b in old)
    return sum(sketch.cost(*it) for it in new) - before


def _merge(sketch: LaneSketch, a: complex, b: complex) -> None:
    """Makes one node of a short lane's ends."""
    graph, length = sketch.graph, abs(a - b)
    others = list(dict.fromkeys(it for end in (a, b) for it in graph[end] if it not in (a, b)))
    is_dead_end = min(len(graph[a]), len(graph[b])) == 1
    if not others or length > sketch.gap * (1 if is_dead_end else 2.5):
        return
    old = sketch.lanes_at([a, b])
    options = [[(it, other) for other in others] for it in _meeting_points(sketch, a, b)]
    best = min(options, key=lambda it: _extra_cost(sketch, old, it))
    _replace(sketch, old, best, sketch.gap * (2 if length < sketch.gap else 0.6))


def _meeting_points(sketch: LaneSketch, a: complex, b: complex) -> Iterator[complex]:
    yield from (a, b, (a + b) / 2)
    if len(sketch.graph[a]) == len(sketch.graph[b]) == 2:  # a rounded corner becomes a sharp one
        [before], [after] = set(sketch.graph[a]) - {b}, set(sketch.graph[b]) - {a}
        if turn := cross(a - before, b - after):
            corner = a + (a - before) * cross(b - a, b - after) / turn
            if abs(corner - a) + abs(corner - b) < 2 * abs(a - b):
                yield corner


def _straighten(sketch: LaneSketch, node: complex) -> None:
    """A skeleton dips towards each side aisle. This puts the junction back on the through lane."""
    others = list(sketch.graph[node])
    through = max(combinations(others, 2), key=lambda it: angle_between(it[0] - node, it[1] - node))
    if angle_between(through[0] - node, through[1] - node) > _NEARLY_STRAIGHT:
        moved = foot(node, through)
        _replace(sketch, sketch.lanes_at([node]), [(moved, it) for it in others], sketch.gap / 3)


def _centre(sketch: LaneSketch, node: complex) -> None:
    """Moves a node so that its lanes have more room, or run square to the drawing."""
    others = list(sketch.graph[node])

    def awkwardness(at: complex) -> float:
        total = 0.0
        for other in others:
            length = abs(at - other)
            if length < min(sketch.gap, abs(node - other)):
                return math.inf
            is_square = at.real == other.real or at.imag == other.imag
            total += sketch.cost(at, other) - 0.8 * length - is_square * min(0.1 * length, 0.6)
        return total + 0.25 * abs(at - node)

    steps = [it * sketch.half for it in (0.3, -0.3, 1, -1)]
    xs = [node.real, *(it.real for it in others if abs(it.real - node.real) < sketch.gap)]
    ys = [node.imag, *(it.imag for it in others if abs(it.imag - node.imag) < sketch.gap)]
    options = [complex(x, y) for x in xs for y in ys]
    if len(others) > 1:  # a dead end would only shrink
        options += [node + step * way for step in steps for way in (1, 1j)]
    best = min(options, key=awkwardness)
    if best != node and best not in sketch.graph:
        _replace(sketch, sketch.lanes_at([node]), [(best, it) for it in others], sketch.gap)


def _open_small_loops(sketch: LaneSketch) -> None:
    """One way round a pillar is enough."""
    graph = sketch.graph

    def cost(chain: list[complex]) -> float:
        return sum(sketch.cost(*it) for it in pairwise(chain))

    for chain in sorted(chains(graph.adj), key=cost, reverse=True):
        lanes, own = list(pairwise(chain)), cost(chain)
        if own > _SMALL_LOOP * sketch.gap or not all(graph.has_edge(*it) for it in lanes):
            continue
        if min(len(graph[chain[0]]), len(graph[chain[-1]])) < 3:
            continue

        def weight(a: complex, b: complex, _: object, first: Segment = lanes[0]) -> float:
            return math.inf if {a, b} == set(first) else sketch.cost(a, b)

        reach = nx.single_source_dijkstra_path_length(graph, chain[0], 1.3 * own + 0.5, weight)
        if chain[-1] in reach:
            for lane in lanes:
                sketch.remove(*lane)
