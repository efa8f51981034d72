"""`agvsim list` and `agvsim schema`: what a scenario may name and hold."""

from __future__ import annotations

from agvsim.ui.catalogue import catalogue
from agvsim.ui.terminal.console import print_json, print_list


def list_(json_only: bool) -> None:
    known = catalogue()
    if json_only:
        print_json({kind: list(entries) for kind, entries in known.items()})
        return
    for kind, entries in known.items():
        print_list(kind.title(), entries)


def schema() -> None:
    from agvsim.scenarios.format.schema import json_schema

    print_json(json_schema())
