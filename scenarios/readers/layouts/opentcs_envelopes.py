"""The floor that an openTCS vehicle claims on a point or a path, as zones."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import networkx as nx

from agvsim.scenarios.readers.layouts.opentcs_xml import ModelFile


def envelope_zones(model: ModelFile, ends: Mapping[str, list[str]]) -> list[dict[str, Any]]:
    """One for each group of points and paths whose envelopes overlap.

    `ends` are those of each path that can be driven. Elements that share a point are left to
    the vehicles' bodies.
    """
    keys = {it.get("envelopeKey") for it in model.root.findall("vehicle")} - {None, ""}
    outlines = [
        (tuple(ends[name]) if element.tag == "path" else (name,), corners)
        for element in (*model.root.findall("point"), *model.root.findall("path"))
        if (name := element.get("name", "")) in ends or element.tag == "point"
        for envelope in element.findall("vehicleEnvelope")
        if envelope.get("key") in keys
        if len(corners := envelope.findall("vertex")) > 2
    ]
    if not outlines:
        return []
    import shapely  # it takes a while to import

    members = [member for member, _ in outlines]
    rings = ([[model.number(it, axis) for axis in "xy"] for it in own] for _, own in outlines)
    areas = shapely.make_valid([shapely.Polygon(ring) for ring in rings])
    overlapping = nx.Graph(
        (members[a], members[b])
        for a, b in shapely.STRtree(areas).query(areas, "intersects").T
        if set(members[a]).isdisjoint(members[b]) and not areas[a].touches(areas[b])
    )
    groups = sorted(sorted(group) for group in nx.find_cliques(overlapping))
    return [
        {
            "id": f"envelopes {number}",
            "nodes": [member[0] for member in group if len(member) == 1],
            "lanes": [list(member) for member in group if len(member) == 2],
        }
        for number, group in enumerate(groups, 1)
    ]
