"""Runs policies, and values of the scenario, on the same seeds."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from math import ceil, inf, prod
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
from agvsim.sim.study.experiment import CONFIDENCE, Experiment, as_typed, parse_share
from agvsim.sim.study.stats.figure_labels import percent, settings_in_brief
from agvsim.sim.study.verdicts.ranking import JUDGED, Ranking, count_comparisons
from agvsim.sim.study.verdicts.warnings import failures, omissions

REPLICATIONS = 20
MOST_REPLICATIONS = 500
FEWEST_FOR_PRECISION = 10  # a spread from fewer is too often small by luck
MOST_VARIANTS = 200
_FLAG_FOR = {"seed": "--replications", "policy": "--policies", "policy.name": "--policies"}


class Comparison(Experiment):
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
        self._vary = {path: _values(path, values) for path, values in (vary or {}).items()}
        if policies is None:
            own = self.base.scenario.spec.policy.name
            policies = [own] if self._vary else default_policies(self.base.scenario)
        if isinstance(policies, str) or not policies:
            raise InputError("--policies: give a list of one or more, like nearest,insertion.")
        self._policies = list(policies)
        self.samples = list(self._samples())
        for path in self._vary:
            self._check_effect(path)
        labels = [sample.label for sample in self.samples]
        self._baseline = self.samples[0]
        if baseline is not None:
            named = (s for s in self.samples if short_name(baseline) in (s.label, s.variant.policy))
            if (found := next(named, None)) is None:
                cause = f"{baseline!r} is not among those compared. {suggest(baseline, labels)}"
                raise InputError(f"--baseline: {cause}")
            self._baseline = found

    def _samples(self) -> Iterator[Sample]:
        count = len(self._policies) * prod(map(len, self._vary.values()))
        if count > MOST_VARIANTS:
            raise InputError(
                f"--vary: that makes {count:,} variants. Keep to {MOST_VARIANTS} or fewer."
            )
        seen: Counter[str] = Counter()
        for choice, policy in product(product(*self._vary.values()), self._policies):
            values, name = dict(zip(self._vary, choice, strict=True)), policy_name(policy)
            words = [short_name(name)] if len(self._policies) > 1 or not values else []
            cells = {path: _cell(value) for path, value in values.items()}
            label = " ".join(words + settings_in_brief(cells))
            seen[label] += 1
            copy = seen[label]
            try:
                scenario = self.base.load(name, values)
            except InputError as error:
                raise _blaming_vary(error, values) from None
            label += f" ({copy})" if copy > 1 else ""
            yield Sample(make_variant(label, cells, scenario, policy, copy))

    def _check_effect(self, path: str) -> None:
        """Another flag can overrule a value, which would pass for "no difference"."""
        made = defaultdict(set)
        for sample in self.samples:
            made[sample.variant.values[path]].add(sample.variant.run_input.scenario)
        first, *others = made.values()
        if others and all(scenarios == first for scenarios in others):
            raise InputError(
                f"--vary {path}: every value gives the same scenario. Drop the flag that "
                "overrules it, such as --vehicles or --orders, or give values that differ."
            )

    @property
    def key(self) -> str:
        return digest(*(sample.variant.key for sample in self.samples))

    def _collect(self, runner: Runner) -> None:
        def fill(count: int) -> None:
            runner.fill(dict.fromkeys(self.samples, self.seeds(count)))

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
        widths = [0.0]
        for sample in self.samples:
            _, mean, _, high = sample.interval("lead_time_mean", (1 - self.confidence) / 2)
            if mean and not sample.flaw(self.samples):
                widths.append(inf if high is None else high / mean - 1)
        return max(widths)

    def _tail(self) -> float:
        return (1 - self.confidence) / 2 / max(1, count_comparisons(self.samples))

    def _findings(self) -> dict[str, Any]:
        tail, baseline = self._tail(), self._baseline
        ranking = Ranking(self.samples, tail)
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

    def _undecided(self) -> Mapping[str, Any]:
        return {"winners": dict.fromkeys(JUDGED)}

    def _featured(self) -> Sample:
        leader = Ranking(self.samples, self._tail()).leader
        return leader or next((sample for sample in self.samples if sample.good), self._baseline)

    def _command(self) -> Iterator[str]:
        yield from ("compare", "--policies", ",".join(map(policy_name, self._policies)))
        for path, values in self._vary.items():
            yield from ("--vary", f"{path}={','.join(map(as_typed, values))}")
        if self._baseline is not self.samples[0]:
            yield from ("--baseline", self._baseline.label)
        yield from ("--replications", str(max(len(sample.runs) for sample in self.samples)))


def _values(path: str, values: Iterable[Any]) -> list[Any]:
    if path in _FLAG_FOR:
        raise InputError(f"--vary {path}: {_FLAG_FOR[path]} varies that. Use it instead.")
    is_list = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
    # `item` turns numpy's numbers into Python's.
    found = [v.item() if hasattr(v, "item") else v for v in values] if is_list else []
    if not found:
        raise InputError(f"--vary {path}: give a list of values, like fleet.speed=1,1.5,2.")
    if path == "vehicles":
        return [whole(_cell(value), "--vary vehicles", most=5000) for value in found]
    return found


def _cell(value: Any) -> Any:
    """For runs.csv: a number where it is spelt as one, or else text."""
    text = as_typed(value)
    with suppress(ValueError):
        if type(number := json.loads(text, parse_constant=str)) in (int, float) and number < inf:
            return number
    return text


def _blaming_vary(error: InputError, values: Mapping[str, Any]) -> InputError:
    """The values were applied as `--set` would, which the user did not type."""
    message = str(error).replace("--policy:", "--policies:")
    for path in values:
        for flag in f"--set {path}:", f"--{path}:":
            message = message.replace(flag, f"--vary {path}:")
    if values and "--vary" not in message:
        message += f" (With {', '.join(f'{p}={as_typed(v)}' for p, v in values.items())}.)"
    return InputError(message)
