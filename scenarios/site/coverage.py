"""Which vehicles can serve an order, or why none can."""

from __future__ import annotations

from collections.abc import KeysView
from dataclasses import dataclass
from functools import cache
from itertools import product

import networkx as nx

from agvsim.scenarios.errors import counted, listing
from agvsim.scenarios.format.access import AccessNodes
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.closures import lasting
from agvsim.scenarios.site.graph import layout_graph
from agvsim.scenarios.site.initial_parking import Site
from agvsim.scenarios.site.tours import lies_on


@dataclass(frozen=True)
class Service:
    """The names of the vehicles that can serve an order. With none, `refusal` says why."""

    vehicles: KeysView[str]
    refusal: str = ""


class Coverage:
    """Tells which vehicles can serve an order, going by the layout and their capacity.

    `service(source, target, fleet, whole_units)` answers for one order, and `warnings` for the
    whole scenario.
    """

    def __init__(self, spec: Spec, site: Site, time: float = 0.0) -> None:
        """`site` is as the permanent closures that have begun by `time` leave it."""
        self._spec = spec
        self._setups = site.setups
        self._closures = lasting(spec, time)
        self._open_part = cache(self._part_without_closures)
        self.service = cache(self._service)
        self._access = AccessNodes(spec.layout)
        self._refusal = cache(self._refusal_at_all_nodes)
        self._served_by = cache(lambda names: Service(dict.fromkeys(names).keys()))

    def _service(
        self, source: str | None, target: str | None, fleet: str | None, whole_units: int
    ) -> Service:
        """`whole_units` is the least that one vehicle must be able to carry."""
        allowed = [p for p in self._setups if fleet in (None, p.fleet.name)]
        if not allowed:
            return _refused(f"the fleet {fleet} has no vehicles")
        ends = [end for end in (source, target) if end is not None]
        if len(ends) == 1 and all(node.kind != "depot" for node in self._spec.layout.nodes):
            missing = "to" if source else "from"
            return _refused(f"it has no `{missing}`, and the layout has no depot to stand in")
        able = [
            setup
            for setup in allowed
            if setup.area.core.issuperset(ends) and (len(ends) == 2 or setup.area.depots)
        ]
        if not able:
            who = f" for the fleet {fleet}" if fleet else ""
            route = f"no route from {source or 'a depot'} to {target or 'a depot'}{who}"
            if self._closures and any(self._were_joined(p.fleet.name, ends) for p in allowed):
                return _refused(f"{route}: {self.cut_off}")
            lost = [end for end in ends if all(end not in p.area.core for p in allowed)]
            if lost:
                return _refused(f"{route}: no vehicle can both reach and leave {' or '.join(lost)}")
            return _refused(f"{route}: no one vehicle can reach both ends")
        able = [
            setup
            for setup in able
            if not setup.fleet.tour or lies_on(setup.fleet.tour, setup.area.depots, source, target)
        ]
        if not able:
            way = f"{source or 'a depot'} and then at {target or 'a depot'}"
            return _refused(f"only tugger trains could serve it, and no tour calls at {way}")
        largest = max(setup.fleet.capacity for setup in able)
        if whole_units > largest:
            larger = (p.fleet for p in allowed if p.fleet.capacity >= whole_units)
            if self._closures and any(self._were_joined(other.name, ends) for other in larger):
                return _refused(f"the vehicles with room for it are {self.cut_off}")
            return _refused(
                f"its {whole_units} units may not be split, and the largest capacity is {largest}"
            )
        names = (setup.name for setup in able if setup.fleet.capacity >= whole_units)
        return self._served_by(tuple(names))

    @property
    def cut_off(self) -> str:
        lanes = [" -- ".join(closure.lane) for closure in self._closures]
        return f"cut off for good by the closure of {listing(lanes)}"

    def _were_joined(self, fleet: str, ends: list[str]) -> bool:
        part = self._open_part(fleet, ends[0])
        depots = (node.id for node in self._spec.layout.nodes if node.kind == "depot")
        return len(part) > 1 and (
            ends[1] in part if len(ends) == 2 else not part.isdisjoint(depots)
        )

    def _part_without_closures(self, fleet: str, node: str) -> set[str]:
        """What `node` would be connected to, if the fleet could get there with all lanes open."""
        graph = layout_graph(self._spec.layout, fleet)
        part: set[str] = nx.descendants(graph, node) & nx.ancestors(graph, node) | {node}
        own = (p for p in self._setups if p.fleet.name == fleet)
        return part if any(nx.has_path(graph, p.start, node) for p in own) else set()

    def warnings(self) -> list[str]:
        """What a run will leave out or reject, as far as it is known beforehand."""
        return [*self._layout_warnings(), *self._order_warnings(), *self._stream_warnings()]

    def _layout_warnings(self) -> list[str]:
        areas = dict.fromkeys(setup.area for setup in self._setups)
        reached = {node for area in areas for node in area.nodes}
        nodes = self._spec.layout.nodes
        warnings = []
        if left_out := [node for node in nodes if node.id not in reached]:
            left_out.sort(key=lambda node: node.kind == "junction")
            warnings.append(
                f"Left out {counted(len(left_out), 'node')} that no vehicle can both reach and "
                f"leave: {listing([node.id for node in left_out])}."
            )
        places = {node for area in areas for node in area.places}
        parking = (node.id for node in nodes if node.kind == "parking")
        if in_the_way := [node for node in parking if node in reached and node not in places]:
            warnings.append(f"Not used for parking, as others must pass: {listing(in_the_way)}.")
        if stranded := [p.name for p in self._setups if len(p.area.nodes) == 1]:
            warnings.append(f"No lanes lead away from the start and back for {listing(stranded)}.")
        return warnings

    def _refusal_at_all_nodes(
        self, source: str | None, target: str | None, fleet: str | None, whole_units: int
    ) -> str:
        """Empty if some vehicle can serve the two, which may be stations with several nodes."""
        pairs = product(self._access.origins(source), self._access.destinations(target))
        refusals = [self.service(*pair, fleet, whole_units).refusal for pair in pairs]
        return refusals[0] if all(refusals) else ""

    def _order_warnings(self) -> list[str]:
        refused = []
        for order in self._spec.orders:
            whole = 1 if order.splittable else order.quantity.whole_at(0)
            if refusal := self._refusal(order.source, order.target, order.fleet, whole):
                refused.append((order.id, refusal))
        if not (self._spec.orders or self._spec.streams or self._spec.has_production):
            return ["There is no demand. Add `streams` or `orders`."]
        if not refused:
            return []
        name, reason = refused[0]
        return [f"{counted(len(refused), 'order')} will be rejected. The first, {name}: {reason}."]

    def _stream_warnings(self) -> list[str]:
        warnings = []
        for stream in self._spec.streams:
            sources, targets = stream.sources or (None,), stream.targets or (None,)
            # Each end is tried once, since all pairs of a long list are too many.
            pairs = [(s, targets[0]) for s in sources] + [(sources[0], t) for t in targets]
            whole = 1 if stream.splittable else stream.quantity.whole_at(0.99)
            refusals = (self._refusal(*pair, stream.fleet, whole) for pair in pairs)
            if refusal := next(filter(None, refusals), None):
                warnings.append(f"Orders of the stream {stream.name} can be rejected: {refusal}.")
        return warnings


def _refused(reason: str) -> Service:
    nobody: dict[str, None] = {}
    return Service(nobody.keys(), reason)
