"""Finds the drives for which `turning` and `loads` leave no way.

A run breaks those rules where it would otherwise hang. So a scenario is refused if its demand
cannot do without such a drive, and gets a warning if one may come up.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, reduce
from itertools import pairwise, product
from operator import or_
from typing import NamedTuple

import networkx as nx

from agvsim.scenarios.checks.building import blocking_vehicles
from agvsim.scenarios.errors import Fault, KeyPath
from agvsim.scenarios.format.access import AccessNodes, ends_of, production_flows
from agvsim.scenarios.format.spec import Fleet, ListedOrder, Spec, Stream
from agvsim.scenarios.site.closures import later_losses, layout_at
from agvsim.scenarios.site.graph import layout_graph
from agvsim.scenarios.site.initial_parking import Site
from agvsim.scenarios.site.permitted_ways import Arrival, PermittedWays
from agvsim.scenarios.site.service_areas import VehicleSetup
from agvsim.scenarios.site.tours import calls_of, lies_on

Load = ListedOrder | Stream
_BARRED = {True: "empty", False: "loaded", None: None}  # by whether the vehicle is loaded


class BrokenRule(Fault):
    """The demand needs a drive that the key forbids."""

    def __init__(self, key: KeyPath, finding: str, remedy: str) -> None:
        super().__init__(key, f"{finding}. {remedy}")
        self.finding = finding


class Drive(NamedTuple):
    start: Arrival
    goal: str
    loaded: bool


class Obstacle(NamedTuple):
    key: KeyPath
    cause: str
    remedy: str


def check_lane_rules(spec: Spec, site: Site) -> list[str]:
    """Returns the warnings."""
    layout = spec.layout
    if all(n.turning for n in layout.nodes) and all(it.loads == "any" for it in layout.lanes):
        return []
    orders = {(it.source, it.target, it.fleet, it.pool): it for it in spec.orders}
    loads: list[Load] = [*orders.values(), *spec.streams, *production_flows(spec)]
    groups = defaultdict(list)
    for setup in site.setups:
        if setup.area.core:
            groups[setup.area].append(setup)
    crews = [_Crew(spec, site, setups, loads) for setups in groups.values()]
    warnings = [warning for crew in crews for warning in crew.warnings()]
    if warnings:
        _refuse_the_impossible(spec, crews, loads)
    return list(dict.fromkeys(warnings))


def _refuse_the_impossible(spec: Spec, crews: list[_Crew], loads: list[Load]) -> None:
    access = AccessNodes(spec.layout)
    for load in loads:
        sources, targets = ends_of(load)
        is_pooled = load.pool and not (sources and targets)  # another order may meet its need
        if is_pooled or (isinstance(load, Stream) and load.invented):
            continue
        for source, target in product(sources or (None,), targets or (None,)):
            choices = [
                (crew, crew.impossible(pick, drop))
                for crew in crews
                for ends in product(access.origins(source), access.destinations(target))
                if crew.serves(load, *ends)
                for pick, drop in product(*map(crew.nodes_for, ends))
            ]
            if choices and all(drive for _, drive in choices):
                crew, drive = choices[0]
                assert drive
                key, cause, remedy = crew.obstacle(drive)
                raise BrokenRule(key, cause, remedy)


class _Crew:
    """The vehicles of one fleet that work in one part of the layout, and the drives they make."""

    def __init__(
        self, spec: Spec, site: Site, setups: list[VehicleSetup], loads: list[Load]
    ) -> None:
        self._spec, self._area = spec, setups[0].area
        self._fleet: Fleet = setups[0].fleet
        nodes = spec.layout.nodes
        # One that can reverse backs out wherever it cannot turn.
        self._tight = {n.id for n in nodes if not (n.turning or self._fleet.reverse_speed)}
        self._taken = site.parking_plan.bypassed if blocking_vehicles(spec) > 1 else set()
        self._starts = dict.fromkeys(setup.start for setup in setups)
        homes = [site.homes[it.name] for it in setups if it.name in site.homes]
        places = homes if self._fleet.parking == "home" else self._area.places
        self._rests = dict.fromkeys(
            (*places, *(self._area.chargers if self._fleet.battery else ()))
        )
        self._picks: dict[str, None] = {}
        self._drops: dict[str, None] = {}
        self._flows = list(self._own_flows(loads))
        for picks, drops in self._flows:
            self._picks |= dict.fromkeys(picks)
            self._drops |= dict.fromkeys(drops)
        goals = self._picks | self._drops | self._rests | self._starts
        self._bits = {node: 1 << number for number, node in enumerate(goals)}
        self._ways = cache(self._new_ways)
        self._arrivals = cache(self._new_arrivals)
        self._goals = cache(self._goals_at_best)
        self._work_and_rest = self._sum(self._picks | self._rests)

    def nodes_for(self, end: str | None) -> tuple[str, ...]:
        return self._area.depots if end is None else (end,) * (end in self._area.core)

    def serves(self, load: Load, source: str | None, target: str | None) -> bool:
        tour, depots = self._fleet.tour, self._area.depots
        is_on_its_way = not tour or lies_on(tour, depots, source, target)
        return load.fleet in (None, self._fleet.name) and is_on_its_way

    def _own_flows(self, loads: list[Load]) -> Iterator[tuple[list[str], list[str]]]:
        """Each as the nodes that loads may come from, and those that they may go to."""
        if tour := self._fleet.tour:
            calls = [node for node in calls_of(tour) if node in self._area.core]
            yield from (([a], [b]) for a, b in pairwise(calls))
            return
        access = AccessNodes(self._spec.layout)
        pools: dict[str, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for load in loads:
            picks, drops = (
                [node for end in ends or (None,) for node in self.nodes_for(end)]
                for ends in access.ends(load)
            )
            if load.fleet in (None, self._fleet.name) and picks and drops:
                yield picks, drops
                if load.pool:
                    pools[load.pool][0].extend(picks)
                    pools[load.pool][1].extend(drops)
        yield from pools.values()

    def _sum(self, nodes: Iterable[str]) -> int:
        return reduce(or_, map(self._bits.__getitem__, nodes), 0)

    def _new_ways(
        self, loaded: bool | None, turns: bool = True, crowded: bool = False, time: float = 0.0
    ) -> PermittedWays:
        """With `loaded` None it takes any lane, and without `turns` it ignores `turning`."""
        rules = _BARRED[loaded], self._tight if turns else (), self._taken if crowded else ()
        return PermittedWays(layout_at(self._spec, time), self._fleet.name, self._bits, *rules)

    def _new_arrivals(self, loaded: bool | None) -> dict[str, list[Arrival]]:
        """Loaded it sets out from a pick-up, and else from anywhere that it may stand empty."""
        origins = self._picks if loaded else self._starts | self._rests | self._drops
        return self._ways(loaded).arrivals(self._bits if loaded is None else origins)

    def _ways_in(self, node: str, loaded: bool) -> list[Arrival]:
        """A vehicle for several loads may come with some of them aboard."""
        is_either = self._fleet.capacity > 1 or self._fleet.tour
        return self._arrivals(None if is_either else loaded).get(node, [])

    def _possible_drives(self) -> Iterator[tuple[Iterable[str], bool, int, bool]]:
        """Some nodes, whether it came to them loaded, its goals, and whether it goes on loaded."""
        for picks, drops in self._flows:
            yield picks, False, self._sum(drops), True
        yield self._drops, True, self._work_and_rest, False
        yield self._rests, False, self._work_and_rest, False
        if self._fleet.capacity > 1 and not self._fleet.tour:
            yield self._picks | self._drops, True, self._sum(self._picks | self._drops), True
        yield self._picks, False, self._work_and_rest, False  # its order was taken from it
        streams, orders = self._spec.streams, self._spec.orders
        if any(it.cancel_after for it in streams) or any(it.cancel_at for it in orders):
            for picks, drops in self._flows:  # the load goes back
                yield drops, True, self._sum(picks), True
            yield self._picks, True, self._work_and_rest, False

    def _barred_drives(self, time: float) -> Iterator[Drive]:
        """Those that may come up, while other vehicles stand on all the resting places."""
        fresh = [(Arrival(start), self._work_and_rest, False) for start in self._starts]
        later = (
            (arrival, goals, loaded)
            for nodes, came_loaded, goals, loaded in self._possible_drives()
            for node in nodes
            for arrival in self._ways_in(node, came_loaded) or [Arrival(node)]
        )
        names, unruled = list(self._bits), self._ways(None, False, False, time)
        for start, goals, loaded in (*later, *fresh):
            missed = goals & ~self._ways(loaded, True, True, time).goals_from(start)
            if missed := missed and missed & unruled.goals_from(Arrival(start.node)):
                yield Drive(start, names[(missed & -missed).bit_length() - 1], loaded)

    def warnings(self) -> Iterator[str]:
        """One for each of the two rules."""
        told = set()
        for time in 0.0, *later_losses(self._spec):
            for drive in self._barred_drives(time):
                if (rule := self._is_about_turning(drive, time)) not in told:
                    told.add(rule)
                    _, cause, remedy = self.obstacle(drive, time)
                    when = "After a permanent closure, t" if time else "T"
                    yield f"{when}{cause[1:]}. If it has to, it breaks that rule. {remedy}"

    def _goals_at_best(self, node: str, came_loaded: bool, loaded: bool | None) -> int:
        arrivals = self._ways_in(node, came_loaded)
        if not arrivals or (node in self._starts and not came_loaded):
            arrivals = [Arrival(node)]
        return reduce(or_, map(self._ways(loaded).goals_from, arrivals))

    def impossible(self, pick: str, drop: str) -> Drive | None:
        """A drive without which it cannot carry this load, and for which there is never a way."""
        if pick == drop:
            return None
        if not self._goals(pick, False, True) & self._bits[drop]:
            return Drive([*self._ways_in(pick, False), Arrival(pick)][0], drop, True)
        if not (self._ways_in(pick, False) or pick in self._starts or pick in self._drops):
            return Drive(Arrival(next(iter(self._starts))), pick, False)
        onward = self._goals(drop, True, None if self._fleet.capacity > 1 else False)
        if self._rests and not onward & self._work_and_rest:
            start = [*self._ways_in(drop, True), Arrival(drop)][0]
            return Drive(start, next(iter(self._rests)), False)
        return None

    def _is_about_turning(self, drive: Drive, time: float) -> bool:
        ways = self._ways(drive.loaded, False, True, time)
        return bool(ways.goals_from(Arrival(drive.start.node)) & self._bits[drive.goal])

    def obstacle(self, drive: Drive, time: float = 0.0) -> Obstacle:
        (start, behind), goal, loaded = drive
        name, layout = self._fleet.name, self._spec.layout
        state = "loaded" if loaded else "empty"
        is_crowded_out = self._ways(loaded, True, False, time).goals_from(drive.start)
        crowd = " while the resting places are taken" * bool(is_crowded_out & self._bits[goal])
        if self._is_about_turning(drive, time):
            number = next(at for at, node in enumerate(layout.nodes) if node.id == start)
            return Obstacle(
                ("layout", "nodes", number, "turning"),
                f"the fleet {name} can enter {start} from {behind}, but never leave it {state} "
                f"for {goal}{crowd}: it cannot turn round there, or anywhere beyond",
                f"Give it a `reverse_speed`, or allow `turning` at {start}.",
            )
        now = layout_at(self._spec, time)
        graph = layout_graph(now, name)
        passable = graph.subgraph(graph.nodes - (self._taken - {start, goal}))
        way = nx.shortest_path(
            passable if nx.has_path(passable, start, goal) else graph, start, goal, "length"
        )
        arcs = (graph.edges[ends] for ends in pairwise(way))
        lanes = (now.lanes[arc["lane"]] for arc in arcs if "lane" in arc)
        cause = f"the fleet {name} has no way to drive {state} from {start} to {goal}{crowd}"
        if lane := next((it for it in lanes if it.loads == _BARRED[loaded]), None):
            return Obstacle(
                ("layout", "lanes", layout.lanes.index(lane), "loads"),
                f"{cause}: {lane.source} -- {lane.target} is only for {lane.loads} vehicles",
                f"Change its `loads`, or add a way for {state} vehicles.",
            )
        return Obstacle(("layout",), cause, "Add a lane that passes no resting place.")
