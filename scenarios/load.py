"""From a file, a built-in name or plain data to a scenario that is ready to run."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from scenarios.builtin import BUILT_IN
from scenarios.consistency import completed
from scenarios.defaults import scenario_around
from scenarios.document import Document, key_name, parse_document
from scenarios.errors import Fault, InputError, suggest
from scenarios.files import Files, decode
from scenarios.homes import Site, settled
from scenarios.overrides import Overrides, apply_overrides
from scenarios.readers import read_layout
from scenarios.readers.order_log import read_order_log
from scenarios.service import Coverage
from scenarios.spec import FORMAT, LayoutFile, Spec
from scenarios.validation import validated

Source = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Scenario:
    """A checked scenario. `notices` say what was assumed, added or left out."""

    notices: tuple[str, ...]
    source: str
    given: Spec = field(repr=False)  # as written, for export
    spec: Spec = field(repr=False)  # as run
    site: Site = field(repr=False)

    @property
    def name(self) -> str:
        return self.spec.name

    def to_dict(self) -> dict[str, Any]:
        """The scenario as it runs: layout inline, bays added, defaults filled in."""
        return self.spec.written()


def load_scenario(source: Source, overrides: Overrides | None = None) -> Scenario:
    return build_scenario(open_document(source, overrides or Overrides()))


def open_document(source: Source, overrides: Overrides) -> Document:
    """The scenario as plain data, with the files that it names read in and the changes made."""
    files = Files(overrides.uploads)
    document = _read(source, overrides, files)
    document.files = files
    try:
        check_format(document)
        _anchor_planner(document)
        _inline_layout(document, overrides)
        apply_overrides(document, overrides)
        _inline_orders(document, overrides)
    except Fault as fault:
        raise document.error(fault) from None
    return document


def build_scenario(document: Document) -> Scenario:
    try:
        if document.refusal:
            raise document.refusal
        given = validated(Spec, document.data)
        if document.files.confined and re.search(r"\.py(:|$)", given.policy.name):
            cause = "a planner's file is not loaded for an upload. Name a built-in policy."
            raise Fault(("policy",), cause)
        spec, site, changes = settled(completed(given))
    except Fault as fault:
        raise document.error(fault) from None
    notices = (*document.notices, *changes, *Coverage(spec, site).warnings())
    return Scenario(notices, document.source, given, spec, site)


def _read(source: Source, overrides: Overrides, files: Files) -> Document:
    if isinstance(source, Mapping):
        return Document(deepcopy(dict(source)), "scenario")
    path = Path(source)
    if str(source) in BUILT_IN and not files.has(path):
        return Document(BUILT_IN[str(source)](), str(source))
    if not files.confined and files.has(path / "scenario.json"):
        path /= "scenario.json"
    if not path.suffix and not (files.has(path) if files.confined else os.path.lexists(path)):
        raise InputError(
            f"{source}: no such file or built-in scenario. {suggest(str(source), BUILT_IN)}"
        )
    content = files.read(path)
    if imported := read_layout(content, path, overrides.two_way or "single"):
        return scenario_around(imported, path, with_demand=overrides.orders is None)
    document = parse_document(decode(content, path), path)
    document.data.setdefault("name", path.stem)
    return document


def check_format(document: Document) -> None:
    """Done first, because a newer format has keys that would be reported as typos."""
    stated = str(document.data.get("format"))
    if stated.isdecimal() and int(stated) > FORMAT:
        cause = f"format {stated} is newer than this version reads ({FORMAT}). Upgrade agvsim."
        raise Fault(("format",), cause)


def _anchor_planner(document: Document) -> None:
    """A planner's file is named relative to the scenario that names it."""
    policy = document.data.get("policy")
    holder, key = (policy, "name") if isinstance(policy, dict) else (document.data, "policy")
    file, _, name = str(holder.get(key)).rpartition(":")
    if file.endswith(".py") and not document.files.confined:
        holder[key] = f"{(document.folder / file).resolve()}:{name}"


def _inline_layout(document: Document, overrides: Overrides) -> None:
    layout = document.data.get("layout")
    if not isinstance(layout, dict) or "file" not in layout:
        return
    named = validated(LayoutFile, layout, ("layout",))
    path = document.folder / named.file
    if not document.files.confined and not document.files.has(path):
        raise Fault(("layout", "file"), f"there is no file {path}. Check the path.")
    imported = read_layout(document.files.read(path), path, overrides.two_way or named.two_way)
    if imported is None:
        raise Fault(("layout", "file"), f"{path} is not an openTCS model. Name one that is.")
    document.data["layout"] = imported.layout
    document.notices += imported.notices
    document.origins["layout",] = lambda below: f"{path}, {key_name(below)}"


def _inline_orders(document: Document, overrides: Overrides) -> None:
    named = document.data.get("orders")
    if overrides.orders is not None:
        path = overrides.orders
        document.data.pop("streams", None)
    elif isinstance(named, str):
        path = document.folder / named
    else:
        return
    log = read_order_log(document.files.read(path), path)
    document.data["orders"] = log.orders
    document.notices += log.notices
    document.origins["orders",] = log.place
