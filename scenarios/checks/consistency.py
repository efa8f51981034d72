"""Checks that span several keys, and the defaults that derive from other keys."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from itertools import count

from agvsim.scenarios.checks.battery import completed_battery
from agvsim.scenarios.checks.building import check_building
from agvsim.scenarios.checks.calendar import check_calendar
from agvsim.scenarios.checks.production import check_production
from agvsim.scenarios.checks.references import check_known, check_unique
from agvsim.scenarios.errors import Fault, KeyPath
from agvsim.scenarios.format.access import ends_of
from agvsim.scenarios.format.spec import MOST_VEHICLES, Lane, Layout, ListedOrder, Spec, Stream
from agvsim.scenarios.units import HOUR, LONGEST_DURATION

MOST_ORDERS = 5_000_000


def completed_layout(layout: Layout) -> Layout:
    """The layout with every lane's length, or a `Fault`."""
    check_unique((node.id for node in layout.nodes), ("layout", "nodes"), "id", "node")
    places = {node.id: (node.x, node.y) for node in layout.nodes}
    taken: set[tuple[str, str]] = set()
    lanes = []
    for index, lane in enumerate(layout.lanes):
        path = ("layout", "lanes", index)
        if lane.source not in places or lane.target not in places:
            check_known([lane.source], places, (*path, "from"), "node")
            check_known([lane.target], places, (*path, "to"), "node")
        _check_lane(lane, taken, path)
        if lane.length is None:
            line = places[lane.source], *(lane.path or ()), places[lane.target]
            length = sum(map(math.dist, line, line[1:]))
            lane = lane.model_copy(update={"length": round(length, 6)})
        lanes.append(lane)
    check_building(layout, taken)
    _check_stations(layout, places)
    return layout.model_copy(update={"lanes": tuple(lanes)})


def completed(spec: Spec) -> Spec:
    """The spec with lengths, loaded speeds and names filled in, or a `Fault`."""
    layout = completed_layout(spec.layout)
    fleets = [
        fleet.model_copy(
            update={
                "loaded_speed": fleet.loaded_speed or fleet.speed,
                "deceleration": fleet.deceleration or fleet.acceleration,
                "battery": completed_battery(fleet.battery, ("fleet", index, "battery")),
            }
        )
        for index, fleet in enumerate(spec.fleet)
    ]
    spare_names = _unused("s", {stream.name for stream in spec.streams})
    streams = [
        stream if stream.name else stream.model_copy(update={"name": next(spare_names)})
        for stream in spec.streams
    ]
    spare_ids = _unused("o", {order.id for order in spec.orders})
    orders = [
        order if order.id else order.model_copy(update={"id": next(spare_ids)})
        for order in spec.orders
    ]
    parts = {"fleet": tuple(fleets), "streams": tuple(streams), "orders": tuple(orders)}
    spec = spec.model_copy(update={"layout": layout, **parts})
    _check_times(spec)
    _check_fleets(spec)
    _check_demand(spec)
    check_calendar(spec)
    check_production(spec)
    return spec


def stream_end(spec: Spec, stream: Stream) -> float:
    return min((end for end in (spec.duration, stream.end) if end is not None), default=math.inf)


def _unused(prefix: str, taken: Collection[str | None]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{prefix}{number}") not in taken)


def _check_lane(lane: Lane, taken: set[tuple[str, str]], path: KeyPath) -> None:
    ends = lane.source, lane.target
    if lane.source == lane.target:
        raise Fault(path, f"the lane joins {lane.source!r} to itself. Put a node on the loop.")
    arcs = {ends} if lane.type == "one-way" else {ends, (lane.target, lane.source)}
    if arcs & taken:
        raise Fault(
            path,
            f"duplicate lane between {lane.source!r} and {lane.target!r}. Remove one; "
            "a lane is two-way unless its type is one-way.",
        )
    taken |= arcs
    if lane.reverse_speed and lane.type == "one-way":
        raise Fault((*path, "reverse_speed"), "a one-way lane has no reverse. Remove the key.")
    if lane.reverse_speed and lane.speed and lane.reverse_speed > lane.speed:
        raise Fault((*path, "reverse_speed"), "is above `speed`. Swap the lane's ends and speeds.")


def _check_stations(layout: Layout, nodes: Collection[str]) -> None:
    stations = layout.stations or ()
    check_unique((station.id for station in stations), ("layout", "stations"), "id", "station")
    for index, station in enumerate(stations):
        path = ("layout", "stations", index)
        if station.id in nodes:
            cause = f"a node is also called {station.id!r}, so an order could mean either."
            raise Fault((*path, "id"), f"{cause} Rename one.")
        check_known(station.nodes, nodes, (*path, "nodes"), "node")
        check_known(station.pick, station.nodes, (*path, "pick"), "node of this station")
        check_known(station.drop, station.nodes, (*path, "drop"), "node of this station")


def _check_times(spec: Spec) -> None:
    if spec.duration is not None and spec.warmup >= spec.duration:
        raise Fault(
            ("duration",),
            f"{spec.duration:g} s leaves nothing to measure after the warmup of "
            f"{spec.warmup:g} s. Lengthen `duration` or shorten `warmup`.",
        )
    longest = max((lane.length or 0 for lane in spec.layout.lanes), default=0)
    for index, lane in enumerate(spec.layout.lanes):
        if (lane.length or 0) > LONGEST_DURATION * (lane.reverse_speed or lane.speed or math.inf):
            raise Fault(("layout", "lanes", index), "takes years to drive. Raise its speed (m/s).")
    for index, fleet in enumerate(spec.fleet):
        paces = fleet.loaded_speed, fleet.reverse_speed, fleet.acceleration, fleet.deceleration
        crawl = min(fleet.speed, *(pace or math.inf for pace in paces))
        if max(longest, fleet.length, fleet.speed) > LONGEST_DURATION * crawl:
            raise Fault(("fleet", index), "takes years to drive one lane. Give speeds in m/s.")


def _check_fleets(spec: Spec) -> None:
    names = [fleet.name for fleet in spec.fleet]
    nodes = {node.id: node for node in spec.layout.nodes}
    check_unique(names, ("fleet",), "name", "fleet")
    vehicles = sum(fleet.count for fleet in spec.fleet)
    if not 1 <= vehicles <= MOST_VEHICLES:
        cause = f"there are {vehicles:,} vehicles in all. Give 1 to {MOST_VEHICLES:,}."
        raise Fault(("fleet", 0, "count"), cause)
    for index, fleet in enumerate(spec.fleet):
        check_known(fleet.start, nodes, ("fleet", index, "start"), "node")
        check_known([fleet.depot], nodes, ("fleet", index, "depot"), "node")
        if fleet.depot and nodes[fleet.depot].kind != "depot":
            cause = f"{fleet.depot!r} is not a depot. Give that node `kind: depot`."
            raise Fault(("fleet", index, "depot"), cause)
    for index, lane in enumerate(spec.layout.lanes):
        if lane.fleets:
            check_known(lane.fleets, names, ("layout", "lanes", index, "fleets"), "fleet")
    for index, lift in enumerate(spec.layout.lifts):
        check_known(lift.fleets, names, ("layout", "lifts", index, "fleets"), "fleet")


def _check_demand(spec: Spec) -> None:
    nodes = dict.fromkeys(it.id for it in spec.layout.nodes)
    nodes |= dict.fromkeys(it.id for it in spec.layout.stations or ())
    fleets = [fleet.name for fleet in spec.fleet]
    check_unique((order.id for order in spec.orders), ("orders",), "id", "order")
    check_unique((stream.name for stream in spec.streams), ("streams",), "name", "stream")

    def check_load(load: ListedOrder | Stream, path: KeyPath) -> None:
        sources, targets = ends_of(load)
        if not sources and not targets:
            raise Fault(path, "has neither `from` nor `to`. Give at least one.")
        check_known(sources, nodes, (*path, "from"), "node")
        check_known(targets, nodes, (*path, "to"), "node")
        check_known([load.fleet], fleets, (*path, "fleet"), "fleet")

    expected = float(len(spec.orders))
    for index, stream in enumerate(spec.streams):
        check_load(stream, ("streams", index))
        expected += _most_orders(spec, stream, ("streams", index))
        if expected > MOST_ORDERS:
            cause = f"releases over {MOST_ORDERS:,} orders. Lower the rate or the duration."
            raise Fault(("streams", index), cause)
    stream_names = {stream.name for stream in spec.streams}
    checked = set()  # a long log repeats a few routes
    for index, order in enumerate(spec.orders):
        if (route := (order.source, order.target, order.fleet)) not in checked:
            check_load(order, ("orders", index))
            checked.add(route)
        if order.cancel_at is not None and order.cancel_at < order.time:
            cause = "is before the order's `time`. Both are times on the run's clock."
            raise Fault(("orders", index, "cancel_at"), cause)
        if order.announced is not None and order.after:
            cause = "cannot go with `after`, as the order's time is not known ahead. Remove one."
            raise Fault(("orders", index, "announced"), cause)
        if order.announced is not None and order.announced > order.time:
            cause = "is after the order's `time`. Both are times on the run's clock."
            raise Fault(("orders", index, "announced"), cause)
        prefix, _, number = (order.id or "").rpartition("-")
        if prefix in stream_names and number.isdigit():
            cause = f"the stream {prefix!r} also names an order {order.id!r}. Rename one."
            raise Fault(("orders", index, "id"), cause)


def _most_orders(spec: Spec, stream: Stream, path: KeyPath) -> float:
    if (stream.rate is None) == (stream.every is None):
        raise Fault(path, "give either `rate` (like 30/h) or `every` (like 10min).")
    if stream.every == 0:
        raise Fault((*path, "every"), "must be more than 0. For a wave of orders, use `batch`.")
    if stream.end is not None and stream.end <= stream.start:
        raise Fault((*path, "end"), "is not after `start`. Both are times on the run's clock.")
    span = stream_end(spec, stream) - stream.start
    if span == math.inf:
        raise Fault(path, "would release orders for ever. Give the scenario a `duration`, like 8h.")
    releases = span / stream.every + 1 if stream.every else span * max(stream.rate or ()) / HOUR
    return max(0.0, releases) * stream.batch
