"""The routes for comparisons and sizings."""

from __future__ import annotations

from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Query, Request
from fastapi.responses import FileResponse, Response

from agvsim.sim.results.folder import REPORT
from agvsim.sim.study.search.effort import most_runs
from agvsim.ui.server.dependencies import PAGE_ONLY, AllTasks, source_of
from agvsim.ui.server.downloads import apart, file_name
from agvsim.ui.server.messages.jobs import ARCHIVE, StudyJob
from agvsim.ui.server.messages.requests import NewStudy, Question
from agvsim.ui.server.run import as_text
from agvsim.ui.server.study import Study, check_room

Count = Annotated[int, Query(ge=1)]

router = APIRouter(prefix="/api/studies", tags=[PAGE_ONLY])


async def _study(tasks: AllTasks, id: str) -> Study:
    return tasks.get(Study, id)


TheStudy = Annotated[Study, Depends(_study)]


async def _finished(study: TheStudy) -> Study:
    if study.status != "done":
        raise HTTPException(409, study.error or "The study has not finished.")
    return study


Finished = Annotated[Study, Depends(_finished)]


@router.post("")
async def start_study(body: NewStudy, request: Request, tasks: AllTasks) -> dict[str, str]:
    """With `targets` a sizing, and otherwise a comparison. A run can be started `like` it."""
    check_room(tasks)
    source = source_of(body, request)
    study = Study(tasks.home, source)
    await tasks.start(study, StudyJob(source, body.settings(), study.folder, body.only(Question)))
    return {"id": study.id}


@router.get("/most-runs")
async def most_runs_of_a_sizing(
    fleets: Count, max_vehicles: Count, replications: Count, max_replications: Count, extras: bool
) -> int:
    """`fleets` are those that are sized each on its own."""
    last = max(replications, max_replications)
    return most_runs(fleets, max_vehicles, replications, last, extras=extras)


@router.get("/{id}")
async def get_study(study: TheStudy) -> Response:
    return Response(as_text(study.state()), media_type="application/json")


@router.post("/{id}/cancel")
async def cancel_study(study: TheStudy) -> dict[str, str]:
    await study.cancel()
    return {"status": study.status}


@router.get("/{id}/report.html", response_class=FileResponse)
async def report(study: Finished) -> FileResponse:
    return apart(study.folder / REPORT, "text/html")


@router.get("/{id}/files.zip", response_class=FileResponse)
async def download_study(study: Finished) -> FileResponse:
    name = f"{file_name(study.news['name'])}-study.zip"
    return FileResponse(study.folder / ARCHIVE, filename=name)
