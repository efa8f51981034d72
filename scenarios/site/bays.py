"""Draws a parking bay beside a node."""

from __future__ import annotations

import math
from itertools import count, pairwise

import numpy as np

from agvsim.scenarios.format.spec import Lane, Layout, Node, Spec
from agvsim.scenarios.site.clearance import ASSUMED_WIDTH
from agvsim.scenarios.site.geometry import Line, Point, lane_points, node_points

SHORTEST_BAY = 2.0
DIRECTIONS = 48
DRAWN_SHARES = 1.0, 0.7, 0.5, 0.35, 0.25

Points = tuple[Point, ...]


def with_bay(spec: Spec, host: str, vehicle_length: float, room_for: int = 1) -> tuple[Spec, str]:
    """The spec with one more bay, at the end of a short lane from `host`, and the bay's id.

    A bay for one vehicle is a parking place. A bay for several is only for turning.
    """
    layout = spec.layout
    nodes = {node.id: node for node in layout.nodes}
    name = next(name for number in count(1) if (name := f"bay-{number}") not in nodes)
    length = max(SHORTEST_BAY, round(1.5 * vehicle_length, 3))
    centre = nodes[host]
    x, y = _free_spot(spec, centre, length)
    bay = Node(
        id=name, x=round(x, 3), y=round(y, 3), level=centre.level, kind="parking", added=True
    )
    lane = Lane.model_validate({"from": host, "to": name, "length": length})
    if room_for > 1:
        bay = bay.model_copy(update={"kind": "junction", "capacity": room_for})
        lane = lane.model_copy(update={"type": "passing"})
    grown = layout.model_copy(
        update={"nodes": (*layout.nodes, bay), "lanes": (*layout.lanes, lane)}
    )
    return spec.model_copy(update={"layout": grown}), name


def _free_spot(spec: Spec, host: Node, length: float) -> Point:
    """The first spot to which a lane has room, or else the one with the most.

    Only the drawing is shortened where it is tight. The drive stays as long.
    """
    import shapely  # it takes a while to import

    room = max(fleet.width or min(ASSUMED_WIDTH, fleet.length) for fleet in spec.fleet)
    own, others = _surroundings(spec.layout, host, length + room)
    first = _widest_gap([it for line in own if (it := Line(line).heading_at(0.0)) is not None])
    turns = sorted(range(1 - DIRECTIONS // 2, DIRECTIONS // 2 + 1), key=abs)
    angles = [first + turn * math.tau / DIRECTIONS for turn in turns]
    spots = [
        (host.x + share * length * math.cos(angle), host.y + share * length * math.sin(angle))
        for share in DRAWN_SHARES
        for angle in angles
    ]
    lanes = shapely.linestrings([((host.x, host.y), spot) for spot in spots])
    # The distance to nothing is NaN, which fmin passes over.
    beside = np.fmin(shapely.distance(lanes, shapely.MultiLineString(others)), room)
    everything = shapely.MultiLineString(own + others)
    at_end = np.fmin(shapely.distance(shapely.points(spots), everything), room)
    space = np.where(beside > 1e-3, beside + at_end, 0.0)
    return spots[int(space.round(3).argmax())]


def _surroundings(layout: Layout, host: Node, reach: float) -> tuple[list[Points], list[Points]]:
    """The lanes that leave `host`, and the other lanes and nodes that may be within `reach`."""
    points = node_points(layout)
    level = {node.id for node in layout.nodes if node.level == host.level}

    def is_near(line: Points) -> bool:
        xs, ys = zip(*line, strict=True)
        spans = (xs, host.x), (ys, host.y)
        return all(min(span) - reach < at < max(span) + reach for span, at in spans)

    own: list[Points] = []
    others: list[Points] = []
    for lane in layout.lanes:
        line = lane_points(lane, points)
        if host.id in (lane.source, lane.target):
            own.append(line if lane.source == host.id else line[::-1])
            others += [own[-1][1:]] if lane.path else []
        elif (lane.source in level or lane.target in level) and is_near(line):
            others.append(line)
    centre = host.x, host.y
    spots = (points[name] for name in level)
    others += [(spot, spot) for spot in spots if 0 < math.dist(spot, centre) < reach]
    # A lane from a second node on the same spot is as good as the host's own.
    own += [line for line in others if line[0] == centre]
    own += [line[::-1] for line in others if line[-1] == centre]
    return own, [line for line in others if centre not in (line[0], line[-1])]


def _widest_gap(angles: list[float]) -> float:
    """The direction that is farthest from all of `angles`."""
    around = sorted(angles) or [0.0]
    low, high = max(pairwise([*around, around[0] + math.tau]), key=lambda gap: gap[1] - gap[0])
    return (low + high) / 2
