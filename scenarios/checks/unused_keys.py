"""Warnings about keys that are legal, but have no effect together with the others."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from agvsim.scenarios.checks.production import unused_in_production
from agvsim.scenarios.errors import counted, listing
from agvsim.scenarios.format.spec import Battery, ListedOrder, Spec, Stream
from agvsim.scenarios.units import format_duration


def unused_keys(spec: Spec, stops: Collection[str]) -> Iterator[str]:
    """`stops` are the nodes at which orders may load or unload."""
    yield from _under_free_traffic(spec)
    yield from _on_nodes(spec, stops)
    for fleet in spec.fleet:
        if fleet.battery:
            yield from _of_battery(fleet.name, fleet.battery)
    yield from _of_steering(spec)
    yield from _of_policy(spec)
    yield from _of_demand(spec)
    yield from unused_in_production(spec)
    levels = {node.level for node in spec.layout.nodes}
    for level in sorted({plan.level for plan in spec.floor_plan or ()} - levels):
        yield f"The `floor_plan` of level {level} is not shown, as no node is on that `level`."


def _under_free_traffic(spec: Spec) -> Iterator[str]:
    if spec.vehicles_block:
        return
    layout = spec.layout
    # A parking place's capacity still says who rests where, and a charger's who charges at once.
    others = (node for node in layout.nodes if node.kind not in ("parking", "charger"))
    given = {
        "`zones`": bool(layout.zones),
        "`type: passing`": any(lane.type == "passing" for lane in layout.lanes),
        "the `capacity` of stations and junctions": any(node.capacity > 1 for node in others),
        "the wait for a lift's cabin": bool(layout.lifts),
        "`width`": any(fleet.width for fleet in spec.fleet),
        "`gap`": any(fleet.gap for fleet in spec.fleet),
    }
    if unused := [name for name, is_given in given.items() if is_given]:
        yield (
            "Under `traffic: free` nobody waits for anybody, so this has no effect: "
            f"{', '.join(unused)}."
        )


def _on_nodes(spec: Spec, stops: Collection[str]) -> Iterator[str]:
    nodes, has_batteries = spec.layout.nodes, any(fleet.battery for fleet in spec.fleet)
    # A station may go without orders on one day, but here the key was meant for something else.
    no_stops = [n for n in nodes if n.kind not in ("station", "depot") and n.id not in stops]
    for key in "dock_time", "load_time", "unload_time":
        unused = [
            node.id
            for node in no_stops
            if getattr(node, key)
            and not (key == "dock_time" and node.kind == "charger" and has_batteries)
        ]
        if unused:
            yield (
                f"`{key}` has no effect at {listing(unused)}, where no order loads or unloads. "
                "To hold up passing vehicles, give a lane a `delay`."
            )
    chargers = [node for node in nodes if node.kind == "charger"]
    if chargers and not has_batteries:
        names = listing([node.id for node in chargers])
        yield f"No fleet has a `battery`, so nothing charges at {names}."
    vehicles = sum(fleet.count for fleet in spec.fleet)
    crowded = [node.id for node in chargers if node.id in stops and node.capacity < vehicles]
    if crowded and has_batteries and not spec.vehicles_block:
        yield (
            f"Under `traffic: free` all vehicles that load or unload at {listing(crowded)} charge "
            "there at once, whatever the charger's `capacity`."
        )


def _of_steering(spec: Spec) -> Iterator[str]:
    layout = spec.layout
    tight = [node.id for node in layout.nodes if not node.turning]
    if unused := [it.name for it in spec.fleet if it.reverse_speed and not (it.turn_time or tight)]:
        yield (
            f"`reverse_speed` has no effect for {listing(unused)}: without a `turn_time`, turning "
            "round is always quicker than backing out."
        )
    if tight and all(lane.type == "one-way" for lane in layout.lanes) and not layout.lifts:
        arcs = {(lane.source, lane.target) for lane in layout.lanes}
        if all((b, a) not in arcs for a, b in arcs):
            yield "`turning: false` has no effect, as all lanes are one-way."


def _of_battery(fleet: str, battery: Battery) -> Iterator[str]:
    if battery.swap_time and battery.charge_power:
        yield (
            f"{fleet} swaps its batteries, so `charge_power` counts only while it loads, waits "
            "or rests on a charger."
        )
    if battery.charge_power is None and (battery.taper_above is not None or battery.taper_power):
        yield f"The taper of {fleet} has no effect without a `charge_power`."
    elif battery.taper_above is not None and battery.taper_above >= battery.charge_to:
        yield (
            f"The taper of {fleet} has no effect: charging stops at `charge_to` "
            f"({battery.charge_to:g}), and would slow only above `taper_above` "
            f"({battery.taper_above:g})."
        )
    if battery.top_up_below and battery.top_up_below < battery.charge_below:
        yield (
            f"`top_up_below` of {fleet} has no effect, as it is under `charge_below` "
            f"({battery.charge_below:g}), where it must charge anyway."
        )


def _of_policy(spec: Spec) -> Iterator[str]:
    policy = spec.policy
    if policy.max_wait is not None and policy.batch_window > policy.max_wait:
        yield f"`batch_window` is cut short to `max_wait`, {format_duration(policy.max_wait)}."


def _of_demand(spec: Spec) -> Iterator[str]:
    transfers: list[ListedOrder | Stream] = [s for s in spec.streams if s.sources and s.targets]
    transfers += (order for order in spec.orders if order.pool and order.source and order.target)
    if pools := list(dict.fromkeys(load.pool for load in transfers if load.pool)):
        yield (
            f"`pool` has no effect on an order with both `from` and `to`, as in {listing(pools)}. "
            "Leave one end out to let loads stand in for each other."
        )
    if spec.duration is not None:
        end = f"the `duration` of {format_duration(spec.duration)}"
        late = [s.name or "" for s in spec.streams if s.start >= spec.duration]
        if late:
            yield f"{counted(len(late), 'stream')} would `start` after {end}: {listing(late)}."
        cut = [s.name or "" for s in spec.streams if s.start < spec.duration < (s.end or 0)]
        if cut:
            yield f"Streams stop at {end}, before the `end` of {listing(cut)}."
    if spec.orders and not spec.streams and all(o.time < spec.warmup for o in spec.orders):
        yield "Every order is released during the `warmup`, so no lead time is measured."
    if demand := spec.demand:
        if demand.resample and not spec.orders:
            yield "`demand.resample` has no effect without listed `orders`."
        if demand.keep and demand.scale == 1 and not demand.resample:
            yield "`demand.keep` has no effect without `scale` or `resample`."
