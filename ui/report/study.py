"""The report of a comparison or a sizing."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from agvsim.sim.study.result import Study, details_of
from agvsim.sim.study.verdicts.ranking import JUDGED
from agvsim.sim.trace.records import BUSY_STATES
from agvsim.ui.report.charts import distribution, state_bars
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
        content = _sizing(summary)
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
        verdict=summary["verdict"],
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
    judged = [f for f in JUDGED if any(means.get((name, f), {}).get("mean") for name in variants)]
    return {
        "differences": differences,
        "intervals": [interval_table(f, variants, means, differences) for f in judged],
        "trade": trade(variants, means),
        "timing": {row["variant"]: row for row in study.rows("timing")},
    }


def _sizing(summary: Mapping[str, Any]) -> dict[str, Any]:
    static = summary["static_estimate"]
    rows = {t: [row for row in summary["curve"] if row["target"] == t] for t in summary["targets"]}
    return {
        "curves": [
            (target, size_curve(own, summary["vehicles"], static and static["vehicles"]), own)
            for target, own in rows.items()
            if own
        ]
    }


def _around(featured: str | None, variants: Mapping[str, Any]) -> list[str]:
    """The chosen size, one on either side, and the same without traffic."""
    if featured is None:
        return []
    size = variants[featured]["values"]["vehicles"]
    return [
        name
        for name, variant in variants.items()
        if variant["runs"] and abs(variant["values"]["vehicles"] - size) <= 1
    ]
