"""Reads the rows that a running model has completed so far. It only ever reads."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from agvsim.sim.model import Model
from agvsim.sim.orders.book import OrderRecord
from agvsim.sim.playback.chunks import Chunk, Packer, VehicleRows
from agvsim.sim.production.parts import Part, Stay
from agvsim.sim.ticks import recorded
from agvsim.sim.trace.production import ProductionTrace
from agvsim.sim.trace.records import OrderRow


class Observer:
    """Each call of `chunk` gives what the model has written since the call before."""

    def __init__(self, model: Model, packer: Packer) -> None:
        self._model = model
        self._packer = packer
        self._orders = 0
        # The orders that can still change, each with the row that was passed on last.
        self._open: dict[int, tuple[OrderRecord, OrderRow | None]] = {}
        self._known = 0, 0
        self._parts: list[Part] = []
        self._stays: list[Stay] = []

    def chunk(self) -> Chunk:
        model = self._model
        vehicles = {
            name: VehicleRows(
                vehicle.recorder.moves, vehicle.recorder.states, vehicle.recorder.handling
            )
            for name, vehicle in model.vehicles.items()
        }
        # A vehicle writes its rows when it reaches a stop, so the trace trails the model's clock.
        settled = (vehicle.recorder.settled for vehicle in model.vehicles.values())
        horizon = min(recorded(model.env.now), *settled)
        orders = self._changed_orders()
        return self._packer.pack(
            horizon, vehicles, orders, model.dispatcher.decisions, self._factory()
        )

    def _factory(self) -> ProductionTrace | None:
        """With the parts and the stays that were still open last time, and those since."""
        if not (factory := self._model.plant and self._model.plant.factory):
            return None
        shop, (known_parts, known_stays) = factory.shop, self._known
        parts, stays = (
            self._parts + shop.parts[known_parts:],
            self._stays + shop.stays[known_stays:],
        )
        self._known = len(shop.parts), len(shop.stays)
        self._parts = [part for part in parts if not part.ending]
        self._stays = [stay for stay in stays if stay.left is None]
        # A part's row changes only when it ends.
        new = len(parts) - len(shop.parts) + known_parts
        rows = [part.row() for at, part in enumerate(parts) if at >= new or part.ending]
        return replace(factory.trace, parts=rows, operations=[stay.row() for stay in stays])

    def _changed_orders(self) -> dict[int, OrderRow]:
        records = self._model.book.records
        fresh = list(islice(reversed(records.values()), len(records) - self._orders))
        for position, record in enumerate(reversed(fresh), self._orders):
            self._open[position] = record, None
        self._orders = len(records)
        changed = {}
        for position, (record, before) in list(self._open.items()):
            row = record.row("")
            if row.status == "unfinished":
                row = row._replace(status="open", reason="")  # only the run's end can tell
                self._open[position] = record, row
            else:
                del self._open[position]
            if row != before:
                changed[position] = row
        return changed
