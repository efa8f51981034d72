"""Keeps a vehicle that has to wait for a closed lane out of the others' way."""

from __future__ import annotations

from collections.abc import Sequence

from agvsim.sim.orders.visits import Halt, Visit
from agvsim.sim.ticks import ticks
from agvsim.sim.traffic.router import Router

SHORTEST_PAUSE = 60.0  # seconds; for less it waits in front of the lane


class ClosureWaits:
    """Lets a vehicle sit out a long closure in its resting place, if it could block another."""

    def __init__(self, router: Router, vehicles_block: bool) -> None:
        self._router = router
        self._vehicles_block = vehicles_block

    def are_needed(self) -> bool:
        return self._vehicles_block and bool(self._router.closures.temporary)

    def with_pause(
        self, stops: Sequence[Visit | Halt], start: tuple[int, float], rest: int, fleet: str
    ) -> list[Visit | Halt]:
        """The stops, with a halt at `rest` before the first that is closed off for long.

        `start` is the node from which the vehicle sets off, and when.
        """
        router, (here, time) = self._router, start
        for position, stop in enumerate(stops):
            times = router.detours(fleet, stop.loaded)
            if not (opens := router.opening(fleet, here, stop.node)):
                handling = stop.expected_handling if isinstance(stop, Visit) else stop.expected
                here, time = stop.node, time + times.to(stop.node)[here] + handling
                continue
            later, closed = router.detours(fleet, stop.loaded, opens), router.closures.temporary
            if router.opening(fleet, rest, stop.node) == opens:
                gate = next(arc for arc in later.path(rest, stop.node) if arc in closed)
                leaves = ticks(opens - later.to(gate.source)[rest])
                if (pause := leaves - time - times.to(rest)[here]) >= SHORTEST_PAUSE:
                    halt = Halt(rest, stop.loaded, "waiting_for_opening", gate.name, pause, leaves)
                    return [*stops[:position], halt, *stops[position:]]
            break
        return list(stops)
