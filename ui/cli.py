"""The commands and their flags. What they do is imported on demand, to keep --help quick."""

from __future__ import annotations

import os
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(
    help="Simulate a fleet of automated guided vehicles. Try: agvsim run hospital",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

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


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"agvsim {version('agvsim')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def run(
    scenario: ScenarioName,
    policy: Policy = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Another random day.")] = None,
    vehicles: Vehicles = None,
    orders: Orders = None,
    traffic: Traffic = None,
    two_way: TwoWay = None,
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Save the run's files.")] = None,
    as_json: Json = False,
) -> None:
    """Simulate a scenario and print its results."""
    from ui import commands

    changes = commands.overrides(
        settings,
        policy=policy,
        seed=seed,
        vehicles=vehicles,
        traffic=traffic,
        orders=orders,
        two_way=two_way,
    )
    commands.run(scenario, changes, out, as_json)


@app.command()
def check(
    scenario: ScenarioName,
    policy: Policy = None,
    vehicles: Vehicles = None,
    orders: Orders = None,
    traffic: Traffic = None,
    two_way: TwoWay = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Report a scenario's faults and warnings, without running it."""
    from ui import commands

    changes = commands.overrides(
        settings, policy=policy, vehicles=vehicles, traffic=traffic, orders=orders, two_way=two_way
    )
    commands.check(scenario, changes, as_json)


@app.command("import")
def import_(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="An openTCS model or a built-in scenario's name.")
    ],
    out: Annotated[
        Path, typer.Option(metavar="SCENARIO", help="The .yaml or .json file to write.")
    ],
    two_way: TwoWay = None,
) -> None:
    """Write a layout or a built-in scenario as an editable scenario."""
    from ui import commands

    commands.import_(file, commands.overrides(None, two_way=two_way), out)


@app.command("list")
def list_(as_json: Json = False) -> None:
    """Name the built-in scenarios and the policies."""
    from ui import commands

    commands.list_(as_json)


@app.command()
def schema() -> None:
    """Print the scenario format as a JSON Schema, for editors."""
    from ui import commands

    commands.schema()


def main() -> None:
    # Termination unwinds like Ctrl-C, so that scratch files are removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in sys.stdout, sys.stderr:
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")
    try:
        app(prog_name="agvsim")
    except Exception as error:
        if os.environ.get("AGVSIM_TRACEBACK"):
            raise
        from ui.commands import explain

        message, status = explain(error)
        print(f"Error: {message}", file=sys.stderr)
        sys.exit(status)
