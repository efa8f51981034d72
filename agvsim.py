"""Simulate fleets of automated guided vehicles. The names in `__all__` are the whole API."""

from __future__ import annotations

import importlib.util
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any


def _check_not_shadowed() -> None:
    """The four packages have common names, and a user's file of the same name hides one."""
    here = Path(__file__).resolve().parent
    for name in "dispatch", "scenarios", "sim":
        found = importlib.util.find_spec(name) if name not in sys.modules else None
        origin = found.origin if found else getattr(sys.modules.get(name), "__file__", None)
        if origin and Path(origin).resolve().parent != here / name:
            theirs = Path(origin).parent if origin.endswith("__init__.py") else Path(origin)
            raise ImportError(
                f"{theirs} hides a part of agvsim that is also called {name!r}. "
                f"Rename it, for example to my_{theirs.name}."
            )


_check_not_shadowed()

from dispatch.protocol import Order, Plan, Planner, PlannerError, Request, Stop, Trip, Vehicle
from scenarios.errors import InputError
from scenarios.load import Scenario, Source, load_scenario
from scenarios.overrides import Overrides
from sim.result import Result, read_run
from sim.run import run_varied

__all__ = [
    "InputError",
    "Order",
    "Plan",
    "Planner",
    "PlannerError",
    "Request",
    "Result",
    "Scenario",
    "Stop",
    "Trip",
    "Vehicle",
    "load",
    "read_run",
    "run",
]


def load(
    source: Source,
    *,
    policy: str | None = None,
    seed: int | None = None,
    vehicles: int | None = None,
    traffic: str | None = None,
    orders: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Scenario:
    """Check a scenario: a file, a built-in's name, a bare layout file, or a dict.

    The keywords do what the flags of `agvsim run` do; `settings` is `--set`.
    """
    log = None if orders is None else Path(orders)
    overrides = Overrides(policy, seed, vehicles, traffic, log, settings=settings or {})
    return load_scenario(source, overrides)


def run(
    scenario: Scenario | Source, *, policy: str | Planner | None = None, seed: int | None = None
) -> Result:
    """Simulate a scenario, or anything that `load` takes. `policy` is a name or a planner."""
    return run_varied(scenario if isinstance(scenario, Scenario) else load(scenario), policy, seed)
