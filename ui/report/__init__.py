"""report.html: one file with no script and nothing to fetch, which opens and prints anywhere."""

from __future__ import annotations

from pathlib import Path

from agvsim.sim.results.result import Result, write_run
from agvsim.sim.study.result import Study, write_study


def report_of(results: Result | Study) -> str:
    if isinstance(results, Result):
        from agvsim.ui.report.run import run_report

        return run_report(results)
    from agvsim.ui.report.study import study_report

    return study_report(results)


def save_with_report(results: Result | Study, folder: Path) -> None:
    """All the files of `--out`, together."""
    if isinstance(results, Result):
        write_run(results, folder, report_of(results))
    else:
        write_study(results, folder, report_of(results))
