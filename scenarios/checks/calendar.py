"""Checks on what happens by the clock: closures, breakdowns, failures and shifts."""

from __future__ import annotations

from itertools import combinations

from agvsim.scenarios.checks.building import check_ends
from agvsim.scenarios.checks.references import check_known
from agvsim.scenarios.errors import Fault, KeyPath
from agvsim.scenarios.format.spec import Breakdown, Closure, Fleet, Shift, Spec

SHORTEST_CYCLE = 10.0  # seconds; a shorter one is a missing unit, and would flood the run


def check_calendar(spec: Spec) -> None:
    for index, fleet in enumerate(spec.fleet):
        _check_fleet(fleet, ("fleet", index))
    if spec.closures:
        nodes = dict.fromkeys(node.id for node in spec.layout.nodes)
        ways = {(lane.source, lane.target) for lane in spec.layout.lanes}
        ways.update(pair for lift in spec.layout.lifts for pair in combinations(lift.stops, 2))
        for index, closure in enumerate(spec.closures):
            check_ends(closure.lane, nodes, ways, ("closures", index, "lane"))
            _check_span(closure, ("closures", index))
    if spec.breakdowns:
        vehicles = dict.fromkeys(f"{f.name}-{n + 1}" for f in spec.fleet for n in range(f.count))
        for index, breakdown in enumerate(spec.breakdowns):
            check_known([breakdown.vehicle], vehicles, ("breakdowns", index, "vehicle"), "vehicle")
            _check_span(breakdown, ("breakdowns", index))


def _check_fleet(fleet: Fleet, path: KeyPath) -> None:
    too_short = f"must be {SHORTEST_CYCLE:g} s or more. Give it a unit, like"
    if fleet.failures and fleet.failures.mtbf < SHORTEST_CYCLE:
        raise Fault((*path, "failures", "mtbf"), f"{too_short} 20h.")
    for index, shift in enumerate(fleet.shifts or ()):
        at = (*path, "shifts", index)
        _check_span(shift, at)
        if shift.every is not None and shift.every < SHORTEST_CYCLE:
            raise Fault((*at, "every"), f"{too_short} 1d.")
        if shift.every is not None and shift.every < shift.end - shift.start:
            raise Fault((*at, "every"), "is shorter than the shift. Give its interval, like 1d.")


def _check_span(span: Closure | Breakdown | Shift, path: KeyPath) -> None:
    if span.end is not None and span.end - span.start < 0.001:
        hint = " A night shift may end at 30h." if isinstance(span, Shift) else ""
        cause = f"is not after `start`. Both are times on the run's clock.{hint}"
        raise Fault((*path, "end"), cause)
