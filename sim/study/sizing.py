"""Finds the smallest fleet that meets the targets.

More vehicles can do worse, so there is no bisection: sizes are tried from the smallest up, and
each gets only as many runs as it takes to decide it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from math import ceil, floor
from typing import Any

from agvsim.dispatch.protocol import Planner
from agvsim.scenarios.errors import InputError, counted
from agvsim.scenarios.format.spec import MOST_VEHICLES
from agvsim.scenarios.loading.load import Scenario, Source
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.sim.study.execution.fingerprint import digest
from agvsim.sim.study.execution.runner import Runner, whole
from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.execution.variants import Base, make_variant, policy_name
from agvsim.sim.study.experiment import CONFIDENCE, Experiment
from agvsim.sim.study.verdicts.size_status import SCREENING_RUNS, Judge
from agvsim.sim.study.verdicts.size_verdict import Outcome
from agvsim.sim.study.verdicts.static_estimate import static_estimate
from agvsim.sim.study.verdicts.targets import parse_targets

REPLICATIONS = 10
MOST_REPLICATIONS = 80
SIZES_AT_ONCE = 4  # not the number of jobs, which must not change what is run
CURVE = (-1, 1, 2)  # the sizes beside the answer that get a full set of runs
SMALLEST_PROBE = 6


class Sizing(Experiment):
    kind = "sizing"

    def __init__(
        self,
        source: Scenario | Source,
        overrides: Overrides | None = None,
        *,
        targets: str | Iterable[str],
        policy: str | Planner | None = None,
        min_vehicles: int = 1,
        max_vehicles: int | None = None,
        replications: int | None = None,
        max_replications: int | None = None,
        confidence: float | str = CONFIDENCE,
    ) -> None:
        overrides = overrides or Overrides()
        if policy is not None:
            overrides = replace(overrides, policy=policy_name(policy))
        super().__init__(Base(source, overrides), confidence)
        spec, self._policy = self.base.scenario.spec, policy
        parsed = parse_targets(targets, spec)
        first = REPLICATIONS if replications is None else whole(replications, "--replications", 2)
        last = max(first, MOST_REPLICATIONS)
        if max_replications is not None:
            last = whole(max_replications, "--max-replications", replications or 2)
        looks = [*(n for doubled in range(20) if (n := first << doubled) < last), last]
        # Made now, so that a fault in the planner shows before any run, and later edits do not.
        self._given = make_variant("", {}, self.base.scenario, policy)
        self._static = static_estimate(self.base.scenario)
        least = whole(min_vehicles, "--min-vehicles", most=MOST_VEHICLES)
        if max_vehicles is None:
            peak = self._static["busiest_hour"] if self._static else 0
            ample = max(5, least, sum(fleet.count for fleet in spec.fleet), ceil(peak))
            max_vehicles = min(MOST_VEHICLES, 2 * ample)
        self._range = range(least, whole(max_vehicles, "--max-vehicles", least, MOST_VEHICLES) + 1)
        # Any size could pass by luck at any look, so all of them share the risk.
        tail = (1 - self.confidence) / (len(self._range) * len(looks))
        self._judge = Judge(
            parsed, looks, tail, [fleet.name for fleet in spec.fleet if fleet.count]
        )
        self._sizes: dict[int, Sample] = {}
        self._refused: dict[int, str] = {}
        self._too_few = 0
        self._free: Sample | None = None

    @property
    def key(self) -> str:
        return digest(self.kind, self._given.key)

    def _collect(self, runner: Runner) -> None:
        self._probe(runner)
        while wanted := self._next_runs():
            runner.fill({sample: self.seeds(count) for sample, count in wanted.items()})
            if not any(sample.good for sample in self.samples):
                return
            self._doubt_steadiness()
        if not self._sizes:
            raise InputError(next(iter(self._refused.values())))
        nearest = self._outcome().nearest
        if nearest and nearest > 1 and self.base.scenario.spec.traffic != "free":
            sample = self._sizes[nearest]
            self._free = self._new_sample(nearest, traffic="free")
            self.samples.append(self._free)
            runner.fill({self._free: self.seeds(len(sample.runs))})

    def _probe(self, runner: Runner) -> None:
        """Spare a large plant its smallest sizes, which are also the slowest to simulate.

        If 20 vehicles are overloaded while they work 90% of the time, 18 cannot keep up even
        without a pause. Vehicles that stand in a jam do no work, so a jam rules nothing out.
        """
        size = floor(0.8 * self._static["with_full_loads"]) if self._static else 0
        is_worth_it = size in self._range and size >= self._range.start + SMALLEST_PROBE - 1
        if is_worth_it and (sample := self._sample(size)):
            runner.fill({sample: self.seeds(2)})
            if sample.count("overloaded") == 2:
                self._too_few = floor(size * min(sample.values("utilisation").values(), default=0))

    def _next_runs(self) -> dict[Sample, int]:
        outcome, looks = self._outcome(), self._judge.looks
        below = range(max(self._range.start, self._too_few + 1), outcome.answer or self._range.stop)
        wanted = {}
        for sample in islice(
            filter(self._is_open, filter(None, map(self._sample, below))), SIZES_AT_ONCE
        ):
            stages = (1, min(SCREENING_RUNS, looks[0]), *looks)
            wanted[sample] = next(count for count in stages if count > len(sample.runs))
        if wanted:
            return self._with_a_check(self._lowest_first(wanted))
        # Without an answer, the nearest miss is what the verdict describes.
        sizes = [outcome.answer + step for step in CURVE] if outcome.answer else [outcome.nearest]
        beside = (self._sample(size) for size in sizes if size and size in self._range)
        short = (s for s in beside if s and len(s.runs) < looks[0] and not s.is_exact)
        return {sample: looks[0] if sample.runs or not self._is_exact() else 1 for sample in short}

    def _lowest_first(self, wanted: dict[Sample, int]) -> dict[Sample, int]:
        """Only the smallest open size goes past the first look: it may make the others moot."""
        first, lowest = self._judge.looks[0], next(iter(wanted))
        return {s: count for s, count in wanted.items() if s is lowest or count <= first}

    def _with_a_check(self, wanted: dict[Sample, int]) -> dict[Sample, int]:
        """If nothing is random one run decides a size, but a second seed confirms that once."""
        if self._given.steady and all(len(sample.runs) < 2 for sample in self.samples):
            last = list(wanted)[-1]
            wanted[last] = max(2, wanted[last])
        return wanted

    def _doubt_steadiness(self) -> None:
        """If two seeds of one size differ, a single run settles no size."""
        if any(sample.good and not sample.is_repetitive for sample in self.samples):
            self._given = replace(self._given, steady=False)
            for sample in self.samples:
                sample.variant = replace(sample.variant, steady=False)

    def _is_exact(self) -> bool:
        return all(sample.is_exact for sample in self.samples if sample.runs)

    def _is_open(self, sample: Sample) -> bool:
        has_looks_left = len(sample.runs) < self._judge.looks[-1]
        return has_looks_left and self._judge.standing(sample, self.samples)[0] == "undecided"

    def _sample(self, size: int) -> Sample | None:
        """None if the scenario cannot hold that many, as when bays may not be added."""
        if size not in self._sizes and size not in self._refused:
            try:
                self._sizes[size] = self._new_sample(size)
            except InputError as error:
                self._refused[size] = str(error)
            self.samples = [self._sizes[size] for size in sorted(self._sizes)]
        return self._sizes.get(size)

    def _new_sample(self, size: int, **more: str) -> Sample:
        values = {"vehicles": size, **more}
        label = counted(size, "vehicle") + (" without traffic" if more else "")
        return Sample(self._given.on(self.base.resized(size, **more), label, values))

    def _outcome(self) -> Outcome:
        sizes = {size: sample for size, sample in sorted(self._sizes.items()) if sample.runs}
        return Outcome(self._judge, sizes, self._range, self._refused, self._free)

    def _findings(self) -> dict[str, Any]:
        outcome = self._outcome()
        return {
            "vehicles": outcome.answer,
            "verdict": list(outcome.sentences(self.confidence, self._static, self._too_few))
            if self._is_complete
            else [],
            "limit": outcome.limit()[0] if self._is_complete and not outcome.answer else None,
            "undecided": outcome.undecided,
            "policy": self._given.policy,
            "targets": list(map(str, self._judge.targets)),
            "min_vehicles": self._range[0],
            "max_vehicles": self._range[-1],
            "looks": list(self._judge.looks),
            "static_estimate": self._static,
            "curve": outcome.curve(),
        }

    def _undecided(self) -> Mapping[str, Any]:
        return {"vehicles": None}

    def _at_stake(self) -> list[Sample]:
        return [sample for sample in self.samples if sample is self._featured()]

    def _featured(self) -> Sample | None:
        return self._sizes.get(self._outcome().nearest or 0)

    def _command(self) -> Iterator[str]:
        yield "size"
        for target in self._judge.targets:
            yield from ("--target", str(target))
        looks = self._judge.looks
        yield from ("--min-vehicles", str(self._range[0]), "--max-vehicles", str(self._range[-1]))
        yield from ("--replications", str(looks[0]), "--max-replications", str(looks[-1]))
