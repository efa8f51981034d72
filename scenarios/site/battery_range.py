"""Refuses a battery with which a fleet could do no work at all."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import inf
from typing import Any

import networkx as nx

from agvsim.scenarios.errors import Fault
from agvsim.scenarios.format.access import AccessNodes, production_flows
from agvsim.scenarios.format.spec import ListedOrder, Spec, Stream
from agvsim.scenarios.site.service_areas import VehicleSetup
from agvsim.scenarios.units import HOUR


def check_batteries(spec: Spec, setups: list[VehicleSetup]) -> None:
    for index, fleet in enumerate(spec.fleet):
        if not (battery := fleet.battery):
            continue
        path = ("fleet", index, "battery")
        own = {p.area: p for p in reversed(setups) if p.fleet.name == fleet.name}.values()
        for setup in own:
            if not setup.area.chargers:
                raise Fault(
                    path,
                    f"{setup.name} has no charger that it can reach from {setup.start!r} and "
                    "leave again. Add or connect a node of `kind: charger`, or remove the battery.",
                )
        usable, least = battery.capacity * (battery.charge_to - (battery.reserve or 0)), inf
        for need in (need for setup in own for need in _needs(spec, setup)):
            if (least := min(least, need)) <= usable * (1 + 1e-6):
                break
        if usable * (1 + 1e-6) < least < inf:
            raise Fault(
                (*path, "capacity"),
                f"the battery is too small for any trip. The shortest, from a charger and back to "
                f"one, takes {least:,.4g} Wh, and there are {usable:,.4g} Wh between `charge_to` "
                "and `reserve`. Raise `capacity` (Wh) or lower `drive_power` (W).",
            )


def _needs(spec: Spec, setup: VehicleSetup) -> Iterator[float]:
    """The least watt-hours for each trip that the demand can ask for: driving alone, flat out."""
    fleet, area, battery = setup.fleet, setup.area, setup.fleet.battery
    assert battery
    graph, speed = area.graph, max(fleet.speed, fleet.loaded_speed or 0)

    def energy(_source: str, _target: str, arc: dict[str, Any]) -> float:
        return float(arc["length"] / min(speed, arc["limit"] or speed) * battery.drive_power / HOUR)

    chargers = set(area.chargers)
    out = nx.multi_source_dijkstra_path_length(graph, chargers, weight=energy)
    back = nx.multi_source_dijkstra_path_length(graph.reverse(copy=False), chargers, weight=energy)
    across = cache(lambda node: nx.single_source_dijkstra_path_length(graph, node, weight=energy))
    loads: list[ListedOrder | Stream] = [*spec.streams, *spec.orders, *production_flows(spec)]
    access = AccessNodes(spec.layout)
    for load in loads:
        if load.fleet in (None, fleet.name):
            sources, targets = (
                [node for node in ends or area.depots if node in area.core]
                for ends in access.ends(load)
            )
            for a in sources:
                for b in targets:
                    if a != b or len(sources) == len(targets) == 1:
                        yield out[a] + across(a)[b] + back[b]
