"""Arguments and flags that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

ScenarioName = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help="A scenario file, a built-in scenario's name, or a layout's file.",
        show_default=False,
    ),
]
Policy = Annotated[
    str | None, typer.Option(metavar="P", help="A name from `agvsim list`, or file.py:Name.")
]
Vehicles = Annotated[int | None, typer.Option(metavar="N", help="The number of vehicles in all.")]
Orders = Annotated[
    Path | None, typer.Option(metavar="LOG", help="Orders in CSV or xlsx, to replace the demand.")
]
Flows = Annotated[
    Path | None, typer.Option(metavar="CHART", help="A from-to chart, to replace the demand.")
]
Traffic = Annotated[
    str | None,
    typer.Option(metavar="T", help="reserve, or free to let vehicles pass through each other."),
]
TwoWay = Annotated[
    str | None,
    typer.Option(
        metavar="TYPE", help="What a layout file's opposite arcs become: single or passing."
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="PATH=VALUE",
        help="Change any value, as in fleet.0.speed=1.5 or demand.scale=1.3, "
        "or say how a file is read, "
        "as in layout.cell_size=1.1, layout.graph=2 or orders.skip_bad_rows=true.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]
