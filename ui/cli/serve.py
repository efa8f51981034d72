"""The commands that start the server, for the dashboard or for the editor."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()

Host = Annotated[str, typer.Option(metavar="H", help="Any address but loopback needs a token.")]
Port = Annotated[
    int | None,
    typer.Option(metavar="N", min=0, max=65535, help="Default: the first free one from 8000."),
]
Token = Annotated[
    str | None,
    typer.Option(
        metavar="T", envvar="AGVSIM_TOKEN", help="Default: a random one, if one is needed."
    ),
]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the address.")]
Projects = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR",
        envvar="AGVSIM_PROJECTS",
        help="Where the editor saves. Default: agvsim-projects in your home folder.",
    ),
]


@app.command()
def edit(
    host: Host = "127.0.0.1",
    port: Port = None,
    token: Token = None,
    no_browser: NoBrowser = False,
    projects: Projects = None,
) -> None:
    """Draw a plant in a browser, and size its fleet."""
    from agvsim.ui.server.serve import serve

    serve(None, host, port, token, not no_browser, projects, page="editor")


@app.command()
def serve(
    scenario: Annotated[
        str | None,
        typer.Argument(
            metavar="[SCENARIO]",
            help="What to show first: anything that `run` takes, or a run's folder to replay.",
            show_default=False,
        ),
    ] = None,
    host: Host = "127.0.0.1",
    port: Port = None,
    token: Token = None,
    no_browser: NoBrowser = False,
    projects: Projects = None,
) -> None:
    """Watch the fleet in a browser."""
    from agvsim.ui.server.serve import serve

    serve(scenario, host, port, token, not no_browser, projects)
