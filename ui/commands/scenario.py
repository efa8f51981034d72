"""What each command does."""

from __future__ import annotations

import gc
import json
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from agvsim.dispatch.protocol import PlannerError
from agvsim.scenarios.errors import InputError, counted
from agvsim.scenarios.loading.export import as_json, as_yaml
from agvsim.scenarios.loading.load import (
    build_scenario,
    collector_paused,
    load_scenario,
    open_document,
)
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.site.partial_layout import counts_of, sketch_of
from agvsim.scenarios.text.document import parse_yaml
from agvsim.scenarios.text.files import write_whole
from agvsim.sim.orders.demand import count_orders
from agvsim.sim.results.folder import check_folder
from agvsim.sim.results.result import FILES
from agvsim.sim.run import planner_for, run_scenario
from agvsim.ui.catalogue import catalogue
from agvsim.ui.terminal import run as terminal


def overrides(settings: list[str] | None, **flags: Any) -> Overrides:
    values = {}
    for setting in settings or ():
        path, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: the value is missing. Write it like duration=4h.")
        values[path.strip()] = parse_yaml(text, f"--set {path}")
    return Overrides(settings=values, **flags)


def run(source: str, changes: Overrides, out: Path | None, json_only: bool) -> None:
    scenario = load_scenario(source, changes)
    if out:
        check_folder(out, FILES)
    with redirect_stdout(sys.stderr):  # a planner's prints must not mix with the results
        planner = planner_for(scenario)
        terminal.print_as_read(scenario.as_read)
        terminal.print_notices(scenario.notices)
        with terminal.progress_bar(scenario.name, lambda: count_orders(scenario.spec)) as progress:
            result = run_scenario(scenario, planner, progress)
    if out:
        from agvsim.ui.report import save_with_report

        save_with_report(result, out)
    if json_only:
        terminal.print_notices(terminal.cautions(result))
        _print_json(result.summary)
    else:
        terminal.print_result(result, scenario.spec, out)


@collector_paused()
def check(source: str, changes: Overrides, json_only: bool, plot: Path | None = None) -> None:
    if plot:
        from agvsim.ui.plots.save import picture_format

        picture_format(plot)
    report: dict[str, Any] = dict.fromkeys(("nodes", "arcs", "arc_length"))
    report |= {"faults": [], "warnings": [], "as_read": []}
    document = scenario = failure = None
    try:
        document = open_document(source, changes)
        report["warnings"] = document.notices
        scenario = build_scenario(document)
        report |= {"warnings": scenario.notices, "as_read": scenario.as_read}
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
            _print_json(report | {"faults": [str(failure)]})
        raise failure
    assert scenario
    if json_only:
        _print_json(report)
        return
    print(
        f"{scenario.name}: {counted(report['nodes'], 'node')}, {counted(report['arcs'], 'arc')} "
        f"({report['arc_length']:,.1f} m), {counted(len(scenario.site.postings), 'vehicle')}, "
        f"{counted(count_orders(scenario.spec), 'order')}."
    )
    terminal.print_as_read(scenario.as_read, sys.stdout)
    for notice in scenario.notices:
        print(f"Warning: {notice}")
    print("No faults: it can run.")


def _leave_to_exit(*objects: object) -> None:
    """The command is about to end, and freeing a large input piece by piece takes seconds."""
    cycle: list[object] = [*objects]
    cycle.append(cycle)
    gc.freeze()


def import_(source: str, changes: Overrides, out: Path) -> None:
    if out.suffix.lower() not in (".yaml", ".yml", ".json"):
        raise InputError(f"{out}: not a scenario's file name. End it in .yaml or .json.")
    if out.exists() and Path(source).exists() and out.samefile(source):
        raise InputError(f"{out}: is the file being imported. Name another.")
    scenario = load_scenario(source, changes)
    is_json = out.suffix.lower() == ".json"
    write_whole(
        out, as_json(scenario.given.written(defaults=False)) if is_json else as_yaml(scenario)
    )
    terminal.print_as_read(scenario.as_read)
    terminal.print_notices(scenario.notices)
    print(f"Wrote {out}. Edit it, then: agvsim run {out}")


def list_(json_only: bool) -> None:
    known = catalogue()
    if json_only:
        _print_json({kind: list(entries) for kind, entries in known.items()})
        return
    for kind, entries in known.items():
        terminal.print_list(kind.title(), entries)


def schema() -> None:
    from agvsim.scenarios.format.schema import json_schema

    _print_json(json_schema())


def _print_json(data: Any) -> None:
    print(json.dumps(data, indent=1, allow_nan=False))


def explain(error: Exception) -> tuple[str, int]:
    """The message and the exit status for a failure."""
    if isinstance(error, InputError):
        return str(error), 2
    if isinstance(error, PlannerError):
        return str(error), 1
    if isinstance(error, OSError):
        return f"{error.filename or 'writing the results'}: {error.strerror or error}.", 1
    return (
        f"a fault in agvsim itself ({type(error).__name__}: {error}). "
        "Set AGVSIM_TRACEBACK=1 to see where, and please report it.",
        1,
    )
