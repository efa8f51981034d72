"""What a study keeps of one run."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from agvsim.sim.results.misses import Excuses
from agvsim.sim.results.result import Result, measured_of, timing_of
from agvsim.sim.study.execution.accounts import (
    Criteria,
    count_misses,
    energy_by_fleet,
    judged_figures,
)
from agvsim.sim.study.stats.warmup import batches
from agvsim.sim.trace.records import STATES

QUANTILES = 200


@dataclass(frozen=True)
class Record:
    """Plain JSON data. A run that failed has only its `error`."""

    error: str = ""
    summary: dict[str, Any] = field(default_factory=dict)
    timing: dict[str, float] = field(default_factory=dict)
    planner_drew: bool = False
    orders: int = 0  # that the lead times cover
    lead_times: list[float] = field(default_factory=list)  # each stands for an equal share of them
    batches: list[list[float]] = field(default_factory=list)
    states: dict[str, float] = field(default_factory=dict)  # seconds, over all vehicles
    blocked: dict[str, float] = field(default_factory=dict)  # seconds, by place
    causes: list[list[Any]] = field(default_factory=list)  # of waiting: place, kind, seconds
    reasons: dict[str, str] = field(default_factory=dict)  # of the first order of each status
    misses: dict[str, int] = field(default_factory=dict)
    judged: dict[str, float] = field(default_factory=dict)
    energy: dict[str, dict[str, float]] = field(default_factory=dict)


def record_of(
    result: Result, planner_drew: bool = False, criteria: Criteria | None = None
) -> Record:
    measured, criteria = measured_of(result), criteria or Criteria()
    excuses = Excuses(measured.spec, criteria.fleets)
    leads = [order.lead_time or 0.0 for order in measured.orders]
    shares = (np.arange(QUANTILES) + 0.5) / QUANTILES
    by_vehicle = result.rows("time_by_state")
    causes = result.rows("bottlenecks")
    return Record(
        summary=result.summary,
        timing=timing_of(result),
        planner_drew=planner_drew,
        orders=len(leads),
        lead_times=np.quantile(leads, shares, method="inverted_cdf").tolist() if leads else [],
        batches=batches(measured.trace),
        states={state: round(sum(row[state] for row in by_vehicle), 3) for state in STATES},
        blocked={row["place"]: row["seconds"] for row in result.rows("blocked")},
        causes=[[row["place"], row["kind"], row["seconds"]] for row in causes],
        reasons={o.status: o.reason for o in reversed(measured.trace.orders) if o.reason},
        misses=count_misses(measured, excuses),
        judged=judged_figures(measured, excuses, criteria),
        energy=energy_by_fleet(measured),
    )
