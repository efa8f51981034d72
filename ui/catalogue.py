"""The scenarios and policies on offer, each with a line on what it is."""

from __future__ import annotations

from inspect import getdoc

from agvsim.dispatch import registry
from agvsim.scenarios.builtin import BUILT_IN


def catalogue() -> dict[str, dict[str, str]]:
    policies = {name: registry.BUILT_IN.get(name) for name in registry.policy_names()}
    return {
        "scenarios": {name: _purpose(make) for name, make in BUILT_IN.items()},
        "policies": {name: _purpose(policy) for name, policy in policies.items()},
    }


def _purpose(entry: object) -> str:
    return "From an installed package." if entry is None else (getdoc(entry) or "").split("\n")[0]
