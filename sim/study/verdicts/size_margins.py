"""How the answer does, and how much room it has, in words for the manager who signs."""

from __future__ import annotations

from typing import Any, NamedTuple

from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.stats.figure_labels import duration, in_plain_words, joined, percent, show
from agvsim.sim.study.verdicts.purchase import money
from agvsim.sim.study.verdicts.size_outcome import Outcome
from agvsim.sim.study.verdicts.size_status import Judge

_PLAIN_FLAWS = {
    "failed": "the dispatch policy fails",
    "flat": "batteries run flat",
    "unfinished": "some orders are never finished",
    "rejected": "some orders have no vehicle that can carry them",
    "overloaded": "the fleet falls behind and does not catch up",
}


class Repair(NamedTuple):
    """The answer's runs again, with one vehicle of `fleet` down from `start` for `seconds`."""

    fleet: str
    start: float
    seconds: float
    sample: Sample


class Growth(NamedTuple):
    """Shares on top of today's demand. `too_much` is None if all that was tried is absorbed."""

    absorbed: float
    too_much: float | None


def service(judge: Judge, sample: Sample) -> str:
    """Its level on each target. A flaw takes their place, since it makes them meaningless."""
    if flaw := judge.rules.flaw(sample):
        lost = f"{show('_share', judge.rules.lost_share(sample))} of the orders are lost"
        return _PLAIN_FLAWS.get(flaw.kind, lost)
    figures = {target.figure: target.mean(sample) for target in judge.targets}
    return joined([in_plain_words(figure, level) for figure, level in figures.items()], most=99)


def one_fewer(outcome: Outcome) -> list[dict[str, Any]]:
    """For each mix that lacks one vehicle of the answer."""
    answer, purchase, found = outcome.answer or (), outcome.purchase, []
    for at, fleet in enumerate(purchase.fleets if answer else ()):
        mix = (*answer[:at], answer[at] - 1, *answer[at + 1 :])
        if (sample := outcome.tried.get(mix)) and sample.good:
            status = outcome.standings[mix].status
            text = f"With one {fleet.name if len(mix) > 1 else 'vehicle'} fewer, "
            text += f"{service(outcome.judge, sample)}. "
            saved = purchase.of_one(fleet)
            text += (
                f"That would save {money(saved, purchase.costs.currency)}, but" if saved else "That"
            )
            text += " is not enough" if status == "misses" else " is too close to call"
            found.append({"fleet": fleet.name, "status": status, "words": f"{text}."})
    return found


def repair_margin(outcome: Outcome, repair: Repair) -> dict[str, Any]:
    judge, holds = outcome.judge, outcome.judge.seems_to_meet(repair.sample)
    which = repair.fleet if len(outcome.purchase.fleets) > 1 else "vehicle"
    words = (
        f"If one {which} breaks down at the busiest time and stands where it is for "
        f"{duration(repair.seconds)}, {service(judge, repair.sample)} that day. That "
        f"{'still meets' if holds else 'misses'} the target. To cover whole days in the "
        "workshop, add a spare."
    )
    levels = {target.figure: target.mean(repair.sample) for target in judge.targets}
    facts = {"fleet": repair.fleet, "start": repair.start, "seconds": repair.seconds}
    return facts | {"meets": holds, "means": levels, "words": words}


def growth_margin(growth: Growth) -> dict[str, Any]:
    absorbed, too_much = growth
    if too_much is None:
        words = f"The fleet absorbs {percent(absorbed)} more orders, the most that was tried."
    elif absorbed:
        words = (
            f"The fleet absorbs about {percent(absorbed)} more orders, but not {percent(too_much)}."
        )
    else:
        words = f"The fleet has no room for growth: {percent(too_much)} more orders are too many."
    return growth._asdict() | {"words": words}
