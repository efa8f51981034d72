"""The part of sizing.json that answers the question."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from agvsim.sim.study.search.trials import Trials
from agvsim.sim.study.stats.figure_labels import settings_in_brief
from agvsim.sim.study.verdicts.factory_limit import in_the_factory, machine_limit
from agvsim.sim.study.verdicts.purchase import bill_in_words, money, set_flags
from agvsim.sim.study.verdicts.size_limit import limit
from agvsim.sim.study.verdicts.size_margins import (
    Growth,
    Repair,
    growth_margin,
    one_fewer,
    repair_margin,
    service,
)
from agvsim.sim.study.verdicts.size_verdict import Verdict, static_in_words
from agvsim.sim.study.verdicts.sustainability import is_sustainable, shortage
from agvsim.sim.study.verdicts.warnings import failures, next_shift, omissions


@dataclass(frozen=True)
class Findings:
    """`cases` has one entry for each choice of the varied values, and `chosen` is the best."""

    cases: Sequence[Trials]
    chosen: Trials
    extras: tuple[Repair, Growth | None] | None

    def answer(self, confidence: float) -> dict[str, Any]:
        answers = [_answer(case) for case in self.cases]
        own, outcome = answers[self.cases.index(self.chosen)], self.chosen.outcome()
        margins: dict[str, Any] = {"one_fewer": one_fewer(outcome), "repair": None, "growth": None}
        if self.extras:
            repair, growth = self.extras
            margins |= {
                "repair": repair_margin(outcome, repair),
                "growth": growth and growth_margin(growth),
            }
        verdict = Verdict(outcome)
        sentences = [
            *verdict.answer(confidence, own["case"]),
            *(map(_in_brief, answers) if len(answers) > 1 else ()),
            *([bill_in_words(own["cost"])] if own["cost"] else ()),
            *verdict.evidence(),
            *(in_the_factory(outcome.tried[outcome.nearest]) if outcome.nearest else ()),
            *(margins[key]["words"] for key in ("repair", "growth") if margins[key]),
            *self._untried(),
            *verdict.traffic(),
            *(static_in_words(self.chosen.static) if self.chosen.static else ()),
            *self._omissions(),
            *([f"To run it: {set_flags(own['settings'])}"] if own["settings"] else ()),
        ]
        return own | {"verdict": sentences, "margins": margins, "answers": answers}

    def _untried(self) -> Iterator[str]:
        case = self.chosen
        if case.too_few >= case.allowed[0]:
            yield (
                f"Fleets of up to {case.too_few} were ruled out untried: a larger one was "
                "overloaded while doing more work than they could."
            )
        if not case.is_exhaustive:
            yield (
                f"Of the many mixes of these fleets, {len(case.tried)} were tried, the most alike "
                "first. A very different one may do better."
            )

    def _omissions(self) -> Iterator[str]:
        outcome = self.chosen.outcome()
        assert outcome.nearest
        yield from next_shift(outcome.tried[outcome.nearest])
        yield from omissions([outcome.tried[outcome.nearest]])
        yield from failures(sample for case in self.cases for sample in case.samples)


def _answer(case: Trials) -> dict[str, Any]:
    outcome, purchase = case.outcome(), case.purchase
    mix, nearest = outcome.answer, outcome.nearest
    assert nearest
    sample, counts = outcome.tried[nearest], dict(zip(purchase.names, nearest, strict=True))
    fleets = {fleet.name: counts.get(fleet.name, 0) for fleet in case.base.scenario.spec.fleet}
    lack = shortage(sample)
    return {
        "vehicles": mix and sum(mix),
        "fleets": mix and fleets,
        "sustainable": is_sustainable(sample),
        "cost": mix and purchase.bill(mix, sample.mean("throughput_per_hour")),
        "settings": mix and {**case.values, **purchase.settings(mix)},
        "limit": None if mix else limit(outcome)[0],
        "undecided": sorted(set(map(sum, outcome.undecided))),
        "case": " ".join(settings_in_brief(case.values)),
        "variant": sample.label,
        "fleet_words": purchase.words(nearest),
        "service_words": service(case.judge, sample),
        "chargers": purchase.chargers,
        "machine_limit": machine_limit(sample),
        "charging": lack and lack._asdict() | {"words": f"The fleet {lack.words}."},
    }


def _in_brief(answer: dict[str, Any]) -> str:
    if answer["vehicles"] is None:
        return f"With {answer['case']}: no fleet, and the limit is {answer['limit']}."
    bill = answer["cost"]
    parts = [answer["fleet_words"]]
    parts += [f"for {money(bill['total'], bill['currency'])}"] if bill else []
    parts += ["though fewer may do"] if answer["undecided"] else []
    parts += ["living off the starting charge"] if answer["sustainable"] is False else []
    return f"With {answer['case']}: {', '.join(parts)}."
