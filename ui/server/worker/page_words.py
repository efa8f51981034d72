"""Advice in the dashboard names the page's own controls, since it has no flags to type."""

from __future__ import annotations

import re

_CONTROLS = {
    "--max-vehicles": "“Most vehicles”",
    "--max-replications": "“Runs of each, at most”",
    "--replications": "“Runs of each”",
    "--policies": "“Policies to compare”",
    "--target": "The target",
}
_PHRASES = {
    r"^To run it: .*": "To watch it, click one of its dots.",
    r"--set ([\w.]+)=(\w+)": r"`\1: \2` in the scenario",
    r"A target such as cancelled<=10 allows that many": "“Cancelled orders at most” allows some",
    r"use idle_share>=(\S+%)": r"fill in “Fleet idle at least” with \1",
    r"use on_time_share>=(\S+%)": r"fill in “On time at least” with \1",
    r"use lead_time_p95": "fill in “95% of orders done within”",
    r"so on_time_share has nothing to measure either": "so none can be late",
}


def in_page_words(text: str) -> str:
    for pattern, words in _PHRASES.items():
        text = re.sub(pattern, words, text)
    return re.sub(r"--[a-z-]+", lambda flag: _CONTROLS.get(flag[0], flag[0]), text)
