"""The report of one run. It comes from the scenario and the trace alone, as the other files do."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from markupsafe import Markup

from agvsim.scenarios.checks.assumptions import (
    ILLUSTRATION,
    flattering_defaults,
    is_invented,
    noted,
)
from agvsim.scenarios.errors import counted
from agvsim.sim.results.period import Measured
from agvsim.sim.results.result import Result, measured_of
from agvsim.sim.study.execution.fingerprint import versions
from agvsim.sim.study.execution.run_record import record_of
from agvsim.sim.study.execution.sample import IDENTITY, profile
from agvsim.sim.study.stats.figure_labels import label, show
from agvsim.sim.trace.records import BUSY_STATES, STATES
from agvsim.ui.report.charts import distribution, state_bars
from agvsim.ui.report.factory import factory_section
from agvsim.ui.report.floor_map import maps
from agvsim.ui.report.page import render
from agvsim.ui.report.svg import COLOURS, Frame, axis, points, tag
from agvsim.ui.report.timeline import timeline
from agvsim.ui.wording.cautions import cautions
from agvsim.ui.wording.factory import factory_verdict

MOST_BARS = 30
MOST_ROUTES = 8
BACKLOG_STEPS = 600


def run_report(result: Result) -> str:
    measured, summary = measured_of(result), result.summary
    scenario, found = measured.spec.written(), profile([record_of(result)])
    warnings = cautions(result)
    assumptions = [*noted(measured.spec), *flattering_defaults(measured.spec)]
    if bays := summary["bays_added"]:
        warnings.append(f"The figures assume {counted(bays, 'parking bay')} that agvsim added.")
    return render(
        "run.html",
        scenario,
        name=summary["scenario"],
        summary=summary,
        verdict=[
            ILLUSTRATION * is_invented(measured.spec) + _answer(summary),
            *factory_verdict(summary),
        ],
        assumptions=assumptions,
        warnings=warnings,
        figures=[
            (
                key,
                key.replace("_", " ") if isinstance(value, bool) else label(key),
                _cell(key, value),
            )
            for key, value in summary.items()
            if key not in IDENTITY and value is not None
        ],
        distribution=distribution({"": found["lead_times"]}) if found["lead_times"] else None,
        routes=sorted(result.rows("lead_times"), key=lambda row: -row["mean"])[:MOST_ROUTES],
        factory=factory_section(result),
        timeline=timeline(measured),
        backlog=_backlog(measured),
        states=state_bars(_times_by_state(result)),
        busy=[state for state in BUSY_STATES if found["states"].get(state)],
        floor=maps(scenario["layout"], found["blocked"]),
        waits=found,
        command="agvsim run scenario.json",
        versions=versions(),
    )


def _answer(summary: Mapping[str, Any]) -> str:
    text = (
        f"{counted(summary['vehicles'], 'vehicle')} delivered {summary['delivered']:,} of "
        f"{counted(summary['released'], 'order')}"
    )
    if summary["overloaded"]:
        return f"{text}, but could not keep up with them."
    if summary["lead_time_mean"] is None:
        return f"{text}."
    mean, most = (show(key, summary[key]) for key in ("lead_time_mean", "lead_time_p95"))
    return f"{text}, in {mean} on average and 95% of them within {most}."


def _cell(key: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else show(key, value)


def _times_by_state(result: Result) -> dict[str, Counter[str]]:
    """For each vehicle, or for each fleet if they are many."""
    fleets = {row["vehicle"]: row["fleet"] for row in result.rows("vehicles")}
    times: dict[str, Counter[str]] = defaultdict(Counter)
    for row in result.rows("time_by_state"):
        name = row["vehicle"] if len(fleets) <= MOST_BARS else fleets[row["vehicle"]]
        times[name].update({state: row[state] for state in STATES})
    return times


def _backlog(measured: Measured) -> Markup | None:
    orders = measured.order_times
    moments = np.concatenate([orders.released, orders.closed])
    if not (end := float(moments[np.isfinite(moments)].max(initial=0))):
        return None
    times = np.linspace(0, end, BACKLOG_STEPS)
    counts = orders.backlog(times)
    up = axis("released", [0, max(1, int(counts.max()))], whole=True)
    frame = Frame(axis("makespan", [0, end], most_ticks=10), up, height=200)
    line = points(
        (frame.x(time), frame.y(count)) for time, count in zip(times, counts, strict=True)
    )
    curve = tag("polyline", points=line, stroke=COLOURS[0], class_="curve thin")
    return frame.draw("time", "open orders", curve)
