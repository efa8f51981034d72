"""The part of a run's report that is about machines, lines and products."""

from __future__ import annotations

from typing import Any

from agvsim.sim.results.result import Result
from agvsim.sim.trace.production import MACHINE_STATES
from agvsim.ui.report.charts import state_bars
from agvsim.ui.report.timeline import MACHINE_COLOURS

MOST_MACHINES = 40


def factory_section(result: Result) -> dict[str, Any]:
    """In a large plant, the machines that lose most to transport stand for all."""
    rows = result.rows("machine_states")
    worst = sorted(rows, key=lambda row: -(row["lost_to_transport"] or 0))[:MOST_MACHINES]
    shown = [row for row in rows if row in worst]
    times = {str(at): {it: row[it] for it in MACHINE_STATES} for at, row in enumerate(shown)}
    bars, key = state_bars(times, MACHINE_COLOURS)
    return {
        "machines": [(row, bar) for row, (_, bar) in zip(shown, bars, strict=True)],
        "key": key,
        "left_out": len(rows) - len(shown),
        "products": result.rows("product_flow"),
    }
