"""From a file, a built-in name or plain data to a scenario that is ready to run."""

from __future__ import annotations

import gc
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from agvsim.scenarios.builtin import BUILT_IN
from agvsim.scenarios.checks.assumptions import noted, with_notes
from agvsim.scenarios.checks.consistency import completed
from agvsim.scenarios.checks.unused_keys import unused_keys
from agvsim.scenarios.checks.warnings import doubts
from agvsim.scenarios.errors import Fault, InputError, suggest
from agvsim.scenarios.format.floor_plan import inline_floor_plans
from agvsim.scenarios.format.spec import FORMAT, Spec
from agvsim.scenarios.format.validation import validated
from agvsim.scenarios.loading.inline_demand import check_scale, inline_demand
from agvsim.scenarios.loading.inline_layout import inline_layout, resolve_place_names
from agvsim.scenarios.loading.inline_production import inline_production
from agvsim.scenarios.loading.overrides import Overrides, apply_overrides
from agvsim.scenarios.readers.layouts.detect import LAYOUTS, Recognised, recognise
from agvsim.scenarios.readers.layouts.imported import check_size
from agvsim.scenarios.readers.layouts.placement import NOTICE as NO_COORDINATES
from agvsim.scenarios.site.coverage import Coverage
from agvsim.scenarios.site.initial_parking import Site, settled
from agvsim.scenarios.site.lane_rules import BrokenRule, check_lane_rules
from agvsim.scenarios.site.routings import check_routings
from agvsim.scenarios.site.short_spurs import short_spurs
from agvsim.scenarios.site.unused_keys import unused_on_site
from agvsim.scenarios.text.document import Document, check_nesting
from agvsim.scenarios.text.files import Files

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

    @property
    def as_read(self) -> tuple[str, ...]:
        """A few lines on its order log or chart as it was understood. Empty if it has none."""
        return self.spec.as_read.lines if self.spec.as_read else ()

    def to_dict(self) -> dict[str, Any]:
        """The scenario as it runs: layout inline, bays added, defaults filled in."""
        return self.spec.written()


@contextmanager
def collector_paused() -> Iterator[None]:
    """A large input becomes millions of lasting objects, which it would search again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@collector_paused()
def load_scenario(source: Source, overrides: Overrides | None = None) -> Scenario:
    return build_scenario(open_document(source, overrides or Overrides()))


@collector_paused()
def open_document(source: Source, overrides: Overrides) -> Document:
    """The scenario as plain data, with the files that it names read in and the changes made.

    A fault that is found once the layout is read waits in `refusal`, for `build_scenario`.
    """
    files = Files(overrides.uploads)
    document, bare = _read(source, files)
    document.files = files
    try:
        check_format(document)
        _anchor_planner(document)
        rest = inline_layout(document, overrides, bare)
    except Fault as fault:
        raise document.error(fault) from None
    try:
        if document.refusal is None:
            apply_overrides(document, inline_production(document, rest))
            resolve_place_names(document)
            inline_floor_plans(document.data, document.read)
            inline_demand(document)
    except (Fault, InputError) as refusal:
        document.refusal = refusal
    return document


@collector_paused()
def build_scenario(document: Document) -> Scenario:
    while True:
        try:
            return _build(document)
        except InputError:
            if not _waive_rule_of_file(document):
                raise


def _waive_rule_of_file(document: Document) -> bool:
    """Another program's layout loses a ban that the demand cannot keep, so that it still runs."""
    fault = document.refusal
    if not isinstance(fault, BrokenRule) or ("layout",) not in document.origins:
        return False
    if any(fault.path[:size] in document.origins for size in (2, 3, 4)) or len(fault.path) < 4:
        return False  # the user has set it
    _, part, number, key = fault.path
    if document.data["layout"][part][number].pop(key, None) is None:
        return False
    document.refusal = None
    document.notices.append(f"Ignored a ban in the layout's file, since {fault.finding}.")
    return True


def _build(document: Document) -> Scenario:
    try:
        if document.refusal:
            raise document.refusal
        _check_layout_size(document)
        given = validated(Spec, document.data)
        if document.files.confined and re.search(r"\.py(:|$)", given.policy.name):
            cause = "a planner's file is not loaded for an upload. Name a built-in policy."
            raise Fault(("policy",), cause)
        spec = completed(given)
        check_scale(spec)
        spec, site, changes = settled(spec)
        on_routes = *check_routings(spec, site), *check_lane_rules(spec, site)
    except Fault as fault:
        document.refusal = fault
        raise document.error(fault) from None
    unused = *unused_keys(spec, site.parking_plan.stops), *unused_on_site(spec, site.setups)
    tight = site.clearance.warnings(to_scale=NO_COORDINATES not in document.notices)
    on_site = *Coverage(spec, site).warnings(), *tight, *short_spurs(spec, site)
    warnings = *on_site, *on_routes, *doubts(spec), *unused
    # Added bays follow the fleet's size, so only the scenario as run remembers them.
    given = with_notes(given, document.notices)
    spec = with_notes(spec, [*document.notices, *changes])
    implausible = spec.as_read.warnings if spec.as_read else ()
    notices = (*noted(spec), *implausible, *warnings)
    return Scenario(notices, document.source, given, spec, site)


def _read(source: Source, files: Files) -> tuple[Document, tuple[bytes, Recognised] | None]:
    """The document, and the file itself if it is only a layout."""
    if isinstance(source, Mapping):
        check_nesting(dict(source), "scenario")
        return Document(deepcopy(dict(source)), "scenario"), None
    path = Path(source)
    if str(source) in BUILT_IN and not files.has(path):
        return Document(BUILT_IN[str(source)](), str(source)), None
    if not files.confined and files.has(path / "scenario.json"):
        path /= "scenario.json"
    if not path.suffix and not (files.has(path) if files.confined else os.path.lexists(path)):
        raise InputError(
            f"{source}: no such file or built-in scenario. {suggest(str(source), BUILT_IN)}"
        )
    content = files.read(path)
    found = recognise(content, path)
    if found.kind in LAYOUTS:
        data = {"format": FORMAT, "layout": {"file": path.name}}
        return Document(data, str(path), folder=path.parent), (content, found)
    if found.kind != "scenario":
        raise found.refusal(path)
    found.data.setdefault("name", path.stem)
    return Document(found.data, str(path), found.text, path.parent), None


def check_format(document: Document) -> None:
    """Done first, because a newer format has keys that would be reported as typos."""
    stated = str(document.data.get("format"))
    if stated.isdecimal() and float(stated) > FORMAT:
        cause = f"format {stated} is newer than this version reads ({FORMAT}). Upgrade agvsim."
        raise Fault(("format",), cause)


def _check_layout_size(document: Document) -> None:
    if isinstance(layout := document.data.get("layout"), dict):
        parts = (layout.get(key) for key in ("nodes", "lanes"))
        check_size(document.source, *(len(it) if isinstance(it, list) else 0 for it in parts))


def _anchor_planner(document: Document) -> None:
    """A planner's file is named relative to the scenario that names it."""
    policy = document.data.get("policy")
    holder, key = (policy, "name") if isinstance(policy, dict) else (document.data, "policy")
    file, _, name = str(holder.get(key)).rpartition(":")
    if file.endswith(".py") and file.isprintable() and not document.files.confined:
        holder[key] = f"{(document.folder / file).resolve()}:{name}"
