"""`agvsim import`: writes whatever can be run as a scenario to edit."""

from __future__ import annotations

from pathlib import Path

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.export import as_json, as_yaml
from agvsim.scenarios.loading.load import (
    load_scenario,
)
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.text.files import write_whole
from agvsim.ui.terminal.console import print_as_read, print_notices


def import_(source: str, changes: Overrides, out: Path) -> None:
    if out.suffix.lower() not in (".yaml", ".yml", ".json"):
        raise InputError(f"{out}: not a scenario's file name. End it in .yaml or .json.")
    if out.exists() and Path(source).exists() and out.samefile(source):
        raise InputError(f"{out}: is the file being imported. Name another.")
    scenario = load_scenario(source, changes)
    is_json = out.suffix.lower() == ".json"
    write_whole(
        out, as_json(scenario.given.written(defaults=False)) if is_json else as_yaml(scenario)
    )
    print_as_read(scenario.as_read)
    print_notices(scenario.notices)
    print(f"Wrote {out}. Edit it, then: agvsim run {out}")
