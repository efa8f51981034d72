"""In a worker: from what a request gave to a scenario, or to a saved run."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import Any

from agvsim.dispatch.registry import policy_names
from agvsim.scenarios.errors import InputError, suggest
from agvsim.scenarios.loading.load import Scenario, load_scenario
from agvsim.scenarios.loading.overrides import Overrides
from agvsim.scenarios.loading.uploads import load_uploads
from agvsim.sim.results.folder import read_summary
from agvsim.sim.results.result import FILES, Result, read_run
from agvsim.ui.server.messages.jobs import Source
from agvsim.ui.server.messages.requests import RunSettings
from agvsim.ui.set_options import overrides

MOST_UNPACKED_BYTES = 500 << 20


def saved_run(source: Source, scratch: Path) -> tuple[Result, Path] | None:
    """The run and its folder, if the source is one."""
    if source.trusted and isinstance(source.scenario, str):
        folder = Path(source.scenario)
        return (read_run(folder), folder) if read_summary(folder) else None
    files = _run_files(source.files)
    if "summary.json" not in files:
        return None
    scratch.mkdir()
    for name, content in files.items():
        (scratch / name).write_bytes(content)
    try:
        return read_run(scratch), scratch
    except InputError as error:
        raise InputError(str(error).replace(str(scratch), "The uploaded folder")) from None


def _run_files(files: dict[str, bytes]) -> dict[str, bytes]:
    """Only the names that a run writes are taken, so no upload chooses where it lands."""
    archives = [name for name in files if name.lower().endswith(".zip")]
    if len(archives) == len(files) == 1:
        return _unzipped(archives[0], files[archives[0]])
    named = {PureWindowsPath(name).name: content for name, content in files.items()}
    return {name: named[name] for name in FILES if name in named}


def _unzipped(name: str, content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = {PureWindowsPath(entry.filename).name: entry for entry in archive.infolist()}
            wanted = {file: entries[file] for file in FILES if file in entries}
            if "summary.json" not in wanted:
                raise InputError(f"{name}: holds no run. Unpack it, and upload the files.")
            if sum(entry.file_size for entry in wanted.values()) > MOST_UNPACKED_BYTES:
                raise InputError(f"{name}: too large. Unpack it, and run: agvsim serve FOLDER")
            return {file: archive.read(entry) for file, entry in wanted.items()}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(f"{name}: cannot be unpacked ({error}). Upload its files.") from None


def scenario_of(source: Source, settings: RunSettings) -> tuple[Scenario, dict[str, Any]]:
    """The scenario with the settings applied, and its data without them."""
    if settings.policy is not None:
        check_policy(settings.policy)
    original = None if source.original is None else json.loads(source.original)
    if original is None or source.files or source.options:
        first = _first_load(source, source.scenario if original is None else original)
        original = first.given.written(defaults=False)
        if settings == RunSettings():
            return first, original
    changes = Overrides(
        policy=settings.policy,
        seed=settings.seed,
        vehicles=settings.vehicles,
        traffic=settings.traffic,
        settings={f"fleet.{at}.count": n for at, n in enumerate(settings.fleet_counts or ())},
        uploads=None if source.trusted else {},
    )
    return load_scenario(_edited(original, settings), changes), original


def check_policy(name: str) -> str:
    if name not in (known := policy_names()):
        raise InputError(f"policy: unknown policy {name!r}. {suggest(name, known)}")
    return name


def _first_load(source: Source, named: str | dict[str, Any] | None) -> Scenario:
    changes = overrides(list(source.options), uploads=None if source.trusted else source.files)
    if named is None or (source.files and not (isinstance(named, str) and named in source.files)):
        return load_uploads(source.files, changes, base=named)
    return load_scenario(named, changes)


def _edited(original: dict[str, Any], settings: RunSettings) -> dict[str, Any]:
    data = dict(original)
    demand = dict(data.get("demand", {}))
    if settings.demand not in (None, demand.get("scale", 1)):
        data["demand"] = demand = demand | {"scale": settings.demand}
    if settings.add_orders:
        listed = data.get("orders", [])
        taken = {order.get("id") for order in listed}
        names = (name for number in count(1) if (name := f"added {number}") not in taken)
        added = [o.model_dump(by_alias=True) | {"id": next(names)} for o in settings.add_orders]
        data["orders"] = [*listed, *added]
        if demand:
            data["demand"] = demand | {"keep": [*demand.get("keep", ()), *(o["id"] for o in added)]}
    if settings.close_lanes:
        closed = (lane.model_dump(mode="json", exclude_none=True) for lane in settings.close_lanes)
        data["closures"] = [*data.get("closures", []), *closed]
    return data
