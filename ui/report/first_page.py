"""The first page of a sizing's report, for the manager who signs: no statistics and no flags."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from agvsim.scenarios.errors import counted
from agvsim.scenarios.format.floor_plan import FloorPlan
from agvsim.sim.study.stats.figure_labels import duration, in_plain_words, joined, sentence, show
from agvsim.sim.study.verdicts.purchase import bill_in_words, money
from agvsim.sim.study.verdicts.targets import parse_target
from agvsim.ui.report.floor_map import bottleneck_maps

NOTABLE_BOTTLENECK = 0.01  # of the vehicles' time
_LIMITS = {
    "traffic": "More vehicles would only queue. The layout or a station has to change first.",
    "trips": "Orders hardly wait. Driving and handling alone take too long.",
    "range": "More vehicles would help, but no larger fleet was tried.",
    "layout": "The plant has no room for more vehicles.",
    "replications": "Some sizes come too near the target to tell.",
    "policy": "The dispatch policy stands in the way.",
    "unfinished": "Some orders are never finished, whatever the size.",
    "charging": "Batteries run flat. The plant needs more charging first.",
    "cancelled": "Orders give up waiting, whatever the size.",
    "demand": "There are too few orders to reach it.",
    "machines": "The machines cannot do it even with instant transport, so no fleet can.",
    "stock": "A line's stock runs out before a delivery can come, even with vehicles to spare.",
    "figure": "This plant has nothing that the target could measure.",
    "other": "Neither more vehicles nor fewer get there.",
}


def first_page(summary: Mapping[str, Any], details: Mapping[str, Any]) -> dict[str, Any] | None:
    """None for a study that has no verdict, or that a release without this page saved."""
    if "margins" not in summary:
        return None
    margins, goals = summary["margins"], map(parse_target, summary["targets"])
    causes = details["profiles"][details["featured"]]["causes"]
    plans = [FloorPlan(**plan) for plan in details["scenario"].get("floor_plan", ())]
    shares = (row for row in summary["means"] if row["variant"] == details["featured"])
    levels = {row["figure"]: row["mean"] for row in shares}
    return {
        "headline": _headline(summary),
        "cost": summary["cost"] and bill_in_words(summary["cost"]),
        "target": joined([in_plain_words(t.figure, t.limit, t.sign) for t in goals], most=99),
        "result": _result(summary, levels),
        "cautions": _cautions(summary),
        "choices": [_choice(it) for it in summary["answers"]] if summary["case"] else [],
        "changes": summary.get("changes", ()),
        "margins": [
            *(("One vehicle fewer", it["words"]) for it in margins["one_fewer"]),
            *([("One out for repair", margins["repair"]["words"])] if margins["repair"] else ()),
            *([("Growth", margins["growth"]["words"])] if margins["growth"] else ()),
        ],
        "assumptions": without_advice(summary["assumptions"]),
        "inputs": details["inputs"],
        "bottleneck": summary.get("machine_limit")
        or _bottleneck(causes, levels.get("bottleneck_share") or 0),
        "maps": bottleneck_maps(details["layout"], plans, causes[0][0] if causes else None),
    }


def without_advice(texts: Iterable[str]) -> list[str]:
    """Without the sentences that tell a planner what to type."""
    kept = (
        " ".join(
            part.replace("`", "")
            for at, part in enumerate(re.split(r"(?<=\.) (?=[A-Z`])", text))
            if not re.search(r"(?<![\w-])--[a-z]|`agvsim ", part)
            and not (at and part.count("`") > 1)
        )
        for text in texts
    )
    return list(filter(None, kept))


def _headline(summary: Mapping[str, Any]) -> str:
    if summary["vehicles"] is None:
        return f"No fleet of up to {counted(summary['max_vehicles'], 'vehicle')} meets the target."
    what = summary["fleet_words"]
    if summary["chargers"]:
        what += f" and {counted(summary['chargers'], 'charging place')}"
    what += f", with {summary['case']}" if summary["case"] else ""
    return f"An illustration: {what}." if summary["illustration"] else f"Buy {what}."


def _result(summary: Mapping[str, Any], levels: Mapping[str, float | None]) -> str:
    service = summary["service_words"]
    if summary["vehicles"] is None:
        return f"{_LIMITS[summary['limit']]} The nearest is {summary['fleet_words']}: {service}."
    busy, idle = (show(key, levels.get(key)) for key in ("utilisation", "idle_share"))
    text = f"On an average day, {service}."
    for row in summary["curve"]:
        if row["variant"] == summary["variant"] and (missed := row["runs"] - row["runs_within"]):
            text += f" Single days vary: {missed} of the {row['runs']} simulated fell short."
            break
    return f"{text} Vehicles work for {busy} of their time, and have nothing to do for {idle}."


def _cautions(summary: Mapping[str, Any]) -> list[str]:
    cautions = []
    if summary["illustration"]:
        cautions.append("No orders were given, so agvsim invented some. Do not buy on this report.")
    if summary["charging"]:
        cautions.append(summary["charging"]["words"])
    if summary["vehicles"] and summary["undecided"]:
        cautions.append("A smaller fleet may also do. It came too near the target to tell.")
    # The figure to use instead is the planner's business, and stands with the evidence.
    for warning in summary["warnings"]:
        if "met only in name" in warning or "is read as" in warning:
            cautions.append("The target may not say what was meant. See the warning overleaf.")
            break
    return cautions


def _choice(answer: Mapping[str, Any]) -> tuple[str, str, str, str]:
    bill = answer["cost"]
    return (
        answer["case"],
        answer["fleet_words"] if answer["vehicles"] else "none",
        money(bill["total"], bill["currency"]) if bill else "",
        "lives off its starting charge"
        if answer["vehicles"] and answer["sustainable"] is False
        else _LIMITS.get(answer["limit"], ""),
    )


def _bottleneck(causes: list[list[Any]], share: float) -> str:
    if not causes:
        return "No place makes the vehicles wait."
    place, kind, seconds = causes[0]
    place = place.replace(" -- ", " to ").replace(" -> ", " to ")
    what = {"node": "junction", "lane": "lane from", "breakdown": "breakdown of"}.get(kind, kind)
    lost = f"{duration(seconds)} in all, over the period above"
    text = sentence(f"the {what} {place} makes the vehicles wait most: {lost}.")
    return text if share >= NOTABLE_BOTTLENECK else f"There is no real bottleneck. {text}"
