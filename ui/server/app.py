"""Puts the server together."""

from __future__ import annotations

import mimetypes
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles

from agvsim.scenarios.builtin import BUILT_IN
from agvsim.scenarios.errors import InputError
from agvsim.ui.server import (
    editor_routes,
    page_routes,
    project_routes,
    run_routes,
    streams,
    study_routes,
    variant_study_routes,
)
from agvsim.ui.server.guard import Guard
from agvsim.ui.server.projects.names import Missing
from agvsim.ui.server.projects.shelf import Shelf
from agvsim.ui.server.tasks import ServerTasks
from agvsim.ui.wording.failures import explain_failure

PAGE = Path(__file__).parents[1] / "page"


def create_app(
    scenario: str | None, token: str | None, port: int, projects: Path | None = None
) -> FastAPI:
    """`scenario` is shown first. Requests can reach no file but it and those in `projects`."""
    app = FastAPI(
        title="agvsim",
        version="1",
        description="Frames come over the websocket `/api/runs/{id}/stream`.",
        lifespan=_lifespan,
        docs_url=None,  # these pages would load scripts from the internet
        redoc_url=None,
    )
    is_built_in = scenario is None or (scenario in BUILT_IN and not Path(scenario).is_file())
    app.state.opened = None if is_built_in else Path(str(scenario))
    app.state.first = scenario or next(iter(BUILT_IN))
    app.state.shelf, app.state.forms = Shelf(projects), {}
    app.add_middleware(Guard, token=token, port=port)
    app.add_exception_handler(RequestValidationError, _one_message)
    app.add_exception_handler(InputError, _refusal)
    app.add_exception_handler(OSError, _refusal)
    for routes in (
        run_routes,
        page_routes,
        streams,
        study_routes,
        editor_routes,
        project_routes,
        variant_study_routes,
    ):
        app.include_router(routes.router)
    mimetypes.add_type("text/javascript", ".js")  # some Windows machines say text/plain
    app.mount("/page", StaticFiles(directory=PAGE))

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(PAGE / "index.html")

    @app.get("/editor", include_in_schema=False)
    async def editor() -> FileResponse:
        return FileResponse(PAGE / "editor" / "index.html")

    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    with tempfile.TemporaryDirectory(prefix="agvsim-", ignore_cleanup_errors=True) as home:
        tasks = app.state.tasks = ServerTasks(Path(home))
        try:
            yield
        finally:
            await tasks.close()


async def _refusal(_request: Request, error: Exception) -> JSONResponse:
    status = 404 if isinstance(error, Missing) else 422
    return JSONResponse({"detail": explain_failure(error)[0]}, status)


async def _one_message(_request: Request, error: Exception) -> JSONResponse:
    assert isinstance(error, RequestValidationError)
    first = error.errors()[0]
    if first["type"] == "json_invalid":
        return JSONResponse({"detail": "The request is not valid JSON."}, 422)
    steps = [str(step) for step in first["loc"][1:]]
    if steps[:1] == ["scenario"]:
        return JSONResponse({"detail": "scenario: give a name, or a scenario as an object."}, 422)
    return JSONResponse({"detail": f"{'.'.join(steps) or 'The request'}: {first['msg']}."}, 422)
