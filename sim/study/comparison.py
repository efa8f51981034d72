"""Runs policies, and values of the scenario, on the same seeds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from math import ceil, inf
from typing import Any

from agvsim.dispatch.protocol import Planner
from agvsim.scenarios.errors import InputError, counted, suggest
from agvsim.scenarios.loading.load import Scenario, Source
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.sim.run import short_name
from agvsim.sim.study.default_policies import default_policies
from agvsim.sim.study.execution.fingerprint import digest
from agvsim.sim.study.execution.runner import Runner, whole
from agvsim.sim.study.execution.sample import Sample, figures_of
from agvsim.sim.study.execution.variants import Base, make_variant, policy_name
from agvsim.sim.study.execution.vary import Vary
from agvsim.sim.study.experiment import CONFIDENCE, Experiment, parse_share
from agvsim.sim.study.stats.figure_labels import FILE, percent, settings_in_brief
from agvsim.sim.study.verdicts.factory_limit import in_the_factory
from agvsim.sim.study.verdicts.flaws import comparison_flaws
from agvsim.sim.study.verdicts.ranking import JUDGED, Ranking, count_comparisons
from agvsim.sim.study.verdicts.warnings import (
    backlog_warnings,
    failures,
    omissions,
    starting_charges,
)

REPLICATIONS = 20
MOST_REPLICATIONS = 500
FEWEST_FOR_PRECISION = 10  # a spread from fewer is too often small by luck


class Comparison(Experiment):
    """What `agvsim compare` does: every policy, at every choice of the values in `vary`."""

    kind = "comparison"

    def __init__(
        self,
        source: Scenario | Source,
        overrides: Overrides | None = None,
        *,
        policies: Sequence[str | Planner] | None = None,
        vary: Mapping[str, Iterable[Any]] | None = None,
        baseline: str | None = None,
        replications: int | None = None,
        precision: float | str | None = None,
        max_replications: int | None = None,
        confidence: float | str = CONFIDENCE,
    ) -> None:
        super().__init__(Base(source, overrides or Overrides()), confidence)
        self._asked = None if replications is None else whole(replications, "--replications")
        self._precision = None
        if precision is not None:
            self._precision = parse_share(precision, "--precision", "2%", 0.0001, 0.5)
        self._most = max(MOST_REPLICATIONS, self._asked or 0)
        if max_replications is not None:
            self._most = whole(max_replications, "--max-replications", self._asked or 2)
        self._vary = Vary(vary)
        self.changes = self.base.changes(self._vary.values.get(FILE, ()))
        self._keeps_policies = policies is None and FILE in self._vary.values
        if policies is None:
            own = self.base.scenario.spec.policy.name
            policies = [own] if vary else default_policies(self.base.scenario)
        if isinstance(policies, str) or not policies:
            raise InputError("--policies: give a list of one or more, like nearest,insertion.")
        self._policies = list(policies)
        self._samples = list(self._new_samples())
        self._vary.check_effect(
            (s.variant.values, s.variant.run_input.scenario) for s in self.samples
        )
        labels = [sample.label for sample in self.samples]
        self._baseline = self.samples[0]
        if baseline is not None:
            named = (s for s in self.samples if short_name(baseline) in (s.label, s.variant.policy))
            if (found := next(named, None)) is None:
                cause = f"{baseline!r} is not among those compared. {suggest(baseline, labels)}"
                raise InputError(f"--baseline: {cause}")
            self._baseline = found

    def _new_samples(self) -> Iterator[Sample]:
        seen: Counter[str] = Counter()
        for values, policy in product(self._vary.choices(len(self._policies)), self._policies):
            name, cells = policy_name(policy), self._vary.cells(values)
            words = [short_name(name)] if len(self._policies) > 1 or not values else []
            label = " ".join(words + settings_in_brief(cells))
            seen[label] += 1
            copy = seen[label]
            with self._vary.blamed(values):
                scenario = self.base.varied(values, None if self._keeps_policies else name).scenario
            label += f" ({copy})" if copy > 1 else ""
            yield Sample(make_variant(label, cells, scenario, policy, copy))

    @property
    def samples(self) -> list[Sample]:
        return self._samples

    @property
    def key(self) -> str:
        return digest(*(sample.variant.key for sample in self.samples))

    def _collect(self, runner: Runner) -> None:
        def fill(count: int) -> None:
            runner.fill(dict.fromkeys(self.samples, self.base.seeds(count)))

        if self._asked is None and all(sample.variant.steady for sample in self.samples):
            fill(2)
            if all(sample.is_exact for sample in self.samples):
                return
        count = self._asked or REPLICATIONS
        if self._precision:
            count = max(self._asked or 0, FEWEST_FOR_PRECISION)
        fill(count := min(count, self._most))
        while self._precision and count < self._most and (width := self._width()) > self._precision:
            # Aim at the count that the spread calls for. Creeping up on the precision run by run
            # would stop whenever the spread is small by luck.
            needed = min(4.0, max(1.25, (width / self._precision) ** 2)) * count
            fill(count := min(ceil(needed), self._most))

    def _width(self) -> float:
        """The widest half interval of a mean lead time, as a share of it. Flawed ones aside."""
        widths, flaws = [0.0], self._flaws()
        for sample in self.samples:
            _, mean, _, high = sample.interval("lead_time_mean", (1 - self.confidence) / 2)
            if mean and sample not in flaws:
                widths.append(inf if high is None else high / mean - 1)
        return max(widths)

    def _tail(self) -> float:
        return (1 - self.confidence) / 2 / max(1, count_comparisons(self.samples))

    def _findings(self) -> dict[str, Any]:
        tail, baseline = self._tail(), self._baseline
        ranking = Ranking(self.samples, self._flaws(), tail)
        differences = [
            {"variant": sample.label, "baseline": baseline.label, "figure": figure}
            | (interval := sample.minus(baseline, figure, tail)).written()
            | {"different": interval.excludes_zero and self._is_complete}
            for figure in figures_of(self.samples)
            for sample in self.samples
            if sample is not baseline
        ]
        return {
            "verdict": [
                *ranking.sentences(),
                *(in_the_factory(ranking.leader) if ranking.leader else ()),
                *starting_charges(self.samples),
                *omissions(self.samples),
                *failures(self.samples),
                *self._shortfall(),
            ],
            "winners": ranking.winners,
            "baseline": baseline.label,
            "comparisons": count_comparisons(self.samples),
            "differences": differences,
        }

    def _shortfall(self) -> Iterator[str]:
        if self._precision and (width := self._width()) > self._precision:
            yield (
                f"The precision of {percent(self._precision)} was not reached: after "
                f"{counted(self._most, 'replication')} it is {width:.1%}. "
                "Raise --max-replications, or lengthen the runs."
            )

    def _flaws(self) -> Mapping[Sample, str]:
        return comparison_flaws(self.samples)

    def _warnings(self) -> Iterator[str]:
        flaws = self._flaws()
        yield from backlog_warnings([sample for sample in self.samples if sample not in flaws])
        yield from super()._warnings()

    def _undecided(self) -> Mapping[str, Any]:
        return {"winners": dict.fromkeys(JUDGED)}

    def _featured(self) -> Sample:
        leader = Ranking(self.samples, self._flaws(), self._tail()).leader
        return leader or next((sample for sample in self.samples if sample.good), self._baseline)

    def _command(self) -> Iterator[str]:
        yield "compare"
        if not self._keeps_policies:
            yield from ("--policies", ",".join(map(policy_name, self._policies)))
        yield from self._vary.flags()
        if self._baseline is not self.samples[0]:
            yield from ("--baseline", self._baseline.label)
        yield from ("--replications", str(max(len(sample.runs) for sample in self.samples)))
