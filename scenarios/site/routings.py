"""Which of the choices on a product's route some fleet can drive, and whether a tour can be."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import pairwise, product

import networkx as nx

from agvsim.scenarios.errors import Fault, listing
from agvsim.scenarios.format.access import AccessNodes
from agvsim.scenarios.format.production import Product
from agvsim.scenarios.format.spec import Fleet, Spec
from agvsim.scenarios.site.coverage import Coverage
from agvsim.scenarios.site.graph import layout_graph
from agvsim.scenarios.site.initial_parking import Site
from agvsim.scenarios.site.tours import calls_of, lies_on
from agvsim.scenarios.units import HOUR, format_duration

# For each step: from each place there, the places of the next step from which the end is reached.
Onward = list[dict[str, tuple[str, ...]]]


class Routings:
    """The legs that can be driven at the start of a run.

    A fleet without vehicles counts too, so that a sizing can try leaving it out.
    """

    def __init__(self, spec: Spec, site: Site) -> None:
        self._spec = spec
        self._access = AccessNodes(spec.layout)
        self._coverage = Coverage(spec, site)
        self._depots = [node.id for node in spec.layout.nodes if node.kind == "depot"]
        self._parts_of = cache(self._strong_parts)

    def onward(self, of: Product) -> Onward:
        """A step is empty if no way leads from it to the end."""
        steps: Onward = [dict.fromkeys(of.route[-1].at, ())]
        for later, step in pairwise(reversed(of.route)):
            ways = {
                a: tuple(b for b in steps[-1] if a == b or not self.refusal(a, b, later.fleet))
                for a in step.at
            }
            steps.append({place: ahead for place, ahead in ways.items() if ahead})
        return steps[::-1]

    def refusal(self, source: str | None, target: str, fleet: str | None, units: int = 1) -> str:
        """Empty if some fleet can carry a load between the two, which may be stations."""
        pairs = list(product(self._access.origins(source), self._access.destinations(target)))
        refusals = [self._coverage.service(a, b, fleet, units).refusal for a, b in pairs]
        absent = [it for it in self._spec.fleet if not it.count and fleet in (None, it.name)]
        if not all(refusals) or any(self._joins(it, a, b) for it in absent for a, b in pairs):
            return ""
        return refusals[0]

    def _joins(self, fleet: Fleet, source: str | None, target: str | None) -> bool:
        part = self._parts_of(fleet.name)
        if fleet.tour and not lies_on(fleet.tour, self._depots, source, target):
            return False
        return any(part[a] == part[target or a] for a in ([source] if source else self._depots))

    def _strong_parts(self, fleet: str) -> dict[str, int]:
        parts = nx.strongly_connected_components(layout_graph(self._spec.layout, fleet))
        return {node: number for number, part in enumerate(parts) for node in part}


def check_routings(spec: Spec, site: Site) -> list[str]:
    """Warnings, or a `Fault` for a leg, a supply or a tour that cannot be driven."""
    warnings = list(_check_tours(spec, site))
    if not spec.has_production:
        return warnings
    routings, advice = Routings(spec, site), "Add a lane, or allow a fleet on one."
    for index, it in enumerate(spec.products):
        onward = routings.onward(it)
        if not onward[0]:
            last = max(number for number, places in enumerate(onward) if not places)
            source, target = it.route[last].at[0], next(iter(onward[last + 1]))
            why = routings.refusal(source, target, it.route[last + 1].fleet)
            cause = f"no fleet can bring a part here from {source}: {why}. {advice}"
            raise Fault(("products", index, "route", last + 1), cause)
        used, unused = set(onward[0]), []
        for step, places in zip(it.route, onward, strict=True):
            unused += [place for place in step.at if place not in used]
            used = {ahead for place in used for ahead in places[place]}
        if unused:
            warnings.append(
                f"Parts of {it.name} never go to {listing(unused)}: "
                "no fleet can bring them there and on to the end of the route."
            )
    for index, supply in enumerate(spec.supplies):
        whole = 1 if supply.splittable else supply.quantity
        if why := routings.refusal(supply.source, supply.at, supply.fleet, whole):
            cause = f"no fleet can supply the line: {why}. Check its `from`, `fleet` and lanes."
            raise Fault(("supplies", index), cause)
    return warnings


def _check_tours(spec: Spec, site: Site) -> Iterator[str]:
    for index, fleet in enumerate(spec.fleet):
        if not (tour := fleet.tour) or not fleet.count:
            continue
        for setup in (it for it in site.setups if it.fleet.name == fleet.name):
            if lost := [stop for stop in tour.stops if stop not in setup.area.core]:
                raise Fault(
                    ("fleet", index, "tour", "stops"),
                    f"the tour cannot be driven: {setup.name} cannot both reach and leave "
                    f"{listing(lost)}. Add a lane, or allow the fleet on one.",
                )
        driving, docking = _empty_round(spec, fleet)
        _check_battery(spec, index, driving, docking)
        seconds = driving + docking
        if seconds > tour.every * fleet.count:
            shared = f", even with {fleet.count} vehicles taking turns" if fleet.count > 1 else ""
            yield (
                f"The tour of {fleet.name} takes at least {seconds:,.0f} s, which is longer than "
                f"its interval of {format_duration(tour.every)}{shared}. It will run late."
            )


def _check_battery(spec: Spec, index: int, driving: float, docking: float) -> None:
    """A train charges between rounds, and at a stop that is a charger."""
    fleet = spec.fleet[index]
    chargers = {node.id for node in spec.layout.nodes if node.kind == "charger"}
    if (battery := fleet.battery) and fleet.tour and chargers.isdisjoint(fleet.tour.stops):
        needed = (driving * battery.drive_power + docking * battery.idle_power) / HOUR
        usable = battery.capacity * (battery.charge_to - (battery.reserve or 0.0))
        if needed > usable:
            raise Fault(
                ("fleet", index, "tour"),
                f"the tour cannot be driven: it takes {needed:,.0f} Wh even empty, and a charge "
                f"gives {usable:,.0f} Wh. Shorten it, or enlarge the battery.",
            )


def _empty_round(spec: Spec, fleet: Fleet) -> tuple[float, float]:
    """The least seconds of driving, and those of docking."""
    assert fleet.tour
    graph, calls = layout_graph(spec.layout, fleet.name), calls_of(fleet.tour)

    def seconds(_source: str, _target: str, arc: dict[str, float]) -> float:
        return arc["length"] / min(fleet.speed, arc["limit"] or fleet.speed) + arc.get("delay", 0)

    docking = {node.id: (node.dock_time or fleet.dock_time).mean for node in spec.layout.nodes}
    legs = (nx.dijkstra_path_length(graph, a, b, weight=seconds) for a, b in pairwise(calls))
    return sum(legs), sum(docking[stop] for stop in calls[1:])
