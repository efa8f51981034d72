"""Targets that may not say what their user means."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from agvsim.sim.study.execution.sample import Sample
from agvsim.sim.study.stats.figure_labels import kind_of, label, number, percent, show
from agvsim.sim.study.verdicts.targets import Target

_USUALLY_LARGE = ("utilisation", "idle_share", "on_time_share", "battery_min")


def unit_slips(targets: Sequence[Target], trip_seconds: float) -> Iterator[str]:
    """`trip_seconds` is what a lone vehicle takes for a quick order."""
    for target in targets:
        figure, limit, kind = target.figure, target.limit, kind_of(target.figure)
        meant = ""
        if kind == "time" and target.is_bare:
            too_short = 30 if figure == "wait_mean" else max(60, trip_seconds)
            unit = "h" if figure == "makespan" and limit <= 24 else "min"
            meant = f"{limit:g}{unit}" if 0 < limit < too_short else ""
        elif kind == "share" and target.is_bare and "<" in target.sign:
            is_large = limit == 1 or (limit >= 0.5 and figure not in _USUALLY_LARGE)
            meant = f"{limit:g}%" if is_large and figure != "overloaded" else ""
        elif kind == "share" and target.typed.endswith("%") and figure in _USUALLY_LARGE:
            meant = percent(100 * limit) if 0 < limit < 0.01 else ""
        elif kind in ("length", "energy") and target.is_bare and 0 < limit < 100:
            meant = f"{limit:g}{'km' if kind == 'length' else 'kWh'}"
        elif figure == "late" and 0 < limit < 1:
            yield (
                f"The target {target.typed} counts orders, so it allows less than one in a run. "
                f"For a share, write on_time_share>={percent(1 - limit)}."
            )
        if meant:
            yield (
                f"The target {target.typed} is read as {show(figure, limit)}. If its unit has "
                f"slipped, write {figure}{target.sign}{meant}."
            )


def met_in_name(targets: Sequence[Target], sample: Sample) -> Iterator[str]:
    """Where the figure meets its target, and the thing that it stands for does not."""
    targeted = {target.figure for target in targets}
    idle, on_time = sample.mean("idle_share"), sample.mean("on_time_share")
    for target in targets:
        level = target.mean(sample)
        if "<" not in target.sign or not target.holds(level):
            continue
        met = f"The target for {label(target.figure)} is met only in name:"
        rest = 1 - target.limit
        if target.figure == "utilisation" and "idle_share" not in targeted:
            if idle is not None and idle < rest / 2:
                yield (
                    f"{met} vehicles are busy for {show('utilisation', level)} of their time, but "
                    f"stand idle for only {show('idle_share', idle)}. The rest goes on driving "
                    f"back, charging and waiting. For time in reserve, use "
                    f"idle_share>={percent(rest)}."
                )
        elif target.figure in ("late", "late_share") and "on_time_share" not in targeted:
            if on_time is None and sample.mean("orders_with_due") == 0:
                yield (
                    f"{met} no order has a due time, so on_time_share has nothing to measure "
                    "either. Give orders a due time, or use lead_time_p95."
                )
            elif target.figure == "late_share" and (on_time or 0) < 1 - 1.25 * target.limit - 1e-6:
                yield (
                    f"{met} {show('late_share', level)} of all orders are late, but only "
                    f"{number(100 * (on_time or 0))}% of those with a due time are on time. To "
                    f"count only those, use on_time_share>={percent(rest)}."
                )
