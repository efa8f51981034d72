"""Advice in the page names the page's own controls, since it has no flags or keys to type."""

from __future__ import annotations

import re

from agvsim.ui.server.worker.labels import label_of

_CONTROLS = {
    "--max-vehicles": "“Most vehicles”",
    "--max-replications": "“Runs of each, at most”",
    "--replications": "“Runs of each”",
    "--policies": "“Policies to compare”",
    "--target": "The target",
}
_IN_THE_EDITOR = "In the editor, choose “Start from a drawing”."
_PHRASES = {
    r"^The scenarios do not differ": "The variants do not differ",
    r"^To run it: .*": "To watch it, click one of its dots.",
    r"use --two-way passing": "set their “Type” to “passing” in the editor",
    r"Give the metres from its left edge .*?(60|1:100)\.": _IN_THE_EDITOR,
    r"say which layers to read: .*": f"is a DXF drawing. {_IN_THE_EDITOR}",
    r"Give the building's map, and this file with .*": "Choose the building's map with it.",
    r"name its file, as in --set layout.lanes=lanes.csv": "choose its file together with this one",
    r"give the nodes' file and --set layout.lanes=THIS_FILE": "choose the nodes' file with it",
    r"Give (a layout or a scenario), and this file with --\w+": r"Choose it together with \1",
    r" For a scenario to start from, run: agvsim .*": "",
    r"^There is no `fleet`": "The file has no fleet",
    r"`agvsim import` makes that editable": "Change that under “Fleet” in the editor",
    r"Add --set demand.resample=true": "Tick “Resample” under “Flows” in the editor",
    r"--set duration=null covers all": "with no “Duration” they cover all",
    r"A target such as cancelled<=10 allows that many": "“Cancelled orders at most” allows some",
    r"use idle_share>=(\S+%)": r"fill in “Fleet idle at least” with \1",
    r"use on_time_share>=(\S+%)": r"fill in “On time at least” with \1",
    r"use lead_time_p95": "fill in “95% of orders done within”",
    r"so on_time_share has nothing to measure either": "so none can be late",
}
_READING = r"(?:layout|orders|flows)\.\w+"  # an option of a file's reader
_CHANGES_THAT = re.compile(
    rf"(?:; | \()`{_READING}`(?: and `{_READING}`)? (?:changes? that|settles it)\)?"
)
_ABOUT_READING = re.compile(rf'(?:`|--set "?){_READING}|`agvsim ')
_FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


def with_controls(text: str) -> str:
    """For a refusal, which speaks of a file's own keys. The page makes buttons of `--set`."""
    for pattern, words in _PHRASES.items():
        text = re.sub(pattern, words, text)
    return _FLAG.sub(lambda flag: _CONTROLS.get(flag[0], flag[0]), text)


def while_reading(text: str) -> str:
    """For a file that is still at hand, and can be read again with other options."""
    return re.sub(r"`([^`]+)`", lambda found: _as_field(found[1]), with_controls(text))


def in_page_words(text: str) -> str:
    """For a scenario that has been read. Advice on how to read its files is left out."""
    first, *others = re.split(r"(?<=\.) (?=[A-Z`])", _CHANGES_THAT.sub("", with_controls(text)))
    text = " ".join([first, *(it for it in others if not _ABOUT_READING.search(it))])
    text = re.sub(r"--set ([\w.]+)=(\w+)", r"`\1: \2` in the editor", text)
    return while_reading(text)


def _as_field(code: str) -> str:
    if not (found := re.fullmatch(r"(?:[a-z_]+\.)*([a-z_]+)(?:: (.+))?", code)):
        return f"“{code}”"
    value = {"true": "on", "false": "off"}.get(found[2], found[2])
    return f"“{label_of(found[1])}: {value}”" if value else f"“{label_of(found[1])}”"
