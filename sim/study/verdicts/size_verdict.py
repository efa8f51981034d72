"""The sentences of a sizing's verdict."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import ceil
from typing import Any

from agvsim.scenarios.errors import counted
from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.stats.figure_labels import joined, label, number, percent, show
from agvsim.sim.study.verdicts.purchase import Mix
from agvsim.sim.study.verdicts.size_limit import limit
from agvsim.sim.study.verdicts.size_outcome import Outcome
from agvsim.sim.study.verdicts.sustainability import shortage
from agvsim.sim.study.verdicts.targets import Target

# Figures that can flatter, each with the one that stands beside it.
_BESIDE = {"utilisation": "idle_share", "late_share": "on_time_share", "late": "on_time_share"}


@dataclass(frozen=True)
class Verdict:
    """Each method gives the sentences on one matter, about the answer or else the nearest miss."""

    outcome: Outcome

    @property
    def _mix(self) -> Mix:
        assert self.outcome.nearest is not None
        return self.outcome.nearest

    @property
    def _sample(self) -> Sample:
        return self.outcome.tried[self._mix]

    def _short(self, mix: Mix) -> str:
        return self.outcome.purchase.words(mix) if len(mix) > 1 else str(sum(mix))

    def answer(self, confidence: float, case: str = "") -> Iterator[str]:
        outcome, sample = self.outcome, self._sample
        goals = joined([target.words for target in outcome.judge.targets], most=99)
        meets = "is shown to meet the target" if outcome.undecided else "meets the target"
        fleet = outcome.purchase.words(self._mix) + (f" with {case}" if case else "")
        if outcome.answer:
            sure = f"with {percent(confidence)} confidence"
            sure = "for these very orders" if sample.is_exact else sure
            best = "cheapest" if outcome.purchase.is_priced else "smallest"
            yield f"The {best} fleet that {meets} is {fleet}, {sure}: {goals}."
        else:
            span = f"{outcome.allowed[0]} to {counted(outcome.allowed[-1], 'vehicle')}"
            yield f"No fleet of {span} {meets}: {goals}."
            yield limit(outcome)[1]
            flaw = outcome.judge.rules.flaw(sample)
            but = f", but the fleet {flaw.words}" if flaw else ""
            yield f"The nearest is {fleet}: {self._levels(sample)}{but}."
        if found := shortage(sample):
            yield f"The fleet {found.words}."

    def evidence(self) -> Iterator[str]:
        outcome, answer = self.outcome, self.outcome.answer
        if answer:
            yield f"With {sum(answer)}, {self._levels(self._sample)}."
            yield from self._neighbours(answer)
        if undecided := outcome.undecided:
            runs = counted(max(len(outcome.tried[mix].runs) for mix in undecided), "run")
            yield (
                f"A fleet of {joined(list(map(self._short, undecided)), last='or')} may do: after "
                f"{runs} it is undecided, as it is too near the target to tell. "
                "Raise --max-replications."
            )
        key = outcome.purchase.key
        if untried := sorted((m for m in outcome.refused if key(m) < key(self._mix)), key=key):
            yield (
                f"A fleet of {joined(list(map(self._short, untried)))} could not be tried: "
                f"{outcome.refused[untried[0]]}"
            )

    def _levels(self, sample: Sample) -> str:
        return "; ".join(_level(sample, target) for target in self.outcome.judge.targets)

    def _neighbours(self, answer: Mix) -> Iterator[str]:
        if sum(answer) == self.outcome.allowed[0] > 1:
            yield "No smaller fleet was tried. Lower --min-vehicles to see one."
        misses = self.outcome.having("misses")
        for mix in misses:
            if sum(mix) == sum(answer) - 1 and _holds(answer, mix):
                yield f"With {self._short(mix)}, {self._miss(mix)}."
        if worse := next((mix for mix in misses if _holds(mix, answer)), None):
            yield f"More is not safer here: with {self._short(worse)}, {self._miss(worse)}."

    def _miss(self, mix: Mix) -> str:
        standing = self.outcome.standings[mix]
        is_figure = standing.reason.startswith("misses")
        return (
            self._levels(self.outcome.tried[mix]) if is_figure else f"the fleet {standing.reason}"
        )

    def traffic(self) -> Iterator[str]:
        free, sample = self.outcome.free, self._sample
        if free and free.good:
            means = {target.figure: target.mean(free) for target in self.outcome.judge.targets}
            levels = [f"a {label(figure)} of {show(figure, it)}" for figure, it in means.items()]
            blocked = show("blocked_share", sample.mean("blocked_share"))
            closed = sample.variant.scenario.spec.closures
            cause = "Traffic and closures block" if closed else "Traffic blocks"
            yield (
                f"{cause} the {counted(sum(self._mix), 'vehicle')} for {blocked} of their time. "
                f"If they could pass through each other, they would give {joined(levels)}."
            )


def _holds(larger: Mix, smaller: Mix) -> bool:
    return all(a >= b for a, b in zip(larger, smaller, strict=True))


def _level(sample: Sample, target: Target) -> str:
    figure, values = target.figure, target.values(sample)
    if not values:
        return f"no run has a {label(figure)}"
    name = re.sub(r"^(?=(late )?orders|batteries)", "number of ", label(figure))
    text = f"the {name} is {show(figure, target.mean(sample))}"
    if (other := _BESIDE.get(figure)) and (level := sample.mean(other)) is not None:
        text += f" ({label(other)}: {show(other, level)})"
    if sample.is_exact:
        return text
    if len(values) > 1 and len(set(values)) == 1:
        return f"{text} in all {len(values)} runs, which cannot rule out a rare other day"
    within = sum(map(target.holds, values))
    return f"{text} on average, and within the target in {within} of {counted(len(values), 'run')}"


def static_in_words(static: Mapping[str, Any]) -> Iterator[str]:
    vehicles = static["vehicles"]
    text = (
        f"The static estimate is {number(vehicles)} vehicles, so {max(1, ceil(vehicles))}: "
        f"{number(static['orders_per_hour'])} orders an hour at "
        f"{number(static['seconds_per_order'])} s each, carried one at a time with no traffic"
    )
    if static["availability"] < 1:
        text += f", by vehicles that can work {show('_share', static['availability'])} of the time"
    others = {"in the busiest hour": "busiest_hour", "if every trip were full": "with_full_loads"}
    notable = [
        f"{number(static[key])} {words}"
        for words, key in others.items()
        if abs(static[key] - vehicles) > 0.1 * vehicles
    ]
    yield f"{text}. It is {joined(notable)}." if notable else f"{text}."
    if (needed := static["chargers_needed"]) is not None:
        has = static["chargers"]
        text = f"That work keeps {number(needed)} charging places busy, and the layout has {has}."
        share = f" They sustain {show('_share', has / needed)} of it." if has < needed else ""
        yield text + share
