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
from agvsim.ui.server import page_routes, run_routes, streams, study_routes
from agvsim.ui.server.guard import Guard
from agvsim.ui.server.tasks import ServerTasks

PAGE = Path(__file__).parents[1] / "page"


def create_app(scenario: str | None, token: str | None, port: int) -> FastAPI:
    """`scenario` is shown first. It is the only file on this machine that requests can reach."""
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
    app.add_middleware(Guard, token=token, port=port)
    app.add_exception_handler(RequestValidationError, _one_message)
    for router in run_routes.router, page_routes.router, streams.router, study_routes.router:
        app.include_router(router)
    mimetypes.add_type("text/javascript", ".js")  # some Windows machines say text/plain
    app.mount("/page", StaticFiles(directory=PAGE))

    @app.get("/", include_in_schema=False)
    async def page() -> FileResponse:
        return FileResponse(PAGE / "index.html")

    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    with tempfile.TemporaryDirectory(prefix="agvsim-", ignore_cleanup_errors=True) as home:
        tasks = app.state.tasks = ServerTasks(Path(home))
        try:
            yield
        finally:
            await tasks.close()


async def _one_message(_request: Request, error: Exception) -> JSONResponse:
    assert isinstance(error, RequestValidationError)
    first = error.errors()[0]
    if first["type"] == "json_invalid":
        return JSONResponse({"detail": "The request is not valid JSON."}, 422)
    steps = [str(step) for step in first["loc"][1:]]
    if steps[:1] == ["scenario"]:
        return JSONResponse({"detail": "scenario: give a name, or a scenario as an object."}, 422)
    return JSONResponse({"detail": f"{'.'.join(steps) or 'The request'}: {first['msg']}."}, 422)
