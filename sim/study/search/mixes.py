"""The search for several fleets, each sized on its own.

It climbs to some mix that meets the targets, one vehicle at a time. Then it tries the mixes that
would be better, the largest first: if one of those has too few vehicles, so have all within it.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import floor
from operator import le

from agvsim.sim.study.execution.runner import Runner
from agvsim.sim.study.search.effort import MOST_CLOSE_CALLS, MOST_MIXES, SIZES_AT_ONCE
from agvsim.sim.study.search.line import proportional
from agvsim.sim.study.search.trials import Trials
from agvsim.sim.study.verdicts.purchase import Mix
from agvsim.sim.study.verdicts.size_limit import is_jammed

MOST_LISTED = 5_000  # mixes that are looked at, without being run, around the best so far


def search_mixes(trials: Trials, runner: Runner) -> None:
    last = _climb(trials, runner)
    budget = len(trials.tried) + len(trials.refused) + MOST_MIXES
    while True:
        best = trials.outcome().answer
        room = budget - len(trials.tried) - len(trials.refused)
        untried = _Rivals(trials, best, best or last).untried()
        if untried and room > 0:
            batch = untried[: min(room, SIZES_AT_ONCE)]
            trials.screen(runner, batch)
            any(trials.decide(runner, mix, first_look_only=True) for mix in _by_hope(trials, batch))
        elif mix := _next_close_call(trials):
            trials.decide(runner, mix, first_look_only=trials.close_calls >= MOST_CLOSE_CALLS)
        else:
            trials.is_exhaustive &= not untried
            break
    if best:
        trials.describe(runner, (mix for mix in steps(best, -1) if sum(mix) in trials.allowed))
        trials.describe(runner, (mix for mix in steps(best, 1) if sum(mix) in trials.allowed))


def steps(mix: Mix, step: int) -> Iterator[Mix]:
    """The mix with one fleet larger or smaller."""
    for at, count in enumerate(mix):
        if count + step >= 0 and sum(mix) + step > 0:
            yield _with(mix, at, count + step)


def _with(mix: Mix, at: int, count: int) -> Mix:
    return *mix[:at], count, *mix[at + 1 :]


def _climb(trials: Trials, runner: Runner) -> Mix:
    """Adds the vehicle that helps most, until the targets are met or no more may be added."""
    static = trials.static or {"vehicles": 1, "fleets": {}}
    share = trials.plainly_too_few / (static["vehicles"] or 1)
    mix = tuple(max(1, floor(share * static["fleets"].get(n, 0))) for n in trials.purchase.names)
    if sum(mix) not in trials.allowed:
        mix = proportional(trials, min(max(sum(mix), trials.allowed[0]), trials.allowed[-1]))
    while not trials.decide(runner, mix, first_look_only=True) and sum(mix) < trials.allowed[-1]:
        trials.screen(runner, steps(mix, 1))
        if not (larger := _by_hope(trials, list(steps(mix, 1)))):
            break
        mix = larger[0]
    return mix


def _by_hope(trials: Trials, mixes: list[Mix]) -> list[Mix]:
    """Those that could be run. Of two that seem to do, the cheaper comes first."""

    def key(mix: Mix) -> tuple[float, ...]:
        sample, judge = trials.tried[mix], trials.judge
        if judge.seems_to_meet(sample):
            return 0, *trials.purchase.key(mix), *judge.distance(sample)
        return 1, *judge.distance(sample)

    return sorted((mix for mix in mixes if mix in trials.tried), key=key)


def _next_close_call(trials: Trials) -> Mix | None:
    looks = trials.judge.looks
    most = looks[0] if trials.close_calls >= MOST_CLOSE_CALLS else looks[-1]
    open_ = [mix for mix in trials.outcome().undecided if len(trials.tried[mix].runs) < most]
    return next(iter(_by_hope(trials, open_)), None)


class _Rivals:
    """The mixes that would be better than `best`, and that the runs so far leave open."""

    def __init__(self, trials: Trials, best: Mix | None, centre: Mix) -> None:
        self._trials, self._best, self._centre = trials, best, centre

    def untried(self) -> list[Mix]:
        """Those nearest to the best so far come first."""
        trials = self._trials
        known = [*trials.tried, *trials.refused]
        within = (it for mix in known if self._is_better(mix) for it in self._within(mix))
        mixes = dict.fromkeys([*steps(self._centre, -1), *self._largest(), *within])
        open_ = [
            mix
            for mix in mixes
            if mix not in trials.tried
            and mix not in trials.refused
            and self._is_better(mix)
            and not any(self._rules_out(other, mix) for other in trials.tried)
        ]
        return sorted(open_, key=self._steps_away)

    def _steps_away(self, mix: Mix) -> int:
        return sum(abs(mine - its) for mine, its in zip(mix, self._centre, strict=True))

    def _is_better(self, mix: Mix) -> bool:
        key = self._trials.purchase.key
        return sum(mix) in self._trials.allowed and (not self._best or key(mix) < key(self._best))

    def _largest(self) -> Iterator[Mix]:
        """The better mixes to which no vehicle can be added."""
        trials, (*others, _) = self._trials, self._centre
        most = trials.allowed[-1]
        reach = max(1, int(MOST_LISTED ** (1 / len(others))) // 2)
        trials.is_exhaustive = all(reach >= max(count, most - count) for count in others)
        for counts in product(
            *(range(max(0, n - reach), min(most, n + reach) + 1) for n in others)
        ):
            options = ((*counts, last) for last in range(most - sum(counts), -1, -1))
            mix = next(filter(self._is_better, options), None)
            if mix and not any(map(self._is_better, steps(mix, 1))):
                yield mix

    def _within(self, mix: Mix) -> Iterator[Mix]:
        """One vehicle fewer may jam less, and a slow fleet may do more harm than good."""
        yield from steps(mix, -1)
        yield from (_with(mix, at, 0) for at in range(len(mix)))

    def _rules_out(self, tried: Mix, mix: Mix) -> bool:
        standing, sample = self._trials.standing(tried), self._trials.tried[tried]
        kind = standing.flaw.kind if standing.flaw else ""
        keeps_its_fleets = all(bool(a) == bool(b) for a, b in zip(mix, tried, strict=True))
        if kind == "rejected" and not all(tried):
            return not any(count for count, its in zip(mix, tried, strict=True) if not its)
        if standing.status != "misses" or not all(map(le, mix, tried)) or is_jammed(sample):
            return False
        if kind:
            return kind in ("overloaded", "lost")
        return keeps_its_fleets and standing.target is not None and standing.target.wants_vehicles
