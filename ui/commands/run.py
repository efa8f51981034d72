"""`agvsim run`: simulates a scenario, and prints and saves its results."""

from __future__ import annotations

import sys
from contextlib import redirect_stdout
from pathlib import Path

from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.loading.load import (
    load_scenario,
)
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.sim.orders.demand import count_orders
from agvsim.sim.results.result import checked_files
from agvsim.sim.run import planner_for, run_scenario
from agvsim.ui.terminal.console import print_as_read, print_json, print_notices
from agvsim.ui.terminal.run import print_result, progress_bar
from agvsim.ui.wording.cautions import cautions


def run(source: str, changes: Overrides, out: Path | None, json_only: bool) -> None:
    scenario = load_scenario(source, changes)
    if out:
        checked_files(out, scenario.spec)
    with redirect_stdout(sys.stderr):  # a planner's prints must not mix with the results
        planner = planner_for(scenario)
        print_as_read(scenario.as_read)
        print_notices(scenario.notices)
        with progress_bar(scenario.name, lambda: _orders_to_come(scenario.spec)) as progress:
            result = run_scenario(scenario, planner, progress)
    if out:
        from agvsim.ui.report import save_with_report

        save_with_report(result, out)
    if json_only:
        print_notices(cautions(result))
        print_json(result.summary)
    else:
        print_result(result, scenario.spec, out)


def _orders_to_come(spec: Spec) -> int | None:
    """A factory's depend on the fleet, so nobody knows them beforehand."""
    return None if spec.has_production else count_orders(spec)
