"""Finds the smallest or cheapest fleet that meets the targets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from math import ceil, inf
from typing import Any

from agvsim.dispatch.protocol import Planner
from agvsim.scenarios.checks.consistency import stream_end
from agvsim.scenarios.errors import InputError
from agvsim.scenarios.format.spec import MOST_VEHICLES, Spec
from agvsim.scenarios.loading.load import Scenario, Source
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.sim.study.execution.accounts import DELAYS, Criteria
from agvsim.sim.study.execution.fingerprint import digest
from agvsim.sim.study.execution.runner import Runner, whole
from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.execution.variants import Base, make_variant, policy_name
from agvsim.sim.study.execution.vary import Vary
from agvsim.sim.study.experiment import CONFIDENCE, Experiment
from agvsim.sim.study.search.effort import MOST_REPLICATIONS, REPLICATIONS, looks_between
from agvsim.sim.study.search.line import search_line
from agvsim.sim.study.search.margins import try_growth, try_repair
from agvsim.sim.study.search.mixes import search_mixes
from agvsim.sim.study.search.trials import Trials
from agvsim.sim.study.size_findings import Findings
from agvsim.sim.study.stats.figure_labels import FILE
from agvsim.sim.study.verdicts.factory_limit import unwatched_losses
from agvsim.sim.study.verdicts.flaws import Rules
from agvsim.sim.study.verdicts.purchase import Purchase
from agvsim.sim.study.verdicts.size_margins import Growth, Repair
from agvsim.sim.study.verdicts.size_status import Judge
from agvsim.sim.study.verdicts.static_estimate import static_estimate
from agvsim.sim.study.verdicts.sustainability import is_sustainable
from agvsim.sim.study.verdicts.target_warnings import met_in_name, unit_slips
from agvsim.sim.study.verdicts.targets import Target, parse_targets
from agvsim.sim.study.verdicts.warnings import backlog_warnings


class Sizing(Experiment):
    """What `agvsim size` does. Each choice of the values in `vary` is sized on its own."""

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
        vary: Mapping[str, Iterable[Any]] | None = None,
        keep_proportions: bool = False,
        extras: bool = True,
    ) -> None:
        overrides = overrides or Overrides()
        if policy is not None:
            overrides = replace(overrides, policy=policy_name(policy))
        super().__init__(Base(source, overrides), confidence)
        self._targets = parse_targets(targets, self.base.scenario.spec)
        first = REPLICATIONS if replications is None else whole(replications, "--replications", 2)
        last = max(first, MOST_REPLICATIONS)
        if max_replications is not None:
            last = whole(max_replications, "--max-replications", replications or 2)
        self._looks = looks_between(first, last)
        self._least = whole(min_vehicles, "--min-vehicles", most=MOST_VEHICLES)
        self._most = max_vehicles
        if max_vehicles is not None:
            self._most = whole(max_vehicles, "--max-vehicles", self._least, MOST_VEHICLES)
        self._keep_proportions, self._extras = keep_proportions, extras
        self._vary = Vary(vary, is_sizing=True)
        self._cases = [self._case(values, policy) for values in self._vary.choices()]
        self._vary.check_effect((it.values, it.base.digest) for it in self._cases)
        self.changes = self.base.changes(self._vary.values.get(FILE, ()))
        self._margins: tuple[Repair, Growth | None] | None = None
        quickest = min((it.static["quickest_order"] for it in self._cases if it.static), default=0)
        self.slips = list(unit_slips(self._targets, quickest))

    def _case(self, values: Mapping[str, Any], policy: str | Planner | None) -> Trials:
        base = self.base
        if values:
            with self._vary.blamed(values):
                base = base.varied(values)
        spec = base.scenario.spec
        purchase, static = Purchase.of(spec, base.scenario.source), static_estimate(base.scenario)
        criteria = Criteria(purchase.names, tuple((t.figure, t.limit) for t in self._targets))
        # Made now, so that a fault in the planner shows before any run, and later edits do not.
        given = make_variant("", {}, base.scenario, policy, criteria=criteria)
        peak = ceil(static["busiest_hour"]) if static else 0
        ample = max(5, self._least, sum(fleet.count for fleet in spec.fleet), peak)
        allowed = range(self._least, (self._most or min(MOST_VEHICLES, 2 * ample)) + 1)
        rules = Rules({t.figure for t in self._targets}, _is_one_wave(spec, self._targets))
        judge = Judge(self._targets, rules, self._looks, 1 - self.confidence)
        is_line = self._keep_proportions or len(purchase.fleets) == 1
        cells = self._vary.cells(values)
        return Trials(base, given, cells, purchase, judge, allowed, static, is_line)

    @property
    def samples(self) -> list[Sample]:
        return [sample for case in self._cases for sample in case.samples]

    @property
    def key(self) -> str:
        return digest(self.kind, *(case.given.key for case in self._cases))

    def _collect(self, runner: Runner) -> None:
        for case in self._cases:
            (search_line if case.is_line else search_mixes)(case, runner)
            if not case.tried:
                raise InputError(next(iter(case.refused.values())))
            if nearest := case.outcome().nearest:
                case.describe(runner, [nearest])
        for case in self._cases:
            outcome, is_chosen = case.outcome(), case is self._chosen()
            mix, has_traffic = outcome.nearest, case.base.scenario.spec.traffic != "free"
            if mix and sum(mix) > 1 and has_traffic and (is_chosen or not outcome.answer):
                case.free = case.changed(mix, "without traffic", traffic="free")
                case.run(runner, [case.free])
            if outcome.answer and is_chosen and self._extras:
                answer = outcome.answer
                self._margins = try_repair(case, runner, answer), try_growth(case, runner, answer)

    def _chosen(self) -> Trials:
        """The one with the best answer. One whose chargers keep up goes before any other."""

        def key(case: Trials) -> tuple[float, ...]:
            outcome = case.outcome()
            if outcome.nearest is None:
                return (inf,)
            sample = outcome.tried[outcome.nearest]
            if not outcome.answer:
                return 2, *case.judge.distance(sample)
            return is_sustainable(sample) is False, *case.purchase.key(outcome.answer)

        return min(self._cases, key=key) if len(self._cases) > 1 else self._cases[0]

    def _findings(self) -> dict[str, Any]:
        chosen = self._chosen()
        findings = Findings(self._cases, chosen, self._margins if self._extras else None)
        return {
            **(findings.answer(self.confidence) if self._is_complete else self._undecided()),
            "policy": chosen.given.policy,
            "targets": list(map(str, self._targets)),
            "min_vehicles": self._least,
            "max_vehicles": chosen.allowed[-1],
            "looks": self._looks,
            "static_estimate": chosen.static,
            "curve": [row for case in self._cases for row in case.outcome().curve()],
        }

    def _undecided(self) -> Mapping[str, Any]:
        nothing = dict.fromkeys(("vehicles", "fleets", "sustainable", "limit"))
        return nothing | {"verdict": [], "undecided": []}

    def _flaws(self) -> Mapping[Sample, str]:
        return {
            sample: flaw.words
            for case in self._cases
            for sample in case.samples
            if (flaw := case.judge.rules.flaw(sample, case.tried.values()))
        }

    def _warnings(self) -> Iterator[str]:
        yield from self.slips
        for sample in self._at_stake():
            yield from met_in_name(self._targets, sample)
            yield from unwatched_losses(self._targets, sample)
            if sample not in self._flaws():
                yield from backlog_warnings([sample])
        yield from super()._warnings()

    def _assumptions(self) -> Iterator[str]:
        yield from super()._assumptions()
        yield from self._chosen().purchase.assumptions()

    def _at_stake(self) -> list[Sample]:
        return list(filter(None, [self._featured()]))

    def _featured(self) -> Sample | None:
        outcome = self._chosen().outcome()
        return outcome.tried[outcome.nearest] if outcome.nearest else None

    def _command(self) -> Iterator[str]:
        yield "size"
        for target in self._targets:
            yield from ("--target", target.typed)
        yield from self._vary.flags()
        yield from ("--min-vehicles", str(self._least))
        if len(most := {case.allowed[-1] for case in self._cases}) == 1:
            yield from ("--max-vehicles", str(*most))
        looks = self._looks
        yield from ("--replications", str(looks[0]), "--max-replications", str(looks[-1]))
        yield from ["--keep-proportions"] * self._keep_proportions
        yield from ["--no-extras"] * (not self._extras)


def _is_one_wave(spec: Spec, targets: Iterable[Target]) -> bool:
    """Whether all the orders come within the time that a target gives each of them.

    Without a duration, that target is then the user's only word on when the work must be done.
    """
    if spec.duration:
        return False
    times = [order.time for order in spec.orders]
    times += [time for it in spec.streams for time in (it.start, stream_end(spec, it))]
    span = max(times, default=0) - min(times, default=0)
    return any(
        t.figure in (*DELAYS, "makespan") and "<" in t.sign and t.limit >= span for t in targets
    )
