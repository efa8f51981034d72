"""Where a vehicle can get to, if it keeps to the lanes' `loads` and the nodes' `turning`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from typing import NamedTuple

import networkx as nx

from agvsim.scenarios.format.spec import Layout
from agvsim.scenarios.site.graph import layout_arcs, strong_parts


class Arrival(NamedTuple):
    """A vehicle on a node. The node that it came from is kept only if it cannot go back there."""

    node: str
    behind: str | None = None


class PermittedWays:
    """Which goals one fleet can reach with one kind of load. A set of goals is a sum of `bits`.

    It does not drive lanes whose `loads` are `barred`, or turn round on nodes that are `tight`.
    It may start from the nodes that are `taken`, and end on them, but not pass through.
    """

    def __init__(
        self,
        layout: Layout,
        fleet: str,
        bits: Mapping[str, int],
        barred: str | None = None,
        tight: Container[str] = (),
        taken: Container[str] = (),
    ) -> None:
        self._bits = bits
        self._exits: dict[str, list[Arrival]] = defaultdict(list)
        for source, target, arc in layout_arcs(layout, fleet):
            if "lane" not in arc or layout.lanes[arc["lane"]].loads != barred:
                self._exits[source].append(Arrival(target, source if target in tight else None))
        arrivals = dict.fromkeys(it for exits in self._exits.values() for it in exits)
        steps = [(a, b) for a in arrivals if a.node not in taken for b in self._next(a)]
        self._reach = self._goals_beyond(arrivals, steps)

    def goals_from(self, arrival: Arrival) -> int:
        goals = self._bits.get(arrival.node, 0)
        for after in self._next(arrival):
            goals |= self._reach[after]
        return goals

    def arrivals(self, origins: Iterable[str]) -> dict[str, list[Arrival]]:
        """By node, each way in which a vehicle that sets out from `origins` can arrive there."""
        found: dict[Arrival, None] = {}
        ahead = [Arrival(origin) for origin in origins]
        while ahead:
            new = [it for it in self._next(ahead.pop()) if it not in found]
            found.update(dict.fromkeys(new))
            ahead += new
        by_node = defaultdict(list)
        for arrival in found:
            by_node[arrival.node].append(arrival)
        return by_node

    def _next(self, arrival: Arrival) -> Iterator[Arrival]:
        return (it for it in self._exits.get(arrival.node, ()) if it.node != arrival.behind)

    def _goals_beyond(
        self, arrivals: Collection[Arrival], steps: list[tuple[Arrival, Arrival]]
    ) -> dict[Arrival, int]:
        parts = strong_parts(arrivals, steps)
        part_of = {arrival: number for number, part in enumerate(parts) for arrival in part}
        goals = [sum(self._bits.get(node, 0) for node in {it.node for it in p}) for p in parts]
        onward = nx.DiGraph((part_of[a], part_of[b]) for a, b in steps if part_of[a] != part_of[b])
        for part in reversed(list(nx.topological_sort(onward))):
            for later in onward[part]:
                goals[part] |= goals[later]
        return {arrival: goals[part] for arrival, part in part_of.items()}
