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
class ServiceArea:
    """The part of the layout in which a vehicle works: it can get from any node there to any other.

    Vehicles of one fleet that start in the same part share one object. An empty `core` means that
    the vehicle is shut in and can do no work.
    """

    graph: Graph
    nodes: set[str]
    core: set[str]  # what stays connected when every resting place is taken
    places: tuple[str, ...] = ()
    depots: tuple[str, ...] = ()
    chargers: tuple[str, ...] = ()  # only where some fleet has a battery
    chargers_aside: tuple[str, ...] = ()  # those on which a vehicle blocks nobody
    refuges: tuple[str, ...] = ()  # after a permanent closure; they have room for all


@dataclass(frozen=True)
class VehicleSetup:
    """One vehicle as the scenario gives it: its name, its type, its start and its service area."""

    name: str
    fleet: Fleet
    start: str
    area: ServiceArea


def stops_of(spec: Spec) -> set[str]:
    """Every node at which a vehicle may have to load or unload."""
    return {node.id for node in spec.layout.nodes if node.kind == "depot"}.union(demand_nodes(spec))


@dataclass(frozen=True)
class ParkingPlan:
    """Where vehicles may rest without blocking anyone. It holds for the whole run."""

    room: dict[str, int]  # how many vehicles may rest at each resting place
    bypassed: set[str]  # the resting places that no route has to pass through
    stops: set[str]
    needed: set[str]  # the nodes that traffic must reach


def survey(spec: Spec) -> tuple[list[VehicleSetup], ParkingPlan]:
    """Vehicles with batteries rest on chargers only if that leaves one for each of them."""
    chargers = {node.id for node in spec.layout.nodes if node.kind == "charger"}
    setups, parking_plan = _survey(spec, set())
    if not any(setup.fleet.battery for setup in setups):
        return setups, parking_plan
    for area in dict.fromkeys(p.area for p in setups if p.fleet.battery):
        own = set(area.chargers) & parking_plan.room.keys()
        rivals = sum(not own.isdisjoint(setup.area.nodes) for setup in setups)
        enough = sum(parking_plan.room[charger] for charger in own) >= max(1, rivals)
        if not enough or (later_losses(spec) and len(setups) > 1):
            return _survey(spec, chargers)
    return setups, parking_plan


def _survey(spec: Spec, shared: set[str]) -> tuple[list[VehicleSetup], ParkingPlan]:
    """Nobody may rest on the `shared` chargers."""
    stops, layout = stops_of(spec), layout_at(spec, 0)
    setups = _set_up_vehicles(spec, layout, stops)
    areas = list(dict.fromkeys(setup.area for setup in setups))
    starters = Counter(setup.start for setup in setups)
    nodes = layout.nodes
    # Resting in a zone would fill it.
    unfit = shared | Zoning(layout, blocking_vehicles(spec)).nodes.keys()
    marked = {node.id for node in nodes if node.kind in RESTING_KINDS and node.id not in unfit}
    needed = stops | shared | (starters.keys() - marked)

    # A node with room for the whole fleet never blocks, so traffic need not do without it.
    idle_only = marked - stops
    avoidable = [n for n in nodes if n.id in idle_only and n.capacity < len(setups)]
    arcs = layout_arcs(layout, None) if any(not node.added for node in avoidable) else ()
    degree = Counter(end for source, target, _ in arcs for end in (source, target))
    avoidable.sort(key=lambda n: (not n.added, degree[n.id] > 2, n.id not in starters))
    bypassed: set[str] = set()
    remnants = [*areas, *_remnants(spec, needed)]
    _bypass_all_possible([node.id for node in avoidable], bypassed, remnants, needed)

    room = {}
    for node in nodes:
        whole = node.id in bypassed or node.capacity >= len(setups)
        spare = node.capacity if whole else node.capacity - 1
        if node.id not in marked:
            spare = min(spare, starters[node.id]) if node.capacity > 1 else 0
        if spare and node.id not in unfit:
            room[node.id] = spare
    parking_plan = ParkingPlan(room, bypassed, stops, needed)
    for area in areas:
        _furnish(area, spec, parking_plan)
    return setups, parking_plan


def _furnish(area: ServiceArea, spec: Spec, parking_plan: ParkingPlan) -> None:
    nodes, core = spec.layout.nodes, area.core
    usable = core | (parking_plan.bypassed & area.nodes) if core else core
    area.places = tuple(node for node in parking_plan.room if node in usable)
    area.depots = tuple(n.id for n in nodes if n.kind == "depot" and n.id in core)
    if not any(fleet.battery and fleet.count for fleet in spec.fleet):
        return
    chargers = [node for node in nodes if node.kind == "charger"]
    if places := [node.id for node in chargers if node.id in parking_plan.room]:
        area.chargers = area.chargers_aside = tuple(n for n in places if n in usable)
        return
    vehicles = blocking_vehicles(spec)
    zoning = Zoning(spec.layout, vehicles)

    def is_aside(charger: Node) -> bool:
        name, graph = charger.id, area.graph
        if zoning.on_node(name) or (charger.capacity < vehicles and name in parking_plan.stops):
            return False
        if charger.capacity >= vehicles or len({*graph.pred[name], *graph.succ[name]}) == 1:
            return True
        return bool(_core(area, parking_plan.bypassed | {name}, parking_plan.needed - {name}))

    area.chargers = tuple(node.id for node in chargers if node.id in core)
    area.chargers_aside = tuple(n.id for n in chargers if n.id in core and is_aside(n))


def _remnants(spec: Spec, needed: set[str]) -> Iterator[ServiceArea]:
    """The parts in which vehicles may have to work once lanes have closed permanently."""
    for time in later_losses(spec):
        for fleet in spec.fleet:
            graph = layout_graph(layout_at(spec, time), fleet.name)
            for part in nx.strongly_connected_components(graph) if fleet.count else ():
                if len(part) > 1 and not needed.isdisjoint(part):
                    yield ServiceArea(graph, part, part)


class AreasAfterClosure:
    """One fleet's service areas, once the permanent closures up to `time` have cut the layout."""

    def __init__(self, spec: Spec, parking_plan: ParkingPlan, fleet: str, time: float) -> None:
        self._spec = spec
        self._parking_plan = parking_plan
        self._graph = layout_graph(layout_at(spec, time), fleet)
        self._parts = list(nx.strongly_connected_components(self._graph))
        self._areas: dict[str, ServiceArea] = {}

    def around(self, node: str) -> ServiceArea:
        """Where a vehicle that rests at `node` can work. It has no core if that is nowhere."""
        area = self._area(next(part for part in self._parts if node in part))
        if node in area.core or node in area.places:
            return area
        return ServiceArea(self._graph, {node}, set())

    def best_from(self, node: str) -> ServiceArea:
        return self._area(_working_part(self._graph, self._parts, node, self._parking_plan.stops))

    def _area(self, part: set[str]) -> ServiceArea:
        if min(part) not in self._areas:
            area = self._areas[min(part)] = ServiceArea(self._graph, part, part)
            area.core = _core(area, self._parking_plan.bypassed, self._parking_plan.needed)
            _furnish(area, self._spec, self._parking_plan)
            bays = refuges(self._spec).values()
            area.refuges = tuple(bay for bay in bays if bay in area.core)
        return self._areas[min(part)]


def _set_up_vehicles(spec: Spec, layout: Layout, stops: set[str]) -> list[VehicleSetup]:
    setups = []
    for fleet in spec.fleet:
        graph = layout_graph(layout, fleet.name)
        parts = strong_parts(graph, graph.edges)
        areas: dict[int, ServiceArea] = {}
        for number in range(fleet.count):
            assert fleet.start
            start = fleet.start[number % len(fleet.start)]
            part = _working_part(graph, parts, start, stops)
            area = areas.setdefault(id(part), ServiceArea(graph, part, part))
            setups.append(VehicleSetup(f"{fleet.name}-{number + 1}", fleet, start, area))
    return setups


def _working_part(graph: Graph, parts: list[set[str]], start: str, stops: set[str]) -> set[str]:
    """The start's own part, unless the work lies down a lane of no return."""
    own = next(part for part in parts if start in part)
    if len(parts) == 1 or len(own & stops) > 1:
        return own
    reachable = nx.descendants(graph, start) | {start}
    best = main_part((part for part in parts if part <= reachable), stops)
    return best if len(best) > 1 and len(best & stops) > len(own & stops) else own


def _bypass_all_possible(
    candidates: Sequence[str], bypassed: set[str], areas: list[ServiceArea], needed: set[str]
) -> None:
    """Add candidates to `bypassed`, in order, as long as traffic can do without them."""
    if not candidates:
        return
    cores = [_core(area, bypassed.union(candidates), needed) for area in areas]
    if all(cores):
        bypassed.update(candidates)
        for area, core in zip(areas, cores, strict=True):
            area.core = core
    elif len(candidates) > 1:  # halving takes far fewer tests than trying them one by one
        middle = len(candidates) // 2
        _bypass_all_possible(candidates[:middle], bypassed, areas, needed)
        _bypass_all_possible(candidates[middle:], bypassed, areas, needed)


def _core(area: ServiceArea, bypassed: set[str], needed: set[str]) -> set[str]:
    """What stays connected without `bypassed`. Empty if that cuts off a stop or a resting place."""
    graph = area.graph
    left = area.nodes - bypassed
    core = main_part(strong_parts(left, graph.edges), needed)
    if not core or not needed & area.nodes <= core:
        return set()
    # The lanes into and out of a resting place may belong to it alone.
    way_in = way_out = core
    if len(core) < len(left):
        rest = graph.subgraph(left)
        way_in = core | nx.descendants(rest, min(core))
        way_out = core | nx.ancestors(rest, min(core))
    cut_off = any(
        way_in.isdisjoint(graph.pred[node]) or way_out.isdisjoint(graph.succ[node])
        for node in bypassed & area.nodes
    )
    return set() if cut_off else core
