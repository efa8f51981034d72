"""Which variant wins on what, and the sentences that say so."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import comb

from agvsim.scenarios.errors import counted
from agvsim.sim.study.execution.sample import Sample, figures_of
from agvsim.sim.study.stats.figure_labels import joined, label, settings_in_brief, show, show_spread
from agvsim.sim.study.stats.intervals import Interval

JUDGED = ("lead_time_mean", "lead_time_p95", "late_share", "distance")  # less is better in each
OUTPUT = ("parts_per_hour", "stockout_share")  # a factory's orders depend on these
ALL_JUDGED = (*OUTPUT, "flow_time_mean", *JUDGED)
_MORE_IS_BETTER = ("parts_per_hour",)
_ONLY_IF_ANY = {"late_share": "late", "stockout_share": "stockout_share"}


def count_comparisons(samples: Sequence[Sample]) -> int:
    """A winner is picked after the fact, so every pair counts on the figures that have one.

    A figure that is the same for all variants on every seed can mislead nobody, and is left out.
    """
    pairs, from_baseline = comb(len(samples), 2), len(samples) - 1
    return sum(
        pairs if figure in ALL_JUDGED else from_baseline
        for figure in figures_of(samples)
        if any(sample.values(figure) != samples[0].values(figure) for sample in samples)
    )


@dataclass(frozen=True)
class Race:
    """The contenders on one figure, the best mean first."""

    figure: str
    best: Sample
    gaps: dict[Sample, Interval]  # by how much each of the others is worse

    @property
    def beaten(self) -> list[Sample]:
        return [sample for sample, gap in self.gaps.items() if (gap.low or 0) > 0]

    @property
    def rivals(self) -> list[Sample]:
        return [sample for sample in self.gaps if sample not in self.beaten]

    @property
    def is_won(self) -> bool:
        return bool(self.gaps) and not self.rivals

    def margin(self, other: Sample) -> str:
        gap, whole = self.gaps[other], other.mean(self.figure)
        size = show_spread(self.figure, gap.mean, gap.low, gap.high)
        if not whole or not gap.mean or self.figure.endswith("_share"):
            return size
        return f"{size} ({show('_share', float(f'{gap.mean / whole:.2g}'))})"


def race(samples: Sequence[Sample], figure: str, tail: float) -> Race | None:
    means = {sample: mean for sample in samples if (mean := sample.mean(figure)) is not None}
    if not means:
        return None
    if figure in _MORE_IS_BETTER:
        best, *others = sorted(means, key=lambda sample: -means[sample])
        return Race(figure, best, {other: best.minus(other, figure, tail) for other in others})
    best, *others = sorted(means, key=means.__getitem__)
    return Race(figure, best, {other: other.minus(best, figure, tail) for other in others})


class Ranking:
    """`tail` is each end's share of the risk, so that all the differences hold together."""

    def __init__(self, samples: Sequence[Sample], flaws: Mapping[Sample, str], tail: float) -> None:
        self._samples, self._tail = samples, tail
        self._flaws = {sample: flaws.get(sample, "") for sample in samples}
        self.sound = [sample for sample in samples if not self._flaws[sample]]
        # A lone sound variant is measured against the flawed ones, which still cannot win.
        # Of several that ran alike, one stands for all, or their tie would hide their win.
        field = [twins[0] for twins in self._twins()] if len(self.sound) > 1 else samples
        figures = [
            figure
            for figure in ALL_JUDGED
            if figure not in _ONLY_IF_ANY or any(it.count(_ONLY_IF_ANY[figure]) for it in field)
        ]
        races = [
            found
            for figure in figures
            if (found := race(field, figure, tail)) and found.best in self.sound
        ]
        # Making less is no way to win on distance or on time.
        behind = {sample for it in races if it.figure in OUTPUT for sample in it.beaten}
        self._races = [it for it in races if it.figure in OUTPUT or it.best not in behind]

    @property
    def winners(self) -> dict[str, str | None]:
        return dict.fromkeys(JUDGED) | {r.figure: r.best.label for r in self._races if r.is_won}

    @property
    def leader(self) -> Sample | None:
        return self._races[0].best if self._races else next(iter(self.sound), None)

    def sentences(self) -> Iterator[str]:
        yield self._answer()
        if len(self._twins()) > 1:
            yield from map(_outcome, self._races)
            yield from self._trade()
            yield from self._by_value()
            for twins in self._twins():
                if len(twins) > 1:
                    yield f"{_names(twins)} gave the same lead times and distance in every run."
        groups = defaultdict(list)
        for sample, flaw in self._flaws.items():
            groups[flaw].append(sample)
        for flaw, group in groups.items():
            if flaw and len(self._samples) > 1:
                who = "each" if len(group) > 1 else "it"
                yield f"{_names(group)} cannot win: {who} {flaw}."

    def _answer(self) -> str:
        if len(self._samples) == 1:
            [only] = self._samples
            flaw = self._flaws[only]
            return f"{only.label} {flaw}." if flaw else f"{only.label} gives {_level(only)}."
        if not self.sound:
            return "Nothing wins: none kept up with the orders and finished them."
        if len(self.sound) == 1:
            [only] = self.sound
            return (
                f"Only {only.label} kept up with the orders and finished them. "
                f"It gives {_level(only)}."
            )
        if len(self._twins()) == 1:
            return (
                f"The runs cannot tell {_names(self.sound)} apart: their lead times and distances "
                "differ by exactly 0."
            )
        wins = defaultdict(list)
        for won in (race for race in self._races if race.is_won):
            twins = next(twins for twins in self._twins() if won.best in twins)
            who = f"{_names(twins)} {'wins' if len(twins) == 1 else 'win'}"
            wins[who].append(f"{label(won.figure)} by {won.margin(won.beaten[0])}")
        if wins:
            return "; ".join(f"{who} on {joined(what)}" for who, what in wins.items()) + "."
        if leading := next((race for race in self._races if race.beaten), None):
            best = "highest" if leading.figure in _MORE_IS_BETTER else "lowest"
            return (
                f"No clear winner: {leading.best.label} has the {best} {label(leading.figure)}, "
                f"but the runs cannot tell it from {_names(leading.rivals)}."
            )
        runs = counted(max(len(sample.runs) for sample in self.sound), "replication")
        names = _names(self.sound)
        return f"The runs cannot tell {names} apart on lead time or distance, after {runs}."

    def _twins(self) -> list[list[Sample]]:
        groups = defaultdict(list)
        for sample in self.sound:
            groups[repr([sample.values(figure) for figure in ALL_JUDGED])].append(sample)
        return list(groups.values())

    def _trade(self) -> Iterator[str]:
        races = {race.figure: race for race in self._races}
        time, way = races.get("lead_time_mean"), races.get("distance")
        if time and way and way.best in time.beaten and time.best in way.beaten:
            yield (
                f"The trade: {time.best.label} delivers {time.margin(way.best)} sooner than "
                f"{way.best.label}, which drives {way.margin(time.best)} less."
            )

    def _by_value(self) -> Iterator[str]:
        """In a sweep of several policies, the best at each value."""
        groups = defaultdict(list)
        for sample in self.sound:
            groups[", ".join(settings_in_brief(sample.variant.values))].append(sample)
        for values, group in groups.items():
            figure = OUTPUT[0] if group[0].values(OUTPUT[0]) else JUDGED[0]
            found = race(group, figure, self._tail)
            if found and 1 < len(group) < len(self.sound):
                names = joined([sample.variant.policy for sample in (found.best, *found.rivals)])
                outcome = (
                    f"{names} wins on {label(figure)} by {found.margin(found.beaten[0])}"
                    if found.is_won
                    else f"the runs cannot tell {names} apart on {label(figure)}"
                )
                yield f"At {values}, {outcome}."


def _outcome(race: Race) -> str:
    name, best, beaten = label(race.figure), race.best, race.beaten
    level = show(race.figure, best.mean(race.figure))
    if race.figure == "late_share":
        level += f", with {show('on_time_share', best.mean('on_time_share'))} of those due on time"
    if not race.gaps:
        return f"Only {best.label} has a {name}: {level}."
    if race.is_won:
        next_best = ", the next best" if len(beaten) > 1 else ""
        side = "more" if race.figure in _MORE_IS_BETTER else "less"
        return (
            f"On {name}, {best.label} has {level}, which is {race.margin(beaten[0])} {side} than "
            f"{beaten[0].label}{next_best}."
        )
    text = f"On {name}, the runs cannot tell {best.label} ({level}) from {_names(race.rivals)}"
    if len(race.rivals) == 1 and (gap := race.gaps[race.rivals[0]]).low is not None:
        text += f": the difference is {show_spread(race.figure, gap.mean, gap.low, gap.high)}"
    if beaten:
        more = " or more" if len(beaten) > 1 else ""
        text += f". It beats {_names(beaten)} by {race.margin(beaten[0])}{more}"
    return text + "."


def _level(sample: Sample) -> str:
    return joined([f"a {label(f)} of {show(f, sample.mean(f))}" for f in (JUDGED[0], JUDGED[-1])])


def _names(samples: Sequence[Sample]) -> str:
    return joined([sample.label for sample in samples])
