"""What permanent closures leave of a layout, and the bays that they need."""

from __future__ import annotations

from collections import Counter

from agvsim.scenarios.checks.building import Zoning, blocking_vehicles
from agvsim.scenarios.errors import Fault, counted, listing
from agvsim.scenarios.format.spec import Closure, Layout, Spec
from agvsim.scenarios.site.bays import with_bays


def lasting(spec: Spec, time: float) -> list[Closure]:
    """The permanent closures that have begun by `time`."""
    return [closure for closure in spec.closures if closure.end is None and closure.start <= time]


def later_losses(spec: Spec) -> list[float]:
    """The times within the run at which lanes close permanently."""
    return sorted({c.start for c in spec.closures if c.end is None and c.start})


def layout_at(spec: Spec, time: float) -> Layout:
    layout = spec.layout
    lost = {frozenset(closure.lane) for closure in lasting(spec, time)}
    if not lost:
        return layout
    lanes = (lane for lane in layout.lanes if frozenset((lane.source, lane.target)) not in lost)
    lifts = (lift for lift in layout.lifts if not any(ends <= set(lift.stops) for ends in lost))
    return layout.model_copy(update={"lanes": tuple(lanes), "lifts": tuple(lifts)})


def gates(spec: Spec) -> dict[str, int]:
    """The nodes on which a permanent closure can catch a vehicle, each with a closure's index."""
    found: dict[str, int] = {}
    for index, closure in enumerate(spec.closures):
        if closure.end is None and closure.start:
            ends = set(closure.lane)
            for lane in spec.layout.lanes:
                if {lane.source, lane.target} == ends:
                    entries = [lane.source] if lane.type == "one-way" else closure.lane
                    found |= dict.fromkeys(entries, index)
            for lift in spec.layout.lifts:
                if ends <= set(lift.stops):
                    found |= dict.fromkeys(lift.stops, index)
    return found


def refuges(spec: Spec) -> dict[str, str]:
    """For each gate that has one, a place with room for all that nothing can keep them from."""
    wanted, layout, vehicles = gates(spec), spec.layout, blocking_vehicles(spec)
    if not wanted:
        return {}
    zoning = Zoning(layout, vehicles)
    roomy = {n.id for n in layout.nodes if n.capacity >= vehicles and not zoning.on_node(n.id)}
    found = {gate: gate for gate in wanted if gate in roomy}
    ways = Counter(end for lane in layout.lanes for end in (lane.source, lane.target))
    ways.update(stop for lift in layout.lifts for stop in lift.stops)
    closed = {frozenset(closure.lane) for closure in spec.closures}
    for lane in layout.lanes:
        for gate, bay in (lane.source, lane.target), (lane.target, lane.source):
            if gate in wanted and bay in roomy and ways[bay] == 1 and lane.type == "passing":
                barred = lane.fleets or zoning.on_lane(gate, bay) or {gate, bay} in closed
                if not barred:
                    found.setdefault(gate, bay)
    return found


def with_refuges(spec: Spec) -> tuple[Spec, list[str]]:
    """Vehicles do not reverse, so those that queue for a lane as it closes need a way out."""
    present = refuges(spec)
    missing = {gate: index for gate, index in gates(spec).items() if gate not in present}
    if not missing:
        return spec, []
    need = "Vehicles that a permanent closure catches in front of it need a place to turn"
    where = listing(list(missing))
    if not spec.add_bays:
        raise Fault(
            ("closures", next(iter(missing.values()))),
            f"{need.lower()}, beside {where}. Give the closure an `end`, or set `add_bays: true`.",
        )
    longest = max(fleet.length for fleet in spec.fleet)
    spec, _ = with_bays(spec, ((gate, longest) for gate in missing), blocking_vehicles(spec))
    return spec, [f"{need}. Added {counted(len(missing), 'bay')} for all of them beside {where}."]
