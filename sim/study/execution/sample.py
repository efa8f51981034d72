"""The runs of one variant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

import numpy as np

from agvsim.dispatch.protocol import PlannerError
from agvsim.sim.study.execution.run_record import QUANTILES, Record
from agvsim.sim.study.execution.variants import Variant
from agvsim.sim.study.stats.intervals import Interval, mean_interval, paired_interval, rounded

# The summary's keys that say what was run, and measure nothing.
IDENTITY = ("format", "scenario", "policy", "seed", "traffic", "vehicles")
MOST_PLACES = 500
MOST_CAUSES = 10


@dataclass(eq=False)
class Sample:
    """One variant, and its runs so far."""

    variant: Variant
    runs: dict[int, Record] = field(default_factory=dict)  # by seed, in the order that they ended

    @property
    def label(self) -> str:
        return self.variant.label

    @property
    def good(self) -> dict[int, Record]:
        return {seed: run for seed, run in sorted(self.runs.items()) if not run.error}

    def values(self, figure: str) -> dict[int, float]:
        found = {seed: run.summary.get(figure) for seed, run in self.good.items()}
        return {seed: float(value) for seed, value in found.items() if value is not None}

    def mean(self, figure: str) -> float | None:
        values = self.values(figure)
        return fmean(values.values()) if values else None

    @property
    def is_repetitive(self) -> bool:
        """Whether all its runs gave the same figures."""
        summaries = [run.summary | {"seed": 0} for run in self.good.values()]
        return bool(summaries) and all(summary == summaries[0] for summary in summaries)

    @property
    def is_exact(self) -> bool:
        """Whether nothing is random, so that more runs would add nothing."""
        is_plain = not any(run.planner_drew or run.error for run in self.runs.values())
        return self.variant.steady and is_plain and self.is_repetitive

    def interval(self, figure: str, tail: float, skew: float = 0) -> Interval:
        values = list(self.values(figure).values())
        return mean_interval(values, tail, exact=self.is_exact, skew=skew)

    def minus(self, other: Sample, figure: str, tail: float) -> Interval:
        """Over the seeds on which both have the figure."""
        mine, theirs = self.values(figure), other.values(figure)
        differences = [value - theirs[seed] for seed, value in mine.items() if seed in theirs]
        return paired_interval(differences, tail, exact=self.is_exact and other.is_exact)

    def count(self, figure: str) -> int:
        """The runs in which the figure is not zero."""
        return sum(map(bool, self.values(figure).values()))

    def reason(self, status: str) -> str:
        """Why the first order that ended so did."""
        return next((r.reasons[status] for r in self.good.values() if status in r.reasons), "")

    def row(self, seed: int) -> dict[str, Any]:
        run, variant = self.runs[seed], self.variant
        known = {"policy": variant.policy, "seed": seed, "variant": self.label, **variant.values}
        return known | run.summary | {"error": run.error}

    def timing(self) -> dict[str, Any]:
        """Wall-clock seconds for a run, on average."""
        runs = self.good.values()
        return {"variant": self.label} | {
            key: round(fmean(run.timing[key] for run in runs), 3) if runs else None
            for key in ("planning_seconds", "run_seconds")
        }


def check_some_ran(samples: Sequence[Sample]) -> None:
    ran = [sample for sample in samples if sample.runs]
    if ran and not any(sample.good for sample in ran):
        seed, first = min(ran[0].runs.items())
        raise PlannerError(f"Every run failed. The first, with seed {seed}: {first.error}")


def figures_of(samples: Iterable[Sample]) -> list[str]:
    """Those that have a value in some run, in the summary's order."""
    summaries = [run.summary for sample in samples for run in sample.good.values()]
    return [
        key
        for key in (summaries[0] if summaries else ())
        if key not in IDENTITY and any(isinstance(s[key], int | float) for s in summaries)
    ]


def profile(runs: Sequence[Record]) -> dict[str, Any]:
    """What the report draws: lead times, time by state, and where a mean run waits."""
    states: Counter[str] = Counter()
    blocked: Counter[str] = Counter()
    causes: Counter[tuple[str, str]] = Counter()
    for run in runs:
        causes.update({(place, kind): seconds for place, kind, seconds in run.causes})
        states.update(run.states)
        blocked.update(run.blocked)
    total = sum(states.values())
    worst = sorted(blocked.items(), key=lambda item: (-item[1], item[0]))[:MOST_PLACES]
    return {
        "lead_times": _pooled_lead_times(runs),
        "states": {state: rounded(time / total) for state, time in states.items() if total},
        "blocked": {place: round(time / len(runs), 3) for place, time in worst},
        "causes": [
            [*at, round(time / len(runs), 3)] for at, time in causes.most_common(MOST_CAUSES)
        ],
    }


def _pooled_lead_times(runs: Sequence[Record]) -> list[float]:
    times = np.array([time for run in runs for time in run.lead_times])
    if not times.size:
        return []
    weights = np.array([run.orders for run in runs for _ in run.lead_times])
    order = np.argsort(times, kind="stable")
    reached = np.cumsum(weights[order])
    wanted = (np.arange(QUANTILES) + 0.5) / QUANTILES * reached[-1]
    return [float(time) for time in times[order][np.searchsorted(reached, wanted)]]
