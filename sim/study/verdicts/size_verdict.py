"""What the sizes that were tried add up to, and the sentences that say so."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Any

from agvsim.scenarios.errors import counted
from agvsim.sim.study.execution.sample import Sample, profile
from agvsim.sim.study.stats.figure_labels import (
    duration,
    joined,
    label,
    number,
    percent,
    sentence,
    show,
)
from agvsim.sim.study.verdicts.size_status import Judge, Status
from agvsim.sim.study.verdicts.targets import Target
from agvsim.sim.study.verdicts.warnings import failures, omissions

LITTLE_WAITING = 0.1  # of the lead time
MUCH_WAITING = 0.15  # of the vehicles' time


@dataclass(frozen=True)
class Outcome:
    judge: Judge
    sizes: Mapping[int, Sample]  # rising
    allowed: range
    refused: Mapping[int, str]
    free: Sample | None  # the nearest size again, with no traffic

    @cached_property
    def standings(self) -> dict[int, tuple[Status, str]]:
        samples = list(self.sizes.values())
        return {size: self.judge.standing(sample, samples) for size, sample in self.sizes.items()}

    def _with(self, status: Status) -> list[int]:
        return [size for size, (found, _) in self.standings.items() if found == status]

    @property
    def answer(self) -> int | None:
        return min(self._with("meets"), default=None)

    @property
    def undecided(self) -> list[int]:
        return [size for size in self._with("undecided") if not self.answer or size < self.answer]

    @cached_property
    def nearest(self) -> int | None:
        """The answer, or else the size that came nearest."""

        def distance(size: int) -> tuple[bool, float]:
            sample = self.sizes[size]
            return bool(sample.flaw(self.sizes.values())), self.judge.excess(sample)

        ran = (size for size, sample in self.sizes.items() if sample.good)
        return self.answer or min(ran, key=distance, default=None)

    def curve(self) -> list[dict[str, Any]]:
        """Without the sizes that were dropped unjudged, once a smaller one had passed."""
        samples, moot = (
            list(self.sizes.values()),
            set(self._with("undecided")) - set(self.undecided),
        )
        return [
            row | ({"reason": "left open, as a smaller fleet meets"} if size in moot else {})
            for size, sample in self.sizes.items()
            if size not in moot or len(sample.runs) >= self.judge.looks[0]
            for row in self.judge.rows(size, sample, samples)
        ]

    def sentences(
        self, confidence: float, static: Mapping[str, float] | None, too_few: int
    ) -> Iterator[str]:
        assert self.nearest is not None
        size, sample = self.nearest, self.sizes[self.nearest]
        goals = joined([target.words for target in self.judge.targets], most=99)
        meets = "is shown to meet the target" if self.undecided else "meets the target"
        if self.answer:
            sure = (
                "for these very orders"
                if sample.is_exact
                else f"with {percent(confidence)} confidence"
            )
            yield f"The smallest fleet that {meets} is {_fleet(sample)}, {sure}: {goals}."
            yield f"With {size}, {self._levels(sample)}."
            yield from self._neighbours(size)
        else:
            span = f"{self.allowed[0]} to {counted(self.allowed[-1], 'vehicle')}"
            yield f"No fleet of {span} {meets}: {goals}."
            yield self.limit()[1]
            yield f"The nearest is {_fleet(sample)}: {self._levels(sample)}."
        if self.undecided:
            runs = counted(max(len(self.sizes[size].runs) for size in self.undecided), "run")
            yield (
                f"A fleet of {joined(list(map(str, self.undecided))).replace(' and ', ' or ')} may "
                f"do: after {runs} it is too near the target to tell. Raise --max-replications."
            )
        if untried := [n for n in sorted(self.refused) if n < size]:
            yield (
                f"A fleet of {joined(list(map(str, untried)))} could not be tried: "
                f"{self.refused[untried[0]]}"
            )
        if too_few >= self.allowed[0]:
            yield (
                f"Fleets of up to {too_few} were ruled out untried: a larger one was overloaded "
                "while doing more work than they could."
            )
        yield from self._traffic(sample)
        if static:
            yield _static(static)
        yield from omissions([sample])
        yield from failures(self.sizes.values())

    def _levels(self, sample: Sample) -> str:
        return "; ".join(self._level(sample, target) for target in self.judge.targets)

    def _level(self, sample: Sample, target: Target) -> str:
        figure, values = target.figure, sample.values(target.figure).values()
        if not values:
            return f"no run has a {label(figure)}"
        text = f"the {label(figure)} is {show(figure, sample.mean(figure))}"
        if sample.is_exact:
            return text
        if len(values) > 1 and len(set(values)) == 1:
            return f"{text} in all {len(values)} runs, which cannot rule out a rare other day"
        within = sum(map(target.holds, values))
        return (
            f"{text} on average, and within the target in {within} of {counted(len(values), 'run')}"
        )

    def _neighbours(self, answer: int) -> Iterator[str]:
        if answer == self.allowed[0] > 1:
            yield "No smaller fleet was tried. Lower --min-vehicles to see one."
        if answer - 1 in self._with("misses"):
            yield f"With {answer - 1}, {self._miss(answer - 1)}."
        if worse := next((size for size in self._with("misses") if size > answer), None):
            yield f"More is not safer here: with {worse}, {self._miss(worse)}."

    def _miss(self, size: int) -> str:
        reason = self.standings[size][1]
        is_figure = reason.startswith("misses")
        return self._levels(self.sizes[size]) if is_figure else f"the fleet {reason}"

    def _traffic(self, sample: Sample) -> Iterator[str]:
        if self.free and self.free.good:
            levels = [
                f"a {label(figure)} of {show(figure, self.free.mean(figure))}"
                for figure in dict.fromkeys(target.figure for target in self.judge.targets)
            ]
            blocked = show("blocked_share", sample.mean("blocked_share"))
            closed = sample.variant.scenario.spec.closures
            cause = "Traffic and closures block" if closed else "Traffic blocks"
            yield (
                f"{cause} the {sample.label} for {blocked} of their time. If they could "
                f"pass through each other, they would give {joined(levels)}."
            )

    def limit(self) -> tuple[str, str]:
        """What keeps every size from the target: a word, and a sentence."""
        assert self.nearest is not None
        size, sample, free = self.nearest, self.sizes[self.nearest], self.free
        if self.undecided:
            return "replications", "What limits the answer is the number of runs."
        if len(sample.good) < len(sample.runs):
            return (
                "policy",
                f"The planner's failures are the limit: with {size}, {self._miss(size)}.",
            )
        if sample.count("unfinished"):
            return (
                "unfinished",
                f"Unfinished orders are the limit: with {size}, {self._miss(size)}.",
            )
        for target in self.judge.targets:
            if not sample.values(target.figure):
                return "figure", f"This scenario has no {label(target.figure)} to measure."
        is_sound = free is not None and not free.flaw(())
        if free and is_sound and self.judge.excess(free) <= 0:
            return "traffic", f"Traffic is the limit{_where(sample)}: without it, {size} would do."
        is_largest = size == max(self.sizes)
        if self.refused and (is_largest or sample.flaw(())):
            first = min(self.refused)
            return "layout", f"The layout is the limit. With {first}: {self.refused[first]}"
        if _waiting(sample) > MUCH_WAITING:
            return "traffic", f"Queues are the limit{_where(sample)}: more vehicles only wait."
        return self._other_limit(sample, is_largest)

    def _other_limit(self, sample: Sample, is_largest: bool) -> tuple[str, str]:
        lead, wait = sample.mean("lead_time_mean") or 0, sample.mean("wait_mean") or 0
        missed = [t for t in self.judge.targets if not t.holds(sample.mean(t.figure))]
        figures = {target.figure for target in missed}
        window = sample.variant.scenario.spec.policy.batch_window
        if not sample.flaw(()):
            if figures == {"throughput_per_hour"}:
                return "demand", "The demand is the limit: the fleet delivers all that is ordered."
            is_about_time = any(f.startswith(("lead_time", "late", "wait")) for f in figures)
            if is_about_time and window and LITTLE_WAITING * lead < wait <= window:
                return "policy", f"The policy's batch window of {duration(window)} is the limit."
            if is_about_time and wait <= LITTLE_WAITING * lead:
                return "trips", (
                    f"The trips themselves are the limit: an order waits {duration(wait)} for a "
                    f"vehicle on average, and then takes {duration(lead - wait)}. That calls for "
                    "faster vehicles or handling, shorter routes or another policy."
                )
        if is_largest or sample.flaw(()):
            state = sample.flaw(()) and f"the fleet {sample.flaw(())}"
            return "range", (
                f"The range is the limit: even at its end {state or 'more vehicles still help'}. "
                "Raise --max-vehicles."
            )
        names = joined([label(figure) for figure in sorted(figures)])
        return "other", sentence(f"{names} does not get there with more vehicles or with fewer.")


def _fleet(sample: Sample) -> str:
    fleets = [fleet for fleet in sample.variant.scenario.spec.fleet if fleet.count]
    mix = joined([f"{fleet.count} {fleet.name}" for fleet in fleets], most=99)
    return sample.label + (f" ({mix})" if len(fleets) > 1 else "")


def _waiting(sample: Sample) -> float:
    """The vehicles' share of time in queues of any kind: lanes, lifts, zones or chargers."""
    states: dict[str, float] = profile(list(sample.good.values()))["states"]
    return sum(share for state, share in states.items() if state.startswith(("blocked", "waiting")))


def _where(sample: Sample) -> str:
    found = profile(list(sample.good.values()))
    places = [f"{kind} {place}" for place, kind, _ in found["causes"]]
    return f", most of all at {joined(places[:3])}" if places else ""


def _static(static: Mapping[str, float]) -> str:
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
    return f"{text}. It is {joined(notable)}." if notable else f"{text}."
