"""Puts the layout that a scenario names into the scenario."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path

from agvsim.scenarios.errors import Fault, InputError, listing
from agvsim.scenarios.format.file_options import LayoutFile
from agvsim.scenarios.format.validation import validated
from agvsim.scenarios.loading.default_fleet_and_demand import DEFAULT_SPEED, add_demand, add_fleet
from agvsim.scenarios.loading.overrides import Overrides, set_value
from agvsim.scenarios.readers.layouts.detect import Recognised, read_layout, recognise
from agvsim.scenarios.readers.layouts.imported import Imported, LayoutSource
from agvsim.scenarios.text.document import Document, key_name

_MOST_FAULTS = 5


def inline_layout(
    document: Document, overrides: Overrides, bare: tuple[bytes, Recognised] | None
) -> Overrides:
    """Returns the changes that are still to be made. `bare` is a file that is only a layout."""
    if overrides.two_way not in (None, "single", "passing"):
        cause = f"{overrides.two_way!r} is not allowed. Give single or passing."
        raise InputError(f"--two-way: {cause}")
    data, later = document.data, {}
    for key, value in overrides.settings.items():
        option = key.startswith("layout.") and key[7:] in LayoutFile.model_fields
        lists_lanes = key == "layout.lanes" and isinstance(value, list | tuple)
        if key == "layout" or (option and not lists_lanes):
            set_value(document, key, value, f"--set {key}")
            bare = None if key in ("layout", "layout.file") else bare
        else:
            later[key] = value
    overrides = replace(overrides, settings=later)
    if isinstance(data.get("layout"), str):
        data["layout"] = {"file": data["layout"]}
    if not isinstance(data.get("layout"), dict) or "file" not in data["layout"]:
        return overrides

    options = validated(LayoutFile, data["layout"], ("layout",))
    options = options.model_copy(update={"two_way": overrides.two_way or options.two_way})
    path = Path(document.source) if bare else document.locate(options.file, ("layout", "file"))
    content = bare[0] if bare else document.files.read(path)
    companions = {
        key: document.locate(name, ("layout", key))
        for key in ("fleet_config", "names", "lanes", "keepout", "places")
        if (name := getattr(options, key)) and isinstance(name, str)
    }
    listed = data["fleet"] if isinstance(data.get("fleet"), list) else []
    fleets = tuple(it for it in listed if isinstance(it, dict))
    source = LayoutSource(path, content, options, document.files, companions, fleets)
    imported = read_layout(source, bare[1] if bare else recognise(content, path))
    _take(document, imported, path)
    if document.refusal:
        return overrides
    try:
        if bare:
            _complete(document, imported, overrides)
        elif "fleet" not in data:
            add_fleet(document, imported, overrides)
        else:
            _match_fleets(document, imported, options)
        if imported.reverse_speed:
            _let_reverse(document, imported.reverse_speed)
    except Fault as fault:
        document.refusal = fault
    return overrides


def resolve_place_names(document: Document) -> None:
    """The demand may use the names that the layout's file has for its places."""
    if not document.aliases:
        return
    meanings: dict[str, set[str]] = {}
    for alias, place in document.aliases:
        meanings.setdefault(alias, set()).add(place)
    layout = document.data.get("layout")
    nodes = layout.get("nodes") if isinstance(layout, dict) else None
    for node in nodes if isinstance(nodes, list) else ():
        meanings.pop(str(node.get("id")) if isinstance(node, dict) else "", None)

    def resolved(end: object) -> object:
        if isinstance(end, list):
            return list(map(resolved, end))
        places = meanings.get(str(end), ())
        return next(iter(places)) if len(places) == 1 else end

    products = document.data.get("products")
    listed = products if isinstance(products, list) else ()
    routes = (product.get("route") for product in listed if isinstance(product, dict))
    for loads in *map(document.data.get, ("orders", "streams", "supplies")), *routes:
        for load in loads if isinstance(loads, list) else ():
            if isinstance(load, dict):
                load |= {key: resolved(load[key]) for key in ("from", "to", "at") if key in load}


def _take(document: Document, imported: Imported, path: Path) -> None:
    document.data["layout"] = imported.layout
    if imported.floor_plan:
        document.data.setdefault("floor_plan", imported.floor_plan)
    document.notices += imported.notices
    document.aliases += imported.aliases
    document.faulty_nodes += imported.faulty_nodes
    document.origins = {key: it for key, it in document.origins.items() if key[0] != "layout"}
    document.origins["layout",] = imported.place or (lambda below: f"{path}, {key_name(below)}")
    if faults := imported.faults:
        others = len(faults) - _MOST_FAULTS
        more = [f"There are {others:,} more such faults."] if others > 0 else []
        document.refusal = InputError(" ".join(faults[:_MOST_FAULTS] + more))


def _complete(document: Document, imported: Imported, overrides: Overrides) -> None:
    """A file that is run by itself gets the fleet and the demand that it lacks."""
    document.data["name"] = " ".join(imported.name.split())[:200] or "scenario"
    if imported.scenario:
        document.data |= imported.scenario | {"fleet": imported.fleets}
        return
    ranges = add_fleet(document, imported, overrides)
    given = {key.partition(".")[0] for key in overrides.settings if key.count(".") == 0}
    given |= {key.partition(".")[0] for key in overrides.settings if key.endswith(".file")}
    if overrides.flows or given & {"flows", "streams", "products", "supplies"}:
        document.data["duration"] = "8h"
        if "duration" not in given:
            document.notices.append("Assumed 8 h of orders; `duration` changes that.")
    elif not overrides.orders and "orders" not in given:
        add_demand(document, imported, ranges)


def _let_reverse(document: Document, limit: float) -> None:
    """The layout's file says that its vehicles back out of some places."""
    fleets = document.data["fleet"]
    listed = fleets if isinstance(fleets, list) else ()
    stiff = [it for it in listed if isinstance(it, dict) and "reverse_speed" not in it]
    for fleet in stiff:
        fleet["reverse_speed"] = limit if limit < math.inf else fleet.get("speed", DEFAULT_SPEED)
    if stiff:
        pace = f"{limit:g} m/s" if limit < math.inf else "their full speed"
        document.notices.append(
            f"Vehicles back out where they cannot turn. Assumed {pace}; a fleet's `reverse_speed` "
            "changes that."
        )


def _match_fleets(document: Document, imported: Imported, options: LayoutFile) -> None:
    """Fits the scenario's own fleets to what the layout's files say about vehicles."""
    fleets = document.data["fleet"]
    if not isinstance(fleets, list) or not all(isinstance(fleet, dict) for fleet in fleets):
        return  # validation reports it
    if options.fleet_config:
        [config] = imported.fleets
        meant = [len(fleets) == 1 or it.get("name") in (None, config["name"]) for it in fleets]
        if not any(meant):
            cause = f"no fleet is called {config['name']!r}, as in the config file. Rename one."
            raise Fault(("fleet",), cause)
        fleets[:] = [config | it if is_it else it for it, is_it in zip(fleets, meant, strict=True)]
    ways = *imported.layout["lanes"], *imported.layout.get("lifts", ())
    kinds = sorted({name for way in ways for name in way.get("fleets", ())})
    if kinds:
        known = {*kinds, *(fleet["name"] for fleet in imported.fleets)}
        names = [str(fleet.get("name")) for fleet in fleets]
        if known.isdisjoint(names):
            cause = f"some lanes are only for {listing(kinds)}. Give a fleet one of those names."
            raise Fault(("fleet",), cause)
        fleets += [{"name": kind, "count": 0} for kind in kinds if kind not in names]
