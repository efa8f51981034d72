"""What a comparison and a sizing have in common."""

from __future__ import annotations

import shlex
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from agvsim.scenarios.checks.assumptions import ILLUSTRATION, flattering_defaults, is_invented
from agvsim.scenarios.errors import InputError, suggest
from agvsim.scenarios.loading.load import Scenario
from agvsim.sim.study.execution.fingerprint import model_digest, versions
from agvsim.sim.study.execution.planner_bundle import Parcel
from agvsim.sim.study.execution.runner import Runner
from agvsim.sim.study.execution.sample import Sample, check_some_ran, figures_of, profile
from agvsim.sim.study.execution.variants import Base
from agvsim.sim.study.execution.vary import as_typed
from agvsim.sim.study.result import FORMAT, Study, aligned
from agvsim.sim.study.stats.figure_labels import percent
from agvsim.sim.study.verdicts.plain_inputs import plain_inputs
from agvsim.sim.study.verdicts.warnings import cautions

CONFIDENCE = 0.95
ASSUMED = "Assumed or added: "
UNFINISHED = "The study has not finished, so there is no verdict yet."


def parse_share(value: object, flag: str, example: str, least: float, most: float) -> float:
    """From `2%` or `0.02`."""
    text = str(value).strip()
    with suppress(ValueError):
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if least <= share <= most:
            return round(share, 12)
    allowed = f"from {percent(least)} to {percent(most)}"
    raise InputError(f"{flag}: found {text}. Give a share {allowed}, like {example}.")


class Experiment(ABC):
    """Making one checks its input. Nothing is simulated until `run`."""

    kind: str

    def __init__(self, base: Base, confidence: float | str) -> None:
        self.base = base
        self.confidence = parse_share(confidence, "--confidence", "95%", 0.5, 0.9999)
        self.slips: list[str] = []  # warnings that need no run
        self.changes: list[str] = []  # what differs, where whole scenarios are varied
        self._is_complete = False

    def run(self, runner: Runner) -> Study:
        with runner:
            self._collect(runner)
        check_some_ran(self.samples)
        self._is_complete = True
        return self.snapshot()

    def snapshot(self) -> Study:
        """The study so far. It has no verdict before the end, as looking early misleads."""
        samples, tail = self.samples, (1 - self.confidence) / 2
        findings, flaws = self._findings(), self._flaws()
        assumptions = list(dict.fromkeys(self._assumptions()))
        is_illustration = any(is_invented(s.variant.scenario.spec) for s in self._at_stake())
        if self._is_complete:
            answer, *others = findings["verdict"]
            assumed = [ASSUMED + " ".join(assumptions)] if assumptions else []
            answer = ILLUSTRATION * is_illustration + answer
            findings["verdict"] = [answer, *self.changes, *others, *assumed]
        else:
            findings |= {**self._undecided(), "verdict": [UNFINISHED]}
        summary = {
            "format": FORMAT,
            "kind": self.kind,
            "scenario": self.base.scenario.name,
            "complete": self._is_complete,
            "confidence": self.confidence,
            **findings,
            **({"changes": self.changes} if self.changes else {}),
            "warnings": list(self._warnings()) if self._is_complete else [],
            "assumptions": assumptions,
            "illustration": is_illustration,
            "notices": self.base.notices,
            "seeds": sorted({seed for sample in samples for seed in sample.runs}),
            "variants": [self._described(sample, flaws.get(sample, "")) for sample in samples],
            "means": [
                {"variant": s.label, "figure": figure, **s.interval(figure, tail).written()}
                for figure in figures_of(samples)
                for s in samples
            ],
            "inputs": self._inputs(),
        }
        featured = self._featured()
        details = {
            "runs": aligned([s.row(seed) for s in samples for seed in sorted(s.runs)]),
            "profiles": {s.label: profile(list(s.good.values())) for s in samples},
            "featured": featured and featured.label,
            "inputs": plain_inputs(featured) if featured and self._is_complete else [],
            "layout": (featured.variant if featured else self.base).scenario.spec.layout.model_dump(
                mode="json", by_alias=True, exclude_none=True
            ),
        }
        return Study(summary, details, [sample.timing() for sample in samples], self.base.written)

    def scenario_of(self, variant: str, seed: int) -> Scenario:
        """Running it gives the run in that row of runs.csv."""
        by_label = {sample.label: sample for sample in self.samples}
        if variant not in by_label:
            raise InputError(f"There is no variant {variant!r}. {suggest(variant, by_label)}")
        return by_label[variant].variant.with_seed(seed)

    def _described(self, sample: Sample, flaw: str) -> dict[str, Any]:
        return {
            "variant": sample.label,
            "policy": sample.variant.policy,
            "values": dict(sample.variant.values),
            "runs": len(sample.runs),
            "flaw": flaw,
        }

    def _inputs(self) -> dict[str, Any]:
        parcels = (sample.variant.run_input.planner for sample in self.samples)
        options = [
            word
            for path, value in self.base.overrides.settings.items()
            if path.startswith("policy.options")  # another policy would drop them from the file
            for word in ("--set", f"{path}={as_typed(value)}")
        ]
        if self.confidence != CONFIDENCE:
            options += ["--confidence", str(self.confidence)]
        command, *flags = self._command()
        return {
            "command": shlex.join(["agvsim", command, "scenario.json", *flags, *options]),
            "versions": versions(),
            "model_digest": model_digest(),
            "scenario_digest": self.base.digest,
            "planner_digests": {p.main: p.digest for p in parcels if isinstance(p, Parcel)},
        }

    def _warnings(self) -> Iterator[str]:
        return cautions(self._at_stake(), self._flaws())

    def _assumptions(self) -> Iterator[str]:
        for sample in self._at_stake():
            yield from sample.variant.scenario.notices
        for sample in self._at_stake():
            yield from flattering_defaults(sample.variant.scenario.spec)

    def _at_stake(self) -> list[Sample]:
        """Those that the verdict rests on."""
        return self.samples

    @property
    @abstractmethod
    def key(self) -> str:
        """The same for every attempt at one study."""

    @property
    @abstractmethod
    def samples(self) -> list[Sample]: ...

    @abstractmethod
    def _flaws(self) -> Mapping[Sample, str]:
        """Why a sample cannot win or pass, for those that cannot."""

    @abstractmethod
    def _collect(self, runner: Runner) -> None: ...

    @abstractmethod
    def _findings(self) -> dict[str, Any]:
        """The summary's keys that belong to this kind of study, `verdict` among them."""

    @abstractmethod
    def _undecided(self) -> Mapping[str, Any]:
        """What takes the place of the answer until the end."""

    @abstractmethod
    def _featured(self) -> Sample | None:
        """The one whose map the report shows."""

    @abstractmethod
    def _command(self) -> Iterator[str]: ...
