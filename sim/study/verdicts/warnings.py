"""What a reader must know before trusting a study."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from math import ceil
from statistics import fmean

from agvsim.scenarios.errors import counted
from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.stats.figure_labels import duration, joined, number, show
from agvsim.sim.study.stats.warmup import settling_time
from agvsim.sim.study.verdicts.sustainability import shortage

FEW_RUNS = 5
MOST_GROUPS = 6


def omissions(samples: Sequence[Sample]) -> Iterator[str]:
    """Where the runs did not do what the scenario asks. These belong in the verdict."""
    for status in "rejected", "unfinished", "cancelled":
        groups = list(_alike(samples, status))
        if groups:
            counts = [
                f"{show(status, s.mean(status))} of {show(status, s.mean('released'))}{names}"
                for names, s in groups
            ]
            yield (
                f"{status.title()} orders in a run, which no lead time counts: "
                f"{'; '.join(counts[:MOST_GROUPS])}{'; and more' * (len(counts) > MOST_GROUPS)}. "
                f"The first: {groups[0][1].reason(status)}."
            )
    for names, sample in _alike(samples, "bays_added"):
        bays = counted(round(sample.mean("bays_added") or 0), "parking bay")
        yield f"The figures{names} assume {bays} that agvsim added to the layout."


def next_shift(sample: Sample) -> Iterator[str]:
    """The orders that a sizing holds against no size."""
    excused = {
        "next_shift": "wait for the next shift under any fleet",
        "too_soon": "are withdrawn before any vehicle could have completed them",
    }
    for key, words in excused.items():
        if mean := fmean(run.misses.get(key, 0) for run in sample.good.values()):
            yield f"In a run, {number(mean)} orders {words}. That counts against no size."


def starting_charges(samples: Sequence[Sample]) -> Iterator[str]:
    short = {sample: found for sample in samples if (found := shortage(sample))}
    if short:
        (first, found), *others = short.items()
        likewise = f" So it is for {_names([sample for sample, _ in others])}." if others else ""
        yield f"Under {first.label}, the fleet {found.words}.{likewise}"


def backlog_warnings(samples: Sequence[Sample]) -> Iterator[str]:
    """For those that an overload in some runs does not bar."""
    for sample in samples:
        if count := sample.count("overloaded"):
            runs = f"{count} of {len(sample.runs)} runs" if len(sample.runs) > 1 else "its one run"
            text = f"With {sample.label}, orders were piling up at the end of {runs}."
            if not sample.variant.scenario.spec.duration:
                text += " If the next day's orders follow at once, give the scenario a `duration`."
            yield f"{text} On such a day, the fleet works overtime."


def failures(samples: Iterable[Sample]) -> Iterator[str]:
    for sample in samples:
        if failed := {seed: run.error for seed, run in sorted(sample.runs.items()) if run.error}:
            seeds = f"seed{'s' * (len(failed) > 1)} {joined(list(map(str, failed)))}"
            yield f"{sample.label} failed on {seeds}. {next(iter(failed.values())).rstrip('.')}."


def _alike(samples: Sequence[Sample], figure: str) -> Iterator[tuple[str, Sample]]:
    """One sample for each mean above zero, after the words that name all those that have it."""
    groups = defaultdict(list)
    for sample in samples:
        if mean := sample.mean(figure):
            groups[mean].append(sample)
    for group in groups.values():
        yield ("" if len(group) == len(samples) else f" for {_names(group)}"), group[0]


def cautions(samples: Sequence[Sample], flawed: Collection[Sample]) -> Iterator[str]:
    ran = [sample for sample in samples if sample.good]
    yield from _randomness(ran)
    yield from _warmup([sample for sample in ran if sample not in flawed])  # overload never settles
    yield from _fallbacks(ran)
    yield from _gaps(ran)


def _randomness(samples: Sequence[Sample]) -> Iterator[str]:
    repeated = [sample for sample in samples if len(sample.good) > 1]
    is_exact = all(sample.variant.steady for sample in samples)
    if is_exact or (repeated and all(sample.is_repetitive for sample in repeated)):
        has_log = any(sample.variant.scenario.spec.orders for sample in samples)
        cure = "Add --set demand.resample=true" if has_log else "Give a stream a `rate`"
        if not has_log and samples and samples[0].variant.scenario.spec.has_production:
            cure = "Give a `time` or a `use_every` a distribution"
        yield (
            "Nothing in this scenario is random"
            if is_exact
            else "Every seed gave the same figures, as if nothing in this scenario were random"
        ) + f", so the result holds for these very orders only. {cure} to try others."
    elif (most := max(len(sample.good) for sample in samples)) < FEW_RUNS:
        yield f"With {counted(most, 'replication')}, little can be shown. Give 10 or more."


def _warmup(samples: Sequence[Sample]) -> Iterator[str]:
    late = {}
    for sample in samples:
        if not sample.is_repetitive:
            series = [run.batches for run in sample.good.values()]
            if time := settling_time(series, sample.variant.scenario.spec.warmup):
                late[sample] = time
    if late:
        minutes = ceil(max(late.values()) / 60)
        warmup = duration(next(iter(late)).variant.scenario.spec.warmup)
        kind = "flow" if next(iter(late)).variant.scenario.spec.products else "lead"
        yield (
            f"The warm-up of {warmup} looks too short for {_names(list(late))}: by MSER-5, {kind} "
            f"times settle only after {minutes} min. Try --set warmup={minutes}min, unless the "
            "real plant also starts empty, or a disruption or changing demand is the cause."
        )


def _fallbacks(samples: Sequence[Sample]) -> Iterator[str]:
    worst: dict[str, float] = {}
    for sample in samples:
        share, policy = sample.mean("planned_share"), sample.variant.policy
        if share is not None and share < worst.get(policy, 0.5):
            worst[policy] = share
    for policy, share in worst.items():
        yield (
            f"{policy} fell back for {show('planned_share', 1 - share)} of the orders, "
            "so its figures mostly show the fallback, not its own method."
        )


def _gaps(samples: Sequence[Sample]) -> Iterator[str]:
    if empty := [s for s in samples if len(s.values("lead_time_mean")) < len(s.good)]:
        yield (
            f"Some runs of {_names(empty)} delivered no order that was released after the "
            "warm-up. They have no lead times, and the means leave them out."
        )


def _names(samples: Sequence[Sample]) -> str:
    return joined([sample.label for sample in samples])
