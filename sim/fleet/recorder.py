"""Writes one vehicle's rows of the trace."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from agvsim.sim.orders.visits import HandlingTask
from agvsim.sim.ticks import recorded
from agvsim.sim.trace.columns import Rows
from agvsim.sim.trace.profile import write_profile
from agvsim.sim.trace.records import Event, Handling, Move, State
from agvsim.sim.traffic.curve import Curve
from agvsim.sim.traffic.movement import Passage


@lru_cache(1 << 10)
def _profile(curve: Curve) -> str:
    return write_profile(curve.knots())


class Recorder:
    """Turns what it is told into rows, and joins those that go on unchanged. It decides nothing."""

    def __init__(self, vehicle: str, names: list[str]) -> None:
        self._vehicle = vehicle
        self._names = names
        self.moves = Rows(Move)
        self.states = Rows(State)
        self.handling = Rows(Handling)
        self.charges: list[Event] = []
        self.failures: list[Event] = []
        self.in_lane_since: float | None = None  # the start of a move that has no row yet
        self._end = 0.0  # of the latest state
        self._about: tuple[object, ...] = ()  # what that state is about
        self._energy = 0.0  # and its watt-hours so far

    @property
    def settled(self) -> float:
        """Up to this time, the moves and states written so far are final and whole."""
        since = self.in_lane_since
        return self._end if since is None else min(self._end, recorded(since))

    def add_moves(self, passages: Iterable[Passage], load: int) -> None:
        vehicle, names = self._vehicle, self._names
        cells: list[object] = []
        arrival = written_arrival = -1.0
        for arc, enter, arrive, curve, backwards in passages:
            depart = written_arrival if enter == arrival else recorded(enter)
            written_arrival = recorded(arrival := arrive)
            source, target = names[arc.source], names[arc.target]
            lift = arc.name if arc.cabin else ""
            cells += vehicle, source, target, depart, written_arrival, arc.length, load, lift
            cells += _profile(curve) if arc.length else "", backwards
        self.moves.add(cells)

    def add_state(
        self,
        state: str,
        place: str,
        waiting_for: str,
        end: float,
        battery: tuple[object, float, float] | None = None,
    ) -> None:
        """From the end of the last state. `end` is rounded already.

        `battery` is what sets its power, which is one throughout a row; the level at the end; and
        the watt-hours gained.
        """
        about = state, place, waiting_for, battery and battery[0]
        goes_on, start = about == self._about, self._end
        self._about, self._end = about, end
        level = energy = None
        if battery:
            _, level, energy = battery
            energy = self._energy = round(energy + ((goes_on and self._energy) or 0.0), 9)
            level = round(level, 9)
        if goes_on:
            self.states.amend((end, level, energy))
        else:
            self.states.add((self._vehicle, state, place, waiting_for, start, end, level, energy))

    def add_handling(self, task: HandlingTask, start: float, end: float, visit: int) -> None:
        stop, record = task.stop, task.record
        goods = stop.order or "", (record.order.pool if record else stop.pool) or ""
        done = int(stop.quantity), recorded(start), recorded(end), visit
        self.handling.add((self._vehicle, stop.node, stop.action, *goods, *done))

    def add_charge(self, node: int, start: float, end: float) -> None:
        charges, place = self.charges, self._names[node]
        if charges and (charges[-1].node, charges[-1].end) == (place, start):
            charges[-1] = charges[-1]._replace(end=end)
        else:
            charges.append(Event(self._vehicle, "charge", place, start, end))

    def add_failure(self, node: int, start: float, end: float) -> None:
        place = self._names[node]
        self.failures.append(Event(self._vehicle, "failure", place, recorded(start), recorded(end)))

    def extend_failure(self, end: float) -> None:
        self.failures[-1] = self.failures[-1]._replace(end=recorded(end))
