"""The extra runs that show how much room the answer has: a breakdown, and more demand."""

from __future__ import annotations

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.units import HOUR
from agvsim.sim.study.execution.runner import Runner
from agvsim.sim.study.search.effort import GROWTH
from agvsim.sim.study.search.trials import Trials
from agvsim.sim.study.verdicts.purchase import Mix
from agvsim.sim.study.verdicts.size_margins import Growth, Repair

LONGEST_REPAIR = 0.25  # of the period


def try_repair(trials: Trials, runner: Runner, mix: Mix) -> Repair:
    """A vehicle of the fleet that can least spare one stands still, from the busiest hour on."""
    answer = trials.tried[mix]
    spec = answer.variant.scenario.spec
    fleet = min((fleet for fleet in spec.fleet if fleet.count), key=lambda fleet: fleet.count)
    period = (spec.duration or answer.mean("makespan") or HOUR) - spec.warmup
    usual = min(HOUR, max(1.0, round(LONGEST_REPAIR * period)))
    seconds = max(1.0, fleet.failures.mttr.mean) if fleet.failures else usual
    start = trials.static["busiest_from"] if trials.static else spec.warmup
    breakdown = {"vehicle": f"{fleet.name}-1", "start": start, "end": start + seconds}
    listed = [it.model_dump() for it in spec.breakdowns]
    sample = trials.changed(mix, "with a repair", breakdowns=[*listed, breakdown])
    trials.run(runner, [sample])
    return Repair(fleet.name, start, seconds, sample)


def try_growth(trials: Trials, runner: Runner, mix: Mix) -> Growth | None:
    """The largest step of `GROWTH` that it seems to absorb, by bisection.

    None if a fixed number of parts in progress sets the pace, which no scale changes.
    """
    if any(product.wip for product in trials.base.scenario.spec.products):
        return None
    demand = trials.base.scenario.spec.demand
    scales = [1.0, *GROWTH]
    holds, fails = 0, len(scales)
    while fails - holds > 1:
        step = (holds + fails) // 2
        scale = round(scales[step] * (demand.scale if demand else 1), 9)
        try:
            sample = trials.changed(
                mix, f"at {scale:g} times the demand", **{"demand.scale": scale}
            )
        except InputError:  # more orders than a run may have
            scales, fails = scales[:step], step
            continue
        trials.run(runner, [sample])
        is_made = 2 * sample.count("machines_overloaded") <= len(sample.good)
        is_absorbed = is_made and trials.judge.seems_to_meet(sample)
        holds, fails = (step, fails) if is_absorbed else (holds, step)
    return Growth(
        round(scales[holds] - 1, 9), round(scales[fails] - 1, 9) if fails < len(scales) else None
    )
