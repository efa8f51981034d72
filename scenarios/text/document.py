"""A scenario as plain data, with a way back from any key to its place in a file."""

from __future__ import annotations

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from agvsim.scenarios.errors import Fault, InputError, KeyPath
from agvsim.scenarios.limits import DEEPEST_NESTING
from agvsim.scenarios.text import yaml_text
from agvsim.scenarios.text.files import Files


@dataclass
class Document:
    """A scenario as plain data that is not checked yet. It can tell on which line a key stood."""

    data: dict[str, Any]
    source: str
    text: str = ""
    folder: Path = Path()
    files: Files = field(default_factory=Files)
    notices: list[str] = field(default_factory=list)
    refusal: Fault | InputError | None = None  # why a layout that was read still cannot run
    # Keys whose values came from elsewhere, each with a way to name a place below it.
    origins: dict[KeyPath, Callable[[KeyPath], str]] = field(default_factory=dict)
    aliases: list[tuple[str, str]] = field(default_factory=list)  # what else logs call nodes
    faulty_nodes: list[str] = field(default_factory=list)  # where the layout's reader found faults

    def error(self, fault: Fault) -> InputError:
        return InputError(f"{self._place(fault.path)}: {fault.cause}")

    def locate(self, name: str, key: KeyPath) -> Path:
        """The file that `key` names. One given with --set may also be in the current folder."""
        typed_here = any(key[:size] in self.origins for size in range(1, len(key) + 1))
        folders = [Path(), self.folder] if typed_here else [self.folder]
        # Scenarios written on Windows part their folders with backslashes.
        paths = [folder / form for folder in folders for form in (name, name.replace("\\", "/"))]
        found = next(filter(self.files.has, paths), None)
        if found is None and not self.files.confined:
            raise Fault(key, f"there is no file {str(paths[0])!r}. Check the path.")
        return found or paths[0]

    def read(self, name: str, key: KeyPath) -> bytes:
        return self.files.read(self.locate(name, key))

    def _place(self, path: KeyPath) -> str:
        for size in range(len(path), 0, -1):
            if origin := self.origins.get(path[:size]):
                return origin(path[size:])
        if not path:
            return self.source
        try:
            line = yaml_text.line_of(self.text, path)
        except yaml.YAMLError:  # JSON that is not YAML
            line = None
        return ", ".join([self.source, *([f"line {line}"] if line else []), key_name(path)])


def key_name(path: KeyPath) -> str:
    parts = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
    return " ".join("".join(parts).removeprefix(".").splitlines())


def typed(value: Any) -> Any:
    """For the one place where the format cannot know the types: a planner's options."""
    if isinstance(value, dict):
        return {str(key): typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(typed, value))
    if isinstance(value, yaml_text.Unquoted):
        with suppress(ValueError):
            return json.loads(value.lower())
        return str(value)
    return value


def parse_yaml(text: str, source: str) -> Any:
    try:
        # macOS and Windows store accents differently, and a name must match itself.
        return yaml_text.load(unicodedata.normalize("NFC", text))
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        if isinstance(error, yaml_text.Refused):
            raise InputError(f"{source}{line}: {error.problem}.") from None
        begun = error.context_mark
        context = f" ({error.context} from line {begun.line + 1})" if begun else ""
        near = [mark.line for mark in (begun, error.problem_mark) if mark]
        raise InputError(
            f"{source}{line}: not valid YAML: {error.problem}{context}. {_remedy(text, near)}"
        ) from None
    except (yaml.YAMLError, ValueError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{source}: not valid YAML: {cause}. Check the file.") from None


def _remedy(text: str, lines: list[int]) -> str:
    near = "\n".join(
        text.splitlines()[max(0, min(lines, default=0) - 1) : max(lines, default=0) + 1]
    )
    if "```" in near:
        return "Remove the code fence (```)."
    if "\xa0" in near:
        return "Replace the no-break space there with a plain one."
    if re.search(r"^ *\t", near, re.MULTILINE):
        return "Indent with spaces, not with a tab."
    return "Check the brackets, quotes and indentation there."


def parse_json(text: str, source: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            [(twice, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"{source}: the key {twice!r} is given twice. Remove one.")
        return mapping

    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}: not valid JSON: {error.msg}. "
            f"{_remedy(text, [error.lineno - 1]).replace('indentation', 'commas')}"
        ) from None
    except ValueError:
        raise InputError(f"{source}: a number has thousands of digits. Shorten it.") from None
    except RecursionError:
        raise _too_deep(source) from None
    check_nesting(data, source)
    return data


def check_nesting(data: Any, source: str) -> None:
    level = [data] if isinstance(data, dict | list) else []
    for _ in range(DEEPEST_NESTING):
        inner = (item for it in level for item in (it.values() if isinstance(it, dict) else it))
        level = list({id(item): item for item in inner if isinstance(item, dict | list)}.values())
    if level:
        raise _too_deep(source)


def _too_deep(source: str) -> InputError:
    return InputError(
        f"{source}: nested over {DEEPEST_NESTING} deep, the limit. Check the brackets."
    )


def parse_text(text: str, path: Path) -> Any:
    """JSON or YAML, whichever it is."""
    if not text.strip():
        return None
    if path.suffix.lower() == ".json":
        return parse_json(text, str(path))
    if re.match(r'\s*\{\s*"', text):
        with suppress(InputError):  # YAML may start that way too
            return parse_json(text, str(path))
    return parse_yaml(text, str(path))


def parse_document(text: str, path: Path) -> Document:
    data = parse_text(text, path)
    if not isinstance(data, dict):
        raise InputError(f"{path}: is not a scenario. Check that the file is whole.")
    return Document(data, str(path), text, path.parent)
