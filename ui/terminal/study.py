"""A study's progress and its verdict, in the terminal."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from textwrap import fill
from time import monotonic

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn
from rich.table import Table

from agvsim.scenarios.errors import counted
from agvsim.sim.study.execution import runner as running
from agvsim.sim.study.result import Study
from agvsim.sim.study.stats.figure_labels import (
    duration,
    label,
    percent,
    sentence,
    show,
    show_spread,
)

_SHOWN = {"lead_time_mean": "Mean lead time", "lead_time_p95": "95% within", "distance": "Distance"}
_OF_A_FACTORY = {"parts_per_hour": "Parts an hour", "stockout_share": "Lines stand"}


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 100
    return console


@contextmanager
def progress_bar(name: str, runner: running.Runner) -> Iterator[None]:
    console, started = _console(stderr=True), monotonic()
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TextColumn("runs{task.fields[left]}"),
    )
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task(name, total=None, left="")

        def advance(progress: running.Progress) -> None:
            left = ""
            if fresh := progress.done - progress.reused:  # saved runs say nothing about the pace
                seconds = (monotonic() - started) / fresh * (progress.planned - progress.done)
                left = f", {timedelta(seconds=round(seconds))} left"
            bar.update(task, completed=progress.done, left=left)

        runner.on_run, runner.on_plan = advance, lambda planned: bar.update(task, total=planned)
        yield


def print_study(study: Study, saved_in: Path | None) -> None:
    console, (answer, *others) = _console(), study.summary["verdict"]
    _say(console, answer, style="bold")
    for line in others:
        _say(console, line, bullet="- ")
    console.print()
    if study.summary["kind"] == "comparison":
        _print_comparison(console, study)
    else:
        console.print(_curve(study))
    for warning in study.summary["warnings"]:
        _say(console, f"Warning: {warning}", style="bold yellow")
    hint = f"Report: {saved_in / 'report.html'}" if saved_in else "For a report, add --out DIR."
    console.print(hint, soft_wrap=True)


def _say(console: Console, text: str, style: str = "", bullet: str = "") -> None:
    """Wrapped for a person, and one line for a program."""
    text = bullet + text
    if console.is_terminal:
        indent = " " * len(bullet)
        text = fill(text, min(100, console.width), subsequent_indent=indent, break_on_hyphens=False)
    console.print(text, style=style, soft_wrap=True)


def _table(first: str, *titles: str) -> Table:
    table = Table(box=None, padding=(0, 0, 0, 2))
    table.add_column(first, style="cyan", overflow="fold")
    for title in titles:
        table.add_column(title, justify="right", overflow="fold")
    return table


def _print_comparison(console: Console, study: Study) -> None:
    summary = study.summary
    sure, seeds = percent(summary["confidence"]), counted(len(summary["seeds"]), "seed")
    measured = {row["figure"] for row in study.rows("means")}
    shown = {figure: title for figure, title in _OF_A_FACTORY.items() if figure in measured}
    shown |= {it: title for it, title in _SHOWN.items() if not shown or it != "lead_time_p95"}
    titles = shown.values()
    planning = {row["variant"]: duration(row["planning_seconds"]) for row in study.rows("timing")}
    means, differences = _table("Means", *titles, "Planning"), _table("Differences", *titles)
    for table, name in (means, "means"), (differences, "differences"):
        cells = {
            (row["variant"], row["figure"]): show_spread(
                row["figure"], row["mean"], row["low"], row["high"], sign=table is differences
            )
            + ("" if table is means else " *" if row["different"] else "  ")
            for row in study.rows(name)
        }
        for variant in dict.fromkeys(variant for variant, _ in cells):
            texts = [cells.get((variant, figure), "none") for figure in shown]
            table.add_row(variant, *texts, *([planning[variant]] if table is means else []))
    console.print(means)
    _say(console, f"Over {seeds}, each ± its own {sure} interval. Planning is for one run.")
    if differences.row_count:
        console.print()
        console.print(differences)
        _say(
            console,
            f"From {summary['baseline']}, paired by seed; * excludes 0. They hold together with "
            f"{sure} confidence ({counted(summary['comparisons'], 'comparison')}).",
        )


def _curve(study: Study) -> Table:
    rows = study.rows("curve")
    figures = {row["target"]: row["figure"] for row in rows}
    table = _table("Vehicles", "Runs", *(sentence(label(figure)) for figure in figures.values()))
    table.add_column("", overflow="fold")
    names = {row["variant"]: row["vehicles"] for row in rows}
    is_line = len(set(names.values())) == len(names) and not study.summary["case"]
    for name, size in names.items():
        own, cells = [row for row in rows if row["variant"] == name], []
        for row in own:
            cells.append(show(row["figure"], row["mean"]))
            if row["status"] != "misses" and row["bound"] not in (None, row["mean"]):
                side = "at most" if "<" in row["target"] else "at least"
                cells[-1] += f", {side} {show(row['figure'], row['bound'])}"
        is_plain = own[0]["reason"].startswith("misses")
        outcome = own[0]["status"] if is_plain else own[0]["reason"] or own[0]["status"]
        is_answer = study.summary["vehicles"] and name == study.summary["variant"]
        title = str(size) if is_line and "(" not in name else name
        table.add_row(
            title, str(own[0]["runs"]), *cells, outcome, style="bold" if is_answer else ""
        )
    return table
