"""Where a LIF file's orientations and bans on rotation leave no room to turn round."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import product

from agvsim.scenarios.readers.layouts.located_value import Item

# The properties of the edges from one node to another, for each vehicle type that may drive them.
Edges = Mapping[tuple[str, str], list[Item]]


def faces_backwards(entry: Item) -> bool | None:
    """None unless the edge says that vehicles drive it forwards, or backwards."""
    angle, kind = entry["vehicleOrientation"].value, entry["orientationType"].text("TANGENTIAL")
    if not isinstance(angle, int | float) or kind != "TANGENTIAL" or not abs(angle) < 7:
        return None
    off = abs(math.remainder(angle, math.tau))
    return False if off < 0.01 else True if off > math.pi - 0.01 else None


def tight_nodes(edges: Edges) -> list[str]:
    """Those from which an edge leads back, but never with a turn."""
    turns: dict[str, list[bool]] = defaultdict(list)
    for (source, node), entries in edges.items():
        pairs = product(entries, edges.get((node, source), ()))
        turns[node] += (_turns_round(there, back) for there, back in pairs)
    return [node for node, own in turns.items() if own and not any(own)]


def reverse_speed(edges: Edges, tight: list[str]) -> float | None:
    """How fast vehicles back out of the `tight` nodes. None if nothing says that they can."""
    neighbours = defaultdict(set)
    for a, b in edges:
        neighbours[a].add(b)
        neighbours[b].add(a)
    dead_ends = {node for node in tight if len(neighbours[node]) == 1}
    backwards = [it for entries in edges.values() for it in entries if faces_backwards(it)]
    backwards = backwards or [it for ends in edges if ends[0] in dead_ends for it in edges[ends]]
    limits = (it.first("maxSpeed", "maximumSpeed").number(0, least=0) for it in backwards)
    return max((limit or math.inf for limit in limits), default=None) if tight else None


def _turns_round(there: Item, back: Item) -> bool:
    if any(it["rotationAllowed"].value is True for it in (there, back)):  # on the edge itself
        return True
    if {faces_backwards(there), faces_backwards(back)} == {True, False}:
        return False
    bans = there["rotationAtEndNodeAllowed"], back["rotationAtStartNodeAllowed"]
    return all(it.text("") != "NONE" for it in bans)
