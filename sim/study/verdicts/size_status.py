"""Whether a fleet size meets the targets, on the runs so far."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.stats.figure_labels import label
from agvsim.sim.study.stats.intervals import rounded
from agvsim.sim.study.verdicts.targets import Target

Status = Literal["meets", "misses", "undecided"]
SCREENING_RUNS = 3
MISS_TAIL = 0.005  # the chance, at one look, of dropping a size that meets a target
# A busy queue has rare, very bad days. Runs that miss them show a low mean and a small spread at
# once, and would pass Student's bound far too often. Their own skewness would be too low as well.
SKEW = 3.0


@dataclass(frozen=True)
class Judge:
    targets: Sequence[Target]
    looks: Sequence[int]  # the numbers of runs at which a size can pass
    tail: float  # the chance, for one size at one look, of passing in error
    fleets: Sequence[str]  # those that have vehicles in the scenario as given

    def standing(self, sample: Sample, others: Sequence[Sample]) -> tuple[Status, str]:
        """With the reason, if it misses."""
        may_cancel = any(target.figure == "cancelled" for target in self.targets)
        if flaw := sample.flaw(others, may_cancel=may_cancel) or self._lacks_a_fleet(sample):
            return "misses", flaw
        runs = len(sample.runs)
        for target in self.targets if runs else ():
            name = label(target.figure)
            if not sample.values(target.figure):
                return "misses", f"has no {name} to measure"
            hope = target.best(sample.interval(target.figure, MISS_TAIL))
            is_known = sample.is_exact or len(sample.values(target.figure)) >= SCREENING_RUNS
            if is_known and not target.holds(hope):
                return "misses", f"misses the target for {name}"
        # All targets must pass, so the chance of error is no more than for one: no correction.
        passes = all(target.holds(self._bound(sample, target)) for target in self.targets)
        return "meets" if passes and (sample.is_exact or runs in self.looks) else "undecided", ""

    def _bound(self, sample: Sample, target: Target) -> float | None:
        return target.worst(sample.interval(target.figure, self.tail, SKEW))

    def rows(self, vehicles: int, sample: Sample, others: Sequence[Sample]) -> list[dict[str, Any]]:
        status, reason = self.standing(sample, others)
        return [
            {
                "vehicles": vehicles,
                "target": str(target),
                "figure": target.figure,
                "limit": target.limit,
                "runs": len(sample.runs),
                "mean": rounded(sample.mean(target.figure)),
                "bound": rounded(self._bound(sample, target)),
                "runs_within": sum(map(target.holds, sample.values(target.figure).values())),
                "status": status,
                "reason": reason,
            }
            for target in self.targets
        ]

    def excess(self, sample: Sample) -> float:
        """How far its means are from meeting all the targets."""
        means = ((target, sample.mean(target.figure)) for target in self.targets)
        return max(float("inf") if mean is None else target.excess(mean) for target, mean in means)

    def _lacks_a_fleet(self, sample: Sample) -> str:
        """A small size can leave a fleet no vehicle. Rejecting its orders is no way to pass."""
        fleets = sample.variant.scenario.spec.fleet
        empty = [fleet.name for fleet in fleets if not fleet.count and fleet.name in self.fleets]
        return (
            f"has no {empty[0]}, and rejected orders" if empty and sample.count("rejected") else ""
        )
