"""What stays the same throughout a run, as plain data for the page."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from agvsim.scenarios.format.access import demand_nodes
from agvsim.scenarios.format.spec import Battery, Spec
from agvsim.scenarios.units import HOUR
from agvsim.sim.results.fleet_time import WAITING_STATES
from agvsim.sim.trace.records import BUSY_STATES, STATES, VehicleRow


def describe(spec: Spec, vehicles: Iterable[VehicleRow]) -> dict[str, Any]:
    fleets = {fleet.name: fleet for fleet in spec.fleet}
    layout = spec.layout
    numbers = {node.id: number for number, node in enumerate(layout.nodes)}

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
        "vehicles": [
            {
                "id": row.vehicle,
                "fleet": row.fleet,
                "start": numbers[row.start],
                "length": fleets[row.fleet].length,
                "capacity": fleets[row.fleet].capacity,
                **_battery(fleets[row.fleet].battery),
            }
            for row in vehicles
        ],
        "pictures": [plan.model_dump(exclude={"image"}) for plan in spec.floor_plan or ()],
    }


def _battery(battery: Battery | None) -> dict[str, Any]:
    if battery is None:
        return {"battery": None}
    gain = (battery.charge_power or 0) / battery.capacity / HOUR
    knee = None if battery.swap_time else battery.taper_above  # a swap does not slow down
    return {"battery": battery.initial, "taper_above": knee, "gain": gain}


def _stops(spec: Spec) -> list[str]:
    """The nodes that orders name. They are stations to the viewer, whatever their kind."""
    return list(dict.fromkeys(demand_nodes(spec)))
