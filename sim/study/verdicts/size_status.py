"""Whether a fleet size meets the targets, on the runs so far."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, Literal, NamedTuple

from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.stats.figure_labels import label
from agvsim.sim.study.stats.intervals import rounded
from agvsim.sim.study.verdicts.flaws import MISS_TAIL, SCREENING_RUNS, Flaw, Rules
from agvsim.sim.study.verdicts.targets import Target

Status = Literal["meets", "misses", "undecided"]
# A busy queue has rare, very bad days. Runs that miss them show a low mean and a small spread at
# once, and would pass Student's bound far too often. Their own skewness would be too low as well.
SKEW = 3.0


class Standing(NamedTuple):
    """A size that misses has either a `flaw`, or a `target` that it is shown not to meet."""

    status: Status
    reason: str = ""
    flaw: Flaw | None = None
    target: Target | None = None


@dataclass(frozen=True)
class Judge:
    """The targets of a sizing, and how sure the runs must be of them.

    A size's `rank` is 1, plus the number of close calls before it. Each of those could have passed
    by luck too, so each has used up a part of the risk.
    """

    targets: Sequence[Target]
    rules: Rules
    looks: Sequence[int]  # the numbers of runs at which a size can pass
    risk: float  # of any size passing in error

    def standing(self, sample: Sample, others: Collection[Sample], rank: int) -> Standing:
        runs = len(sample.runs)
        suspicions = list(self.rules.suspicions(sample, others))
        is_last = runs >= self.looks[-1]
        if flaw := next((f for f in suspicions if f.is_likely and (f.is_sure or is_last)), None):
            return Standing("misses", flaw.words, flaw)
        for target in self.targets if runs else ():
            name, values = label(target.figure), target.values(sample)
            is_known = sample.is_exact or len(values) >= SCREENING_RUNS
            if not values and (sample.is_exact or runs >= SCREENING_RUNS):
                return Standing("misses", f"has no {name} to measure", target=target)
            hope = target.best(sample, MISS_TAIL)
            # One late order in any run settles `late<=0`, whatever the runs to come.
            is_spoilt = target.is_absolute and not all(map(target.holds, values))
            if is_spoilt or (is_known and not target.holds(hope)):
                flaw = self.rules.flaw(sample, others)  # which says more, if there is one
                reason = flaw.words if flaw else f"misses the target for {name}"
                return Standing("misses", reason, flaw, target)
        # All targets must pass, so the chance of error is no more than for one: no correction.
        passes = all(target.holds(self._bound(sample, target, rank)) for target in self.targets)
        can_pass = sample.is_exact or is_last or (runs in self.looks and not suspicions)
        return Standing("meets" if passes and can_pass else "undecided")

    def _bound(self, sample: Sample, target: Target, rank: int) -> float | None:
        # The last look decides the closest calls, so it gets as much as the others together.
        earlier, is_last = len(self.looks) - 1, len(sample.runs) >= self.looks[-1]
        share = 1 if not earlier else 0.5 if is_last else 0.5 / earlier
        return target.worst(sample, self.risk * share / (rank * (rank + 1)), SKEW)

    def rows(self, sample: Sample, standing: Standing, rank: int) -> list[dict[str, Any]]:
        return [
            {
                "vehicles": sample.variant.values["vehicles"],
                "target": str(target),
                "figure": target.figure,
                "limit": target.limit,
                "runs": len(sample.runs),
                "mean": rounded(target.mean(sample)),
                "bound": rounded(self._bound(sample, target, rank)),
                "runs_within": sum(map(target.holds, target.values(sample))),
                "status": standing.status,
                "reason": standing.reason,
                "variant": sample.label,
            }
            for target in self.targets
        ]

    def excess(self, sample: Sample) -> float:
        """How far its means are from meeting all the targets."""
        means = ((target, target.mean(sample)) for target in self.targets)
        return max(inf if mean is None else target.excess(mean) for target, mean in means)

    def seems_to_meet(self, sample: Sample) -> bool:
        """By its means alone, with no margin for the luck of the seeds."""
        holds = all(target.holds(target.mean(sample)) for target in self.targets)
        return holds and not self.rules.flaw(sample)

    def distance(self, sample: Sample) -> tuple[float, ...]:
        """Sorts the nearest to passing first. Work that is not done outweighs any figure."""
        undone = 0.0
        if flaw := self.rules.flaw(sample):
            behind = sum(sample.mean(figure) or 0 for figure in ("backlog", "rejected"))
            undone = behind / (sample.mean("released") or 1) + self.rules.lost_share(sample)
        return bool(flaw), undone, self.excess(sample), sample.mean("lead_time_mean") or 0
