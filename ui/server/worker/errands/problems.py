"""Every fault and warning of a draft at once, each with its place on the floor."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import asdict, dataclass, field
from time import process_time
from typing import Any

from agvsim.scenarios.checks.differences import differences
from agvsim.scenarios.errors import Fault, InputError, KeyPath
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.format.validation import validated
from agvsim.scenarios.loading.load import Scenario, build_scenario
from agvsim.scenarios.text.document import Document, check_nesting
from agvsim.scenarios.text.files import Files
from agvsim.sim.run import planner_for
from agvsim.ui.server.worker.page_words import in_page_words

MOST_SECONDS = 2.0  # to go on looking for further faults
_NAME_FOLLOWS = re.compile(r"\b(?:beside|from|to|at|and|or|leave|of|between|near|on) |[:,] |-- |'")
_NAME_ENDS = re.compile(r"[ ,.:;')]|$")

Data = dict[str, Any]


@dataclass
class Problem:
    """`severity` is fault (it cannot run), warning (it runs, but hardly as meant) or note."""

    severity: str
    text: str
    path: KeyPath = ()
    nodes: list[str] = field(default_factory=list)
    lanes: list[tuple[str, str]] = field(default_factory=list)
    remedy: str = ""  # the name of what the page offers to do about it


def check(draft: Data, first: bytes = b"") -> Data:
    """Its problems, the bays that a run would add, and what sets it apart from `first`."""
    check_nesting(draft, "The scenario")
    data = {key: it for key, it in draft.items() if key != "floor_plan"}
    problems, scenario = _faults(data)
    bays: Data = {"nodes": [], "lanes": []}
    if scenario:
        # With a part left out, warnings about the demand would only repeat the fault.
        problems += _warnings(scenario, with_notices=not problems)
        layout, given = scenario.spec.layout, scenario.given.layout
        for key in bays:
            added = getattr(layout, key)[len(getattr(given, key)) :]
            bays[key] = [it.model_dump(by_alias=True, exclude_defaults=True) for it in added]
    changes = _changes(json.loads(first), data) if first else None
    return {"problems": list(map(asdict, problems)), "bays": bays, "changes": changes}


def _changes(*drafts: Data) -> list[str] | None:
    """None if either has no scenario's shape yet."""
    try:
        before, after = (validated(Spec, it | {"floor_plan": None}) for it in drafts)
    except Fault:
        return None
    return differences(before, after)


def _faults(draft: Data) -> tuple[list[Problem], Scenario | None]:
    """Loading stops at the first fault. So leave out what is wrong, and load the rest again."""
    data, until = deepcopy(draft), process_time() + MOST_SECONDS
    positions = {id(entry): index for index, entry in _entries(data)}
    problems: list[Problem] = []
    damaged: set[int] = set()  # a fault in these may only come from what was left out
    while True:
        document = Document(data, "The scenario", files=Files({}))
        try:
            scenario = build_scenario(document)
            planner_for(scenario)
            return problems, scenario
        except InputError as error:
            fault = document.refusal
            if not isinstance(fault, Fault):
                return [*problems, Problem("fault", in_page_words(str(error)))], None
        trail = list(_trail(data, fault.path))
        if not any(id(it) in damaged for _, _, it in trail[-2:]):
            path = [positions.get(id(it), step) for _, step, it in trail]
            problem = Problem(
                "fault", in_page_words(fault.cause), (*path, *fault.path[len(path) :])
            )
            problem.remedy = "charger" * ("has no charger" in fault.cause)
            problems.append(_placed(problem, [it for _, _, it in trail]))
        if not trail or fault.path == ("layout", "nodes"):
            return problems, None
        holder, step, _ = trail[-1]
        del holder[step]
        if holder is not data and (isinstance(holder, dict) or not holder):
            damaged.add(id(holder))
        if not data.get("fleet") or not data.get("layout") or process_time() > until:
            return problems, None


def _entries(value: Any) -> Iterator[tuple[int, Any]]:
    """Each part that stands in a list, with its position there."""
    if isinstance(value, dict):
        for inner in value.values():
            yield from _entries(inner)
    elif isinstance(value, list):
        for index, entry in enumerate(value):
            if isinstance(entry, dict):
                yield index, entry
                yield from _entries(entry)


def _trail(data: Any, path: KeyPath) -> Iterator[tuple[Any, str | int, Any]]:
    """The holder, the key and the value at each step of `path`, as far as it exists."""
    for step in path:
        is_index = isinstance(data, list) and isinstance(step, int) and step < len(data)
        if not is_index and not (isinstance(data, dict) and step in data):
            return
        yield data, step, data[step]
        data = data[step]


def _placed(problem: Problem, values: list[Any]) -> Problem:
    if problem.path[:1] == ("layout",) and values[2:] and isinstance(entry := values[2], dict):
        if problem.path[1] == "nodes":
            problem.nodes = [str(entry.get("id"))]
        elif problem.path[1] == "lanes":
            problem.lanes = [(str(entry.get("from")), str(entry.get("to")))]
        elif isinstance(nodes := entry.get("stops") or entry.get("nodes"), list):
            problem.nodes = list(map(str, nodes))
    return problem


def _warnings(scenario: Scenario, with_notices: bool) -> Iterator[Problem]:
    spec = scenario.spec
    names = {node.id for node in spec.layout.nodes}
    areas = dict.fromkeys(setup.area for setup in scenario.site.setups)
    reached = {node for area in areas for node in area.nodes}
    assumed = {*(scenario.given.notes or ()), *(spec.as_read.notices if spec.as_read else ())}
    for text in scenario.notices:
        problem = Problem("warning", in_page_words(text), nodes=_named_in(text, names))
        if text in assumed:
            problem.severity, problem.nodes = "note", []
            if text in (notes := scenario.given.notes or ()):
                problem.path, problem.remedy = ("notes", notes.index(text)), "forget"
        elif text.startswith("There is no demand"):
            continue  # the page says so, even before there is a floor
        elif text.startswith("Lanes "):
            kind = "cross" if text.startswith("Lanes cross") else "close"
            tight = (it for it in scenario.site.clearance.doubtful if it.kind == kind)
            lanes = (spec.layout.lanes[side.lane] for it in tight for side in (it.one, it.other))
            problem.nodes, problem.lanes = [], [(it.source, it.target) for it in lanes]
        elif text.startswith("Left out") and "reach" in text:
            problem.nodes = [node.id for node in spec.layout.nodes if node.id not in reached]
        elif "parking bay" in text:
            added = spec.layout.nodes[len(scenario.given.layout.nodes) :]
            problem.nodes, problem.remedy = [node.id for node in added], "bays"
        elif not with_notices and not problem.nodes:
            continue
        yield problem


def _named_in(text: str, names: set[str]) -> list[str]:
    """The nodes that a notice speaks of. The longest name wins: `dock 2` rather than `dock`."""
    ends = [end.start() for end in _NAME_ENDS.finditer(text)]
    found = []
    for start in (it.end() for it in _NAME_FOLLOWS.finditer(text)):
        fits = [text[start:end] for end in ends if text[start:end] in names]
        is_count = fits and fits[-1].isdecimal() and re.match(r"\d+ (?!and|to|--)", text[start:])
        found += [] if is_count else fits[-1:]
    return list(dict.fromkeys(found))
