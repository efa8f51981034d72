"""One run's progress and results."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import floor
from pathlib import Path
from typing import Any

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from agvsim.scenarios.errors import counted
from agvsim.scenarios.format.spec import Spec
from agvsim.sim.results.result import Result
from agvsim.ui.terminal.console import plain_console, two_columns
from agvsim.ui.wording.cautions import cautions
from agvsim.ui.wording.factory import machine_limit

BOTTLENECKS_SHOWN = 3
NOTABLE_LOSS = 0.01


@contextmanager
def progress_bar(
    name: str, total: Callable[[], int | None]
) -> Iterator[Callable[[int], None] | None]:
    console = plain_console(stderr=True)
    if not console.is_terminal:
        yield None
        return
    label = TextColumn("{task.description}", markup=False)
    columns = label, BarColumn(), MofNCompleteColumn(), TextColumn("orders"), TimeRemainingColumn()
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task(name, total=total())
        yield lambda done: bar.update(task, completed=done)


def print_result(result: Result, spec: Spec, saved_in: Path | None) -> None:
    summary, console = result.summary, plain_console()
    facts = [counted(summary["vehicles"], "vehicle"), f"policy {summary['policy']}"]
    facts += [f"seed {spec.seed}", *([] if spec.vehicles_block else ["no traffic control"])]
    console.print(f"{spec.name}: {', '.join(facts)}", style="bold", soft_wrap=True)
    parts = _factory_lines, _order_lines, _fleet_lines, _building_lines, _dispatch_lines
    console.print(two_columns(line for part in parts for line in part(result)))
    if spec.warmup:
        console.print(f"Times and shares leave out the first {span(spec.warmup)} (warm-up).")
    for sentence in machine_limit(summary):
        console.print(sentence, soft_wrap=True)
    for caution in cautions(result):
        console.print(caution, style="bold yellow", soft_wrap=True)
    if saved_in:
        console.print(f"Saved in {saved_in}", soft_wrap=True)


def span(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.1f}".removesuffix(".0") + " s"
    if seconds < 7200:
        return f"{seconds / 60:.1f}".removesuffix(".0") + " min"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"


def _factory_lines(result: Result) -> Iterator[tuple[str, str]]:
    summary, machines = result.summary, result.rows("machine_states")
    if summary.get("parts_released"):
        last = f", the last after {span(end)}" if (end := summary["parts_makespan"]) else ""
        finished, released = summary["parts_finished"], summary["parts_released"]
        yield "Parts finished", f"{finished:,} of {released:,}{last}"
    if (made := summary.get("parts_per_hour")) is not None:
        best = summary["instant_parts_per_hour"]
        twin = "" if best is None else f"; {best:,.1f} with instant transport"
        yield "Output", f"{made:,.1f} parts an hour{twin}"
    if summary.get("flow_time_mean") is not None:
        mean, most = span(summary["flow_time_mean"]), span(summary["flow_time_p95"])
        yield "Flow time", f"mean {mean}, 95% within {most}"
    if summary.get("starved_share") is not None:
        keys = "machine_working", "starved", "machine_blocked", "machine_down"
        shares = (f"{summary[f'{it}_share']:.0%} {it.removeprefix('machine_')}" for it in keys)
        yield "Machines", ", ".join(shares)
    if summary.get("stockout_share") is not None:
        yield "Lines without stock", f"{summary['stockout_share']:.1%} of their time"
    losing = [row for row in machines if (row["lost_to_transport"] or 0) >= NOTABLE_LOSS]
    losing.sort(key=lambda row: -row["lost_to_transport"])
    if worst := losing[:BOTTLENECKS_SHOWN]:
        shares = (f"{row['name']} ({row['lost_to_transport']:.0%})" for row in worst)
        yield "Time lost to transport", ", ".join(shares)


def _order_lines(result: Result) -> Iterator[tuple[str, str]]:
    summary = result.summary
    last = f", the last after {span(summary['makespan'])}" if summary["delivered"] else ""
    yield "Orders delivered", f"{summary['delivered']:,} of {summary['released']:,}{last}"
    if summary["cancelled"]:
        yield "Orders cancelled", f"{summary['cancelled']:,}"
    if summary["throughput_per_hour"] is not None:
        yield "Throughput", f"{summary['throughput_per_hour']:,.1f} orders an hour"
    if summary["lead_time_mean"] is not None:
        mean, most, longest = (span(summary[f"lead_time_{key}"]) for key in ("mean", "p95", "max"))
        yield "Lead time", f"mean {mean}, 95% within {most}, longest {longest}"
        yield "Wait for a vehicle", f"mean {span(summary['wait_mean'])} until one sets off"
    if summary["on_time_share"] is not None:
        yield "On time", f"{_share_of_all(summary['on_time_share'])} of the orders with a due time"
    if summary["late"]:
        late, delivered = summary["late"], summary["orders_with_due"]
        yield "Late", f"{late:,} of the {delivered:,} that were delivered and had a due time"


def _share_of_all(share: float) -> str:
    """Never rounded up to 100%, which says that none is missing."""
    return f"{min(share, 0.99) if share < 1 else share:.0%}"


def _dispatch_lines(result: Result) -> Iterator[tuple[str, str]]:
    summary = result.summary
    share, gap = summary["planned_share"], summary["gap"]
    if share is not None and (share < 1 or gap is not None):
        batches = f"in batches of {summary['batch_size_mean']:.1f} on average"
        others = "; a fallback served the others" if share < 1 else f", {batches}"
        yield "Planned by the policy", f"{floor(100 * share)}% of orders{others}"
    if gap is not None:
        some = f"{summary['bounded_share']:.0%} of " if summary["bounded_share"] < 1 else ""
        yield "Gap to the bound", f"{gap:.1%} within {some}batches; it does not bound the day"


def _fleet_lines(result: Result) -> Iterator[tuple[str, str]]:
    summary: dict[str, Any] = result.summary
    if summary["utilisation"] is not None:
        yield (
            "Vehicles busy",
            f"{summary['utilisation']:.0%} (driving for orders, docking, handling)",
        )
        yield "Vehicles idle", f"{summary['idle_share']:.0%} (at rest, with nothing to do)"
        if summary["traffic"] != "free":
            closed = any(row["waiting_for_opening"] for row in result.rows("time_by_state"))
            cause = "traffic or closures" if closed else "traffic"
            yield f"Blocked by {cause}", f"{summary['blocked_share']:.1%}"
    if metres := summary["distance"]:
        length = f"{metres / 1000:,.1f} km" if metres >= 10_000 else f"{metres:,.0f} m"
        yield "Distance", f"{length}, {summary['empty_distance'] / metres:.0%} of it empty"


def _building_lines(result: Result) -> Iterator[tuple[str, str]]:
    summary = result.summary
    if rides := sum(row["rides"] for row in result.rows("lifts")):
        waiting = f"{summary['lift_wait_share'] or 0:.1%} of the time spent waiting for one"
        yield "Lifts", f"{counted(rides, 'ride')}, {waiting}"
    if summary["battery_min"] is not None:
        charging = f"{summary['charging_share'] or 0:.0%} of the time spent on charging"
        yield "Batteries", f"lowest {summary['battery_min']:.0%}, {charging}"
    if summary["breakdowns"]:
        yield (
            "Breakdowns",
            f"{summary['breakdowns']:,}, {summary['down_share'] or 0:.1%} of the time",
        )
    if worst := result.rows("bottlenecks")[:BOTTLENECKS_SHOWN]:
        places = (f"{_place(row['kind'], row['place'])} ({span(row['seconds'])})" for row in worst)
        yield "Most waiting for", ", ".join(places)


def _place(kind: str, name: str) -> str:
    return name if name.lower().startswith(kind) else f"{kind} {name}"
