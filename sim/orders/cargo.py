"""What a vehicle has aboard, and what becomes of its trip when stops fall away."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from agvsim.dispatch.protocol import Stop
from agvsim.sim.orders.book import Goods, OrderRecord


def goods_of(stop: Stop, record: OrderRecord | None) -> Goods:
    return record.goods if record else ("pool", stop.pool or "")


class Cargo:
    """The goods aboard one vehicle, and where each was picked up.

    Units count as picked up or dropped from the moment that their handling begins.
    """

    def __init__(self) -> None:
        self.units: Counter[Goods] = Counter()
        self.picked_at: dict[Goods, str] = {}
        self.touched: dict[str, OrderRecord] = {}  # the orders handled on this trip

    def begin_trip(self) -> None:
        for table in self.units, self.picked_at, self.touched:
            table.clear()

    def take(self, stop: Stop, record: OrderRecord | None) -> None:
        goods = goods_of(stop, record)
        picks = stop.action == "pick"
        self.units[goods] = self.units.get(goods, 0) + (stop.quantity if picks else -stop.quantity)
        if picks:
            self.picked_at[goods] = stop.node
        if record:
            self.touched[record.order.id] = record


def workable(
    stops: Iterable[Stop], aboard: Counter[Goods], capacity: int, records: Mapping[str, OrderRecord]
) -> tuple[list[Stop], Counter[Goods]]:
    """As much of `stops` as there are units and room for, and what is left aboard after them."""
    kept, held = [], +aboard
    for stop in stops:
        record = None if stop.order is None else records[stop.order]
        goods, picks = goods_of(stop, record), stop.action == "pick"
        units = min(stop.quantity, capacity - held.total() if picks else held[goods])
        if record and not record.order.splittable and units < stop.quantity:
            continue
        if units:
            held[goods] += units if picks else -units
            kept.append(stop if units == stop.quantity else replace(stop, quantity=units))
    return kept, +held
