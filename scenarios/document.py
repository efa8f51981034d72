"""A scenario as plain data, with a way back from any key to its place in a file."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

import yaml

from scenarios.errors import Fault, InputError, KeyPath
from scenarios.files import Files

_MERGE = "tag:yaml.org,2002:merge"


class _Unquoted(str):
    """A scalar that was typed without quotes."""


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text, so ids like `no`, `007` and `12:30` survive until validation."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != _MERGE:
                if key.value in seen:
                    problem = f"the key {key.value!r} is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)

    def construct_text(self, node: yaml.ScalarNode) -> str:
        return (str if node.style else _Unquoted)(self.construct_scalar(node))


_TextLoader.add_implicit_resolver("tag:yaml.org,2002:null", re.compile("^(~|null|)$"), [*"~n", ""])
_TextLoader.add_constructor("tag:yaml.org,2002:str", _TextLoader.construct_text)
_TextLoader.add_implicit_resolver(_MERGE, re.compile("^<<$"), ["<"])


@dataclass
class Document:
    data: dict[str, Any]
    source: str
    text: str = ""
    folder: Path = Path()
    files: Files = field(default_factory=Files)
    notices: list[str] = field(default_factory=list)
    refusal: Fault | None = None  # why a layout that was read whole still cannot run
    # Keys whose values came from elsewhere, each with a way to name a place below it.
    origins: dict[KeyPath, Callable[[KeyPath], str]] = field(default_factory=dict)

    def error(self, fault: Fault) -> InputError:
        return InputError(f"{self._place(fault.path)}: {fault.cause}")

    def _place(self, path: KeyPath) -> str:
        for size in range(len(path), 0, -1):
            if origin := self.origins.get(path[:size]):
                return origin(path[size:])
        if not path:
            return self.source
        line = self._line(path)
        return ", ".join([self.source, *([f"line {line}"] if line else []), key_name(path)])

    def _line(self, path: KeyPath) -> int | None:
        try:
            node = yaml.compose(self.text, _TextLoader)
        except yaml.YAMLError:  # JSON that is not YAML, such as one indented with tabs
            return None
        line = None
        for step in path:
            if isinstance(node, yaml.MappingNode):
                found = [pair for pair in node.value if pair[0].value == step]
            elif isinstance(node, yaml.SequenceNode) and isinstance(step, int):
                found = [(item, item) for item in node.value[step : step + 1]]
            else:
                break
            if not found:
                break
            key, node = found[0]
            line = key.start_mark.line + 1
        return line


def key_name(path: KeyPath) -> str:
    parts = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
    return "".join(parts).removeprefix(".")


def typed(value: Any) -> Any:
    """For the one place where the format cannot know the types: a planner's options."""
    if isinstance(value, dict):
        return {str(key): typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(typed, value))
    if isinstance(value, _Unquoted):
        with suppress(ValueError):
            return json.loads(value.lower())
        return str(value)
    return value


def parse_yaml(text: str, source: str) -> Any:
    try:
        return yaml.load(text, _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        begun = error.context_mark
        context = f" ({error.context} from line {begun.line + 1})" if begun else ""
        raise InputError(
            f"{source}{line}: not valid YAML: {error.problem}{context}. "
            "Check the brackets, quotes and indentation there."
        ) from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{source}: not valid YAML: {cause}. Check the file.") from None


def _parse_json(text: str, source: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            keys = [key for key, _ in pairs]
            twice = next(key for key in keys if keys.count(key) > 1)
            raise InputError(f"{source}: the key {twice!r} is given twice. Remove one.")
        return mapping

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}: not valid JSON: {error.msg}. "
            "Check the brackets, commas and quotes there."
        ) from None
    except RecursionError:
        raise InputError(f"{source}: nested too deeply to be a scenario.") from None


def parse_document(text: str, path: Path) -> Document:
    parse = _parse_json if path.suffix.lower() == ".json" else parse_yaml
    data = parse(text, str(path)) if text.strip() else None
    if not isinstance(data, dict):
        raise InputError(
            f"{path}: {'empty' if data is None else 'neither a scenario nor an openTCS model'}. "
            "For a scenario to start from, run: agvsim import hospital --out my.yaml"
        )
    return Document(data, str(path), text, path.parent)
