"""Where each vehicle can work, and where it can rest without blocking anyone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import networkx as nx

from agvsim.scenarios.checks.building import Zoning, blocking_vehicles
from agvsim.scenarios.format.access import demand_nodes
from agvsim.scenarios.format.spec import Fleet, Layout, Node, Spec
from agvsim.scenarios.site.closures import later_losses, layout_at, refuges
from agvsim.scenarios.site.graph import Graph, layout_arcs, layout_graph, main_part, strong_parts

RESTING_KINDS = ("parking", "charger")


@dataclass(eq=False)
class Territory:
    """A part of the layout in which a vehicle can get from anywhere to anywhere."""

    graph: Graph
    nodes: set[str]
    core: set[str]  # what stays connected when every resting place is taken
    places: tuple[str, ...] = ()
    depots: tuple[str, ...] = ()
    chargers: tuple[str, ...] = ()  # only where some fleet has a battery
    chargers_aside: tuple[str, ...] = ()  # those on which a vehicle blocks nobody
    refuges: tuple[str, ...] = ()  # after a closure for good; they have room for all


@dataclass(frozen=True)
class Posting:
    """One vehicle, where it starts and where it works."""

    name: str
    fleet: Fleet
    start: str
    territory: Territory


def stops_of(spec: Spec) -> set[str]:
    """Every node at which a vehicle may have to load or unload."""
    return {node.id for node in spec.layout.nodes if node.kind == "depot"}.union(demand_nodes(spec))


@dataclass(frozen=True)
class Grounds:
    """What stays the same for the whole run, whatever lanes close."""

    room: dict[str, int]  # how many vehicles may rest at each resting place
    closed: set[str]  # the resting places that traffic does without
    stops: set[str]
    needed: set[str]  # the nodes that traffic must reach


def survey(spec: Spec) -> tuple[list[Posting], Grounds]:
    """Vehicles with batteries rest on chargers only if that leaves one for each of them."""
    chargers = {node.id for node in spec.layout.nodes if node.kind == "charger"}
    postings, grounds = _survey(spec, set())
    if not any(posting.fleet.battery for posting in postings):
        return postings, grounds
    for territory in dict.fromkeys(p.territory for p in postings if p.fleet.battery):
        own = set(territory.chargers) & grounds.room.keys()
        rivals = sum(not own.isdisjoint(posting.territory.nodes) for posting in postings)
        enough = sum(grounds.room[charger] for charger in own) >= max(1, rivals)
        if not enough or (later_losses(spec) and len(postings) > 1):
            return _survey(spec, chargers)
    return postings, grounds


def _survey(spec: Spec, shared: set[str]) -> tuple[list[Posting], Grounds]:
    """Nobody may rest on the `shared` chargers."""
    stops, layout = stops_of(spec), layout_at(spec, 0)
    postings = _post_vehicles(spec, layout, stops)
    territories = list(dict.fromkeys(posting.territory for posting in postings))
    starters = Counter(posting.start for posting in postings)
    nodes = layout.nodes
    # Resting in a zone would fill it.
    unfit = shared | Zoning(layout, blocking_vehicles(spec)).nodes.keys()
    marked = {node.id for node in nodes if node.kind in RESTING_KINDS and node.id not in unfit}
    needed = stops | shared | (starters.keys() - marked)

    # A node with room for the whole fleet never blocks, so it need not be closed to traffic.
    idle_only = marked - stops
    closable = [n for n in nodes if n.id in idle_only and n.capacity < len(postings)]
    arcs = layout_arcs(layout, None) if any(not node.added for node in closable) else ()
    degree = Counter(end for source, target, _ in arcs for end in (source, target))
    closable.sort(key=lambda n: (not n.added, degree[n.id] > 2, n.id not in starters))
    closed: set[str] = set()
    remnants = [*territories, *_remnants(spec, needed)]
    _close_all_possible([node.id for node in closable], closed, remnants, needed)

    room = {}
    for node in nodes:
        whole = node.id in closed or node.capacity >= len(postings)
        spare = node.capacity if whole else node.capacity - 1
        if node.id not in marked:
            spare = min(spare, starters[node.id]) if node.capacity > 1 else 0
        if spare and node.id not in unfit:
            room[node.id] = spare
    grounds = Grounds(room, closed, stops, needed)
    for territory in territories:
        _furnish(territory, spec, grounds)
    return postings, grounds


def _furnish(territory: Territory, spec: Spec, grounds: Grounds) -> None:
    nodes, core = spec.layout.nodes, territory.core
    usable = core | (grounds.closed & territory.nodes) if core else core
    territory.places = tuple(node for node in grounds.room if node in usable)
    territory.depots = tuple(n.id for n in nodes if n.kind == "depot" and n.id in core)
    if not any(fleet.battery and fleet.count for fleet in spec.fleet):
        return
    chargers = [node for node in nodes if node.kind == "charger"]
    if places := [node.id for node in chargers if node.id in grounds.room]:
        territory.chargers = territory.chargers_aside = tuple(n for n in places if n in usable)
        return
    vehicles = blocking_vehicles(spec)
    zoning = Zoning(spec.layout, vehicles)

    def is_aside(charger: Node) -> bool:
        name, graph = charger.id, territory.graph
        if zoning.on_node(name) or (charger.capacity < vehicles and name in grounds.stops):
            return False
        if charger.capacity >= vehicles or len({*graph.pred[name], *graph.succ[name]}) == 1:
            return True
        return bool(_core(territory, grounds.closed | {name}, grounds.needed - {name}))

    territory.chargers = tuple(node.id for node in chargers if node.id in core)
    territory.chargers_aside = tuple(n.id for n in chargers if n.id in core and is_aside(n))


def _remnants(spec: Spec, needed: set[str]) -> Iterator[Territory]:
    """The parts in which vehicles may have to work once lanes have closed for good."""
    for time in later_losses(spec):
        for fleet in spec.fleet:
            graph = layout_graph(layout_at(spec, time), fleet.name)
            for part in nx.strongly_connected_components(graph) if fleet.count else ():
                if len(part) > 1 and not needed.isdisjoint(part):
                    yield Territory(graph, part, part)


class Remains:
    """One fleet's territories after the closures for good that have begun by `time`."""

    def __init__(self, spec: Spec, grounds: Grounds, fleet: str, time: float) -> None:
        self._spec = spec
        self._grounds = grounds
        self._graph = layout_graph(layout_at(spec, time), fleet)
        self._parts = list(nx.strongly_connected_components(self._graph))
        self._territories: dict[str, Territory] = {}

    def around(self, node: str) -> Territory:
        """Where a vehicle that rests at `node` can work. It has no core if that is nowhere."""
        territory = self._territory(next(part for part in self._parts if node in part))
        if node in territory.core or node in territory.places:
            return territory
        return Territory(self._graph, {node}, set())

    def best_from(self, node: str) -> Territory:
        return self._territory(_working_part(self._graph, self._parts, node, self._grounds.stops))

    def _territory(self, part: set[str]) -> Territory:
        if min(part) not in self._territories:
            territory = self._territories[min(part)] = Territory(self._graph, part, part)
            territory.core = _core(territory, self._grounds.closed, self._grounds.needed)
            _furnish(territory, self._spec, self._grounds)
            bays = refuges(self._spec).values()
            territory.refuges = tuple(bay for bay in bays if bay in territory.core)
        return self._territories[min(part)]


def _post_vehicles(spec: Spec, layout: Layout, stops: set[str]) -> list[Posting]:
    postings = []
    for fleet in spec.fleet:
        graph = layout_graph(layout, fleet.name)
        parts = strong_parts(graph, graph.edges)
        territories: dict[int, Territory] = {}
        for number in range(fleet.count):
            assert fleet.start
            start = fleet.start[number % len(fleet.start)]
            part = _working_part(graph, parts, start, stops)
            territory = territories.setdefault(id(part), Territory(graph, part, part))
            postings.append(Posting(f"{fleet.name}-{number + 1}", fleet, start, territory))
    return postings


def _working_part(graph: Graph, parts: list[set[str]], start: str, stops: set[str]) -> set[str]:
    """The start's own part, unless the work lies down a lane of no return."""
    own = next(part for part in parts if start in part)
    if len(parts) == 1 or len(own & stops) > 1:
        return own
    reachable = nx.descendants(graph, start) | {start}
    best = main_part((part for part in parts if part <= reachable), stops)
    return best if len(best) > 1 and len(best & stops) > len(own & stops) else own


def _close_all_possible(
    candidates: Sequence[str], closed: set[str], territories: list[Territory], needed: set[str]
) -> None:
    """Add candidates to `closed`, in order, as long as traffic can do without them."""
    if not candidates:
        return
    cores = [_core(territory, closed.union(candidates), needed) for territory in territories]
    if all(cores):
        closed.update(candidates)
        for territory, core in zip(territories, cores, strict=True):
            territory.core = core
    elif len(candidates) > 1:  # halving takes far fewer tests than trying them one by one
        middle = len(candidates) // 2
        _close_all_possible(candidates[:middle], closed, territories, needed)
        _close_all_possible(candidates[middle:], closed, territories, needed)


def _core(territory: Territory, closed: set[str], needed: set[str]) -> set[str]:
    """What stays connected without `closed`. Empty if that cuts off a stop or a resting place."""
    graph = territory.graph
    left = territory.nodes - closed
    core = main_part(strong_parts(left, graph.edges), needed)
    if not core or not needed & territory.nodes <= core:
        return set()
    # The lanes into and out of a resting place may belong to it alone.
    way_in = way_out = core
    if len(core) < len(left):
        rest = graph.subgraph(left)
        way_in = core | nx.descendants(rest, min(core))
        way_out = core | nx.ancestors(rest, min(core))
    cut_off = any(
        way_in.isdisjoint(graph.pred[node]) or way_out.isdisjoint(graph.succ[node])
        for node in closed & territory.nodes
    )
    return set() if cut_off else core
