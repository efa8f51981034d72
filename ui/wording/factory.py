"""One run's factory in a few sentences."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from agvsim.sim.study.stats.figure_labels import show
from agvsim.sim.study.verdicts.factory_limit import machine_in_words


def factory_verdict(summary: Mapping[str, Any]) -> Iterator[str]:
    """Nothing without products or supplies."""
    if (made := summary.get("parts_per_hour")) is not None:
        text = f"The plant finished {show('parts_per_hour', made)} parts an hour"
        if (lost := summary["transport_loss_share"]) is not None:
            best = show("parts_per_hour", summary["instant_parts_per_hour"])
            text += f", against {best} with instant transport: transport costs {lost:.1%}"
        yield f"{text}."
    if standing := summary.get("stockout_share"):
        yield f"The supplied lines stood for {show('_share', standing)} of their time."
    elif standing is not None:
        yield "No supplied line ever stood."
    yield from machine_limit(summary)


def machine_limit(summary: Mapping[str, Any]) -> Iterator[str]:
    if summary["bottleneck_kind"] == "machine":
        yield machine_in_words(summary["bottleneck"], summary["bottleneck_share"])
