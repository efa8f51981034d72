"""Packs a trace's rows into columns, which are small to keep and quick to pass on."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from math import nan
from typing import NamedTuple

from agvsim.scenarios.format.spec import Spec
from agvsim.sim.playback.factory_recording import FactoryRows
from agvsim.sim.results.fleet_time import StateTimes, WordNumbers
from agvsim.sim.results.misses import Excuses
from agvsim.sim.trace.columns import Rows
from agvsim.sim.trace.production import ProductionTrace
from agvsim.sim.trace.records import Decision, Handling, Move, OrderRow, State, Trace

PIECE = 5_000
NO_LANE = -1  # of a ride in a lift


class MoveColumns:
    """One vehicle's moves. Nodes and lanes are numbered in the layout's order."""

    def __init__(self) -> None:
        self.depart, self.arrive = array("d"), array("d")
        self.source, self.target, self.lane = array("i"), array("i"), array("i")
        self.length, self.backwards = array("d"), array("b")
        self.profile: list[str] = []


class StateColumns(StateTimes):
    """One vehicle's states, with the two columns that only frames need."""

    def __init__(self) -> None:
        super().__init__()
        self.battery, self.waiting_for = array("d"), array("i")


@dataclass
class PackedRows:
    """What one vehicle did since the chunk before."""

    moves: MoveColumns
    states: StateColumns
    handling: list[Handling]


@dataclass
class Chunk:
    """The rows since the chunk before. All that happened up to `horizon` has now been passed on."""

    horizon: float
    words: list[str]  # the new ones, in the order of their numbers
    logs: dict[str, PackedRows]  # a log's first state replaces the last one so far
    orders: dict[int, OrderRow]  # by position: new ones, and those that have changed
    decisions: list[Decision]
    factory: FactoryRows | None = None

    def pieces(self) -> Iterator[Chunk]:
        """The same rows in parts, none of which takes long to take in."""
        if len(self.orders) <= PIECE:
            yield self
            return
        orders = list(self.orders.items())
        for start in range(0, len(orders), PIECE):
            yield Chunk(0.0, [], {}, dict(orders[start : start + PIECE]), [])
        yield Chunk(0.0, self.words, {}, {}, [])
        for name, log in self.logs.items():
            yield Chunk(0.0, [], {name: log}, {}, [])
        for start in range(0, len(self.decisions), PIECE):
            yield Chunk(0.0, [], {}, {}, self.decisions[start : start + PIECE])
        yield Chunk(self.horizon, [], {}, {}, [], self.factory)


class VehicleRows(NamedTuple):
    """All of one vehicle's rows so far."""

    moves: Rows[Move]
    states: Rows[State]
    handling: Rows[Handling]


class Packer:
    """Cuts a growing trace into chunks. It remembers how far it has got in each table."""

    def __init__(self, spec: Spec) -> None:
        self._nodes = {node.id: number for number, node in enumerate(spec.layout.nodes)}
        lanes = list(enumerate(spec.layout.lanes))
        self._lanes = {(lane.target, lane.source): number for number, lane in lanes}
        self._lanes |= {(lane.source, lane.target): number for number, lane in lanes}
        self._words, self._words_packed = WordNumbers(), 0
        self._packed: dict[str, tuple[int, int, int]] = defaultdict(lambda: (0, 0, 0))
        self._decisions = 0
        self._logged = 0, 0, 0
        self._excuses = Excuses(spec)

    def pack(
        self,
        horizon: float,
        vehicles: Mapping[str, VehicleRows],
        orders: dict[int, OrderRow],
        decisions: Rows[Decision],
        factory: ProductionTrace | None,
    ) -> Chunk:
        """Of `factory`, the logs are whole, and the parts and operations those to be passed on."""
        logs = {}
        for name, rows in vehicles.items():
            moves, states, handling = self._packed[name]
            logs[name] = PackedRows(
                self._moves(rows.moves.since(moves)),
                self._states(rows.states.since(max(0, states - 1))),
                list(rows.handling.since(handling)),
            )
            self._packed[name] = len(rows.moves), len(rows.states), len(rows.handling)
        fresh, self._decisions = list(decisions.since(self._decisions)), len(decisions)
        known, self._words_packed = self._words_packed, len(self._words)
        orders = {position: self._excuses.as_counted(row) for position, row in orders.items()}
        return Chunk(
            horizon,
            list(self._words)[known:],
            logs,
            orders,
            fresh,
            self._factory(factory) if factory else None,
        )

    def pack_rest(self, trace: Trace) -> Chunk:
        """Whatever of a finished trace has not been packed yet."""
        moves, states = trace.moves.by_vehicle, trace.states.by_vehicle
        handling = trace.handling.by_vehicle
        names = (row.vehicle for row in trace.vehicles)
        vehicles = {name: VehicleRows(moves[name], states[name], handling[name]) for name in names}
        end = max(trace.states.column("end"), default=0.0)
        return self.pack(
            end, vehicles, dict(enumerate(trace.orders)), trace.decisions, trace.production
        )

    def _factory(self, trace: ProductionTrace) -> FactoryRows:
        machines, buffers, stocks = self._logged
        self._logged = len(trace.machine_log), len(trace.buffer_log), len(trace.stock_log)
        logs = trace.machine_log[machines:], trace.buffer_log[buffers:], trace.stock_log[stocks:]
        return FactoryRows(*logs, trace.parts, trace.operations)

    def _moves(self, rows: Iterable[Move]) -> MoveColumns:
        moves = MoveColumns()
        for row in rows:
            moves.depart.append(row.depart)
            moves.arrive.append(row.arrive)
            moves.source.append(self._nodes[row.from_])
            moves.target.append(self._nodes[row.to])
            lane = NO_LANE if row.lift else self._lanes.get((row.from_, row.to), NO_LANE)
            moves.lane.append(lane)
            moves.length.append(row.length)
            moves.backwards.append(row.backwards)
            moves.profile.append(row.profile)
        return moves

    def _states(self, rows: Iterable[State]) -> StateColumns:
        states, words = StateColumns(), self._words
        for row in rows:
            states.start.append(row.start)
            states.end.append(row.end)
            states.battery.append(nan if row.battery is None else row.battery)
            states.state.append(words[row.state])
            states.place.append(words[row.place])
            states.waiting_for.append(words[row.waiting_for])
        return states
