"""What `compare` and `size` do."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from pathlib import Path
from time import time
from typing import Any

from agvsim.scenarios.errors import InputError, counted
from agvsim.scenarios.text.document import parse_yaml
from agvsim.sim.study.execution.journal import JOURNAL
from agvsim.sim.study.execution.runner import Runner
from agvsim.sim.study.experiment import Experiment
from agvsim.sim.study.result import check_study_folder
from agvsim.ui.report import save_with_report
from agvsim.ui.terminal.console import print_as_read, print_notices
from agvsim.ui.terminal.study import print_study, progress_bar

KEPT_SECONDS = 30 * 86400


def policy_list(flags: list[str] | None) -> list[str] | None:
    if not flags:
        return None
    return [name.strip() for flag in flags for name in flag.split(",") if name.strip()]


def varied(flags: list[str] | None) -> dict[str, list[Any]]:
    values: dict[str, list[Any]] = {}
    for flag in flags or ():
        path, _, text = map(str.strip, flag.partition("="))
        if path in values:
            raise InputError(f"--vary {path}: given twice. Put all its values in one list.")
        values[path] = parse_yaml(f"[{text}]", f"--vary {path}")
    return values


def conduct(
    prepare: Callable[[], Experiment],
    jobs: int | None,
    scheduler: str | None,
    out: Path | None,
    json_only: bool,
) -> None:
    if out:
        check_study_folder(out)
    with redirect_stdout(sys.stderr):  # a planner's prints must not mix with the results
        experiment = prepare()
    journal = out / JOURNAL if out else _spare_journal(experiment)
    runner = Runner(jobs, scheduler, journal, on_notice=lambda notice: print_notices([notice]))
    print_as_read(experiment.base.scenario.as_read)
    print_notices([*experiment.base.notices, *experiment.slips])
    try:
        with progress_bar(experiment.base.scenario.name, runner):
            study = experiment.run(runner)
    except KeyboardInterrupt:
        saved = sum(len(sample.good) for sample in experiment.samples)
        if journal and saved:
            print_notices([f"Stopped, with {counted(saved, 'run')} saved. Repeat it to carry on."])
        raise
    if runner.reused:
        print_notices([f"Took {counted(runner.reused, 'run')} from an earlier attempt."])
    if out:
        save_with_report(study, out)
    elif journal:
        journal.unlink(missing_ok=True)
    if json_only:
        print_notices(study.summary["warnings"])
        print(json.dumps(study.summary, indent=1, allow_nan=False))
    else:
        print_study(study, out)


def _spare_journal(experiment: Experiment) -> Path | None:
    """Without --out, finished runs wait in the user's cache until the study is done."""
    with suppress(OSError, RuntimeError):
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "agvsim"
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            for abandoned in folder.glob("*.jsonl"):
                if abandoned.stat().st_mtime < time() - KEPT_SECONDS:
                    abandoned.unlink()
            return folder / f"{experiment.key}.jsonl"
    return None
