"""What makes a run's averages misleading, and what to do about it."""

from __future__ import annotations

from agvsim.scenarios.errors import counted, listing
from agvsim.sim.results.result import Result


def cautions(result: Result) -> list[str]:
    """What a reader must know before trusting the averages."""
    summary, lines = result.summary, []
    if summary["overloaded"]:
        lines.append(
            "The fleet is overloaded: it ends the period with a backlog, so lead times depend on "
            "how long the run is. Add vehicles, lower the demand or try another policy."
        )
    if summary.get("machines_overloaded"):
        lines.append(
            "The machines are overloaded even with instant transport, so flow times depend on how "
            "long the run is. More vehicles will not help. Release fewer parts, or add machines."
        )
    if summary.get("parts_unfinished"):
        first = next(row for row in result.rows("parts") if row["finished"] is None)
        lines.append(
            f"{counted(summary['parts_unfinished'], 'part')} unfinished, and not in the flow "
            f"times. The first, {first['id']}: {first['reason']}."
        )
    if summary["batteries_emptied"]:
        flat = [row for row in result.rows("energy") if row["shortfall"]]
        lines.append(
            f"The battery ran flat in {listing([row['vehicle'] for row in flat])}. The run went on "
            f"with {sum(row['shortfall'] for row in flat):,.3g} Wh that were not there, so its "
            "results are too good. Add chargers, or raise `reserve` or `charge_below`."
        )
    for status in "rejected", "unfinished":
        if summary[status]:
            first = next(row for row in result.rows("orders") if row["status"] == status)
            lines.append(
                f"{counted(summary[status], 'order')} {status}, and not in the lead times. "
                f"The first, {first['id']}: {first['reason']}."
            )
    if summary["delivered"] and summary["lead_time_mean"] is None:
        lines.append("No delivered order was released after the warm-up. Shorten `warmup`.")
    return lines
