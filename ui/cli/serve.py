"""The command that starts the dashboard."""

from __future__ import annotations

from typing import Annotated

import typer

app = typer.Typer()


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
    host: Annotated[
        str, typer.Option(metavar="H", help="Any address but loopback needs a token.")
    ] = "127.0.0.1",
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="Default: the first free one from 8000."),
    ] = None,
    token: Annotated[
        str | None,
        typer.Option(
            metavar="T", envvar="AGVSIM_TOKEN", help="Default: a random one, if one is needed."
        ),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Watch the fleet in a browser."""
    from agvsim.ui.server.serve import serve

    serve(scenario, host, port, token, not no_browser)
