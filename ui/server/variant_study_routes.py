"""Studies of a project's variants. Each is saved in the project as it ends."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from fastapi import APIRouter
from fastapi.responses import Response

from agvsim.ui.server.dependencies import PAGE_ONLY, AllTasks, TheProject
from agvsim.ui.server.messages.editing import VariantQuestion
from agvsim.ui.server.messages.jobs import KEPT, VARIANTS, Source, StudyJob
from agvsim.ui.server.messages.requests import RunSettings
from agvsim.ui.server.projects.project import Project
from agvsim.ui.server.run import as_text
from agvsim.ui.server.study import Study, check_room
from agvsim.ui.server.tasks import ServerTasks

router = APIRouter(prefix="/api/projects/{project}/studies", tags=[PAGE_ONLY])


class VariantStudy(Study):
    """A study whose files go into a project. `news` then has their folder's name as `kept`."""

    def __init__(self, home: Path, source: Source, project: Project) -> None:
        super().__init__(home, source)
        self.keeper = project

    async def hear(self, kind: str, content: Any) -> None:
        if kind == "done":
            content["kept"] = self.keeper.keep_study(self.folder / KEPT, content["summary"]["kind"])
        await super().hear(kind, content)


def _studies_of(project: Project, tasks: ServerTasks) -> list[VariantStudy]:
    return [it for it in tasks.all(VariantStudy) if it.keeper.folder == project.folder]


@router.post("")
async def start_study(it: TheProject, body: VariantQuestion, tasks: AllTasks) -> dict[str, str]:
    """It takes the place of any that is running for this project."""
    names = tuple(dict.fromkeys(body.variants))
    files: dict[str, bytes] = {}
    variants = tuple(f"{VARIANTS}/{name}.json" for name in names)
    for name, variant in zip(names, variants, strict=True):
        files |= it.files_for(f"{name}.json")
        files[variant] = files.pop(f"{name}.json")
    is_whole = len(names) > 1 or len(it.variants()) == 1
    title = it.name if is_whole else f"{it.name}, {names[0]}"
    source = Source(variants[0], files, (f"name={json.dumps(title, ensure_ascii=False)}",))
    for earlier in _studies_of(it, tasks):
        await tasks.remove(earlier)
    check_room(tasks)
    study = VariantStudy(tasks.home, source, it)
    study.news["question"] = body.model_dump()
    await tasks.start(study, StudyJob(source, RunSettings(), study.folder, body, variants))
    return {"id": study.id}


@router.get("/latest")
async def latest_study(it: TheProject, tasks: AllTasks) -> Response:
    """How it stands, or null if the server has none for this project."""
    states = [study.state() for study in _studies_of(it, tasks)]
    return Response(as_text(states[-1] if states else None), media_type="application/json")
