"""The routes by which the editor has a worker read a file, check a draft or find lanes."""

from __future__ import annotations

from fastapi import APIRouter, Request

from agvsim.scenarios.text.files import read_bytes
from agvsim.ui.server.dependencies import PAGE_ONLY, AllTasks, TheProject, source_of
from agvsim.ui.server.messages.editing import (
    Data,
    DemandTable,
    Draft,
    DrawingFiles,
    FormatWanted,
    LanesWanted,
)
from agvsim.ui.server.messages.jobs import Errand
from agvsim.ui.server.messages.requests import Chosen

router = APIRouter(prefix="/api", tags=[PAGE_ONLY])


@router.get("/editor/forms")
async def forms(request: Request, tasks: AllTasks) -> Data:
    known: Data = request.app.state.forms
    if not known:
        known |= await tasks.ask(Errand(FormatWanted()))
    return known


@router.post("/projects/{project}/check")
async def check(it: TheProject, body: Draft, tasks: AllTasks) -> Data:
    """Its problems, the bays that a run would add, and how it departs from the first variant."""
    first = it.variants()[0]
    stored = b"" if body.variant == first else read_bytes(it.file(f"{first}.json"))
    return await tasks.ask(Errand(body, stored))


@router.post("/editor/open")
async def open_scenario(body: Chosen, request: Request, tasks: AllTasks) -> Data:
    """The scenario, with everything that it names read in. A run's changes are not made."""
    return await tasks.ask(Errand(source_of(body, request)))


@router.post("/editor/demand")
async def read_demand(body: DemandTable, tasks: AllTasks) -> Data:
    return await tasks.ask(Errand(body))


@router.post("/editor/drawing")
async def read_drawing(body: DrawingFiles, tasks: AllTasks) -> Data:
    """The drawing as a picture, and what is known of its scale."""
    return await tasks.ask(Errand(body))


@router.post("/projects/{project}/lanes")
async def find_lanes(it: TheProject, body: LanesWanted, tasks: AllTasks) -> Data:
    return await tasks.ask(Errand(body, read_bytes(it.file(body.image))))
