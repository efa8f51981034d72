"""What the routes share: from a request to the run, the time or the scenario that it names."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from fastapi import Depends, HTTPException, Query, Request

from agvsim.sim.playback.recording import Recording
from agvsim.ui.server.messages.jobs import ARCHIVE, ORIGINAL, Source
from agvsim.ui.server.messages.requests import Chosen
from agvsim.ui.server.projects.project import Project
from agvsim.ui.server.projects.shelf import Shelf
from agvsim.ui.server.run import Run
from agvsim.ui.server.tasks import ServerTask, ServerTasks

PAGE_ONLY = "for the page only; these may change"


async def _tasks(request: Request) -> ServerTasks:
    tasks: ServerTasks = request.app.state.tasks
    return tasks


AllTasks = Annotated[ServerTasks, Depends(_tasks)]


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


FinishedRun = Annotated[Run, Depends(_finished)]


async def _shelf(request: Request) -> Shelf:
    shelf: Shelf = request.app.state.shelf
    return shelf


TheShelf = Annotated[Shelf, Depends(_shelf)]


async def _project(shelf: TheShelf, project: str) -> Project:
    return shelf.get(project)


TheProject = Annotated[Project, Depends(_project)]


def _source_in(project: Project, file: str) -> Source:
    """It is read as an upload is, so it can name no other file and no code."""
    path = project.file(file)
    title = path.stem if project.variants()[1:] else project.name
    option = f"name={json.dumps(title, ensure_ascii=False)}"
    return Source(
        path.name, project.files_for(file), (option,), project=project.name, variant=path.stem
    )


def source_of(body: Chosen, request: Request) -> Source:
    if body.project is not None:
        return _source_in(request.app.state.shelf.get(body.project), str(body.scenario))
    given = Source(body.scenario, body.files, body.options)
    # Files and options can name further files, so a request that has either is never trusted.
    is_plain = not body.files and not body.options
    if body.like is not None and body.scenario is None:
        task: ServerTask = request.app.state.tasks.get(ServerTask, body.like)
        if task.status == "loading" or not (task.folder / ORIGINAL).is_file():
            raise HTTPException(409, "The run that `like` names has not loaded.")
        given = replace(given, original=(task.folder / ORIGINAL).read_bytes())
        # A name with changes makes a run again, but not if it is a replay's or a study's.
        is_named = isinstance(task, Run) and task.recording and not task.recording.floor["replay"]
        label = task.label if is_named else ""
        kept = replace(given, project=task.project, variant=task.variant)
        return replace(kept, trusted=task.trusted, label=label) if is_plain else given
    if body.like is not None or (body.scenario is None and not body.files):
        raise HTTPException(422, "Give either `scenario` or `like`, or else `files`.")
    opened: Path | None = request.app.state.opened
    if is_plain and opened and body.scenario == label_of(opened):
        return Source(str(opened), trusted=True, label=label_of(opened))
    return (
        replace(given, label=body.scenario)
        if is_plain and isinstance(body.scenario, str)
        else given
    )


def label_of(opened: Path) -> str:
    return f"{opened.resolve().name}/" if opened.is_dir() else opened.name
