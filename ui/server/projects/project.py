"""One project: a folder with a scenario file for each variant, their pictures, and its studies."""

from __future__ import annotations

import hashlib
import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError
from agvsim.scenarios.format.floor_plan import picture_in
from agvsim.scenarios.text.document import check_nesting
from agvsim.scenarios.text.files import read_bytes, write_whole
from agvsim.ui.server.messages.jobs import ANSWER
from agvsim.ui.server.projects.names import Missing, inside, is_fit, unused

FIRST_VARIANT = "Original"
ORDER = "variants.txt"  # their names, oldest first
PICTURES, STUDIES, TRASH = "pictures", "studies", ".trash"
PICTURE_TYPES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
    ".svg": "image/svg+xml",
}

Data = dict[str, Any]


class Project:
    """Every write is whole or not at all, and nothing that was saved is ever destroyed unasked.

    A variant's revision is a digest of its file. A save that started from another revision than the
    one on the disk becomes a variant of its own, so two tabs never overwrite each other.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @property
    def name(self) -> str:
        return self.folder.name

    def file(self, relative: str) -> Path:
        path = inside(self.folder, *relative.split("/"))
        if not path.is_file():
            raise Missing(f"The project {self.name} has no {relative}. It may have been renamed.")
        return path

    def variants(self) -> list[str]:
        names = sorted(it.stem for it in self.folder.glob("*.json") if is_fit(it.stem))
        order: list[str] = []
        with suppress(InputError):
            order = self.file(ORDER).read_text("utf-8", "replace").splitlines()
        return sorted(names, key=lambda name: order.index(name) if name in order else len(order))

    def changed(self) -> float:
        return max((it.lstat().st_mtime for it in self.folder.glob("*.json")), default=0)

    def revision(self, variant: str) -> str:
        return _digest(read_bytes(self.file(f"{variant}.json")))

    def read(self, variant: str) -> tuple[Data, str]:
        """The scenario and its revision."""
        path = self.file(f"{variant}.json")
        content = read_bytes(path)
        return _parsed(content, path), _digest(content)

    def add(self, wish: str, scenario: Data) -> tuple[str, str]:
        """The new variant's name and revision."""
        path, before = unused(self.folder, wish, ".json"), self.variants()
        content = self._stored(scenario)
        write_whole(path, content, durable=True)
        self._put_in_order([*before, path.stem])
        return path.stem, _digest(content)

    def save(self, variant: str, scenario: Data, revision: str) -> tuple[str, str]:
        """The name under which it was saved, and the new revision."""
        path, content = inside(self.folder, f"{variant}.json"), self._stored(scenario)
        if not path.exists():
            return self.add(variant, scenario)
        if self.revision(variant) not in (revision, _digest(content)):
            return self.add(f"{variant[:35]} (this tab)", scenario)
        write_whole(path, content, durable=True)
        return variant, _digest(content)

    def rename(self, variant: str, wish: str) -> str:
        old, before = self.file(f"{variant}.json"), self.variants()
        new = old.rename(unused(self.folder, wish, ".json", own=old))
        self._put_in_order([new.stem if name == variant else name for name in before])
        return new.stem

    def remove(self, variant: str) -> None:
        path = self.file(f"{variant}.json")
        if self.variants() == [variant]:
            raise InputError("A project needs one variant. Delete the whole project instead.")
        discard(path)

    def files_for(self, relative: str) -> dict[str, bytes]:
        """A scenario's file and its pictures, as if they were uploaded."""
        path = self.file(relative)
        files = {path.name: read_bytes(path)}
        for image in (plan["image"] for plan in _plans(_parsed(files[path.name], path))):
            if not image.startswith("data:"):
                files[image] = read_bytes(self.file(image))
        return files

    def add_picture(self, address: str) -> str:
        """From a data: address to the name by which a scenario refers to the file."""
        try:
            content, kind = picture_in(address)
        except ValueError as error:
            raise InputError(f"floor_plan: {error}") from None
        suffix = next(suffix for suffix, it in PICTURE_TYPES.items() if it == kind)
        path = inside(self.folder, PICTURES, _digest(content) + suffix)
        if not path.exists():
            write_whole(path, content, durable=True)
        return f"{PICTURES}/{path.name}"

    def studies(self) -> Iterator[Data]:
        """What each found, newest first."""
        for path in sorted(self.folder.glob(f"{STUDIES}/*/{ANSWER}"), reverse=True):
            with suppress(ValueError, KeyError, TypeError):
                answer = json.loads(read_bytes(self.file(f"{STUDIES}/{path.parent.name}/{ANSWER}")))
                yield {"name": path.parent.name, "headline": str(answer["headline"])}

    def keep_study(self, files: Path, kind: str) -> str:
        """Takes a copy of a finished study's folder, and returns its name in the project."""
        studies = inside(self.folder, STUDIES)
        studies.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=studies) as scratch:
            copy = shutil.copytree(files, Path(scratch, "study"))
            return copy.rename(unused(studies, f"{datetime.now():%Y-%m-%d %H.%M.%S} {kind}")).name

    def _put_in_order(self, names: list[str]) -> None:
        write_whole(self.folder / ORDER, "".join(f"{name}\n" for name in names))

    def _stored(self, scenario: Data) -> bytes:
        """As its file has it. Pictures become files of their own, which variants share."""
        check_nesting(scenario, "The scenario")
        _check_shape(scenario, "The scenario")
        for plan in _plans(scenario):
            if plan["image"].startswith("data:"):
                plan["image"] = self.add_picture(plan["image"])
            else:
                self._recover(plan["image"])
        try:
            return f"{_text(scenario)}\n".encode()
        except ValueError:
            raise InputError("The scenario holds a number or a letter that is none.") from None

    def _recover(self, image: str) -> None:
        """Another tab may have renamed or deleted the project, and the picture with it."""
        path = inside(self.folder, *image.split("/"))
        if not path.exists() and path.parent.name == PICTURES and path.stem.isalnum():
            root = self.folder.parent
            for folder in (*root.glob("*"), *root.glob(f"{TRASH}/*")):
                with suppress(InputError):
                    write_whole(path, read_bytes(Project(folder).file(image)))
                    break


def discard(path: Path) -> None:
    """Into a hidden folder beside it, from where it can be fetched back."""
    trash = path.parent / TRASH
    trash.mkdir(exist_ok=True)
    suffix = path.suffix if path.is_file() else ""
    path.rename(unused(trash, path.name.removesuffix(suffix), suffix))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _parsed(content: bytes, path: Path) -> Data:
    try:
        scenario: Data = json.loads(content, parse_constant=int)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid JSON ({error}). Correct the file.") from None
    _check_shape(scenario, str(path))
    return scenario


def _check_shape(scenario: object, source: str) -> None:
    """A draft may have any fault but one that keeps the editor from drawing it."""
    layout = scenario.get("layout") if isinstance(scenario, dict) else None
    if isinstance(layout, dict):
        parts = layout.get("nodes"), layout.get("lanes", [])
        if all(isinstance(it, list) and all(isinstance(one, dict) for one in it) for it in parts):
            return
    raise InputError(
        f"{source}: does not list its layout's nodes and lanes. Start a project from the file."
    )


def _plans(scenario: Data) -> list[Data]:
    plans = scenario.get("floor_plan")
    listed = plans if isinstance(plans, list) else [plans]
    return [it for it in listed if isinstance(it, dict) and isinstance(it.get("image"), str)]


def _text(value: Any, indent: str = "") -> str:
    """JSON with one node, lane or flow a line, so that people and `diff` can read it."""
    deeper = f"{indent}  "
    if isinstance(value, dict) and value and len(indent) < 4:
        lines = (f"{deeper}{_line(key)}: {_text(it, deeper)}" for key, it in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(deeper + _line(it) for it in value) + f"\n{indent}]"
    return _line(value)


_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
