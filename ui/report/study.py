"""The report of a comparison or a sizing."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from agvsim.scenarios.errors import counted
from agvsim.sim.study.experiment import ASSUMED
from agvsim.sim.study.result import Study, details_of
from agvsim.sim.study.verdicts.ranking import ALL_JUDGED
from agvsim.sim.trace.records import BUSY_STATES
from agvsim.ui.report.charts import distribution, state_bars
from agvsim.ui.report.first_page import first_page
from agvsim.ui.report.floor_map import maps
from agvsim.ui.report.page import render
from agvsim.ui.report.study_charts import Cells, interval_table, size_curve, trade
from agvsim.ui.report.svg import COLOURS

VARIANTS_A_TABLE = 4


def study_report(study: Study) -> str:
    summary, details = study.summary, details_of(study)
    profiles, featured = details["profiles"], details["featured"]
    variants = {variant["variant"]: variant for variant in summary["variants"]}
    means = {(row["variant"], row["figure"]): row for row in summary["means"]}
    if summary["kind"] == "comparison":
        content = _comparison(study, variants, means)
        shown = list(variants)
    else:
        content = _sizing(summary, variants, featured) | {"first": first_page(summary, details)}
        shown = _around(featured, variants)
    curves = {name: profiles[name]["lead_times"] for name in shown if profiles[name]["lead_times"]}
    if len(curves) > len(COLOURS):
        quickest = sorted(curves, key=lambda name: sum(curves[name]))[: len(COLOURS)]
        curves = {name: curve for name, curve in curves.items() if name in quickest}
    states = {name: profiles[name]["states"] for name in shown}
    waits = profiles.get(featured, {"blocked": {}, "causes": []})
    return render(
        f"{summary['kind']}.html",
        details["scenario"],
        name=summary["scenario"],
        summary=summary,
        verdict=[line for line in summary["verdict"] if not line.startswith(ASSUMED)],
        assumptions=summary.get("assumptions", summary["notices"]),
        warnings=summary["warnings"],
        variants=variants,
        means=means,
        figures=list(dict.fromkeys(figure for _, figure in means)),
        groups=[shown[at : at + VARIANTS_A_TABLE] for at in range(0, len(shown), VARIANTS_A_TABLE)],
        distribution=distribution(curves) if curves else None,
        states=state_bars(states),
        busy=[state for state in BUSY_STATES if any(s.get(state) for s in states.values())],
        floor=maps(details["layout"], waits["blocked"]),
        featured=featured,
        waits=waits,
        command=summary["inputs"]["command"],
        versions=summary["inputs"]["versions"],
        **content,
    )


def _comparison(study: Study, variants: Mapping[str, Any], means: Cells) -> dict[str, Any]:
    differences = {(row["variant"], row["figure"]): row for row in study.summary["differences"]}
    judged = [
        f for f in ALL_JUDGED if any(means.get((name, f), {}).get("mean") for name in variants)
    ]
    return {
        "differences": differences,
        "intervals": [interval_table(f, variants, means, differences) for f in judged],
        "trade": trade(variants, means),
        "timing": {row["variant"]: row for row in study.rows("timing")},
    }


def _sizing(
    summary: Mapping[str, Any], variants: Mapping[str, Any], featured: str | None
) -> dict[str, Any]:
    static = summary["static_estimate"]
    # Sizings that the first release saved name no variant in their curve.
    curve = [{"variant": counted(row["vehicles"], "vehicle")} | row for row in summary["curve"]]
    curves = []
    for target in summary["targets"]:
        if rows := [row for row in curve if row["target"] == target]:
            own = [row for row in rows if _is_same_case(row["variant"], featured, variants)]
            answer = featured if summary["vehicles"] else None
            curves.append((target, size_curve(own, answer, static and static["vehicles"]), rows))
    is_line = all(row["variant"] == counted(row["vehicles"], "vehicle") for row in curve)
    return {"curves": curves, "is_line": is_line}


def _is_same_case(name: str, featured: str | None, variants: Mapping[str, Any]) -> bool:
    """Whether it has the featured variant's varied values, whatever its fleet."""
    wanted = variants[featured]["values"] if featured else {}
    return all(
        variants[name]["values"].get(path) == value
        for path, value in wanted.items()
        if path != "vehicles" and not path.endswith(".count")
    )


def _around(featured: str | None, variants: Mapping[str, Any]) -> list[str]:
    """The chosen fleet, those with one vehicle more or fewer, and the same without traffic."""
    if featured is None:
        return []
    chosen = variants[featured]["values"]
    counts = [path for path in chosen if path.endswith(".count")] or ["vehicles"]
    return [
        name
        for name, variant in variants.items()
        if variant["runs"]
        and _is_same_case(name, featured, variants)
        and sum(abs(variant["values"][path] - chosen[path]) for path in counts) <= 1
    ]
