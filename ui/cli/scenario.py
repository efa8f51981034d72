"""The commands that work on one scenario."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from agvsim.ui.cli.flags import (
    Flows,
    Json,
    Orders,
    Policy,
    ScenarioName,
    Settings,
    Traffic,
    TwoWay,
    Vehicles,
)

app = typer.Typer()


@app.command()
def run(
    scenario: ScenarioName,
    policy: Policy = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Another random day.")] = None,
    vehicles: Vehicles = None,
    orders: Orders = None,
    flows: Flows = None,
    traffic: Traffic = None,
    two_way: TwoWay = None,
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Save the run's files.")] = None,
    as_json: Json = False,
) -> None:
    """Simulate a scenario and print its results."""
    from agvsim.ui.commands import run as command
    from agvsim.ui.set_options import overrides

    changes = overrides(
        settings,
        policy=policy,
        seed=seed,
        vehicles=vehicles,
        traffic=traffic,
        orders=orders,
        flows=flows,
        two_way=two_way,
    )
    command.run(scenario, changes, out, as_json)


@app.command()
def check(
    scenario: ScenarioName,
    policy: Policy = None,
    vehicles: Vehicles = None,
    orders: Orders = None,
    flows: Flows = None,
    traffic: Traffic = None,
    two_way: TwoWay = None,
    settings: Settings = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the layout and its faults: .png, .svg or .pdf."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Report a scenario's faults and warnings, without running it."""
    from agvsim.ui.commands import check as command
    from agvsim.ui.set_options import overrides

    changes = overrides(
        settings,
        policy=policy,
        vehicles=vehicles,
        traffic=traffic,
        orders=orders,
        flows=flows,
        two_way=two_way,
    )
    command.check(scenario, changes, as_json, plot)


@app.command("import")
def import_(
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A layout, a routing instance or a built-in's name."),
    ],
    out: Annotated[
        Path, typer.Option(metavar="SCENARIO", help="The .yaml or .json file to write.")
    ],
    vehicles: Vehicles = None,
    orders: Orders = None,
    flows: Flows = None,
    two_way: TwoWay = None,
    settings: Settings = None,
) -> None:
    """Write a layout or a built-in scenario as an editable scenario."""
    from agvsim.ui.commands import import_ as command
    from agvsim.ui.set_options import overrides

    changes = overrides(settings, vehicles=vehicles, orders=orders, flows=flows, two_way=two_way)
    command.import_(file, changes, out)


@app.command()
def positions(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="What `run --out` wrote.")],
    every: Annotated[str, typer.Option(metavar="SECONDS", help="The step of time.")] = "1",
) -> None:
    """Print where each vehicle of a saved run was, as CSV."""
    from agvsim.ui.commands.positions import print_positions

    print_positions(folder, every)


@app.command("list")
def list_(as_json: Json = False) -> None:
    """Name the built-in scenarios and the policies."""
    from agvsim.ui.commands import reference as command

    command.list_(as_json)


@app.command()
def schema() -> None:
    """Print the scenario format as a JSON Schema, for editors."""
    from agvsim.ui.commands import reference as command

    command.schema()
