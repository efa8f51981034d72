"""What the fleets that were tried add up to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.verdicts.purchase import Mix, Purchase
from agvsim.sim.study.verdicts.size_status import Judge, Standing, Status


@dataclass(frozen=True)
class Outcome:
    """The state of one scenario's sizing. `tried` is in order of preference."""

    judge: Judge
    purchase: Purchase
    tried: Mapping[Mix, Sample]
    standings: Mapping[Mix, Standing]
    ranks: Mapping[Mix, int]
    allowed: range
    refused: Mapping[Mix, str]
    free: Sample | None  # the nearest mix again, with no traffic

    def having(self, status: Status) -> list[Mix]:
        return [mix for mix in self.tried if self.standings[mix].status == status]

    @cached_property
    def answer(self) -> Mix | None:
        """Of equally good mixes, the one with the most room."""

        def key(mix: Mix) -> tuple[float, ...]:
            return *self.purchase.key(mix), self.judge.excess(self.tried[mix])

        return min(self.having("meets"), key=key, default=None)

    def is_better(self, mix: Mix) -> bool:
        return not self.answer or self.purchase.key(mix) < self.purchase.key(self.answer)

    @property
    def undecided(self) -> list[Mix]:
        """Those that would be better than the answer."""
        return list(filter(self.is_better, self.having("undecided")))

    @cached_property
    def nearest(self) -> Mix | None:
        """The answer, or else the smallest mix that came about as near as any."""

        def key(mix: Mix) -> list[float]:
            return [round(part, 2) for part in self.judge.distance(self.tried[mix])[:3]]

        ran = (mix for mix, sample in self.tried.items() if sample.good)
        return self.answer or min(ran, key=key, default=None)

    def curve(self) -> list[dict[str, Any]]:
        """Without the mixes that were dropped unjudged, once a better one had passed."""
        moot = set(self.having("undecided")) - set(self.undecided)
        left_open = {"reason": "left open, as a smaller fleet meets"}
        return [
            row | (left_open if mix in moot else {})
            for mix, sample in sorted(self.tried.items(), key=lambda it: (sum(it[0]), it[0]))
            if mix not in moot or len(sample.runs) >= self.judge.looks[0]
            for row in self.judge.rows(sample, self.standings[mix], self.ranks[mix])
        ]
