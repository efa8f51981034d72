"""Prints the answers to routing problems."""

from __future__ import annotations

import json
from pathlib import Path

from agvsim.dispatch.cluster.problem import Cluster
from agvsim.dispatch.solving import Answer
from agvsim.scenarios.errors import counted
from agvsim.sim.solve import Case, solve_all
from agvsim.ui.terminal.run import print_notices

MOST_ROUTES_SHOWN = 30
MOST_STOPS_SHOWN = 40


def solve(file: Path, planner: str, plot: Path | None, json_only: bool) -> None:
    if plot:
        from agvsim.ui.plots.routes import draw
        from agvsim.ui.plots.save import picture_format, save_picture

        picture_format(plot)
    solved = solve_all(file, planner)
    if plot:
        save_picture(draw(solved, plot), plot)
    if json_only:
        print(json.dumps(solved.written(), allow_nan=False))
    for number, (case, found) in enumerate(zip(solved.cases, solved.answers, strict=True), 1):
        name = case.name or (f"problem {number}" if solved.is_list else file.name)
        if not json_only:
            print(f"{name}: {headline(case, found)}")
            if not solved.is_list:
                _print_routes(found)
        print_notices(f"{name}: {note}" if solved.is_list else note for note in found["notes"])
    if plot and not json_only:
        print(f"Drew {plot}")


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


def _print_routes(found: Answer) -> None:
    routes = found["routes"]
    for route in routes[:MOST_ROUTES_SHOWN]:
        stops, sign = route["stops"], "" if "depot" in route else "+"
        shown = [
            f"{stop['node']} ({stop['amount']:{sign}})" if stop["amount"] else str(stop["node"])
            for stop in stops[:MOST_STOPS_SHOWN]
        ]
        if len(stops) > MOST_STOPS_SHOWN:
            shown.append(f"and {len(stops) - MOST_STOPS_SHOWN:,} more")
        start = f"from {route['depot']}: " if "depot" in route else ""
        print(f"  {start}{', '.join(shown)}")
    if len(routes) > MOST_ROUTES_SHOWN:
        print(f"  and {len(routes) - MOST_ROUTES_SHOWN:,} more; --json prints them all")
