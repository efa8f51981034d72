"""The functions of the Python API, which `agvsim` offers under its own name."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from agvsim.dispatch.protocol import (
    Order,
    Plan,
    Planner,
    PlannerError,
    Request,
    Standby,
    Stop,
    Trip,
    Vehicle,
)
from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.load import Scenario, Source, load_scenario
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.text.files import write_whole
from agvsim.sim.results.result import Result, read_run
from agvsim.sim.run import run_varied
from agvsim.sim.solve import ProblemSource, solve_all
from agvsim.sim.study.result import Study, read_study

if TYPE_CHECKING:
    from agvsim.sim.study.experiment import Experiment

__all__ = [
    "InputError",
    "Order",
    "Plan",
    "Planner",
    "PlannerError",
    "Request",
    "Result",
    "Scenario",
    "Standby",
    "Stop",
    "Study",
    "Trip",
    "Vehicle",
    "compare",
    "load",
    "read_run",
    "read_study",
    "run",
    "size",
    "solve",
    "write_report",
]


def load(
    source: Source,
    *,
    policy: str | None = None,
    seed: int | None = None,
    vehicles: int | None = None,
    traffic: str | None = None,
    orders: str | os.PathLike[str] | None = None,
    flows: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Scenario:
    """Check a scenario: a file, a built-in's name, a bare layout file, or a dict.

    The keywords do what the flags of `agvsim run` do; `settings` is `--set`.
    """
    log, chart = (None if file is None else Path(file) for file in (orders, flows))
    overrides = Overrides(
        policy, seed, vehicles, traffic, log, flows=chart, settings=settings or {}
    )
    return load_scenario(source, overrides)


def run(
    scenario: Scenario | Source, *, policy: str | Planner | None = None, seed: int | None = None
) -> Result:
    """Simulate a scenario, or anything that `load` takes. `policy` is a name or a planner."""
    return run_varied(scenario if isinstance(scenario, Scenario) else load(scenario), policy, seed)


def solve(problem: ProblemSource, planner: str) -> Any:
    """One static routing problem, or a list of them: what `agvsim solve --json` prints."""
    return solve_all(problem, planner).written()


def compare(
    scenario: Scenario | Source,
    policies: Sequence[str | Planner] | None = None,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    baseline: str | None = None,
    replications: int | None = None,
    precision: float | None = None,
    max_replications: int | None = None,
    confidence: float = 0.95,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Study:
    """Compare policies, or values of the scenario, as `agvsim compare` does."""
    from agvsim.sim.study.comparison import Comparison

    comparison = Comparison(
        scenario,
        Overrides(seed=seed),
        policies=policies,
        vary=vary,
        baseline=baseline,
        replications=replications,
        precision=precision,
        max_replications=max_replications,
        confidence=confidence,
    )
    return _conduct(comparison, jobs, scheduler, out)


def size(
    scenario: Scenario | Source,
    targets: str | Iterable[str],
    *,
    policy: str | Planner | None = None,
    min_vehicles: int = 1,
    max_vehicles: int | None = None,
    replications: int | None = None,
    max_replications: int | None = None,
    confidence: float = 0.95,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    keep_proportions: bool = False,
    extras: bool = True,
) -> Study:
    """Find the smallest fleet that meets the targets, as `agvsim size` does."""
    from agvsim.sim.study.sizing import Sizing

    sizing = Sizing(
        scenario,
        Overrides(seed=seed),
        targets=targets,
        policy=policy,
        min_vehicles=min_vehicles,
        max_vehicles=max_vehicles,
        replications=replications,
        max_replications=max_replications,
        confidence=confidence,
        vary=vary,
        keep_proportions=keep_proportions,
        extras=extras,
    )
    return _conduct(sizing, jobs, scheduler, out)


def write_report(results: Result | Study, file: str | os.PathLike[str]) -> None:
    """Write the HTML report of a run or a study, in place of any file of that name."""
    from agvsim.ui.report import report_of

    write_whole(Path(file), report_of(results))


def _conduct(
    experiment: Experiment,
    jobs: int | None,
    scheduler: str | None,
    out: str | os.PathLike[str] | None,
) -> Study:
    from agvsim.sim.study.execution.journal import JOURNAL
    from agvsim.sim.study.execution.runner import Runner
    from agvsim.sim.study.result import check_study_folder

    if out is None:
        return experiment.run(Runner(jobs, scheduler))
    from agvsim.ui.report import save_with_report

    check_study_folder(Path(out))
    study = experiment.run(Runner(jobs, scheduler, Path(out, JOURNAL)))
    save_with_report(study, Path(out))
    return study
