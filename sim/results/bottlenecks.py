"""Traces every wait to the place that caused it."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections import defaultdict
from itertools import permutations
from typing import NamedTuple

from agvsim.scenarios.format.spec import Layout
from agvsim.sim.results.fleet_time import WAITING_STATES
from agvsim.sim.trace.columns import FleetRows
from agvsim.sim.trace.records import State

_WAITS = frozenset(WAITING_STATES)
# The kind of place that is to blame while a vehicle is in the state, or waits for one that is.
_KINDS = {
    "docking": "station",
    "loading": "station",
    "unloading": "station",
    "waiting_for_zone": "zone",
    "waiting_for_opening": "closure",
    "waiting_for_lift": "lift",
    "riding_lift": "lift",
    "waiting_for_door": "door",
    "waiting_for_charger": "charger",
    "charging": "charger",
}
_NODE_KINDS = {"station": "station", "depot": "station", "charger": "charger"}


class Bottleneck(NamedTuple):
    """A place, its kind such as `station` or `lift`, and the waiting that it caused."""

    place: str
    kind: str
    seconds: float


def bottlenecks(
    layout: Layout, states: FleetRows[State], period: tuple[float, float]
) -> list[Bottleneck]:
    """Worst first."""
    blame = _Blame(layout, states)
    for row in states.unsorted():
        if row.state in _WAITS:
            blame.trace(row, max(row.start, period[0]), min(row.end, period[1]))
    rows = (Bottleneck(*cause, round(seconds, 3)) for cause, seconds in blame.seconds.items())
    return sorted((row for row in rows if row.seconds), key=lambda row: (-row.seconds, row))


class _Blame:
    def __init__(self, layout: Layout, states: FleetRows[State]) -> None:
        self.seconds: dict[tuple[str, str], float] = defaultdict(float)
        self._states = states.by_vehicle
        self._ends = {name: array("d", rows.column("end")) for name, rows in self._states.items()}
        self._nodes = {n.id: (n.id, _NODE_KINDS.get(n.kind, "node")) for n in layout.nodes}
        self._nodes |= {stop: (lift.id, "lift") for lift in layout.lifts for stop in lift.stops}
        self._both_ways = {
            f"{a} -> {b}": f"{lane.source} -- {lane.target}"
            for lane in layout.lanes
            if lane.type == "passing"
            for a, b in permutations((lane.source, lane.target))
        }

    def trace(self, wait: State, start: float, end: float) -> None:
        """Follow a queue to its head, which may be another vehicle at each moment."""
        pending: list[tuple[State, float, float, tuple[str, ...]]] = [(wait, start, end, ())]
        while pending:
            row, start, end, seen = pending.pop()
            ends = () if row.waiting_for in seen else self._ends.get(row.waiting_for, ())
            position = bisect_right(ends, start)
            while start < end:
                other = self._states[row.waiting_for][position] if position < len(ends) else None
                until = min(end, other.end) if other else end
                if other and other.state == "down":
                    self.seconds[other.vehicle, "breakdown"] += until - start
                elif other and row.state == "blocked" and other.state in (*_KINDS, "blocked"):
                    pending.append((other, start, until, (*seen, row.vehicle)))
                else:
                    self.seconds[self._cause(row)] += until - start
                start, position = until, position + 1

    def _cause(self, row: State) -> tuple[str, str]:
        if row.state == "blocked":
            return self._nodes.get(row.place) or (row.place, "lane")
        kind = _KINDS[row.state]
        if kind in ("door", "closure"):  # it is the same one from either side
            return self._both_ways.get(row.place, row.place), kind
        return row.place, kind
