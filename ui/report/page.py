"""Fills a template. Whatever is not `Markup` is escaped, so users' names stay text."""

from __future__ import annotations

import json
import re
from base64 import b64encode
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from agvsim.scenarios.errors import counted, listing
from agvsim.scenarios.units import format_duration
from agvsim.sim.study.stats import figure_labels

LARGEST_ATTACHMENT = 4 << 20
MOST_ENTRIES = 8
_DURATIONS = (
    "duration",
    "warmup",
    "every",
    "due_after",
    "batch_window",
    "max_wait",
    "start",
    "end",
    "mtbf",
    "use_every",
)


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers = (
        figure_labels.show,
        figure_labels.show_spread,
        figure_labels.label,
        figure_labels.duration,
        figure_labels.percent,
        counted,
    )
    environment.globals.update({helper.__name__: helper for helper in helpers})
    environment.filters["sentence"] = figure_labels.sentence
    environment.filters["unbroken"] = _unbroken
    return environment


def _unbroken(text: str) -> str:
    """Keeps a number on one line with its spread and its unit."""
    return re.sub(r"(?<=\d) (?=±|(s|min|h|m|km)\b)|(?<=±) ", "\N{NO-BREAK SPACE}", text)


def render(template: str, scenario: Mapping[str, Any], **content: Any) -> str:
    text = json.dumps(scenario, ensure_ascii=False, separators=(",", ":")).encode()
    attachment = b64encode(text).decode() if len(text) <= LARGEST_ATTACHMENT else None
    page = _templates().get_template(template)
    content["as_read"] = {"lines": (), "warnings": (), **scenario.get("as_read", {})}
    return page.render(given=list(_inputs(scenario)), attachment=attachment, **content) + "\n"


def _inputs(scenario: Mapping[str, Any]) -> Iterator[tuple[str, list[str]]]:
    """Each key of the scenario, in a few lines. The attachment has the whole."""
    for key, value in scenario.items():
        if key in ("format", "name", "floor_plan", "as_read", "notes") or value in ([], {}):
            continue
        if key == "layout":
            yield key, [", ".join(f"{name}: {len(v):,}" for name, v in value.items() if v)]
        elif key == "orders":
            yield key, [counted(len(value), "listed order")]
        elif isinstance(value, list):
            more = [f"and {len(value) - MOST_ENTRIES:,} more"] * (len(value) > MOST_ENTRIES)
            yield key, [_brief(key, item, braces=False) for item in value[:MOST_ENTRIES]] + more
        else:
            yield key, [_brief(key, value, braces=False)]


def _brief(key: str, value: Any, braces: bool = True) -> str:
    if isinstance(value, dict):
        filled = ((name, item) for name, item in value.items() if item not in ([], {}))
        ordered = sorted(filled, key=lambda entry: entry[0] != "name")
        text = ", ".join(f"{name}: {_brief(name, item)}" for name, item in ordered)
        return f"{{{text}}}" if braces else text
    if isinstance(value, list):
        items = listing([_brief(key, item) for item in value], most=4)
        return items if len(value) == 1 else f"[{items}]"
    if isinstance(value, float):
        return format_duration(value) if key in _DURATIONS else f"{value:.10g}"
    return str(value).lower() if isinstance(value, bool) else str(value)
