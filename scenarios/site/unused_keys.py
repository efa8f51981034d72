"""Warnings about keys that have no effect on this layout, or with these vehicles on it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from agvsim.scenarios.errors import listing
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.site.initial_parking import nearest_to_start
from agvsim.scenarios.site.service_areas import VehicleSetup

# A planner of the user's own is told the home depot, and may use it. These never look at it.
WITHOUT_HOME_DEPOT = re.compile(
    r"auto|fifo|nearest|least-used|assignment|insertion|chain|pyvrp|mdvrp-best|(tree|cluster)-\w+"
)


def unused_on_site(spec: Spec, setups: list[VehicleSetup]) -> Iterator[str]:
    yield from _chargers(spec, setups)
    if WITHOUT_HOME_DEPOT.fullmatch(spec.policy.name):
        yield from _home_depots(setups)


def _home_depots(setups: list[VehicleSetup]) -> Iterator[str]:
    """A home depot that is the nearest anyway says nothing that could be ignored."""
    homed = {(p.fleet.name, p.start): p for p in setups if p.fleet.depot}.values()
    far = (p for p in homed if nearest_to_start(p, p.area.depots) != p.fleet.depot)
    if fleets := list(dict.fromkeys(setup.fleet.name for setup in far)):
        yield (
            f"The home `depot` of {listing(fleets)} counts only under the policy mdvrp. "
            "The others use the handiest depot."
        )


def _chargers(spec: Spec, setups: list[VehicleSetup]) -> Iterator[str]:
    """Chargers that nobody is sent to, and top-ups that cannot happen."""
    areas = {p.area: p.fleet for p in setups if p.fleet.battery}
    used = {charger for area in areas for charger in area.chargers}
    chargers = (node.id for node in spec.layout.nodes if node.kind == "charger")
    if unused := [c for c in chargers if c not in used and any(c in a.nodes for a in areas)]:
        yield (
            f"No vehicle is sent to charge at {listing(unused)}, where it would be in the way. "
            "They charge there only while they stand there anyway."
        )
    never = {
        fleet.name: None
        for area, fleet in areas.items()
        if fleet.battery and not area.chargers_aside
        if (fleet.battery.top_up_below or 0) > fleet.battery.charge_below
    }
    if never:
        yield (
            f"`top_up_below` has no effect for {listing(list(never))}: a vehicle would block "
            "others on each of its chargers, so it goes there only when it must."
        )
