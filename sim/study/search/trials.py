"""The fleets that have been tried on one scenario, and their runs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from agvsim.scenarios.errors import InputError, counted
from agvsim.sim.study.execution.runner import Runner
from agvsim.sim.study.execution.sample import Sample, check_some_ran
from agvsim.sim.study.execution.variants import Base, Variant
from agvsim.sim.study.stats.figure_labels import settings_in_brief
from agvsim.sim.study.verdicts.flaws import SCREENING_RUNS, is_swamped
from agvsim.sim.study.verdicts.purchase import Mix, Purchase
from agvsim.sim.study.verdicts.size_outcome import Outcome
from agvsim.sim.study.verdicts.size_status import Judge, Standing

PLAINLY_TOO_FEW = 0.8  # of the static estimate with full loads


class Trials:
    """A search asks it to `screen` and `decide` mixes, and reads where they stand.

    `values` are what `--vary` gives this scenario, and `allowed` the totals of vehicles to try.
    """

    def __init__(
        self,
        base: Base,
        given: Variant,
        values: Mapping[str, Any],
        purchase: Purchase,
        judge: Judge,
        allowed: range,
        static: Mapping[str, Any] | None,
        is_line: bool,
    ) -> None:
        self.base, self.given, self.values = base, given, values
        self.purchase, self.judge, self.allowed = purchase, judge, allowed
        self.static = static
        self.is_line = is_line  # there is one mix for each total
        self.tried: dict[Mix, Sample] = {}
        self.refused: dict[Mix, str] = {}
        self.free: Sample | None = None  # the nearest mix again, with no traffic
        self.too_few = 0  # totals up to this are ruled out untried
        self.is_exhaustive = True
        self._ranks: dict[Mix, int] = {}
        self._standings: dict[Mix, Standing] = {}

    @property
    def samples(self) -> list[Sample]:
        by_size = sorted(self.tried, key=lambda mix: (sum(mix), mix))
        return [*(self.tried[mix] for mix in by_size), *filter(None, [self.free])]

    @property
    def close_calls(self) -> int:
        return sum(len(sample.runs) > self.judge.looks[0] for sample in self.tried.values())

    def outcome(self) -> Outcome:
        tried = {mix: self.tried[mix] for mix in sorted(self.tried, key=self.purchase.key)}
        tried = {mix: sample for mix, sample in tried.items() if sample.runs}
        return Outcome(
            self.judge,
            self.purchase,
            tried,
            {mix: self.standing(mix) for mix in tried},
            {mix: self._rank(mix) for mix in tried},
            self.allowed,
            self.refused,
            self.free,
        )

    def standing(self, mix: Mix) -> Standing:
        if mix in self.refused:
            return Standing("misses", self.refused[mix])
        if mix not in self.tried:
            return Standing("undecided")
        return self._standings.get(mix) or self._judged(mix)

    def _judged(self, mix: Mix) -> Standing:
        sample = self.tried[mix]
        standing = self.judge.standing(sample, self.tried.values(), self._rank(mix))
        # One swamped run is no noise where the static estimate says the same.
        if standing.status == "undecided" and sum(mix) < self.plainly_too_few:
            flaw = self.judge.rules.flaw(sample)
            if flaw and flaw.kind == "overloaded" and all(map(is_swamped, sample.good.values())):
                return Standing("misses", flaw.words, flaw)
        return standing

    @property
    def plainly_too_few(self) -> float:
        return PLAINLY_TOO_FEW * self.static["with_full_loads"] if self.static else 0

    def _rank(self, mix: Mix) -> int:
        return self._ranks.get(mix) or self.close_calls + 1

    def screen(self, runner: Runner, mixes: Iterable[Mix]) -> None:
        """Give each the few runs that it takes to drop a hopeless one."""
        mixes = list(mixes)
        for count in 1, min(SCREENING_RUNS, self.judge.looks[0]):
            open_ = [mix for mix in mixes if self.standing(mix).status == "undecided"]
            self._run_mixes(runner, open_, count)

    def decide(self, runner: Runner, mix: Mix, *, first_look_only: bool = False) -> bool:
        """Run it until it passes, misses or has had its looks. Returns whether it passed."""
        self.screen(runner, [mix])
        for look in self.judge.looks[: 1 if first_look_only else None]:
            if self.standing(mix).status != "undecided":
                break
            if look > self.judge.looks[0]:
                self._ranks[mix] = self._rank(mix)
            self._run_mixes(runner, [mix], look)
        if meets := self.standing(mix).status == "meets":
            self._ranks[mix] = self._rank(mix)
        return meets

    def describe(self, runner: Runner, mixes: Iterable[Mix]) -> None:
        """Give each enough runs for the verdict to quote its figures."""
        self.run(runner, filter(None, map(self._sample, mixes)))

    def run(self, runner: Runner, samples: Iterable[Sample]) -> None:
        """Up to the first look, unless one run shows that nothing is random."""
        samples = list(samples)
        self._fill(runner, [sample for sample in samples if sample.variant.steady], 1)
        self._fill(runner, [s for s in samples if not s.is_exact], self.judge.looks[0])

    def changed(self, mix: Mix, words: str = "", **settings: Any) -> Sample:
        """A sample of the mix with no runs yet. `settings` are as for `--set`."""
        counts = self.purchase.settings(mix)
        values = {"vehicles": sum(mix), **(counts if len(mix) > 1 else {}), **self.values}
        size = counted(sum(mix), "vehicle") if self.is_line else self.purchase.words(mix)
        case = " ".join(settings_in_brief(self.values))
        label = f"{case}{': ' * bool(case)}{size} {words}".strip()
        scenario = self.base.changed(counts | settings)
        return Sample(self.given.on(scenario, label, values | settings))

    def _sample(self, mix: Mix) -> Sample | None:
        """None if the scenario cannot hold that many, as when bays may not be added."""
        if mix not in self.tried and mix not in self.refused:
            try:
                self.tried[mix] = self.changed(mix)
            except InputError as error:
                self.refused[mix] = str(error)
        return self.tried.get(mix)

    def _run_mixes(self, runner: Runner, mixes: Iterable[Mix], count: int) -> None:
        self._fill(runner, list(filter(None, map(self._sample, mixes))), count)

    def _fill(self, runner: Runner, samples: list[Sample], count: int) -> None:
        if not samples:
            return
        wanted = dict.fromkeys(samples, self.base.seeds(count))
        # If nothing is random one run decides a size, but a second seed confirms that once.
        if self.given.steady and all(len(sample.runs) < 2 for sample in self.tried.values()):
            wanted[samples[-1]] = self.base.seeds(max(2, count))
        self._standings = {}
        runner.fill(wanted)
        check_some_ran(self.samples)
        if self.given.steady and any(s.good and not s.is_repetitive for s in self.samples):
            self.given = replace(self.given, steady=False)
            for sample in *self.samples, *samples:
                sample.variant = replace(sample.variant, steady=False)
        self._standings = {mix: self._judged(mix) for mix in self.tried}
