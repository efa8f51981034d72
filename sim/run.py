"""Runs a scenario under its policy."""

from __future__ import annotations

from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from numbers import Integral
from time import perf_counter

from agvsim.dispatch.protocol import Planner
from agvsim.dispatch.registry import (
    UnknownPolicy,
    UnusablePolicy,
    make_planner,
    policy_names,
    split_reference,
)
from agvsim.scenarios.errors import InputError, suggest
from agvsim.scenarios.loading.load import Scenario
from agvsim.sim.model import Model, Progress
from agvsim.sim.production.instant import instant_day
from agvsim.sim.results.period import Measured, measured_period
from agvsim.sim.results.production import parts_makespan, totals
from agvsim.sim.results.result import Result
from agvsim.sim.trace.production import Total
from agvsim.sim.trace.records import Trace


def planner_for(scenario: Scenario) -> Planner:
    policy = scenario.spec.policy
    try:
        return make_planner(policy.name, deepcopy(policy.options))
    except UnknownPolicy:
        cause = f"unknown policy {policy.name!r}. {suggest(policy.name, policy_names())}"
        raise InputError(f"{scenario.source}, policy: {cause}") from None
    except UnusablePolicy as error:
        cause = f"the planner {short_name(policy.name)} {error}"
        raise InputError(f"{scenario.source}, policy: {cause}") from error.__cause__


def run_scenario(
    scenario: Scenario,
    planner: Planner | None = None,
    progress: Progress | None = None,
    watch: Callable[[Model], Progress] | None = None,
) -> Result:
    """`watch` is given the model, and returns the callback to use in place of `progress`."""
    started = perf_counter()
    spec, name = scenario.spec, short_name(scenario.spec.policy.name)
    if reference := split_reference(spec.policy.name):
        # Stored in full, so that scenario.json runs from any folder.
        policy = spec.policy.model_copy(update={"name": f"{reference[0].resolve()}:{reference[1]}"})
        spec = spec.model_copy(update={"policy": policy})
    model = Model(scenario, planner_for(scenario) if planner is None else planner, name)
    trace = model.run(watch(model) if watch else progress)
    if trace.production:
        trace.production.instant = _with_instant_transport(scenario, trace)
    timing = {
        "run_seconds": round(perf_counter() - started, 3),
        "planning_seconds": round(model.planner.seconds, 3),
    }
    return Result(spec, trace, name, timing)


def _with_instant_transport(scenario: Scenario, trace: Trace) -> list[Total]:
    """The totals of the same day, over as much of the measured period as it was followed."""
    assert trace.production
    spec, day, _, until = instant_day(scenario.spec, scenario.site, len(trace.production.parts))
    # Without a duration, other orders can make the period longer than the parts need.
    others = (order.completed or 0.0 for order in Measured(scenario.spec, trace).outside_orders)
    start, end = measured_period(spec.warmup, spec.duration, max([parts_makespan(day), *others]))
    return totals(spec, day, (start, min(end, until)))


def short_name(policy: str) -> str:
    reference = split_reference(policy)
    return f"{reference[0].name}:{reference[1]}" if reference else policy


def run_varied(scenario: Scenario, policy: str | Planner | None, seed: int | None) -> Result:
    """Neither the policy nor the seed bears on the site, so it is not surveyed again."""
    spec, planner = scenario.spec, None
    if policy is not None and not isinstance(policy, str):
        planner = policy() if isinstance(policy, type) else policy
        policy = type(planner).__name__
        if not callable(getattr(planner, "plan", None)):
            raise InputError(f"policy: {policy} has no method plan(request). Give a planner.")
    if policy is not None and policy != spec.policy.name:
        chosen = spec.policy.model_copy(update={"name": policy, "options": {}})
        spec = spec.model_copy(update={"policy": chosen})
    if seed is not None:
        if not isinstance(seed, Integral) or seed < 0:
            raise InputError(f"seed: found {seed!r}. Give a whole number, 0 or more.")
        spec = spec.model_copy(update={"seed": int(seed)})
    return run_scenario(replace(scenario, spec=spec), planner)
