"""Travel between floors. LIF has no lifts: an edge simply ends on another level."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx

from agvsim.scenarios.errors import counted, listing
from agvsim.scenarios.format.file_options import LayoutFile
from agvsim.scenarios.readers.layouts.imported import DOOR_SECONDS, LEVEL_SECONDS, ImportedArc

WIDEST_CABIN = 2.5  # metres between a lift's stops, seen from above
SHORTEST_RAMP = 15.0  # metres for each level; a shorter one would be too steep to drive


class Floors(NamedTuple):
    """The arcs that are still to become lanes, and the lifts and zones that join the levels."""

    arcs: list[ImportedArc]
    lifts: list[dict[str, Any]]
    zones: list[dict[str, Any]]


def join_floors(
    arcs: list[ImportedArc], levels: Mapping[str, int], options: LayoutFile, notices: list[str]
) -> Floors:
    def climb(arc: ImportedArc) -> int:
        return abs(levels[arc.source] - levels[arc.target])

    door = DOOR_SECONDS if options.door_time is None else options.door_time
    per_level = LEVEL_SECONDS if options.level_time is None else options.level_time
    floors = Floors([], [], [])
    rides: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    for arc in arcs:
        if arc.length < SHORTEST_RAMP * climb(arc) and (per_level or door):
            rides.add_edge(arc.source, arc.target, arc=arc)
        else:
            floors.arcs.append(arc)
    for shaft in nx.weakly_connected_components(rides):
        stops = sorted(shaft, key=lambda node: (levels[node], node))
        own: list[ImportedArc] = [it["arc"] for *_, it in rides.out_edges(stops, data=True)]
        name = f"lift at {stops[0]}"[:200]
        if (
            len({levels[stop] for stop in stops}) == len(stops)
            and nx.is_strongly_connected(rides.subgraph(stops))
            and all(arc.length <= WIDEST_CABIN and arc.fleets == own[0].fleets for arc in own)
        ):
            lift = {"id": name, "stops": stops, "level_time": per_level, "door_time": door}
            floors.lifts.append(lift | ({"fleets": list(own[0].fleets)} if own[0].fleets else {}))
        else:
            floors.arcs.extend(replace(it, delay=climb(it) * per_level + 2 * door) for it in own)
            lanes = sorted({tuple(sorted((arc.source, arc.target))) for arc in own})
            floors.zones.append({"id": name, "lanes": list(map(list, lanes))})
    if rides:
        names = listing([it["id"] for it in (*floors.lifts, *floors.zones)], most=4)
        notices.append(
            f"Took {counted(rides.number_of_edges(), 'edge')} between levels for rides: {names}. "
            f"The file has no lift times. Assumed {per_level:g} s a level, and {door:g} s for the "
            "doors at each end; `layout.level_time` and `layout.door_time` change that."
        )
    if floors.zones:
        names = listing([it["id"] for it in floors.zones], most=4)
        notices.append(
            f"The empty cabin's travel is not simulated for {names}: those edges do not simply go "
            "up and down one shaft, so each is a lane with a delay, for one vehicle at a time."
        )
    return floors
