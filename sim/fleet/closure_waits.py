"""Keeps a vehicle that has to wait for a closed lane out of the others' way."""

from __future__ import annotations

from collections.abc import Sequence

from agvsim.sim.orders.visits import Halt, Visit
from agvsim.sim.ticks import ticks
from agvsim.sim.traffic.network import Network

SHORTEST_PAUSE = 60.0  # seconds; for less it waits in front of the lane


def with_pause(
    stops: Sequence[Visit | Halt], start: tuple[int, float], rest: int, fleet: str, network: Network
) -> list[Visit | Halt]:
    """The stops, with a halt at `rest` before the first that is closed off for long."""
    here, time = start
    for position, stop in enumerate(stops):
        times = network.detours(fleet, stop.loaded)
        if not (opens := network.opening(fleet, here, stop.node)):
            handling = stop.expected_handling if isinstance(stop, Visit) else stop.expected
            here, time = stop.node, time + times.to(stop.node)[here] + handling
            continue
        later = network.detours(fleet, stop.loaded, opens)
        if network.opening(fleet, rest, stop.node) == opens:
            gate = next(arc for arc in later.path(rest, stop.node) if arc in network.closed)
            leaves = ticks(opens - later.to(gate.source)[rest])
            if (pause := leaves - time - times.to(rest)[here]) >= SHORTEST_PAUSE:
                halt = Halt(rest, stop.loaded, "waiting_for_opening", gate.name, pause, leaves)
                return [*stops[:position], halt, *stops[position:]]
        break
    return list(stops)
