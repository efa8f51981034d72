"""What a study runs: a scenario under one policy and one choice of the varied values."""

from __future__ import annotations

import importlib.util
import json
import sys
import zlib
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any
from uuid import uuid4

from agvsim.dispatch.protocol import Planner
from agvsim.dispatch.registry import BUILT_IN, split_reference
from agvsim.scenarios.checks.differences import differences
from agvsim.scenarios.errors import InputError
from agvsim.scenarios.loading.load import Scenario, Source, build_scenario, load_scenario
from agvsim.scenarios.loading.overrides import Overrides, apply_overrides
from agvsim.scenarios.text.document import Document
from agvsim.sim.run import planner_for, short_name
from agvsim.sim.study.execution.accounts import Criteria
from agvsim.sim.study.execution.fingerprint import digest, model_digest, source_digest, versions
from agvsim.sim.study.execution.planner_bundle import Parcel, forgetting, pack, pickled
from agvsim.sim.study.execution.randomness import draws_nothing
from agvsim.sim.study.stats.figure_labels import FILE


@dataclass(frozen=True)
class RunInput:
    """All that a worker needs for a run, but its seed."""

    scenario: bytes = field(repr=False)  # compressed JSON
    planner: Parcel | bytes | None = field(repr=False)  # files, a pickled object, or by name
    model: str
    criteria: Criteria = field(default_factory=Criteria)


@dataclass(frozen=True, eq=False)
class Variant:
    label: str
    values: Mapping[str, Any]
    scenario: Scenario = field(repr=False)
    run_input: RunInput
    key: str  # changes with anything that can change a run
    steady: bool  # the scenario draws nothing at random
    code: str  # a digest of the planner

    @property
    def policy(self) -> str:
        return short_name(self.scenario.spec.policy.name)

    def with_seed(self, seed: int) -> Scenario:
        return replace(self.scenario, spec=self.scenario.spec.model_copy(update={"seed": seed}))

    def on(self, scenario: Scenario, label: str, values: Mapping[str, Any]) -> Variant:
        """The same planner, as it was when this variant was made, on another scenario."""
        made = _variant(
            label, values, scenario, self.run_input.planner, self.code, self.run_input.criteria
        )
        return replace(made, steady=self.steady and made.steady)


class Base:
    """The scenario that a study starts from, and the way to load it with changes."""

    def __init__(self, source: Scenario | Source, overrides: Overrides) -> None:
        earlier: tuple[str, ...] = ()
        if isinstance(source, Scenario):
            earlier, source = source.notices, source.given.written(defaults=False)
        self._source = source
        self.overrides = overrides
        self.scenario = load_scenario(source, overrides)
        self.notices = list(dict.fromkeys([*earlier, *self.scenario.notices]))

    @cached_property
    def written(self) -> dict[str, Any]:
        """As given and not as run, so that its bays follow the size of the fleet."""
        data = self.scenario.given.written(defaults=False)
        if reference := split_reference(self.scenario.spec.policy.name):
            data["policy"]["name"] = f"{reference[0].resolve()}:{reference[1]}"
        return data

    @cached_property
    def digest(self) -> str:
        return digest(json.dumps(self.written))

    def seeds(self, count: int) -> range:
        first = self.scenario.spec.seed
        return range(first, first + count)

    def changed(self, settings: Mapping[str, Any]) -> Scenario:
        """From memory, since the file may have been edited while the study ran."""
        document = Document(dict(self.written), self.scenario.source)
        apply_overrides(document, Overrides(settings=settings))
        return build_scenario(document)

    def varied(self, values: Mapping[str, Any], policy: str | None = None) -> Base:
        """`values` are by path, as for `--set`; `vehicles` and `traffic` act as their flags.

        `file` names a scenario to take in place of this one.
        """
        changes, flags = self.overrides, ("vehicles", "traffic", "policy", FILE)
        settings = {path: value for path, value in values.items() if path not in flags}
        policy = policy or values.get("policy", changes.policy)
        changes = replace(
            changes,
            policy=policy and self._anchored(policy),
            vehicles=values.get("vehicles", changes.vehicles),
            traffic=values.get("traffic", changes.traffic),
            settings={
                **{path: v for path, v in changes.settings.items() if path not in values},
                **settings,
            },
        )
        return Base(values.get(FILE, self._source), changes)

    def changes(self, files: Sequence[str]) -> list[str]:
        """A sentence on how each scenario after the first departs from the first."""
        named = [(Path(it).stem, self.varied({FILE: it}).scenario.given) for it in files]
        return [
            f"Compared with {named[0][0]}, {name} "
            f"{'; '.join(_at_most(differences(named[0][1], spec))) or 'is the same'}."
            for name, spec in named[1:]
        ]

    def _anchored(self, policy: str) -> str:
        """The scenario's own planner keeps its options, however its file is spelt."""
        own = self.scenario.spec.policy.name
        mine, theirs = split_reference(policy), split_reference(own)
        is_same = mine and theirs and (mine[0].resolve(), mine[1]) == (theirs[0], theirs[1])
        return own if is_same else policy


def _at_most(changes: list[str], most: int = 8) -> list[str]:
    more = len(changes) - most
    return [*changes[:most], f"and has {more} more changes"] if more > 1 else changes


def policy_name(policy: str | Planner) -> str:
    if isinstance(policy, str):
        return policy
    name = (policy if isinstance(policy, type) else type(policy)).__name__
    if not callable(getattr(policy, "plan", None)):
        raise InputError(f"policy: {name} has no method plan(request). Give a planner.")
    return name


def make_variant(
    label: str,
    values: Mapping[str, Any],
    scenario: Scenario,
    policy: str | Planner | None = None,
    copy: int = 1,
    criteria: Criteria | None = None,
) -> Variant:
    """A second `copy` of a variant is run in its own right, so that it can check the first."""
    criteria = criteria or Criteria()
    if policy is None or isinstance(policy, str):
        parcel, code = _named_planner(scenario)
        return _variant(label, values, scenario, parcel, f"{code}-{copy}", criteria)
    # Nothing tells whether an object has changed, so its runs are never taken from a journal.
    return _variant(label, values, scenario, pickled(policy), uuid4().hex, criteria)


def _variant(
    label: str,
    values: Mapping[str, Any],
    scenario: Scenario,
    planner: Parcel | bytes | None,
    code: str,
    criteria: Criteria,
) -> Variant:
    data = scenario.to_dict()
    data["seed"], data["policy"]["name"] = 0, short_name(scenario.spec.policy.name)
    # No run depends on these, so new prices find the saved runs.
    for part in data, *data["fleet"]:
        for name in "notes", "as_read", "costs", "price", "yearly_cost":
            part.pop(name, None)
    text = json.dumps(data).encode()
    key = digest(text, code, model_digest(), json.dumps([versions(), criteria]))
    run_input = RunInput(zlib.compress(text, 1), planner, model_digest(), criteria)
    return Variant(label, values, scenario, run_input, key, draws_nothing(data), code)


def _named_planner(scenario: Scenario) -> tuple[Parcel | None, str]:
    """Its files and a digest of its code. It is set up once here, to report a fault at once."""
    policy, parcel = scenario.spec.policy, None
    if (reference := split_reference(policy.name)) and reference[0].is_file():
        parcel = pack(reference[0], policy.options)
    with forgetting(Path(parcel.folder), parcel.files) if parcel else nullcontext():
        planner = planner_for(scenario)
    if parcel or policy.name in BUILT_IN:
        return parcel, parcel.digest if parcel else ""
    package = type(planner).__module__.split(".")[0]
    found = importlib.util.find_spec(package) if package in sys.modules else None
    places = (found.submodule_search_locations or [found.origin or ""]) if found else []
    return None, source_digest(*(Path(place) for place in places if place))
