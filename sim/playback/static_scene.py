"""What stays the same throughout a run, as plain data for the page."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from agvsim.scenarios.format.access import demand_nodes
from agvsim.scenarios.format.spec import Battery, Layout, Spec
from agvsim.scenarios.site.geometry import Line, lane_points, node_points
from agvsim.scenarios.units import HOUR
from agvsim.sim.playback.factory import describe_factory
from agvsim.sim.results.fleet_time import WAITING_STATES
from agvsim.sim.trace.records import BUSY_STATES, STATES, VehicleRow


def describe(spec: Spec, vehicles: Iterable[VehicleRow]) -> dict[str, Any]:
    fleets = {fleet.name: fleet for fleet in spec.fleet}
    layout = spec.layout
    numbers = {node.id: number for number, node in enumerate(layout.nodes)}

    vehicles = list(vehicles)
    headings = _headings_out(layout, {row.start for row in vehicles})

    def numbered(names: Iterable[str]) -> list[int]:
        return [numbers[name] for name in names]

    return {
        "name": spec.name,
        "seed": spec.seed,
        "traffic": spec.traffic,
        "vehicles_block": spec.vehicles_block,
        "demand": spec.demand.scale if spec.demand else 1.0,
        "duration": spec.duration or max((order.time for order in spec.orders), default=0.0),
        "measured_until": spec.duration,
        "warmup": spec.warmup,
        "has_due_times": any(order.due is not None for order in spec.orders)
        or any(stream.due_after is not None for stream in spec.streams),
        "states": STATES,
        "busy_states": BUSY_STATES,
        "waiting_states": WAITING_STATES,
        "nodes": [
            {
                "id": node.id,
                "x": node.x,
                "y": node.y,
                "level": node.level,
                "kind": node.kind,
                "capacity": node.capacity,
                "label": node.label,
                "cluster": node.cluster,
            }
            | ({"added": True} if node.added else {})
            for node in layout.nodes
        ],
        "lanes": [
            {
                "from": numbers[lane.source],
                "to": numbers[lane.target],
                "type": lane.type,
                "length": lane.length,
                "door": bool(lane.delay.mean),
            }
            | ({"path": lane.path} if lane.path else {})
            for lane in layout.lanes
        ],
        "level_names": {str(level): name for level, name in (layout.level_names or {}).items()},
        "lifts": [{"id": lift.id, "stops": numbered(lift.stops)} for lift in layout.lifts],
        "zones": [
            {"id": zone.id, "nodes": numbered(zone.nodes), "lanes": list(map(numbered, zone.lanes))}
            for zone in layout.zones
        ],
        "closures": [
            {"lane": numbered(closure.lane), "start": closure.start, "end": closure.end}
            for closure in spec.closures
        ],
        "stops": _stops(spec),
        "factory": describe_factory(spec),
        "vehicles": [
            {
                "id": row.vehicle,
                "fleet": row.fleet,
                "start": numbers[row.start],
                "length": fleets[row.fleet].length,
                "width": fleets[row.fleet].width,
                "speed": max(fleets[row.fleet].speed, fleets[row.fleet].loaded_speed or 0),
                "heading": headings.get(row.start, 0.0),
                "capacity": fleets[row.fleet].capacity,
                "has_tour": bool(fleets[row.fleet].tour),
                **_battery(fleets[row.fleet].battery),
            }
            for row in vehicles
        ],
        "pictures": [plan.model_dump(exclude={"image"}) for plan in spec.floor_plan or ()],
    }


def _headings_out(layout: Layout, starts: set[str]) -> dict[str, float]:
    """Until it first drives, a vehicle faces a lane that leaves its start."""
    points, headings = node_points(layout), dict[str, float]()
    for lane in reversed(layout.lanes):
        for node, way in ((lane.source, 1), (lane.target, -1))[: 1 + (lane.type != "one-way")]:
            if node in starts:
                headings[node] = Line(lane_points(lane, points)[::way]).heading_at(0.0) or 0.0
    return headings


def _battery(battery: Battery | None) -> dict[str, Any]:
    if battery is None:
        return {"battery": None}
    gain = (battery.charge_power or 0) / battery.capacity / HOUR
    knee = None if battery.swap_time else battery.taper_above  # a swap does not slow down
    return {"battery": battery.initial, "taper_above": knee, "gain": gain}


def _stops(spec: Spec) -> list[str]:
    """The nodes that orders name. They are stations to the viewer, whatever their kind."""
    return list(dict.fromkeys(demand_nodes(spec)))
