"""Simulate fleets of automated guided vehicles. The names in `__all__` are the whole API."""

from os.path import dirname
from typing import TYPE_CHECKING

# A wheel installs this file as agvsim/__init__.py. In a clone, this line makes it that package,
# so that the four folders beside it have the same names in both: agvsim.sim and so on.
__path__ = [dirname(__file__)]  # noqa: PTH120

from agvsim import _core

_core.install()

__all__ = [
    "InputError",
    "Order",
    "Plan",
    "Planner",
    "PlannerError",
    "Request",
    "Result",
    "Scenario",
    "Standby",
    "Stop",
    "Study",
    "Trip",
    "Vehicle",
    "compare",
    "load",
    "read_run",
    "read_study",
    "run",
    "size",
    "solve",
    "write_report",
]


if TYPE_CHECKING:
    from agvsim.ui.api import (
        InputError,
        Order,
        Plan,
        Planner,
        PlannerError,
        Request,
        Result,
        Scenario,
        Standby,
        Stop,
        Study,
        Trip,
        Vehicle,
        compare,
        load,
        read_run,
        read_study,
        run,
        size,
        solve,
        write_report,
    )
else:
    # Loaded on first use: the command line imports this module too, and --help needs none of it.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'agvsim' has no attribute {name!r}")
        from agvsim.ui import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
