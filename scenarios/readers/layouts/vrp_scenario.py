"""A CVRPLIB or Cordeau routing instance as a scenario."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Any

import numpy as np

from agvsim.scenarios.errors import counted
from agvsim.scenarios.readers.layouts import placement
from agvsim.scenarios.readers.layouts.imported import Format, Imported
from agvsim.scenarios.readers.layouts.vrp_files import Instance
from agvsim.scenarios.units import plain

MOST_FULLY_JOINED = 400  # nodes
NEIGHBOURS = 30


def as_scenario(instance: Instance) -> Imported:
    """Nodes keep the numbers that they have in the file."""
    names = [str(number) for number in range(1, len(instance.demand) + 1)]
    imported = Imported(instance.name, {}, notices=list(instance.notices))
    if instance.rounding:
        imported.notices.append(instance.rounding.notice)
    lanes = _lanes(instance, names, imported.notices)
    points = instance.coordinates
    if points is None:
        ends = [(lane["from"], lane["to"], lane["length"]) for lane in lanes]
        points = list(placement.positions(names, ends).values())
        imported.notices.append(placement.NOTICE)
    nodes = [
        {"id": name, "x": x, "y": y, "kind": "depot" if at in instance.depots else "station"}
        | ({"dock_time": service} if service else {})
        for at, (name, (x, y), service) in enumerate(
            zip(names, points, instance.service, strict=True)
        )
    ]
    imported.layout = {"nodes": nodes, "lanes": lanes}
    imported.fleets = _fleets(instance, names)
    orders = [
        {"id": f"c{name}", "to": name, "quantity": units, "splittable": False}
        for name, units in zip(names, instance.demand, strict=True)
        if units
    ]
    imported.scenario = {"traffic": "free", "orders": orders}
    vehicles = counted(sum(fleet["count"] for fleet in imported.fleets), "vehicle")
    imported.notices.append(
        f"Read a routing instance: {counted(len(orders), 'order')} at time 0, and {vehicles} at "
        "1 m/s that pass through each other and may make several trips. A distance is taken as "
        "metres, and a way through other nodes is used if it is shorter."
    )
    if any(instance.longest_route):
        imported.notices.append("Not simulated: the limit on a route's duration.")
    return imported


def _fleets(instance: Instance, names: list[str]) -> list[dict[str, Any]]:
    enough = max(1, math.ceil(sum(instance.demand) / sum(instance.capacity)))
    return [
        {
            "name": "agv" if len(instance.depots) == 1 else f"depot{names[depot]}",
            "count": count or enough,
            "capacity": capacity,
            "start": names[depot],
            "depot": names[depot],
            "parking": "home",
        }
        for depot, capacity, count in zip(
            instance.depots, instance.capacity, instance.vehicles, strict=True
        )
    ]


def _lanes(instance: Instance, names: list[str], notices: list[str]) -> list[dict[str, Any]]:
    distance, size = instance.distance, len(names)
    if size <= MOST_FULLY_JOINED:
        pairs = list(combinations(range(size), 2))
    else:
        nearest = np.argsort(distance, axis=1, kind="stable")[:, : NEIGHBOURS + 1].tolist()
        joined = ((a, b) for a in range(size) for b in (*nearest[a], *instance.depots) if a != b)
        pairs = sorted({(min(pair), max(pair)) for pair in joined})
        notices.append(
            f"Joined each node to the depots and to its {NEIGHBOURS} nearest nodes only."
        )
    lanes = []
    for a, b in pairs:
        alike = distance[a, b] == distance[b, a]
        for source, target in [(a, b)] if alike else [(a, b), (b, a)]:
            lane = {"from": names[source], "to": names[target]}
            length = plain(round(float(distance[source, target]), 6))
            lanes.append(lane | {"type": "passing" if alike else "one-way", "length": length})
    return lanes


FORMAT = Format(
    "CVRPLIB, Cordeau",
    "a routing instance",
    lambda _, data: as_scenario(data),
)
