"""The HTTP routes for runs."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Query, Request
from fastapi.responses import FileResponse, Response

from agvsim.sim.playback import explain
from agvsim.sim.playback.recording import Recording
from agvsim.sim.results.folder import REPORT
from agvsim.ui.catalogue import catalogue
from agvsim.ui.server.guard import MOST_UPLOAD_BYTES
from agvsim.ui.server.messages.jobs import ARCHIVE, ORIGINAL, SCENARIO, RunJob, Source
from agvsim.ui.server.messages.requests import Chosen, ClockChange, NewRun
from agvsim.ui.server.playback_clock import Clock
from agvsim.ui.server.run import Run, as_text
from agvsim.ui.server.tasks import Task, Tasks

PAGE_ONLY = "for the page only; these may change"

router = APIRouter(prefix="/api", tags=["runs"])
page_router = APIRouter(prefix="/api", tags=[PAGE_ONLY])


async def _tasks(request: Request) -> Tasks:
    tasks: Tasks = request.app.state.tasks
    return tasks


AllTasks = Annotated[Tasks, Depends(_tasks)]


async def _run(tasks: AllTasks, id: str) -> Run:
    return tasks.get(Run, id)


TheRun = Annotated[Run, Depends(_run)]


async def _recording(run: TheRun) -> Recording:
    if run.recording is None:
        raise HTTPException(409, run.error or "The run has not loaded yet.")
    return run.recording


async def _time(run: TheRun, time: Annotated[float | None, Query(ge=0)] = None) -> float:
    return run.time if time is None else min(time, run.horizon)


Recorded = Annotated[Recording, Depends(_recording)]
Time = Annotated[float, Depends(_time)]


def source_of(body: Chosen, request: Request) -> Source:
    given = Source(body.scenario, body.files, body.options)
    # Files and options can name further files, so a request that has either is never trusted.
    is_plain = not body.files and not body.options
    if body.like is not None and body.scenario is None:
        task: Task = request.app.state.tasks.get(Task, body.like)
        if task.status == "loading" or not (task.folder / ORIGINAL).is_file():
            raise HTTPException(409, "The run that `like` names has not loaded.")
        given = replace(given, original=(task.folder / ORIGINAL).read_bytes())
        # A name with changes makes a run again, but not if it is a replay's or a study's.
        is_named = isinstance(task, Run) and task.recording and not task.recording.floor["replay"]
        label = task.label if is_named else ""
        return replace(given, trusted=task.trusted, label=label) if is_plain else given
    if body.like is not None or (body.scenario is None and not body.files):
        raise HTTPException(422, "Give either `scenario` or `like`, or else `files`.")
    opened: Path | None = request.app.state.opened
    if is_plain and opened and body.scenario == _label(opened):
        return Source(str(opened), trusted=True, label=_label(opened))
    return (
        replace(given, label=body.scenario)
        if is_plain and isinstance(body.scenario, str)
        else given
    )


def _label(opened: Path) -> str:
    return f"{opened.resolve().name}/" if opened.is_dir() else opened.name


@router.post("/runs")
async def start_run(body: NewRun, request: Request, tasks: AllTasks) -> dict[str, str]:
    """Start a run, or replay one from its files. Bad input is answered with 422 and a message."""
    source = source_of(body, request)
    clock = tasks.get(Run, body.beside).clock if body.beside else Clock(body.speed, body.playing)
    run = Run(tasks.home, body.settings(), clock, source)
    await tasks.start(run, RunJob(source, run.settings, run.folder))
    return {"id": run.id}


@router.get("/runs")
async def list_runs(tasks: AllTasks) -> list[dict[str, Any]]:
    """The runs that the server has, oldest first."""
    return [run.state() for run in tasks.all(Run)]


@router.get("/runs/{id}")
async def get_run(run: TheRun) -> dict[str, Any]:
    """Its status, how far it is simulated (`horizon`), its clock, and at the end its summary."""
    settings = run.settings.model_dump(by_alias=True)
    outcome: dict[str, Any] = {"summary": None, "cautions": []} | run.outcome
    facts = {"label": run.label, "settings": settings, "clock": run.clock.state()}
    return run.state() | facts | outcome


@router.patch("/runs/{id}/clock")
async def change_clock(run: TheRun, change: ClockChange) -> dict[str, Any]:
    """Play, pause, step, scrub or change speed, for all who watch this run and those beside it."""
    run.clock.change(change)
    return run.clock.state()


@router.post("/runs/{id}/cancel")
async def cancel_run(run: TheRun) -> dict[str, Any]:
    """Stop simulating. What has been simulated can still be watched."""
    if run.growing:
        await run.cancel()
    return run.state()


@router.delete("/runs/{id}")
async def delete_run(run: TheRun, tasks: AllTasks) -> dict[str, Any]:
    """Stop the run and forget it."""
    await tasks.remove(run)
    run.deleted = True
    return run.state()


async def _finished(run: TheRun) -> Run:
    run.hurried += 1
    try:
        with run.watched():
            await run.finished()
    finally:
        run.hurried -= 1
    if run.status != "done" or run.error or not (run.folder / ARCHIVE).is_file():
        raise HTTPException(409, run.error or "The run was cancelled, so it has no files.")
    return run


Finished = Annotated[Run, Depends(_finished)]


@router.get("/runs/{id}/files.zip", response_class=FileResponse)
async def download_files(run: Finished, recording: Recorded) -> FileResponse:
    """The files of `agvsim run --out`. The answer waits until the run is simulated to its end."""
    name = f"{file_name(recording.floor['name'])}-run.zip"
    return FileResponse(run.folder / ARCHIVE, filename=name)


@page_router.get("/runs/{id}/report.html", response_class=FileResponse)
async def report(run: Finished) -> FileResponse:
    return apart(run.folder / REPORT, "text/html")


@router.get("/runs/{id}/scenario.yaml", response_class=FileResponse)
async def download_scenario(run: TheRun, recording: Recorded) -> FileResponse:
    """The run's scenario with all its changes, ready for `agvsim run`."""
    name = f"{file_name(recording.floor['name'])}.yaml"
    return FileResponse(run.folder / SCENARIO, media_type="application/yaml", filename=name)


def file_name(scenario: str) -> str:
    return re.sub(r"[^\w-]+", "-", scenario).strip("-") or "scenario"


def apart(path: Path, media_type: str) -> FileResponse:
    """A document that runs no script and fetches nothing, even in a tab of its own."""
    policy = "sandbox allow-modals; default-src data:; style-src 'unsafe-inline'"
    return FileResponse(path, media_type=media_type, headers={"content-security-policy": policy})


@page_router.get("/choices")
async def choices(request: Request) -> dict[str, Any]:
    opened: Path | None = request.app.state.opened
    scenarios = {_label(opened): "Named on the command line."} if opened else {}
    known = catalogue()
    return {
        "scenarios": scenarios | known["scenarios"],
        "policies": known["policies"],
        "first": _label(opened) if opened else request.app.state.first,
        "upload_limit": MOST_UPLOAD_BYTES,
    }


@page_router.get("/runs/{id}/floor")
async def floor(recording: Recorded) -> Response:
    return Response(as_text(recording.floor), media_type="application/json")


@page_router.get("/runs/{id}/pictures/{number}", response_class=FileResponse)
async def picture(run: TheRun, recording: Recorded, number: int) -> FileResponse:
    pictures = recording.floor["pictures"]
    if not 0 <= number < len(pictures):
        raise HTTPException(404, "The scenario has no such picture.")
    return apart(run.folder / f"picture-{number}", pictures[number]["type"])


@page_router.get("/runs/{id}/vehicle")
async def vehicle(recording: Recorded, time: Time, name: str) -> dict[str, Any] | None:
    track = recording.tracks.get(name)
    return explain.vehicle(recording, track, time) if track else None


@page_router.get("/runs/{id}/order")
async def order(recording: Recorded, time: Time, name: str) -> dict[str, Any] | None:
    position = recording.orders.position.get(name)
    return None if position is None else explain.order(recording, position, time)


@page_router.get("/runs/{id}/orders")
async def orders(recording: Recorded, time: Time, node: int | None = None) -> dict[str, Any]:
    return explain.orders(recording, time, node)


@page_router.get("/runs/{id}/decisions")
async def decisions(recording: Recorded, time: Time) -> list[dict[str, Any]]:
    return explain.decisions(recording, time)
