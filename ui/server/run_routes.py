"""The public routes: they start, steer, end and download runs."""

from __future__ import annotations

from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import FileResponse

from agvsim.ui.server.dependencies import (
    AllTasks,
    FinishedRun,
    Recorded,
    TheRun,
    source_of,
)
from agvsim.ui.server.downloads import file_name
from agvsim.ui.server.messages.jobs import ARCHIVE, SCENARIO, RunJob
from agvsim.ui.server.messages.requests import ClockChange, NewRun
from agvsim.ui.server.playback_clock import PlaybackClock
from agvsim.ui.server.run import Run

router = APIRouter(prefix="/api", tags=["runs"])


@router.post("/runs")
async def start_run(body: NewRun, request: Request, tasks: AllTasks) -> dict[str, str]:
    """Start a run, or replay one from its files. Bad input is answered with 422 and a message."""
    source = source_of(body, request)
    clock = (
        tasks.get(Run, body.beside).clock
        if body.beside
        else PlaybackClock(body.speed, body.playing)
    )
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
    return run.state() | facts | {"project": run.project, "variant": run.variant} | outcome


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


@router.get("/runs/{id}/files.zip", response_class=FileResponse)
async def download_files(run: FinishedRun, recording: Recorded) -> FileResponse:
    """The files of `agvsim run --out`. The answer waits until the run is simulated to its end."""
    name = f"{file_name(recording.floor['name'])}-run.zip"
    return FileResponse(run.folder / ARCHIVE, filename=name)


@router.get("/runs/{id}/scenario.yaml", response_class=FileResponse)
async def download_scenario(run: TheRun, recording: Recorded) -> FileResponse:
    """The run's scenario with all its changes, ready for `agvsim run`."""
    name = f"{file_name(recording.floor['name'])}.yaml"
    return FileResponse(run.folder / SCENARIO, media_type="application/yaml", filename=name)
