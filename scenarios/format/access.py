"""From the names that orders use for their ends to nodes."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from agvsim.scenarios.format.spec import Layout, ListedOrder, Spec, Stream


class AccessNodes:
    """The nodes at which an order's end can be served.

    A station of `layout.stations` stands for its nodes, and any other name for itself.
    """

    def __init__(self, layout: Layout) -> None:
        self._pick = {it.id: it.pick or it.nodes for it in layout.stations or ()}
        self._drop = {it.id: it.drop or it.nodes for it in layout.stations or ()}

    def origins(self, name: str | None) -> tuple[str | None, ...]:
        return self._pick.get(name or "", (name,))

    def destinations(self, name: str | None) -> tuple[str | None, ...]:
        return self._drop.get(name or "", (name,))

    def ends(self, load: ListedOrder | Stream) -> tuple[list[str], list[str]]:
        """The nodes that it may start from, and those that it may go to."""
        sources, targets = ends_of(load)
        return (
            [node for name in sources for node in self._pick.get(name, (name,))],
            [node for name in targets for node in self._drop.get(name, (name,))],
        )


def ends_of(load: ListedOrder | Stream) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The nodes and stations that it names under `from`, and those under `to`."""
    if isinstance(load, Stream):
        return load.sources or (), load.targets or ()
    return (load.source,) if load.source else (), (load.target,) if load.target else ()


def demand_nodes(spec: Spec) -> Iterator[str]:
    """Each node at which the demand's named ends may be served, some more than once."""
    access = AccessNodes(spec.layout)
    routes = {(order.source, order.target): order for order in spec.orders}
    loads: list[ListedOrder | Stream] = [*routes.values(), *spec.streams, *production_flows(spec)]
    for load in loads:
        for nodes in access.ends(load):
            yield from nodes
    for fleet in spec.fleet:
        yield from fleet.tour.stops if fleet.tour else ()


def production_flows(spec: Spec) -> Iterator[Stream]:
    """Each leg of a product's route and each supply, as a stream that has only ends and a fleet."""
    for product in spec.products:
        for a, b in pairwise(product.route):
            yield Stream.model_construct(sources=a.at, targets=b.at, fleet=b.fleet)
    for supply in spec.supplies:
        sources = (supply.source,) if supply.source else None
        yield Stream.model_construct(sources=sources, targets=(supply.at,), fleet=supply.fleet)
