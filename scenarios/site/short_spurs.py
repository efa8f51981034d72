"""Dead ends that are too short to take a vehicle off the through lane."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from agvsim.scenarios.checks.building import blocking_vehicles
from agvsim.scenarios.errors import listing
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.geometry import holds_whole
from agvsim.scenarios.site.initial_parking import Site


def short_spurs(spec: Spec, site: Site) -> Iterator[str]:
    """A notice for each fleet whose tail stays on a junction while it loads."""
    if blocking_vehicles(spec) < 2:
        return
    depths = dict(_dead_ends(spec, site.parking_plan.stops))
    fleets = {setup.area: setup.fleet for setup in site.setups}
    for fleet in {it.name: it for it in fleets.values()}.values():
        cores = [area.core for area, own in fleets.items() if own is fleet]
        calls = fleet.tour.stops if fleet.tour else depths
        short = [
            f"{stop} ({depth:.3g} m)"
            for stop, depth in depths.items()
            if depth < fleet.length - 1e-3 and stop in calls and any(stop in it for it in cores)
        ]
        if short:
            yield (
                f"The vehicles of {fleet.name} are {fleet.length:g} m long, and do not fit into "
                f"the dead end at {listing(short)}. While one stops there, its tail blocks the "
                "through lane."
            )


def _dead_ends(spec: Spec, stops: set[str]) -> Iterator[tuple[str, float]]:
    """Each stop at the end of one, with the metres to the nearest fork."""
    layout = spec.layout
    beside: dict[str, dict[str, float]] = defaultdict(dict)
    whole = {node.id for node in layout.nodes if holds_whole(node)}
    added = {node.id for node in layout.nodes if node.added}
    landings = {stop for lift in layout.lifts for stop in lift.stops}
    for lane in layout.lanes:
        if lane.target not in added:
            beside[lane.source][lane.target] = beside[lane.target][lane.source] = lane.length or 0
    for node in layout.nodes:
        if node.id in stops and len(beside[node.id]) == 1:
            before, here, depth = None, node.id, 0.0
            while here not in whole and here not in landings:
                onward = [it for it in beside[here] if it != before]
                if len(onward) > 1:
                    yield node.id, depth
                if len(onward) != 1:
                    break
                before, here, depth = here, onward[0], depth + beside[here][onward[0]]
