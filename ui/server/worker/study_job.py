"""In a worker: runs a comparison or a sizing, and passes on how it stands."""

from __future__ import annotations

import json
import os
import shutil
import sys
import tempfile
from time import monotonic
from typing import Any

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.export import as_json
from agvsim.scenarios.loading.load import Scenario
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.text.files import write_whole
from agvsim.sim.results.folder import REPORT
from agvsim.sim.run import short_name
from agvsim.sim.study.comparison import Comparison
from agvsim.sim.study.execution.runner import Progress, Runner
from agvsim.sim.study.experiment import ASSUMED, Experiment
from agvsim.sim.study.result import Study
from agvsim.sim.study.sizing import Sizing
from agvsim.sim.study.stats.figure_labels import FILE, kind_of, label, sentence, show_spread
from agvsim.ui.report import save_with_report
from agvsim.ui.server.messages.jobs import ANSWER, ARCHIVE, KEPT, ORIGINAL, StudyJob
from agvsim.ui.server.worker.page_words import in_page_words
from agvsim.ui.server.worker.run_job import Send, archive
from agvsim.ui.server.worker.sources import check_policy, scenario_of
from agvsim.ui.set_options import overrides

SECONDS_PER_UPDATE = 0.3
OF_A_FACTORY = "parts_per_hour", "stockout_share", "flow_time_mean"
PLOTTED = (
    *("lead_time_mean", "lead_time_p95", "wait_mean", "late_share", "on_time_share"),
    *("throughput_per_hour", "utilisation", "idle_share", "blocked_share", "distance"),
)


def run(job: StudyJob, send: Send) -> None:
    if sys.platform != "win32":
        os.nice(10)  # it takes every core, but the server and the browser come first
    tempfile.tempdir = str(job.folder)  # which the server removes, even after a cancel
    scenario, _ = scenario_of(job.source, job.settings)
    try:
        experiment = _experiment(job, scenario)
    except InputError as error:
        raise InputError(in_page_words(str(error))) from None
    (job.folder / ORIGINAL).write_text(json.dumps(scenario.given.written(defaults=False)), "utf-8")
    send("loaded", {"name": scenario.name})
    due = 0.0

    def on_run(progress: Progress) -> None:
        nonlocal due
        news: dict[str, Any] = {"done": progress.done, "planned": progress.planned}
        if (started := monotonic()) >= due or progress.done == progress.planned:
            news |= _standing(experiment.snapshot(), experiment)
            due = monotonic() + max(SECONDS_PER_UPDATE, 5 * (monotonic() - started))
        send("news", news)

    runner = Runner(on_run=on_run, on_plan=lambda planned: send("news", {"planned": planned}))
    study = experiment.run(runner)
    for key in "verdict", "warnings":
        study.summary[key] = list(map(in_page_words, study.summary[key]))
    folder = job.folder / KEPT
    save_with_report(study, folder)
    standing = _standing(study, experiment)
    if job.variants:
        standing = _kept(job, experiment, standing)
    else:
        archive(folder, job.folder / ARCHIVE)
        shutil.move(folder / REPORT, job.folder)
        shutil.rmtree(folder)
    send("done", standing)


def _kept(job: StudyJob, experiment: Experiment, standing: dict[str, Any]) -> dict[str, Any]:
    """Adds what a project needs to show the study again, and to repeat any of its runs."""
    for file in job.variants:
        write_whole(
            job.folder / KEPT / file, json.dumps(experiment.base.varied({FILE: file}).written)
        )
    runs = sum(len(sample.runs) for sample in experiment.samples)
    facts = {"name": experiment.base.scenario.name, "done": runs, "planned": runs}
    asked = {"question": job.question.model_dump(), "headline": _headline(standing["summary"])}
    write_whole(job.folder / KEPT / ANSWER, as_json(standing | facts | asked))
    return standing | asked


def _headline(summary: dict[str, Any]) -> str:
    if summary["kind"] == "comparison":
        return str(summary["verdict"][0])
    fleets = (
        f"{it['case']}: " * bool(it["case"]) + (it["fleet_words"] if it["vehicles"] else "no fleet")
        for it in summary["answers"]
    )
    return f"{sentence('; '.join(fleets))}."


def _experiment(job: StudyJob, scenario: Scenario) -> Experiment:
    confined, question = Overrides(uploads=None if job.source.trusted else {}), job.question
    source: Scenario | str = scenario
    vary = {FILE: job.variants} if job.variants[1:] else None
    if job.variants:
        source, confined = (
            job.variants[0],
            overrides([*job.source.options], uploads=job.source.files),
        )
    if question.targets:
        return Sizing(
            source,
            confined,
            vary=vary,
            targets=question.targets,
            max_vehicles=question.max_vehicles,
            replications=question.replications,
            max_replications=question.max_replications,
            keep_proportions=question.keep_proportions,
            extras=question.extras,
        )
    own, policies = scenario.spec.policy.name, None
    if question.policies is not None:
        policies = [own if p == short_name(own) else check_policy(p) for p in question.policies]
    return Comparison(
        source, confined, vary=vary, policies=policies, replications=question.replications
    )


def _standing(study: Study, experiment: Experiment) -> dict[str, Any]:
    """The summary, and for each figure what the page plots: a dot for each run, and the mean."""
    summary, rows = study.summary, study.rows("runs")
    targeted = (row["figure"] for row in summary.get("curve", ()))
    made = (it for it in OF_A_FACTORY if any(row["figure"] == it for row in summary["means"]))
    figures = dict.fromkeys([*targeted, *made, *PLOTTED])
    means = {(row["figure"], row["variant"]): row for row in summary["means"]}
    variants = []
    for variant, sample in zip(summary["variants"], experiment.samples, strict=True):
        name, spec = variant["variant"], sample.variant.scenario.spec
        replay = {
            key: it for key, it in variant["values"].items() if key in ("vehicles", "traffic")
        }
        if replay and len(spec.fleet) > 1:
            replay["fleet_counts"] = [fleet.count for fleet in spec.fleet]
        if FILE in variant["values"]:
            replay["scenario"] = variant["values"][FILE]
        own = {figure: means[figure, name] for figure in figures if (figure, name) in means}
        runs = [
            {"seed": row["seed"], "error": row["error"], "values": {f: row.get(f) for f in own}}
            for row in rows
            if row["variant"] == name
        ]
        intervals = {
            figure: row | {"words": show_spread(figure, row["mean"], row["low"], row["high"])}
            for figure, row in own.items()
        }
        variants.append(variant | {"runs": runs, "means": intervals, "replay": replay})
    named = [{"key": f, "name": sentence(label(f)), "kind": kind_of(f)} for f in figures]
    words = {
        "verdict": [line for line in summary["verdict"] if not line.startswith(ASSUMED)],
        "assumptions": list(map(in_page_words, summary["assumptions"])),
    }
    return {"summary": summary | words, "plot": {"figures": named, "variants": variants}}
