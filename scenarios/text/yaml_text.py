"""YAML with its scalars left as text, so that ids like `no`, `007` and `12:30` survive.

Values are built from the parser's events without recursion, so that deep nesting and aliases that
multiply are refused before they cost anything.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from agvsim.scenarios.errors import KeyPath
from agvsim.scenarios.limits import DEEPEST_NESTING, MOST_REPEATED

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TAG = "tag:yaml.org,2002:"
_TYPED = {_TAG + kind for kind in ("int", "float", "bool", "null")}
_PLAIN = {None, "!", *(_TAG + kind for kind in ("str", "seq", "map"))}
_NO_KEY = object()


class Unquoted(str):
    """A scalar that was typed without quotes."""

    __slots__ = ()


class Refused(yaml.MarkedYAMLError):
    """Valid YAML that is not accepted. `problem` also says what to do."""

    def __init__(self, problem: str, event: Any) -> None:
        super().__init__(problem=problem, problem_mark=event.start_mark)


@dataclass(slots=True)
class _Open:
    """A list or a mapping that is still being read."""

    value: Any
    anchor: str | None = None
    key: Any = _NO_KEY
    size: int = 1
    depth: int = 1
    merged: list[Any] = field(default_factory=list)

    def add(self, value: Any, event: Any) -> None:
        if type(self.value) is list:
            self.value.append(value)
        elif self.key is _NO_KEY:
            if isinstance(value, list | dict):
                raise Refused("a key is itself a list or a mapping. Check the brackets", event)
            if value in self.value:
                raise Refused(f"the key {value!r} is given twice. Remove one", event)
            self.key = value
        else:
            if self.key == "<<" and type(self.key) is Unquoted:
                self.merged += value if isinstance(value, list) else [value]
            else:
                self.value[self.key] = value
            self.key = _NO_KEY

    def closed(self, event: Any) -> Any:
        for other in self.merged:
            if not isinstance(other, dict):
                raise Refused("`<<` merges only keys with values. Check its alias", event)
            self.value.update({key: item for key, item in other.items() if key not in self.value})
        return self.value


def load(text: str) -> Any:
    stack = [_Open([])]
    anchors: dict[str, tuple[Any, int, int]] = {}
    repeated = 0
    for event in _events(text):
        kind, size, depth = type(event), 1, 0
        if kind is yaml.ScalarEvent:
            value, anchor = _scalar(event), event.anchor
        elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
            _check_tag(event)
            _check_depth(len(stack), event)
            stack.append(_Open({} if kind is yaml.MappingStartEvent else [], event.anchor))
            continue
        elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
            done = stack.pop()
            value, anchor, size, depth = done.closed(event), done.anchor, done.size, done.depth
        elif kind is yaml.AliasEvent:
            if event.anchor not in anchors:
                problem = f"the alias *{event.anchor} stands for nothing above it. Quote it"
                raise Refused(problem, event)
            (value, size, depth), anchor = anchors[event.anchor], None
            _check_depth(len(stack) + depth, event)
            if (repeated := repeated + size) > MOST_REPEATED:
                problem = f"aliases repeat over {MOST_REPEATED:,} values, the limit. Use fewer"
                raise Refused(problem, event)
        else:
            continue
        if anchor:
            anchors[anchor] = value, size, depth
        holder = stack[-1]
        holder.add(value, event)
        holder.size += size
        if depth >= holder.depth:
            holder.depth = depth + 1
        if len(stack) == 1 and len(holder.value) > 1 and value is not None:
            raise Refused("a second document ends here. Remove the `---` before it", event)
    return next(iter(stack[0].value), None)


def line_of(text: str, path: KeyPath) -> int | None:
    """The line of the key at `path`, or else of the nearest key above it."""
    line, found = None, 0
    steps: list[Any] = []  # for each open collection: an index, a key, or _NO_KEY
    for event in _events(text):
        if isinstance(event, yaml.NodeEvent) and steps:
            is_key = steps[-1] is _NO_KEY
            if is_key:
                steps[-1] = getattr(event, "value", "")
            if len(steps) == found + 1 and tuple(steps) == path[: found + 1]:
                line, found = event.start_mark.line + 1 if event.start_mark else None, found + 1
                if found == len(path):
                    break
            if is_key:
                continue
        if isinstance(event, yaml.CollectionStartEvent):
            steps.append(_NO_KEY if isinstance(event, yaml.MappingStartEvent) else 0)
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            steps.pop()
        if steps:
            steps[-1] = steps[-1] + 1 if isinstance(steps[-1], int) else _NO_KEY
    return line


def _events(text: str) -> Iterator[Any]:
    return iter(_LOADER(text).get_event, None)


def _scalar(event: Any) -> str | None:
    if event.tag not in _TYPED:
        _check_tag(event)
        if event.style or event.tag:
            return str(event.value)
    return None if event.value in ("", "~", "null") else Unquoted(event.value)


def _check_tag(event: Any) -> None:
    if event.tag not in _PLAIN:
        raise Refused(f"the tag {event.tag!r} is not accepted. Remove it, or quote it", event)


def _check_depth(depth: int, event: Any) -> None:
    if depth > DEEPEST_NESTING:
        raise Refused(f"nested over {DEEPEST_NESTING} deep, the limit. Check the brackets", event)
