"""Calls a planner, and trusts nothing that it returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from time import perf_counter

from agvsim.dispatch.checks import IllegalPlan, check_plan
from agvsim.dispatch.protocol import Order, Plan, Planner, PlannerError, Request, Stop, Vehicle
from agvsim.dispatch.registry import describe_failure


class CheckedPlanner:
    """A planner under its policy's `name`. `seconds` is the wall-clock time that it has taken."""

    def __init__(self, planner: Planner, name: str, nodes: Iterable[str]) -> None:
        self._nodes = set(nodes)
        self._planner = planner
        self.name = name
        self.seconds = 0.0
        self.looks_ahead = bool(getattr(planner, "looks_ahead", False))

    def plan(
        self, request: Request, orders: Mapping[str, Order], vehicles: Mapping[str, Vehicle]
    ) -> Plan:
        """A legal plan, or a `PlannerError`. The mappings hold the request's, by their ids."""
        started = perf_counter()
        try:
            plan = self._planner.plan(request)
        except (Exception, SystemExit) as error:
            raise PlannerError(f"{self._who(request)} raised {describe_failure(error)}") from error
        self.seconds += perf_counter() - started
        try:
            check_plan(plan, orders, vehicles, lambda name: request.under_way(vehicles[name]))
            for standby in plan.standby:
                if not isinstance(standby.node, str) or standby.node not in self._nodes:
                    raise IllegalPlan(f"{standby.vehicle} is to wait at {standby.node!r}, no node")
        except IllegalPlan as fault:
            raise PlannerError(f"{self._who(request)} returned an illegal plan: {fault}.") from None
        return _with_plain_stops(plan)

    def _who(self, request: Request) -> str:
        return f"At {request.time:.0f} s the planner {self.name}"


def _with_plain_stops(plan: Plan) -> Plan:
    """A planner may count in numpy's integers, which the compiled core does not take for `int`."""
    if all(_is_plain(stop) for trip in plan.trips for stop in trip.stops):
        return plan
    trips = [replace(trip, stops=[_plain(stop) for stop in trip.stops]) for trip in plan.trips]
    return replace(plan, trips=trips)


def _is_plain(stop: Stop) -> bool:
    return type(stop.quantity) is int and (stop.pool is None or isinstance(stop.pool, str))


def _plain(stop: Stop) -> Stop:
    pool = stop.pool if isinstance(stop.pool, str) else None
    return replace(stop, quantity=int(stop.quantity), pool=pool)
