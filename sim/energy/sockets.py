"""The chargers from which a vehicle draws just by standing there."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

from agvsim.scenarios.checks.building import blocking_vehicles
from agvsim.scenarios.format.spec import Spec


class Sockets(NamedTuple):
    """The numbers of the nodes on which a vehicle charges without having been sent to charge."""

    handling: frozenset[int] = frozenset()  # while it loads or unloads
    waiting: frozenset[int] = frozenset()  # while it rests or waits


def sockets_of(spec: Spec, resting_places: Container[str]) -> Sockets:
    """Vehicles that pass through each other may all stand on a shared charger, so there they
    have to wait for their turn."""
    vehicles = sum(fleet.count for fleet in spec.fleet)
    chargers = {n: node for n, node in enumerate(spec.layout.nodes) if node.kind == "charger"}
    never_crowded = (
        number
        for number, node in chargers.items()
        if blocking_vehicles(spec) > 1 or node.capacity >= vehicles or node.id in resting_places
    )
    return Sockets(frozenset(chargers), frozenset(never_crowded))
