"""The routes that list, save and hand out the editor's projects."""

from __future__ import annotations

import asyncio
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter
from fastapi.responses import FileResponse, Response

from agvsim.ui.server.dependencies import PAGE_ONLY, TheProject, TheShelf
from agvsim.ui.server.downloads import apart
from agvsim.ui.server.messages.editing import (
    EditedVariant,
    NewName,
    NewProject,
    NewVariant,
    Picture,
)
from agvsim.ui.server.projects.names import Missing, inside
from agvsim.ui.server.projects.project import PICTURE_TYPES, discard
from agvsim.ui.server.projects.shelf import packed
from agvsim.ui.server.run import as_text

# No route awaits between reading a revision and writing, so saves never interleave.
router = APIRouter(prefix="/api/projects", tags=[PAGE_ONLY])

_SHOWN = PICTURE_TYPES | {".html": "text/html", ".json": "application/json"}


@router.get("")
async def list_projects(shelf: TheShelf) -> dict[str, Any]:
    projects = [
        {"name": it.name, "changed": it.changed(), "variants": it.variants()} for it in shelf.all()
    ]
    return {"folder": str(shelf.folder), "projects": projects}


@router.post("")
async def add_project(body: NewProject, shelf: TheShelf) -> dict[str, str]:
    if body.archive is None:
        return {"name": shelf.add(body.name, body.scenario).name}
    return {"name": (await asyncio.to_thread(shelf.unpack, body.name, body.archive)).name}


@router.get("/{project}")
async def get_project(it: TheProject) -> dict[str, Any]:
    facts = {"name": it.name, "folder": str(it.folder)}
    revisions = {name: it.revision(name) for name in it.variants()}
    studies = list(it.studies())
    return facts | {"variants": list(revisions), "revisions": revisions, "studies": studies}


@router.patch("/{project}")
async def rename_project(it: TheProject, body: NewName, shelf: TheShelf) -> dict[str, str]:
    shelf.rename(it, body.name)
    return {"name": it.name, "folder": str(it.folder)}


@router.delete("/{project}")
async def delete_project(it: TheProject) -> dict[str, str]:
    discard(it.folder)
    return {"name": it.name}


@router.get("/{project}/files.zip")
@router.get("/{project}/files/{below:path}/files.zip")
async def download_project(it: TheProject, below: str = "") -> Response:
    """The whole project, or one of its studies."""
    folder = inside(it.folder, *filter(None, below.split("/")))
    headers = {"content-disposition": f"attachment; filename*=utf-8''{quote(folder.name)}.zip"}
    content = await asyncio.to_thread(packed, folder)
    return Response(content, media_type="application/zip", headers=headers)


@router.get("/{project}/files/{relative:path}", response_class=FileResponse)
async def project_file(it: TheProject, relative: str) -> FileResponse:
    path = it.file(relative)
    if path.suffix not in _SHOWN:
        raise Missing(f"{relative} cannot be shown. Download the project.")
    return apart(path, _SHOWN[path.suffix])


@router.post("/{project}/pictures")
async def add_picture(it: TheProject, body: Picture) -> dict[str, str]:
    return {"image": it.add_picture(body.image)}


@router.post("/{project}/variants")
async def add_variant(it: TheProject, body: NewVariant) -> dict[str, str]:
    name, revision = it.add(body.name, body.scenario)
    return {"name": name, "revision": revision}


@router.get("/{project}/variants/{variant}")
async def get_variant(it: TheProject, variant: str) -> Response:
    scenario, revision = it.read(variant)
    found = {"name": variant, "revision": revision, "scenario": scenario}
    return Response(as_text(found), media_type="application/json")


@router.put("/{project}/variants/{variant}")
async def save_variant(
    shelf: TheShelf, project: str, variant: str, body: EditedVariant
) -> dict[str, str]:
    """If it has changed since `revision`, this is saved beside it under the name in the answer."""
    name, revision = shelf.place_of(project).save(variant, body.scenario, body.revision)
    return {"name": name, "revision": revision}


@router.patch("/{project}/variants/{variant}")
async def rename_variant(it: TheProject, variant: str, body: NewName) -> dict[str, str]:
    return {"name": it.rename(variant, body.name)}


@router.delete("/{project}/variants/{variant}")
async def delete_variant(it: TheProject, variant: str) -> dict[str, str]:
    it.remove(variant)
    return {"name": variant}
