"""What `agvsim serve` does."""

from __future__ import annotations

import asyncio
import errno
import os
import re
import secrets
import socket
import sys
import threading
import webbrowser
from contextlib import redirect_stdout, suppress
from pathlib import Path

import uvicorn

from agvsim.scenarios.errors import InputError
from agvsim.ui.server.app import create_app
from agvsim.ui.server.guard import is_loopback

FIRST_PORT = 8000
PORTS_TRIED = 20


def serve(
    scenario: str | None,
    host: str,
    port: int | None,
    token: str | None,
    show: bool,
    projects: Path | None = None,
    page: str = "",
) -> None:
    if scenario is not None:
        _check(scenario)
    if token is not None and not re.fullmatch(r"[\w.~-]{8,}", token, re.ASCII):
        raise InputError("--token: give 8 or more letters, digits, dots, dashes or underscores.")
    listener = _listen(host, port)
    bound, port = listener.getsockname()[:2]
    if token is None and not is_loopback(bound):
        token = secrets.token_urlsafe(24)
    name = socket.gethostname() if bound in ("0.0.0.0", "::") else host if token else bound
    address = f"http://{f'[{name}]' if ':' in name else name}:{port}/{page}"
    address += f"?token={token}" if token else ""
    config = uvicorn.Config(
        create_app(scenario, token, port, projects),
        log_level="debug" if os.environ.get("AGVSIM_TRACEBACK") else "error",
        access_log=False,
        proxy_headers=False,
        ws_max_size=1 << 16,
        ws_per_message_deflate=False,  # it would compress each frame once for every client
        timeout_graceful_shutdown=1,
    )
    print(f"The {page or 'dashboard'} is at {address}\nPress Ctrl-C to stop it.", flush=True)
    if show:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    with suppress(KeyboardInterrupt):
        asyncio.run(_Server(config).serve([listener]))


class _Server(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Workers end first, and clients that have stopped reading are not waited for."""
        await self.config.app.state.tasks.stop()  # type: ignore[union-attr]
        await asyncio.sleep(0.1)
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        await asyncio.sleep(0)
        await super().shutdown(sockets)


def _check(scenario: str) -> None:
    """Bad input is reported in the terminal that named it."""
    from agvsim.scenarios.loading.load import load_scenario
    from agvsim.sim.results.folder import read_summary
    from agvsim.sim.run import planner_for

    if read_summary(Path(scenario)) is None:
        with redirect_stdout(sys.stderr):
            planner_for(load_scenario(scenario))


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in range(FIRST_PORT, FIRST_PORT + PORTS_TRIED) if port is None else [port]:
        try:
            listener = socket.create_server((host, candidate), family=family)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                number = error.errno or 0
                cause = os.strerror(number) if number > 0 else "unknown name"
                raise InputError(
                    f"--host {host}, port {candidate}: cannot listen there ({cause}). "
                    "Name one of this machine's addresses, and a free port."
                ) from None
        else:
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return listener
    raise InputError(f"--port {port or FIRST_PORT}: is in use. Name another, or 0 for any.")
