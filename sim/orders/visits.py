"""A trip's stops, grouped into visits, with the time that each takes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from agvsim.dispatch.protocol import Stop
from agvsim.scenarios.format.spec import Fleet
from agvsim.sim.orders.book import OrderRecord
from agvsim.sim.ticks import ticks
from agvsim.sim.traffic.network import Network


@dataclass(slots=True)
class HandlingTask:
    """One stop of a trip, with its order and the seconds that were drawn for it."""

    stop: Stop
    record: OrderRecord | None
    seconds: float


@dataclass(slots=True)
class Visit:
    """The stops that a trip makes in a row at one node. The vehicle docks once for them all."""

    node: int
    place: str  # the node's name
    loaded: bool  # on the way there
    tasks: list[HandlingTask]  # those not yet begun
    docking: float
    # Routes are planned with the means; the drawn times show only once the vehicle is there.
    expected_docking: float
    expected_handling: float
    on_arrival: Callable[[], None] | None = None  # called once; it may change the itinerary

    @property
    def expected(self) -> float:
        return self.expected_docking + self.expected_handling


@dataclass(frozen=True, slots=True)
class Halt:
    """A stop at which nothing is handled: to charge, to sit out a closure, or to wait for work."""

    node: int
    loaded: bool
    state: str
    place: str
    expected: float
    until: float | None = None  # default: the battery is full
    docking: float = 0.0
    on_the_way: str = "to_charger"  # the state in which a vehicle without a trip drives there

    @property
    def is_charge(self) -> bool:
        return self.until is None


def visits_of(
    stops: Sequence[Stop],
    fleet: Fleet,
    network: Network,
    records: Mapping[str, OrderRecord],
    load: int = 0,
) -> list[Visit]:
    # A pool's units at a depot belong to no order, and share the quantiles of the trip's first.
    drawn = (records[stop.order].release.quantiles for stop in stops if stop.order is not None)
    visits, first_quantiles = [], next(drawn, (0.5,) * 4)
    for name, group in groupby(stops, key=lambda stop: stop.node):
        node = network.nodes[network.index[name]]
        dock = node.dock_time or fleet.dock_time
        loaded, tasks, expected, docking = load > 0, [], 0.0, None
        for stop in group:
            record = None if stop.order is None else records[stop.order]
            quantiles = record.release.quantiles if record else first_quantiles
            if stop.action == "pick":
                per_unit, (dock_quantile, unit_quantile) = (
                    node.load_time or fleet.load_time,
                    quantiles[:2],
                )
                load += stop.quantity
            else:
                per_unit, (dock_quantile, unit_quantile) = (
                    node.unload_time or fleet.unload_time,
                    quantiles[2:],
                )
                load -= stop.quantity
            tasks.append(
                HandlingTask(stop, record, ticks(stop.quantity * per_unit.at(unit_quantile)))
            )
            expected += ticks(stop.quantity * per_unit.mean)
            if docking is None:
                docking = ticks(dock.at(dock_quantile))
        visits.append(
            Visit(
                network.index[name], name, loaded, tasks, docking or 0.0, ticks(dock.mean), expected
            )
        )
    return visits
