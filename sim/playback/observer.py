"""Reads the rows that a running model has completed so far. It only ever reads."""

from __future__ import annotations

from itertools import islice

from agvsim.sim.model import Model
from agvsim.sim.orders.book import OrderRecord
from agvsim.sim.playback.chunks import Chunk, Packer, VehicleRows
from agvsim.sim.ticks import recorded
from agvsim.sim.trace.records import OrderRow


class Observer:
    """Each call of `chunk` gives what the model has written since the call before."""

    def __init__(self, model: Model, packer: Packer) -> None:
        self._model = model
        self._packer = packer
        self._orders = 0
        # The orders that can still change, each with the row that was passed on last.
        self._open: dict[int, tuple[OrderRecord, OrderRow | None]] = {}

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
        return self._packer.pack(horizon, vehicles, orders, model.dispatcher.decisions)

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
