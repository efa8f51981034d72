"""The layout as planners see it: by the nodes' names, and without traffic."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache

import networkx as nx

from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.graph import layout_graph
from agvsim.sim.traffic.router import Router


class RoadMap:
    """Distances, travel times and handling times. It is the `Roads` of the planners' protocol.

    `now` gives the time, from which the wait at a closed lane is worked out.
    """

    def __init__(self, router: Router, now: Callable[[], float] = lambda: 0.0) -> None:
        self.network = router.network
        self._router = router
        self._closures = router.closures
        self._index = router.network.index
        self._now = now
        self.parents = cache(self._parents)
        self.is_tree = cache(self._is_tree)
        self._closures.on_permanent_change += self.parents.cache_clear, self.is_tree.cache_clear

    @classmethod
    def of(cls, spec: Spec) -> RoadMap:
        """As at the start of a run."""
        return cls(Router(spec))

    def distance(self, fleet: str, origin: str, destination: str) -> float:
        return self._router.distance(fleet, self._index[origin], self._index[destination])

    def travel_time(self, fleet: str, origin: str, destination: str, loaded: bool) -> float:
        router, start, goal = self._router, self._index[origin], self._index[destination]
        loaded = bool(loaded)  # a planner may pass its load
        if not self._closures.temporary:
            return router.times(fleet, loaded).to(goal)[start]
        best, now = router.detours(fleet, loaded).to(goal)[start], self._now()
        for arc, opens in self._closures.temporary.items():  # or wait for this one
            times = router.detours(fleet, loaded, opens)
            at_gate = max(times.to(arc.source)[start], opens - now)
            best = min(best, at_gate + times.to(goal)[arc.source])
        return best

    def stop_times(self, fleet: str, node: str) -> tuple[float, float, float]:
        """The mean seconds that a visit costs, and then each unit loaded and unloaded."""
        own, place = self._router.fleets[fleet], self.network.nodes[self._index[node]]
        rates = own.acceleration, own.deceleration or own.acceleration
        halting = sum(own.speed / (2 * rate) for rate in rates if rate)
        return (
            (place.dock_time or own.dock_time).mean + halting + 2 * own.turn_time,
            (place.load_time or own.load_time).mean,
            (place.unload_time or own.unload_time).mean,
        )

    def cluster(self, node: str) -> str | None:
        return self.network.nodes[self._index[node]].cluster

    def _parents(self, fleet: str, root: str) -> Mapping[str, tuple[str, float]]:
        graph = layout_graph(self._closures.layout, fleet)
        for _, _, arc in graph.edges(data=True):
            arc["length"] += arc.get("delay", 0.0) * self._router.fleets[fleet].speed
        before, _ = nx.dijkstra_predecessor_and_distance(graph, root, weight="length")
        return {
            node: (options[0], graph.edges[options[0], node]["length"])
            for node, options in before.items()
            if node != root
        }

    def _is_tree(self, node: str) -> bool:
        layout, names = self._closures.layout, self.network.names
        joined = nx.node_connected_component(layout_graph(layout).to_undirected(as_view=True), node)
        arcs = [arc for arc in self._closures.arcs if names[arc.source] in joined]
        lanes = (lane for lane in layout.lanes if lane.source in joined)
        return len(arcs) == 2 * (len(joined) - 1) and all(lane.type != "one-way" for lane in lanes)
