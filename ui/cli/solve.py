"""The command that solves a static routing problem."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from agvsim.ui.cli.flags import Json

app = typer.Typer()


@app.command()
def solve(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A CVRPLIB or Cordeau file, or problems in JSON."),
    ],
    planner: Annotated[
        str, typer.Option(metavar="P", help="Such as tree-best, cluster-best, mdvrp-best or pyvrp.")
    ],
    plot: Annotated[
        Path | None, typer.Option(metavar="IMAGE", help="Draw the routes: .png, .svg or .pdf.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Plan the routes of one fixed batch, with a lower bound and without a simulation."""
    from agvsim.ui.commands.solve import solve

    solve(file, planner, plot, as_json)
