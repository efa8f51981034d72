"""Where each vehicle can work, and where it can rest without blocking anyone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import networkx as nx

from scenarios.building import Zoning, blocking_vehicles
from scenarios.consistency import ends_of
from scenarios.graph import Graph, layout_graph, main_part
from scenarios.spec import Fleet, Order, Spec, Stream

RESTING_KINDS = ("parking", "charger")


@dataclass(eq=False)
class Territory:
    """A part of the layout in which a vehicle can get from anywhere to anywhere."""

    graph: Graph
    nodes: set[str]
    core: set[str]  # what stays connected when every resting place is taken
    places: tuple[str, ...] = ()
    depots: tuple[str, ...] = ()


@dataclass(frozen=True)
class Posting:
    """One vehicle, where it starts and where it works."""

    name: str
    fleet: Fleet
    start: str
    territory: Territory


def stops_of(spec: Spec) -> set[str]:
    """Every node at which a vehicle may have to load or unload."""
    stops = {node.id for node in spec.layout.nodes if node.kind == "depot"}
    loads: list[Order | Stream] = [*spec.orders, *spec.streams]
    for load in loads:
        stops.update(*ends_of(load))
    return stops


def survey(spec: Spec) -> tuple[list[Posting], dict[str, int]]:
    """The vehicles, and how many of them may rest at each resting place."""
    stops = stops_of(spec)
    postings = _post_vehicles(spec, stops)
    territories = list(dict.fromkeys(posting.territory for posting in postings))
    starters = Counter(posting.start for posting in postings)
    nodes = spec.layout.nodes
    unfit = Zoning(spec.layout, blocking_vehicles(spec)).nodes  # resting there would fill a zone
    marked = {node.id for node in nodes if node.kind in RESTING_KINDS and node.id not in unfit}
    needed = stops | (starters.keys() - marked)

    # A node with room for the whole fleet never blocks, so it need not be closed to traffic.
    graph = layout_graph(spec.layout)
    idle_only = marked - stops
    closable = [n for n in nodes if n.id in idle_only and n.capacity < len(postings)]
    closable.sort(key=lambda n: (not n.added, graph.degree(n.id) > 2, n.id not in starters))
    closed: set[str] = set()
    _close_all_possible([node.id for node in closable], closed, territories, needed)

    room = {}
    for node in nodes:
        whole = node.id in closed or node.capacity >= len(postings)
        spare = node.capacity if whole else node.capacity - 1
        if node.id not in marked:
            spare = min(spare, starters[node.id]) if node.capacity > 1 else 0
        if spare and node.id not in unfit:
            room[node.id] = spare
    depots = [node.id for node in nodes if node.kind == "depot"]
    for territory in territories:
        usable = territory.core | (closed & territory.nodes)
        territory.places = tuple(node for node in room if node in usable)
        territory.depots = tuple(node for node in depots if node in territory.core)
    return postings, room


def _post_vehicles(spec: Spec, stops: set[str]) -> list[Posting]:
    postings = []
    for fleet in spec.fleet:
        graph = layout_graph(spec.layout, fleet.name)
        parts = list(nx.strongly_connected_components(graph))
        territories: dict[str, Territory] = {}
        for number in range(fleet.count):
            assert fleet.start
            start = fleet.start[number % len(fleet.start)]
            part = _working_part(graph, parts, start, stops)
            territory = territories.setdefault(min(part), Territory(graph, part, part))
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
    rest = graph.subgraph(territory.nodes - closed)
    core = main_part(nx.strongly_connected_components(rest), needed)
    if not core or not needed & territory.nodes <= core:
        return set()
    # The lanes into and out of a resting place may belong to it alone.
    way_in = way_out = core
    if len(core) < len(rest):
        way_in = core | nx.descendants(rest, min(core))
        way_out = core | nx.ancestors(rest, min(core))
    cut_off = any(
        way_in.isdisjoint(graph.pred[node]) or way_out.isdisjoint(graph.succ[node])
        for node in closed & territory.nodes
    )
    return set() if cut_off else core
