"""The routes that only the dashboard's page uses: the floor, the report and the explanations."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request
from fastapi.responses import FileResponse, Response

from agvsim.sim.playback import explain, factory
from agvsim.sim.playback.gantt import gantt
from agvsim.sim.playback.running_figures import period_so_far
from agvsim.sim.results.folder import REPORT
from agvsim.ui.catalogue import catalogue
from agvsim.ui.server.dependencies import (
    PAGE_ONLY,
    FinishedRun,
    Recorded,
    TheRun,
    Time,
    label_of,
)
from agvsim.ui.server.downloads import apart
from agvsim.ui.server.guard import MOST_UPLOAD_BYTES
from agvsim.ui.server.run import as_text

router = APIRouter(prefix="/api", tags=[PAGE_ONLY])


@router.get("/choices")
async def choices(request: Request) -> dict[str, Any]:
    opened: Path | None = request.app.state.opened
    scenarios = {label_of(opened): "Named on the command line."} if opened else {}
    known = catalogue()
    return {
        "scenarios": scenarios | known["scenarios"],
        "policies": known["policies"],
        "first": label_of(opened) if opened else request.app.state.first,
        "upload_limit": MOST_UPLOAD_BYTES,
    }


@router.get("/runs/{id}/floor")
async def floor(recording: Recorded) -> Response:
    return Response(as_text(recording.floor), media_type="application/json")


@router.get("/runs/{id}/pictures/{number}", response_class=FileResponse)
async def picture(run: TheRun, recording: Recorded, number: int) -> FileResponse:
    pictures = recording.floor["pictures"]
    if not 0 <= number < len(pictures):
        raise HTTPException(404, "The scenario has no such picture.")
    return apart(run.folder / f"picture-{number}", pictures[number]["type"])


@router.get("/runs/{id}/vehicle")
async def vehicle(recording: Recorded, time: Time, name: str) -> dict[str, Any] | None:
    track = recording.tracks.get(name)
    return explain.vehicle(recording, track, time) if track else None


@router.get("/runs/{id}/order")
async def order(recording: Recorded, time: Time, name: str) -> dict[str, Any] | None:
    position = recording.orders.position.get(name)
    return None if position is None else explain.order(recording, position, time)


@router.get("/runs/{id}/orders")
async def orders(recording: Recorded, time: Time, node: int | None = None) -> dict[str, Any]:
    return explain.orders(recording, time, node)


@router.get("/runs/{id}/decisions")
async def decisions(recording: Recorded, time: Time) -> list[dict[str, Any]]:
    return explain.decisions(recording, time)


@router.get("/runs/{id}/factory")
async def machines_and_parts(recording: Recorded, time: Time) -> dict[str, Any]:
    return factory.overview(recording, period_so_far(recording, time), time)


@router.get("/runs/{id}/part")
async def part(recording: Recorded, time: Time, name: str) -> dict[str, Any] | None:
    at = recording.factory.position.get(name)
    return None if at is None else factory.part(recording, recording.factory.parts[at], time)


@router.get("/runs/{id}/gantt")
async def states_over_time(
    recording: Recorded, time: Time, seconds: Annotated[float, Query(ge=1, le=1e8)] = 3600
) -> Response:
    return Response(as_text(gantt(recording, time, seconds)), media_type="application/json")


@router.get("/runs/{id}/report.html", response_class=FileResponse)
async def report(run: FinishedRun) -> FileResponse:
    return apart(run.folder / REPORT, "text/html")
