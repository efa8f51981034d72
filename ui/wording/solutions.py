"""A solved routing problem in one line."""

from __future__ import annotations

from agvsim.dispatch.cluster.problem import Cluster
from agvsim.dispatch.solving import Answer
from agvsim.scenarios.errors import counted
from agvsim.sim.solve import Case


def headline(case: Case, found: Answer) -> str:
    cost, bound = found["cost"], found["lower_bound"]
    size = f"{counted(len(found['routes']), 'route')}, cost {_number(cost)}"
    if isinstance(case.problem, Cluster):
        size = counted(cost, "visit")
    if cost <= bound:
        return f"{size}, which meets the lower bound"
    return f"{size}, lower bound {_number(bound)}, gap {(cost - bound) / cost:.1%}"


def _number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"
