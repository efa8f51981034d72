"""A trip's stops, grouped into visits, with the time that each takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from dispatch.protocol import Stop
from scenarios.spec import Fleet
from sim.clock import ticks
from sim.network import Network
from sim.orders import OrderRecord


@dataclass(frozen=True, slots=True)
class Task:
    stop: Stop
    record: OrderRecord | None
    seconds: float


@dataclass(frozen=True, slots=True)
class Visit:
    node: int
    loaded: bool  # on the way there
    tasks: list[Task]
    docking: float
    # Routes are planned with the means; the drawn times show only once the vehicle is there.
    expected_docking: float
    expected_handling: float


def visits_of(
    stops: Sequence[Stop], fleet: Fleet, network: Network, records: Mapping[str, OrderRecord]
) -> list[Visit]:
    # A pool's units at a depot belong to no order, and share the luck of the trip's first.
    first = next(records[stop.order] for stop in stops if stop.order is not None)
    visits, load = [], 0
    for name, group in groupby(stops, key=lambda stop: stop.node):
        node = network.nodes[network.index[name]]
        dock = node.dock_time or fleet.dock_time
        loaded, tasks, expected, docking = load > 0, [], 0.0, None
        for stop in group:
            record = None if stop.order is None else records[stop.order]
            luck = (record or first).release.luck
            if stop.action == "pick":
                per_unit, (dock_luck, unit_luck) = node.load_time or fleet.load_time, luck[:2]
                load += stop.quantity
            else:
                per_unit, (dock_luck, unit_luck) = node.unload_time or fleet.unload_time, luck[2:]
                load -= stop.quantity
            tasks.append(Task(stop, record, ticks(stop.quantity * per_unit.at(unit_luck))))
            expected += ticks(stop.quantity * per_unit.mean)
            if docking is None:
                docking = ticks(dock.at(dock_luck))
        visits.append(
            Visit(network.index[name], loaded, tasks, docking or 0.0, ticks(dock.mean), expected)
        )
    return visits
