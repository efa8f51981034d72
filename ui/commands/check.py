"""`agvsim check`: a scenario's faults and warnings, without a run."""

from __future__ import annotations

import gc
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError, counted
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.loading.load import (
    build_scenario,
    collector_paused,
    open_document,
)
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.site.partial_layout import counts_of, sketch_of
from agvsim.sim.orders.demand import count_orders
from agvsim.sim.run import planner_for
from agvsim.ui.terminal.console import print_as_read, print_json


@collector_paused()
def check(source: str, changes: Overrides, json_only: bool, plot: Path | None = None) -> None:
    if plot:
        from agvsim.ui.plots.save import picture_format

        picture_format(plot)
    report: dict[str, Any] = dict.fromkeys(("nodes", "arcs", "arc_length"))
    report |= {"faults": [], "warnings": [], "as_read": [], "close_lanes": []}
    document = scenario = failure = None
    try:
        document = open_document(source, changes)
        report["warnings"] = document.notices
        scenario = build_scenario(document)
        report |= {"warnings": scenario.notices, "as_read": scenario.as_read}
        report["close_lanes"] = scenario.site.clearance.places()
        with redirect_stdout(sys.stderr):
            planner_for(scenario)
    except InputError as error:
        failure = error
    _leave_to_exit(document, scenario)
    if scenario:
        report |= counts_of(scenario.spec.layout)
    elif document and (sketch := sketch_of(document.data.get("layout"))).nodes:
        report |= sketch.counts()
    if plot and document and report["nodes"]:
        from agvsim.ui.plots.layout import plot_layout

        try:
            plot_layout(document, scenario, str(failure or ""), plot)
            print(f"Drew the layout in {plot}.", file=sys.stderr)
        except InputError as error:
            failure = failure or error
    if failure:
        if json_only:
            print_json(report | {"faults": [str(failure)]})
        raise failure
    assert scenario
    if json_only:
        print_json(report)
        return
    print(
        f"{scenario.name}: {counted(report['nodes'], 'node')}, {counted(report['arcs'], 'arc')} "
        f"({report['arc_length']:,.1f} m), {counted(len(scenario.site.setups), 'vehicle')}, "
        f"{_demand(scenario.spec)}."
    )
    print_as_read(scenario.as_read, sys.stdout)
    for notice in scenario.notices:
        print(f"Warning: {notice}")
    print("No faults: it can run.")


def _demand(spec: Spec) -> str:
    counts = {"product": len(spec.products), "supplied line": len(spec.supplies)}
    named = [counted(count, noun) for noun, count in counts.items() if count]
    if (orders := count_orders(spec)) or not named:
        named.insert(0, counted(orders, "order"))
    return ", ".join(named)


def _leave_to_exit(*objects: object) -> None:
    """The command is about to end, and freeing a large input piece by piece takes seconds."""
    cycle: list[object] = [*objects]
    cycle.append(cycle)
    gc.freeze()
