"""What keeps a variant from winning and a size from passing, however good its figures look."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from math import comb
from statistics import fmean
from typing import NamedTuple

from agvsim.sim.study.execution.run_record import Record
from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.stats.figure_labels import show
from agvsim.sim.study.stats.intervals import mean_interval

LOST_SHARE = 0.01  # of the orders, over the runs together
COIN_TAIL = 0.06  # 8 runs of 10 are a clear majority, and 2 a clear minority
MISS_TAIL = 0.005
SCREENING_RUNS = 3


class Flaw(NamedTuple):
    """`words` follow the variant's name. Only more runs can settle one that is not `is_sure`."""

    kind: str  # failed, flat, unfinished, rejected, overloaded or lost
    words: str
    is_likely: bool = True
    is_sure: bool = True


@dataclass(frozen=True)
class Rules:
    """The flaws that count. A target for a flaw's own figure takes the place of its rule."""

    targeted: Collection[str] = ()
    allows_overload: bool = False

    def flaw(self, sample: Sample, others: Collection[Sample] = ()) -> Flaw | None:
        """The worst that the runs so far suggest."""
        return next((flaw for flaw in self.suspicions(sample, others) if flaw.is_likely), None)

    def suspicions(self, sample: Sample, others: Collection[Sample] = ()) -> Iterator[Flaw]:
        """Also those that the runs speak against, but do not yet rule out."""
        runs = list(sample.good.values())
        in_any_run = {
            ("failed", "failed"): len(sample.runs) - len(runs),
            ("flat", "ran a battery flat"): sample.count("batteries_emptied"),
            ("unfinished", "left orders unfinished"): sum(
                run.summary["unfinished"] > run.misses.get("shift_end", 0) for run in runs
            ),
            ("rejected", "rejected orders that only a missing fleet can serve"): sum(
                "absent_fleet" in run.misses for run in runs
            ),
            ("rejected", "rejected orders that others served"): _extra_rejections(sample, others),
        }
        for (kind, words), count in in_any_run.items():
            if count and kind not in self.targeted:
                yield Flaw(kind, f"{words} {_in_runs(count, sample)}")
        # Orders give up because they queue, so a target that allows the one allows the other.
        may_queue = self.allows_overload or not {"overloaded", "cancelled"}.isdisjoint(
            self.targeted
        )
        overload, losses = () if may_queue else _overload(sample), self._losses(sample)
        yield from chain(losses, overload) if sample.count("cancelled") else chain(overload, losses)

    def lost(self, run: Record) -> int:
        """Orders that gave up waiting or outlasted the last shift, and that no target counts."""
        total = 0
        for status in {"cancelled", "unfinished"}.difference(self.targeted):
            total += run.misses.get(status, 0)
            if "on_time_share" in self.targeted:
                total -= run.misses.get(f"{status}_with_due", 0)
        return total

    def lost_share(self, sample: Sample) -> float:
        return fmean(self._lost_shares(sample) or [0.0])

    def _lost_shares(self, sample: Sample) -> list[float]:
        return [self.lost(run) / (run.summary["released"] or 1) for run in sample.good.values()]

    def _losses(self, sample: Sample) -> Iterator[Flaw]:
        shares = self._lost_shares(sample)
        if not (count := sum(map(bool, shares))):
            return
        words = f"lost {show('_share', fmean(shares))} of its orders"
        words += f", {_in_runs(count, sample)}" if count < len(sample.runs) else ""
        # These targets are about the very last order, which a lost one never is.
        if sample.is_exact or not {"lead_time_max", "makespan"}.isdisjoint(self.targeted):
            yield Flaw("lost", words)
            return
        is_most, is_clear = _majority(count, len(shares))
        low = mean_interval(shares, MISS_TAIL).low if len(shares) >= SCREENING_RUNS else None
        high = mean_interval(shares, COIN_TAIL).high
        if is_most or not is_clear or high is None or high > LOST_SHARE:
            is_sure = (is_most and is_clear) or (low or 0) > LOST_SHARE
            yield Flaw("lost", words, is_most or fmean(shares) > LOST_SHARE, is_sure)


def comparison_flaws(samples: Sequence[Sample]) -> dict[Sample, str]:
    """A few lost orders bar no variant if none is free of flaws, unless it loses far more."""
    rules = Rules()
    found = {sample: flaw for sample in samples if (flaw := rules.flaw(sample, samples))}
    tolerated = 0.0
    if len(found) == len(samples):
        tolerated = min(LOST_SHARE, 2 * min(map(rules.lost_share, samples)))
    return {
        sample: flaw.words
        for sample, flaw in found.items()
        if flaw.kind != "lost" or rules.lost_share(sample) > tolerated
    }


def is_swamped(run: Record) -> bool:
    """Whether its backlog is far beyond what the luck of one day's arrivals leaves."""
    summary = run.summary
    return bool(summary["overloaded"] and summary.get("backlog", 0) ** 2 > 4 * summary["released"])


def _overload(sample: Sample) -> Iterator[Flaw]:
    """A fleet near its limit ends some days behind. One beyond it ends most days so."""
    runs = sample.good.values()
    if count := sample.count("overloaded"):
        is_most, is_clear = _majority(count, len(runs))
        is_gross = len(runs) >= SCREENING_RUNS and all(map(is_swamped, runs))
        if is_most or not is_clear:
            words = f"was overloaded {_in_runs(count, sample)}"
            yield Flaw("overloaded", words, is_most, is_clear or is_gross or sample.is_exact)


def _majority(count: int, runs: int) -> tuple[bool, bool]:
    """Whether it is most of the runs, and whether tosses of a coin would seldom be as uneven."""
    as_uneven = sum(comb(runs, fewer) for fewer in range(min(count, runs - count) + 1))
    return 2 * count > runs, as_uneven / 2**runs <= COIN_TAIL


def _in_runs(count: int, sample: Sample) -> str:
    return f"in {count} of {len(sample.runs)} runs" if len(sample.runs) > 1 else "in its one run"


def _extra_rejections(sample: Sample, others: Iterable[Sample]) -> int:
    rejecting = {seed: run.summary for seed, run in sample.good.items() if run.summary["rejected"]}
    return len(
        {
            seed
            for other in others
            for seed, mine in rejecting.items()
            if (theirs := other.runs.get(seed, Record()).summary)
            and theirs["released"] == mine["released"]
            and theirs["rejected"] < mine["rejected"]
        }
    )
