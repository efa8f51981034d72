"""Arguments and flags that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

ScenarioName = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help="A scenario file, a built-in scenario's name, or an openTCS model.",
        show_default=False,
    ),
]
Policy = Annotated[
    str | None, typer.Option(metavar="P", help="A name from `agvsim list`, or file.py:Name.")
]
Vehicles = Annotated[int | None, typer.Option(metavar="N", help="The number of vehicles in all.")]
Orders = Annotated[
    Path | None, typer.Option(metavar="LOG", help="A CSV file of orders, to replace the demand.")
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
    typer.Option("--set", metavar="PATH=VALUE", help="Change any value, as in fleet.0.speed=1.5."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]
