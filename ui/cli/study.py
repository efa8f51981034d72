"""The commands that run many replications."""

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

Seed = Annotated[
    int | None, typer.Option(metavar="N", help="The first seed. The others follow it.")
]
Confidence = Annotated[str, typer.Option(metavar="SHARE", help="How sure the verdict must be.")]
Jobs = Annotated[
    int | None, typer.Option(metavar="N", help="Runs at once on this machine. Default: all cores.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]
Vary = Annotated[
    list[str] | None,
    typer.Option(metavar="PATH=A,B", help="Try each value, as in fleet.speed=1,1.5,2."),
]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Save report.html, runs.csv and the rest.")
]


@app.command()
def compare(
    scenario: ScenarioName,
    policies: Annotated[
        list[str] | None,
        typer.Option(
            "--policies",
            "--policy",
            metavar="A,B",
            help="Default: the simple rules, and the best planner of each family that applies.",
        ),
    ] = None,
    vary: Vary = None,
    baseline: Annotated[
        str | None, typer.Option(metavar="P", help="What differences are from. Default: the first.")
    ] = None,
    replications: Annotated[
        int | None, typer.Option(metavar="N", help="Seeds for each policy. Default: 20.")
    ] = None,
    precision: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE", help="Add seeds until each mean lead time is within, say, 2%."
        ),
    ] = None,
    max_replications: Annotated[
        int | None, typer.Option(metavar="N", help="Where --precision gives up. Default: 500.")
    ] = None,
    confidence: Confidence = "95%",
    seed: Seed = None,
    vehicles: Vehicles = None,
    orders: Orders = None,
    flows: Flows = None,
    traffic: Traffic = None,
    two_way: TwoWay = None,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Compare policies, or values of the scenario, over many seeds."""
    from agvsim.sim.study.comparison import Comparison
    from agvsim.ui.commands import study as study_commands
    from agvsim.ui.set_options import overrides

    changes = overrides(
        settings,
        seed=seed,
        vehicles=vehicles,
        traffic=traffic,
        orders=orders,
        flows=flows,
        two_way=two_way,
    )
    study_commands.conduct(
        lambda: Comparison(
            scenario,
            changes,
            policies=study_commands.policy_list(policies),
            vary=study_commands.varied(vary),
            baseline=baseline,
            replications=replications,
            precision=precision,
            max_replications=max_replications,
            confidence=confidence,
        ),
        jobs,
        scheduler,
        out,
        as_json,
    )


@app.command()
def size(
    scenario: ScenarioName,
    target: Annotated[
        list[str] | None,
        typer.Option(metavar="T", help='Such as "lead_time_p95<=10min". May be repeated.'),
    ] = None,
    policy: Policy = None,
    vary: Vary = None,
    keep_proportions: Annotated[
        bool, typer.Option("--keep-proportions", help="Grow several fleets together, as given.")
    ] = False,
    no_extras: Annotated[
        bool, typer.Option("--no-extras", help="Skip the runs with a repair and with more demand.")
    ] = False,
    min_vehicles: Annotated[int, typer.Option(metavar="N", help="The smallest fleet to try.")] = 1,
    max_vehicles: Annotated[
        int | None, typer.Option(metavar="N", help="The largest. Default: well above the estimate.")
    ] = None,
    replications: Annotated[
        int | None, typer.Option(metavar="N", help="Seeds before a size can pass. Default: 10.")
    ] = None,
    max_replications: Annotated[
        int | None,
        typer.Option(metavar="N", help="Seeds for a size near the target. Default: 160."),
    ] = None,
    confidence: Confidence = "95%",
    seed: Seed = None,
    orders: Orders = None,
    flows: Flows = None,
    traffic: Traffic = None,
    two_way: TwoWay = None,
    settings: Settings = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Find the smallest fleet that meets a target, or with prices the cheapest."""
    from agvsim.sim.study.sizing import Sizing
    from agvsim.ui.commands import study as study_commands
    from agvsim.ui.set_options import overrides

    changes = overrides(
        settings,
        policy=policy,
        seed=seed,
        traffic=traffic,
        orders=orders,
        flows=flows,
        two_way=two_way,
    )
    study_commands.conduct(
        lambda: Sizing(
            scenario,
            changes,
            targets=target or (),
            min_vehicles=min_vehicles,
            max_vehicles=max_vehicles,
            vary=study_commands.varied(vary),
            keep_proportions=keep_proportions,
            extras=not no_extras,
            replications=replications,
            max_replications=max_replications,
            confidence=confidence,
        ),
        jobs,
        scheduler,
        out,
        as_json,
    )
