"""Loads files that were uploaded together, by working out what each is for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError, listing
from agvsim.scenarios.loading.load import Scenario, Source, load_scenario
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.readers.drawings.signatures import is_keepout
from agvsim.scenarios.readers.layouts.detect import LAYOUTS, Recognised, recognise
from agvsim.scenarios.readers.layouts.drawings import DRAWINGS
from agvsim.scenarios.readers.layouts.plain_tables import has_nodes
from agvsim.scenarios.text.files import Files


def load_uploads(
    uploads: Mapping[str, bytes], overrides: Overrides | None = None, base: Source | None = None
) -> Scenario:
    return load_scenario(*arranged(uploads, overrides or Overrides(), base))


def arranged(
    uploads: Mapping[str, bytes], overrides: Overrides, base: Source | None = None
) -> tuple[Source, Overrides]:
    """What to load, and the overrides that bring in the other files and confine it to them.

    `base` is the scenario to use if the files hold neither a scenario nor a layout.
    """
    files = Files(uploads)
    found: dict[str, Recognised] = {}
    unreadable: dict[str, InputError] = {}
    for name in uploads:
        try:
            found[name] = recognise(files.read(Path(name)), Path(name))
        except InputError as error:
            unreadable[name] = error
    kinds: defaultdict[str, list[str]] = defaultdict(list)
    for name, it in found.items():
        kinds[it.kind].append(name)
    masks = [name for name in kinds["ros_map"] if is_keepout(name) and len(kinds["ros_map"]) > 1]
    whole = LAYOUTS.keys() - {"plain_tables", "picture"}  # these two may belong to another file
    layouts = [name for name, it in found.items() if it.kind in whole and name not in masks]
    tables = sorted(
        kinds["plain_tables"], key=lambda name: not has_nodes(uploads[name], Path(name))
    )
    main = _only(
        kinds["scenario"] or layouts or _picture(kinds["picture"], tables, overrides) or tables[:1],
        "a scenario or a layout",
    )
    if main is None and (base is None or unreadable):
        refusals = [*unreadable.values(), *(it.refusal(Path(n)) for n, it in found.items())]
        raise refusals[0] if refusals else InputError("No file was uploaded. Choose one.")

    # What a scenario or a map names is left to it.
    naming = (it.text for it in found.values() if it.kind in ("scenario", "ros_map"))
    text = "\n".join(naming).casefold()
    spare = [it for it in uploads if it != main and Path(it).name.casefold() not in text]
    # A further file may belong to the layout that a scenario names, such as its table of lanes.
    named = (name for name in (*layouts, *tables) if name not in spare and name != main)
    owner = next(named, main) if kinds["scenario"] else main
    roles = {name: _role(name, found.get(name), found.get(owner or "")) for name in spare}
    settings: dict[str, Any] = {}
    for name, role in roles.items():
        if role is None:
            raise unreadable.get(name) or InputError(
                f"{name}: has no use beside {main or 'this scenario'}. Leave it out."
            )
        settings[role] = _only([other for other in spare if roles[other] == role], f"`{role}`")
    demand = {key: Path(settings.pop(key)) for key in ("orders", "flows") if key in settings}
    changes = replace(
        overrides,
        uploads=uploads,
        orders=overrides.orders or demand.get("orders"),
        flows=overrides.flows or demand.get("flows"),
        settings=settings | dict(overrides.settings),
    )
    source = main or base
    assert source is not None
    return source, changes


def _picture(pictures: list[str], tables: list[str], overrides: Overrides) -> list[str]:
    """A picture is the layout if it has a scale, or if no table could be the layout."""
    has_scale = {"layout.plan_width", "layout.scale"} & overrides.settings.keys()
    return pictures if has_scale or not tables else []


def _role(name: str, found: Recognised | None, main: Recognised | None) -> str | None:
    """The key that should name a further file."""
    if found is None:
        return None
    if found.kind == "plain_tables" and main and main.kind in ("grid", "plain_tables"):
        return "layout.names" if main.kind == "grid" else "layout.lanes"
    if found.kind == "plain_tables" and main and main.kind in DRAWINGS:
        return "layout.places"
    if main and main.kind == found.kind == "ros_map" and is_keepout(name):
        return "layout.keepout"
    # A table with no known header is most likely a log whose columns need naming.
    roles = {"orders": "orders", "flows": "flows", "table": "orders"}
    return (roles | {"fleet_config": "layout.fleet_config"}).get(found.kind)


def _only(names: list[str], what: str) -> str | None:
    if len(names) > 1:
        raise InputError(f"{listing(names)}: each is {what}. Upload only one of them.")
    return next(iter(names), None)
