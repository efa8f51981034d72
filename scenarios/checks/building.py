"""Lifts and zones: their checks, and what lies in a zone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import combinations

from agvsim.scenarios.checks.references import check_known, check_unique
from agvsim.scenarios.errors import Fault, KeyPath
from agvsim.scenarios.format.spec import Layout, Lift, Spec
from agvsim.scenarios.units import LONGEST_DURATION

Arcs = Collection[tuple[str, str]]
MOST_STOPS = 200  # a ride joins every pair
SHORTEST_RIDE = 0.001  # seconds; the trace cannot tell the order of shorter ones


def check_building(layout: Layout, arcs: Arcs) -> None:
    """`arcs` are the ways in which the lanes can be driven."""
    levels = {node.id: node.level for node in layout.nodes}
    check_unique((lift.id for lift in layout.lifts), ("layout", "lifts"), "id", "lift")
    check_unique((zone.id for zone in layout.zones), ("layout", "zones"), "id", "zone")
    joined: dict[frozenset[str], str] = {}
    for index, lift in enumerate(layout.lifts):
        path = ("layout", "lifts", index, "stops")
        _check_stops(lift, levels, path)
        for a, b in combinations(lift.stops, 2):
            if (a, b) in arcs or (b, a) in arcs:
                raise Fault(path, f"a lane also joins {a!r} and {b!r}. Remove that lane.")
            if (other := joined.setdefault(frozenset((a, b)), lift.id)) != lift.id:
                cause = f"the lift {other!r} also joins {a!r} and {b!r}."
                raise Fault(path, f"{cause} Give each lift a node of its own on each level.")
    for index, zone in enumerate(layout.zones):
        at: KeyPath = ("layout", "zones", index)
        if not zone.nodes and not zone.lanes:
            raise Fault(at, "has neither `nodes` nor `lanes`. Give at least one.")
        check_known(zone.nodes, levels, (*at, "nodes"), "node")
        for number, ends in enumerate(zone.lanes):
            check_ends(ends, levels, arcs, (*at, "lanes", number))


def check_ends(ends: tuple[str, str], nodes: Collection[str], arcs: Arcs, path: KeyPath) -> None:
    check_known(ends, nodes, path, "node")
    if ends not in arcs and ends[::-1] not in arcs:
        raise Fault(path, f"no lane joins {ends[0]!r} and {ends[1]!r}. Name the two ends of one.")


def _check_stops(lift: Lift, levels: Mapping[str, int], path: KeyPath) -> None:
    check_known(lift.stops, levels, path, "node")
    if not 2 <= len(lift.stops) <= MOST_STOPS:
        raise Fault(path, f"a lift needs 2 to {MOST_STOPS} stops. Name a node on each level.")
    if lift.level_time + 2 * lift.door_time < SHORTEST_RIDE:
        raise Fault((*path[:-1], "level_time"), "a ride takes no time. Give the seconds per level.")
    for a, b in combinations(lift.stops, 2):
        if levels[a] == levels[b]:
            cause = f"the stops {a!r} and {b!r} are both on level {levels[a]}."
            raise Fault(path, f"{cause} Name one node on each level, and give it its `level`.")
        if lift.level_time * abs(levels[a] - levels[b]) > LONGEST_DURATION:
            raise Fault((*path[:-1], "level_time"), "makes a ride take years. Give seconds.")


class Zoning:
    """Tells which zones a node or a lane lies in. Zones go by their index in the layout.

    A zone with room for all `vehicles` can never hold one up, and is left out.
    """

    def __init__(self, layout: Layout, vehicles: int) -> None:
        self.nodes: dict[str, list[int]] = defaultdict(list)
        self._lanes: dict[frozenset[str], list[int]] = defaultdict(list)
        for index, zone in enumerate(layout.zones):
            if zone.capacity < vehicles:
                for node in dict.fromkeys(zone.nodes):
                    self.nodes[node].append(index)
                for ends in zone.lanes:
                    self._lanes[frozenset(ends)].append(index)

    def on_node(self, node: str) -> tuple[int, ...]:
        return tuple(self.nodes.get(node, ()))

    def on_lane(self, a: str, b: str) -> tuple[int, ...]:
        if not self.nodes and not self._lanes:
            return ()
        between = set(self.on_node(a)) & set(self.on_node(b))
        return tuple(sorted(between.union(self._lanes.get(frozenset((a, b)), ()))))


def blocking_vehicles(spec: Spec) -> int:
    """How many vehicles can be in each other's way."""
    return sum(fleet.count for fleet in spec.fleet) if spec.vehicles_block else 1
