"""Reads options like `duration=4h`, which come from `--set` or from the dashboard's upload."""

from __future__ import annotations

from typing import Any

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.text.document import parse_yaml


def overrides(settings: list[str] | None, **flags: Any) -> Overrides:
    values = {}
    for setting in settings or ():
        path, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"--set {setting}: the value is missing. Write it like duration=4h.")
        values[path.strip()] = parse_yaml(text, f"--set {path}")
    return Overrides(settings=values, **flags)
