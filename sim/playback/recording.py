"""A trace that grows chunk by chunk, and can be looked up by time."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from math import inf
from typing import Any

from agvsim.scenarios.site.geometry import Line
from agvsim.sim.playback.chunks import Chunk, MoveColumns, PackedRows, StateColumns
from agvsim.sim.playback.factory_recording import FactoryRecording
from agvsim.sim.results.order_times import OrderTimes
from agvsim.sim.trace.records import Decision, Handling, OrderRow

# An order, a handling or a decision takes about as much memory as this many moves.
HEAVY_ROW = 4


class Track:
    """One vehicle's part of the recording."""

    def __init__(self, vehicle: dict[str, Any]) -> None:
        self.name: str = vehicle["id"]
        self.facts = vehicle
        self.moves, self.states = MoveColumns(), StateColumns()
        self.marks = array("d", [0.0])  # the metres driven before each move, and after the last
        self.handling: list[Handling] = []
        self.handled = array("d")  # when each handling ends
        self.loads = array("q")  # and the units aboard then
        self.trips = array("d")  # when each starts

    def extend(self, log: PackedRows) -> None:
        for name, column in vars(self.moves).items():
            column.extend(getattr(log.moves, name))
        self.marks.extend(accumulate(log.moves.length, initial=self.marks.pop()))
        for name, column in vars(self.states).items():
            column[-1:] = getattr(log.states, name)
        for row in log.handling:
            change = row.quantity if row.action == "pick" else -row.quantity
            self.loads.append(change + (self.loads[-1] if self.loads else 0))
            self.handled.append(row.end)
            self.handling.append(row)

    def state_at(self, time: float) -> int:
        """The number of the state row, or -1 while there is none."""
        return bisect_right(self.states.start, time) - 1

    def load_at(self, time: float) -> int:
        done = bisect_right(self.handled, time)
        return self.loads[done - 1] if done else 0


class RecordedOrders(OrderTimes):
    """The orders' times, with their rows, their handling and the place where each waits."""

    def __init__(self, nodes: dict[str, int]) -> None:
        super().__init__()
        self._nodes = nodes
        self.rows: list[OrderRow] = []
        self.position: dict[str, int] = {}
        self.handling: dict[str, list[Handling]] = defaultdict(list)
        # A load waits where it is picked up. A delivery from any depot is awaited where it goes.
        self.place, self.awaited, self.picked = array("i"), array("b"), array("d")

    def put(self, position: int, row: OrderRow) -> None:
        super().put(position, row)
        if position == len(self.rows):
            self.position[row.id] = position
            self.rows.append(row)
            self.place.append(self._nodes[row.from_ or row.to])
            self.awaited.append(not row.from_)
            self.picked.append(inf)
        self.rows[position] = row

    def note(self, row: Handling) -> None:
        position = self.position[row.order]
        rows = self.handling[row.order]
        rows.append(row)
        if row.action == "pick" and not self.awaited[position]:
            picks = [row for row in rows if row.action == "pick"]
            if sum(pick.quantity for pick in picks) >= self.rows[position].quantity:
                self.picked[position] = max(pick.end for pick in picks)


class Recording:
    """All of a run that has arrived so far. It can be shown at any time up to `horizon`.

    `floor` comes from `static_scene.describe`. Set `whole` once the last chunk is in.
    """

    def __init__(self, floor: dict[str, Any]) -> None:
        self.floor = floor
        self.nodes: list[dict[str, Any]] = floor["nodes"]
        self.node_numbers = {node["id"]: number for number, node in enumerate(self.nodes)}
        self.tracks = {vehicle["id"]: Track(vehicle) for vehicle in floor["vehicles"]}
        self.orders = RecordedOrders(self.node_numbers)
        self.factory = FactoryRecording()
        self.decisions: list[Decision] = []
        self.decided = array("d")
        self.words: list[str] = []
        self.horizon = 0.0
        self.whole = False
        self.size = 0  # in moves, or rows that weigh as much
        self._horizons, self._sizes = [0.0], [0]
        self._lines: dict[tuple[int, int], Line] = {}

    def line(self, lane: int, source: int) -> Line:
        """Where a lane lies, from one of its ends."""
        if (line := self._lines.get((lane, source))) is None:
            drawn = self.floor["lanes"][lane]
            a, b = self.nodes[drawn["from"]], self.nodes[drawn["to"]]
            points = [(a["x"], a["y"]), *map(tuple, drawn.get("path", ())), (b["x"], b["y"])]
            line = self._lines[lane, source] = Line(points[:: 1 if source == drawn["from"] else -1])
        return line

    def extend(self, chunk: Chunk) -> None:
        self.words += chunk.words
        known = len(self.orders.rows)
        for position, order in sorted(chunk.orders.items()):
            self.orders.put(position, order)
        heavy = len(self.orders.rows) - known + len(chunk.decisions)
        heavy += self.factory.extend(chunk.factory) if chunk.factory else 0
        for name, log in chunk.logs.items():
            track = self.tracks[name]
            self.size -= len(track.states.start)
            track.extend(log)
            self.size += len(log.moves.depart) + len(track.states.start)
            heavy += len(log.handling)
            for row in log.handling:
                if row.order:
                    self.orders.note(row)
        for decision in chunk.decisions:
            self.decisions.append(decision)
            self.decided.append(decision.time)
            for name, _ in self.orders_in(decision.started):
                self.tracks[name].trips.append(decision.time)
        self.size += HEAVY_ROW * heavy
        self.horizon = max(self.horizon, chunk.horizon)
        self._horizons.append(self.horizon)
        self._sizes.append(self.size)

    def is_over(self, time: float) -> bool:
        return self.whole and time >= self.horizon

    def size_after(self, time: float) -> int:
        """How much has been recorded that is not needed to show `time`."""
        needed = bisect_right(self._horizons, time)
        return self.size - self._sizes[needed] if needed < len(self._sizes) else 0

    def orders_in(self, cell: str) -> Iterator[tuple[str, list[str]]]:
        """The vehicles in a decision's `started`, `added` or `withdrawn`, each with its orders."""
        for trip in cell.split("; "):
            name, _, orders = trip.partition(": ")
            while name not in self.tracks and orders:  # the name itself has a colon
                more, _, orders = orders.partition(": ")
                name = f"{name}: {more}"
            if name in self.tracks:
                names = orders.split(", ")
                whole = all(order in self.orders.position for order in names)
                yield name, names if whole else [orders]
