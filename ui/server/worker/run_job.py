"""In a worker: simulates or reads one run, and passes its rows on as they come."""

from __future__ import annotations

import json
import shutil
import zipfile
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from time import monotonic
from typing import Any

from agvsim.scenarios.checks.assumptions import noted
from agvsim.scenarios.errors import InputError
from agvsim.scenarios.format.demand import AsRead
from agvsim.scenarios.format.floor_plan import picture_in
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.loading.export import as_json, as_yaml
from agvsim.sim.model import Model, Progress
from agvsim.sim.playback.chunks import Packer
from agvsim.sim.playback.observer import Observer
from agvsim.sim.playback.static_scene import describe
from agvsim.sim.results.folder import REPORT
from agvsim.sim.results.result import FILES, Result, measured_of, write_run
from agvsim.sim.run import planner_for, run_scenario, short_name
from agvsim.sim.study.default_policies import default_policies
from agvsim.sim.trace.records import VehicleRow
from agvsim.ui.report import report_of
from agvsim.ui.server.messages.jobs import ARCHIVE, ORIGINAL, SCENARIO, RunJob
from agvsim.ui.server.messages.requests import RunSettings
from agvsim.ui.server.worker.page_words import in_page_words, with_controls
from agvsim.ui.server.worker.sources import saved_run, scenario_of
from agvsim.ui.wording.cautions import cautions

Send = Callable[[str, Any], None]
SECONDS_PER_CHUNK = 0.1
# Nodes and orders. Writing more as YAML would hold up the first frame, and JSON is YAML too.
MOST_IN_YAML = 1_000


def run(job: RunJob, send: Send) -> None:
    scratch = job.folder / "files"
    saved = saved_run(job.source, scratch)
    if saved and job.settings != RunSettings():
        raise InputError("A replay takes no changes. Start it, and then a run `like` it.")
    if saved:
        result, folder = saved
        _replay(job, result, send)
    else:
        result, folder = _simulate(job, send), job.folder / "simulated"
    send("done", {"summary": result.summary, "cautions": [*map(in_page_words, cautions(result))]})
    report = report_of(
        result
    )  # made afresh for a replay too, as an uploaded page could be anything
    (job.folder / REPORT).write_text(report, "utf-8")
    if not saved:
        write_run(result, folder, report)
    archive(folder, job.folder / ARCHIVE, FILES)
    for leftover in scratch, job.folder / "simulated":
        shutil.rmtree(leftover, ignore_errors=True)


def _simulate(job: RunJob, send: Send) -> Result:
    scenario, original = scenario_of(job.source, job.settings)
    spec, planner = scenario.spec, planner_for(scenario)
    (job.folder / ORIGINAL).write_text(json.dumps(original), "utf-8")
    vehicles = [VehicleRow(p.name, p.fleet.name, p.start) for p in scenario.site.setups]
    facts = {"policy": short_name(spec.policy.name), "replay": False}
    is_small = len(spec.layout.nodes) + len(spec.orders) <= MOST_IN_YAML
    text = as_yaml(scenario) if is_small else json.dumps(scenario.given.written(defaults=False))
    (job.folder / SCENARIO).write_text(text, "utf-8")
    rivals = list(map(short_name, default_policies(scenario)))
    send("loaded", _floor(job, spec, vehicles, scenario.notices) | facts | {"rivals": rivals})
    packer = Packer(spec)

    def watch(model: Model) -> Progress:
        observer, due = Observer(model, packer), 0.0

        def report(_done: int) -> None:
            nonlocal due
            if (started := monotonic()) >= due:
                chunk = observer.chunk()
                pause = max(SECONDS_PER_CHUNK, 10 * (monotonic() - started))
                send("chunk", chunk)
                due = monotonic() + pause

        return report

    result = run_scenario(scenario, planner, watch=watch)
    for piece in packer.pack_rest(measured_of(result).trace).pieces():
        send("chunk", piece)
    return result


def _replay(job: RunJob, result: Result, send: Send) -> None:
    measured = measured_of(result)
    spec, trace = measured.spec, measured.trace
    try:
        floor = _floor(job, spec, trace.vehicles, noted(spec))
        chunk = Packer(spec).pack_rest(trace)
    except KeyError as error:
        raise InputError(
            f"The run's tables name {error}, which its scenario.json lacks. "
            "Open the files of one run."
        ) from None
    for name in ORIGINAL, SCENARIO:
        (job.folder / name).write_text(as_json(spec.written()), "utf-8")
    facts = {"policy": result.summary["policy"], "replay": True}
    send("loaded", floor | facts)
    for piece in chunk.pieces():
        send("chunk", piece)


def _floor(
    job: RunJob, spec: Spec, vehicles: list[VehicleRow], notices: Iterable[str]
) -> dict[str, Any]:
    floor = describe(spec, vehicles)
    # Uploaded files can be read again, so their advice keeps the options that the page offers.
    worded = with_controls if job.source.files else in_page_words
    as_read = (spec.as_read or AsRead()).model_dump()
    floor["as_read"] = {key: list(map(worded, texts)) for key, texts in as_read.items()}
    floor["notices"] = list(map(worded, notices))
    for number, plan in enumerate(spec.floor_plan or ()):
        content, floor["pictures"][number]["type"] = picture_in(plan.image)
        (job.folder / f"picture-{number}").write_bytes(content)
    return floor


def archive(folder: Path, path: Path, names: Collection[str] | None = None) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for file in sorted(folder.iterdir()):
            if names is None or file.name in names:
                packed.writestr(file.name, file.read_bytes())
