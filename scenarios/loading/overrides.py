"""Changes to a scenario from the command line or from Python."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import Fault, InputError, listing, suggest
from agvsim.scenarios.format.spec import Fleet
from agvsim.scenarios.format.validation import validated
from agvsim.scenarios.text.document import Document, typed


@dataclass(frozen=True)
class Overrides:
    """Changes to a scenario that come from outside its file, such as the command line's flags."""

    policy: str | None = None
    seed: int | None = None
    vehicles: int | None = None
    traffic: str | None = None
    orders: Path | None = None
    two_way: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    flows: Path | None = None
    # If given, every file is read from here by name, never from disk, and no code is loaded.
    uploads: Mapping[str, bytes] | None = field(default=None, repr=False)


def apply_overrides(document: Document, overrides: Overrides) -> None:
    data = document.data
    if not isinstance(data.get("policy"), dict):
        data["policy"] = {"name": data.get("policy") or "auto"}
    if overrides.policy is not None:
        if overrides.policy != data["policy"].get("name"):
            data["policy"].pop("options", None)  # they belong to the planner that is replaced
        set_value(document, "policy.name", overrides.policy, "--policy")
    for key, value in ("seed", overrides.seed), ("traffic", overrides.traffic):
        if value is not None:
            set_value(document, key, value, f"--{key}")
    _replace_demand(document, overrides)
    vehicles = _vehicles(data)
    for path, setting in overrides.settings.items():
        set_value(document, path, setting, f"--set {path}")
    if isinstance(data["policy"], dict) and "options" in data["policy"]:
        data["policy"]["options"] = typed(data["policy"]["options"])
    if overrides.vehicles is not None:
        _resize_fleet(document, overrides.vehicles)
    if left := set(_vehicles(data)):
        _drop_breakdowns(document, [name for name in vehicles if name not in left])


def _replace_demand(document: Document, overrides: Overrides) -> None:
    files = {"orders": overrides.orders, "flows": overrides.flows}
    if not any(files.values()):
        return
    document.data.pop("streams", None)
    for key, path in files.items():
        earlier = document.data.pop(key, None)
        if path is not None:
            # Another export of the same system is read the same way, but covers other days.
            kept = earlier.items() if isinstance(earlier, dict) else ()
            document.data[key] = {name: it for name, it in kept if name not in ("start", "sheet")}
            set_value(document, f"{key}.file", str(path), f"--{key}")


def set_value(document: Document, path: str, value: Any, origin: str) -> None:
    """Set `fleet.0.speed`, `fleet[0].speed`, `fleet.tug.speed` or, of one fleet, `fleet.speed`."""
    steps = [step for step in re.split(r"[.\[\]]", path) if step]
    if not steps:
        raise InputError(f"{origin}: the path is empty. Write it like fleet.0.speed=1.5.")
    holder: Any = document.data
    walked: list[str | int] = []
    while True:
        key: str | int
        if isinstance(holder, list):
            key = _index(holder, steps, origin)
        elif isinstance(holder, dict):
            key = steps.pop(0)
            holder.setdefault(key, {})
        else:
            raise InputError(f"{origin}: {walked[-1]!r} is one value, with no {steps[0]!r} in it.")
        walked.append(key)
        if not steps:
            break
        if walked in (["layout"], ["orders"], ["flows"]) and isinstance(holder[key], str):
            holder[key] = {"file": holder[key]}
        holder[key] = copy(holder[key])  # a YAML alias may share it with another entry
        holder = holder[key]
    holder[key] = value
    document.origins[tuple(walked)] = lambda _: f"{document.source}, {origin}"


def _index(entries: list[Any], steps: list[str], origin: str) -> int:
    step = steps[0]
    names = {
        str(entry.get("id") or entry.get("name")): index
        for index, entry in enumerate(entries)
        if isinstance(entry, dict) and (entry.get("id") or entry.get("name"))
    }
    if step in names:
        return names[steps.pop(0)]
    if step.isdecimal() and int(step) < len(entries):
        return int(steps.pop(0))
    if len(entries) == 1 and len(steps) == 1 and not step.isdecimal():
        return 0
    choices = [*names, *map(str, range(len(entries)))]
    raise InputError(f"{origin}: the list has no entry {step!r}. {suggest(step, choices)}")


def in_proportion(vehicles: int, counts: Sequence[int]) -> list[int]:
    """So many vehicles, shared among fleets as `counts` are, by largest remainder."""
    weights = counts if any(counts) else [1] * len(counts)
    shares = [divmod(vehicles * weight, sum(weights)) for weight in weights]
    spare = vehicles - sum(whole for whole, _ in shares)
    rounded_up = sorted(range(len(shares)), key=lambda index: -shares[index][1])[:spare]
    return [whole + (index in rounded_up) for index, (whole, _) in enumerate(shares)]


def _resize_fleet(document: Document, vehicles: int) -> None:
    fleets = document.data.get("fleet")
    if not isinstance(fleets, list) or not fleets:
        return  # validation reports it
    counts = [validated(Fleet, fleet, ("fleet", i)).count for i, fleet in enumerate(fleets)]
    for index, count in enumerate(in_proportion(vehicles, counts)):
        set_value(document, f"fleet.{index}.count", count, "--vehicles")


def _vehicles(data: dict[str, Any]) -> list[str]:
    """Their names, if there are breakdowns to name them. Validation reports faulty fleets."""
    with suppress(Fault, TypeError):
        fleets = (validated(Fleet, fleet) for fleet in data.get("fleet", ()))
        if data.get("breakdowns"):
            return [f"{fleet.name}-{n + 1}" for fleet in fleets for n in range(fleet.count)]
    return []


def _drop_breakdowns(document: Document, gone: list[str]) -> None:
    """Otherwise a sizing could not try the fleets that lack a vehicle which is named there."""
    listed = document.data.get("breakdowns")
    if not isinstance(listed, list):
        return
    names = [entry.get("vehicle") if isinstance(entry, dict) else None for entry in listed]
    if lost := [name for name in gone if name in names]:
        kept = (entry for entry, name in zip(listed, names, strict=True) if name not in lost)
        document.data["breakdowns"] = list(kept)
        document.notices.append(
            f"Left out the breakdowns of {listing(lost)}: the fleet is smaller."
        )
