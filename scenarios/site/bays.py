"""Draws a parking bay beside a node."""

from __future__ import annotations

import math
from itertools import count, pairwise

from agvsim.scenarios.format.spec import Lane, Node, Spec

SHORTEST_BAY = 2.0


def with_bay(spec: Spec, host: str, vehicle_length: float, room_for: int = 1) -> tuple[Spec, str]:
    """The spec with one more bay, at the end of a short lane from `host`, and the bay's id.

    A bay for one vehicle is a parking place. A bay for several is only for turning.
    """
    layout = spec.layout
    nodes = {node.id: node for node in layout.nodes}
    name = next(name for number in count(1) if (name := f"bay-{number}") not in nodes)
    length = max(SHORTEST_BAY, round(1.5 * vehicle_length, 3))
    centre = nodes[host]
    neighbours = [
        nodes[lane.target if lane.source == host else lane.source]
        for lane in layout.lanes
        if host in (lane.source, lane.target)
    ]
    angle = _widest_gap([math.atan2(n.y - centre.y, n.x - centre.x) for n in neighbours])
    x, y = centre.x + length * math.cos(angle), centre.y + length * math.sin(angle)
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


def _widest_gap(angles: list[float]) -> float:
    """The direction that is farthest from all of `angles`."""
    around = sorted(angles) or [0.0]
    low, high = max(pairwise([*around, around[0] + math.tau]), key=lambda gap: gap[1] - gap[0])
    return (low + high) / 2
