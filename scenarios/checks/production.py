"""Checks on machines, products, supplies, tours and orders that follow others."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from itertools import pairwise

from agvsim.scenarios.checks.calendar import SHORTEST_CYCLE
from agvsim.scenarios.checks.references import check_known, check_unique
from agvsim.scenarios.errors import Fault, KeyPath, listing
from agvsim.scenarios.format.production import MOST_PARTS, Product, Supply, Tour
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.units import HOUR, format_duration

FREE_START = 0.1  # of the measured period, for which a line may live off its starting stock


def check_production(spec: Spec) -> None:
    nodes = dict.fromkeys(node.id for node in spec.layout.nodes)
    places = nodes | dict.fromkeys(station.id for station in spec.layout.stations or ())
    for index, node in enumerate(spec.layout.nodes):
        if node.machine and node.machine.failures:
            path = "layout", "nodes", index, "machine", "failures", "mtbf"
            _check_cycle(node.machine.failures.mtbf, path, "9h")
    check_unique((it.name for it in spec.products), ("products",), "name", "product")
    check_unique((it.name for it in spec.supplies), ("supplies",), "name", "supply")
    for index, product in enumerate(spec.products):
        _check_route(spec, product, places, ("products", index, "route"))
        _check_releases(spec, product, ("products", index))
    for index, supply in enumerate(spec.supplies):
        _check_supply(spec, supply, places, ("supplies", index))
    for index, fleet in enumerate(spec.fleet):
        if fleet.tour:
            _check_tour(fleet.tour, nodes, ("fleet", index, "tour"))
    _check_order_names(spec)
    _check_followers(spec)


def releases_end(spec: Spec, product: Product) -> float:
    return min((end for end in (spec.duration, product.end) if end is not None), default=math.inf)


def _check_cycle(seconds: float, path: KeyPath, example: str) -> None:
    if seconds < SHORTEST_CYCLE:
        raise Fault(path, f"must be {SHORTEST_CYCLE:g} s or more. Give it a unit, like {example}.")


def _check_route(spec: Spec, product: Product, places: Collection[str], path: KeyPath) -> None:
    route = product.route
    for index, step in enumerate(route):
        check_known(step.at, places, (*path, index, "at"), "node")
        check_known([step.fleet], [it.name for it in spec.fleet], (*path, index, "fleet"), "fleet")
    if route[0].fleet:
        cause = "nothing brings a part to its first step. Name it on the step that it serves."
        raise Fault((*path, 0, "fleet"), cause)
    if not any(step.time and step.time.mean for step in route) and all(
        set(a.at) & set(b.at) for a, b in pairwise(route)
    ):
        raise Fault(path, "has neither a move nor a `time`. Add a step at another node.")


def _check_releases(spec: Spec, product: Product, path: KeyPath) -> None:
    ways = [key for key in ("rate", "every", "wip") if getattr(product, key) is not None]
    if len(ways) > 1:
        raise Fault(path, f"has both `{ways[0]}` and `{ways[1]}`. Keep one of them.")
    if not ways and product.count is None:
        cause = "releases no parts. Give `rate` (like 10/h), `every`, `wip` or `count`."
        raise Fault(path, cause)
    if product.every == 0:
        raise Fault((*path, "every"), "must be more than 0. For parts all at once, use `count`.")
    if product.batch > 1 and not (product.rate or product.every):
        raise Fault((*path, "batch"), "goes with `rate` or `every`. Remove it.")
    if product.end is not None and product.end <= product.start:
        raise Fault((*path, "end"), "is not after `start`. Both are times on the run's clock.")
    span = releases_end(spec, product) - product.start
    if span == math.inf and (product.count is None or not any(product.rate or (1,))):
        raise Fault(path, "would release parts for ever. Give the scenario a `duration`, like 8h.")
    releases = span / product.every if product.every else span * max(product.rate or (0,)) / HOUR
    parts = releases * product.batch if product.count is None else product.count
    if parts * _scale(spec) > MOST_PARTS:
        raise Fault(path, f"releases over {MOST_PARTS:,} parts. Lower the rate or the duration.")


def _scale(spec: Spec) -> float:
    return spec.demand.scale if spec.demand else 1.0


def _check_supply(spec: Spec, supply: Supply, places: Collection[str], path: KeyPath) -> None:
    check_known([supply.at], places, (*path, "at"), "node")
    check_known([supply.source], places, (*path, "from"), "node")
    check_known([supply.fleet], [it.name for it in spec.fleet], (*path, "fleet"), "fleet")
    if supply.source == supply.at:
        raise Fault((*path, "from"), "is where the line is. Name the node that supplies it.")
    if spec.duration is None:
        raise Fault(path, "would use its stock for ever. Give the scenario a `duration`, like 8h.")
    if supply.use_every.mean * MOST_PARTS < spec.duration * _scale(spec):
        cause = f"uses over {MOST_PARTS:,} units. Count whole containers, like 5min for one."
        raise Fault((*path, "use_every"), cause)


def _check_tour(tour: Tour, nodes: Collection[str], path: KeyPath) -> None:
    check_known(tour.stops, nodes, (*path, "stops"), "node")
    if len(set(tour.stops)) < 2:
        raise Fault((*path, "stops"), "a tour needs two different stops or more. Add one.")
    if twice := [a for a, b in pairwise(tour.stops) if a == b]:
        raise Fault((*path, "stops"), f"{twice[0]!r} follows itself. Remove one.")
    _check_cycle(tour.every, (*path, "every"), "15min")


def _check_order_names(spec: Spec) -> None:
    """Streams, products and supplies all number their orders after their own names."""
    owners = {stream.name: "stream" for stream in spec.streams}
    named = [("products", "product", i, it.name) for i, it in enumerate(spec.products)]
    named += [("supplies", "supply", i, it.name) for i, it in enumerate(spec.supplies)]
    for key, noun, index, name in named:
        if name in owners:
            cause = f"a {owners[name]} is also called {name!r}. Rename one."
            raise Fault((key, index, "name"), cause)
        owners[name] = noun
    for index, order in enumerate(spec.orders if named else ()):
        prefix = (order.id or "").rpartition("-")[0]
        if owners.get(prefix, "stream") != "stream":
            cause = f"the {owners[prefix]} {prefix!r} names its own orders like {order.id!r}."
            raise Fault(("orders", index, "id"), f"{cause} Rename one.")


def _check_followers(spec: Spec) -> None:
    after = {order.id: order.after for order in spec.orders if order.after}
    ids = dict.fromkeys(str(order.id) for order in spec.orders) if after else {}
    cleared: set[str | None] = set()
    for index, order in enumerate(spec.orders):
        if order.after is None:
            if order.after_delay is not None:
                cause = "goes with `after`. Name the order that this one follows."
                raise Fault(("orders", index, "after_delay"), cause)
            continue
        check_known([order.after], ids, ("orders", index, "after"), "order")
        chain: dict[str, None] = {}
        name = str(order.id)
        while name in after and name not in cleared:
            if name in chain:
                circle = list(chain)[list(chain).index(name) :]
                who = "follows itself" if len(circle) == 1 else "wait for each other in a circle"
                cause = f"{listing(circle)} {who}, and would never be released. Remove an `after`."
                raise Fault(("orders", index, "after"), cause)
            chain[name], name = None, after[name]
        cleared.update(chain)


def unused_in_production(spec: Spec) -> Iterator[str]:
    steps = [step for product in spec.products for step in product.route]
    worked = {name for step in steps if step.time for name in step.at}
    machines = [node.id for node in spec.layout.nodes if node.machine]
    if unused := [name for name in machines if name not in worked]:
        yield f"The `machine` at {listing(unused)} never works, as no step there has a `time`."
    passed = {name for step in steps if not step.time for name in step.at}
    if only_places := [name for name in machines if name in worked and name in passed]:
        yield (
            f"A step at {listing(only_places)} has no `time`, so there a part takes neither the "
            "machine nor room in its buffers."
        )
    for station in spec.layout.stations or ():
        if station.id in worked and not set(machines).isdisjoint(station.nodes):
            yield (
                f"A step at the station {station.id} is a wait, and uses none of its nodes' "
                "machines. To choose among those, list the nodes under `at`."
            )
    for supply in spec.supplies:
        surplus = supply.stock - supply.reorder_at - supply.quantity
        lasts = surplus * supply.use_every.mean / _scale(spec)
        if lasts > spec.warmup + FREE_START * ((spec.duration or 0.0) - spec.warmup):
            yield (
                f"The line {supply.name} starts with {surplus:,} units more than it ever orders up "
                f"to, so for {lasts / 60:,.0f} min it needs no vehicle. Lower its `stock`, or "
                "lengthen `warmup`."
            )
    for product in spec.products:
        if spec.duration is not None and product.start >= spec.duration:
            end = format_duration(spec.duration)
            yield f"The product {product.name} would `start` after the `duration` of {end}."
        if product.wip and product.count is None and _scale(spec) != 1:
            yield f"`demand.scale` has no effect on {product.name}, whose `wip` sets its pace."
