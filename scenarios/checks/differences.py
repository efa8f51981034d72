"""What sets one scenario apart from another, in a planner's words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from agvsim.scenarios.checks.lane_differences import Piece, lane_differences
from agvsim.scenarios.errors import counted, listing
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.units import plain

Data = dict[str, Any]

_WITHOUT_EFFECT = "name", "seed", "notes", "as_read", "floor_plan", "added"
_MOST_ONE_BY_ONE = 3


def differences(before: Spec, after: Spec) -> list[str]:
    """Each reads on from the second one's name, like `adds the charger c-2`."""
    old, new = before.written(), after.written()
    floors = old.pop("layout"), new.pop("layout")
    nodes = [{it["id"]: it for it in floor.pop("nodes")} for floor in floors]
    lanes = [
        [Piece.of(lane, own) for lane in floor.pop("lanes") if {lane["from"], lane["to"]} <= {*own}]
        for floor, own in zip(floors, nodes, strict=True)
    ]
    names = {name: it.get("label", name) for own in nodes for name, it in own.items()}
    return [
        *_of_nodes(*nodes),
        *lane_differences(lanes[0], lanes[1], names, _keys_changed),
        *_of_keys(*floors),
        *_of_keys(old, new),
    ]


def _of_nodes(old: dict[str, Data], new: dict[str, Data]) -> Iterator[str]:
    """A junction that comes or goes shows in its lanes."""
    for verb, these, those in ("adds", new, old), ("removes", old, new):
        by_kind: dict[str, list[str]] = {}
        for name in (name for name in these if name not in those):
            by_kind.setdefault(these[name]["kind"], []).append(name)
        for kind, names in by_kind.items():
            if kind != "junction":
                noun = kind + " place" * (kind == "parking") + "s" * (len(names) > 1)
                yield f"{verb} the {noun} {listing(names)}"
    changed: dict[str, list[str]] = {}
    for name in (name for name in old if name in new):
        a, b = dict(old[name]), dict(new[name])
        if (a.pop("x"), a.pop("y")) != (b.pop("x"), b.pop("y")):
            changed.setdefault("", []).append(name)
        for words in _keys_changed(a, b):
            changed.setdefault(words, []).append(name)
    for words, names in changed.items():
        yield f"has {words} at {listing(names)}" if words else f"moves {listing(names)}"


def _of_keys(old: Data, new: Data) -> Iterator[str]:
    for key in dict.fromkeys([*old, *new]):
        a, b = old.get(key), new.get(key)
        if key not in _WITHOUT_EFFECT and (a or b) and a != b:
            if all(isinstance(it, list) for it in (a or [], b or [])):
                yield from _of_entries(key, a or [], b or [])
            else:
                yield from (f"has {words}" for words in _keys_changed({key: a}, {key: b}))


def _of_entries(key: str, old: list[Any], new: list[Any]) -> Iterator[str]:
    noun = {"streams": "flow", "supplies": "supply"}.get(key, key.removesuffix("s"))
    before, after = _by_name(old), _by_name(new)
    for verb, these, those in ("adds", after, before), ("removes", before, after):
        names = [name for name in these if name not in those]
        if len(names) > _MOST_ONE_BY_ONE:
            yield f"{verb} {counted(len(names), noun)}"
        else:
            yield from (f"{verb} the {noun} {name}" for name in names)
    changed = [name for name in before if after.get(name, before[name]) != before[name]]
    if len(changed) > _MOST_ONE_BY_ONE:
        yield f"changes {counted(len(changed), noun)}"
    for name in changed if len(changed) <= _MOST_ONE_BY_ONE else ():
        words = " and ".join(_keys_changed(before[name], after[name])) or "another name"
        yield f"has {words} for the {noun} {name}"
    if not changed and list(before) != list(after) and before.keys() == after.keys():
        yield f"lists its {key} in another order"


def _by_name(entries: list[Any]) -> dict[str, Data]:
    named: dict[str, Data] = {}
    seen: Counter[str] = Counter()
    for entry in (it if isinstance(it, dict) else {"name": it} for it in entries):
        ends = (f"{key} {_shown(entry[key])}" for key in ("from", "to", "lane") if key in entry)
        name = entry.get("id") or entry.get("name") or " ".join(ends) or entry.get("vehicle", "")
        seen[name] += 1
        named[f"{name} ({seen[name]})" if seen[name] > 1 else str(name)] = entry
    return named


def _keys_changed(old: Data, new: Data, within: str = "") -> Iterator[str]:
    """Such as `battery capacity 1500 instead of 1200`."""
    for key in dict.fromkeys([*old, *new]):
        a, b, words = old.get(key), new.get(key), f"{within}{key.replace('_', ' ')}"
        if a == b or (key in _WITHOUT_EFFECT and not within):
            continue
        if isinstance(a, dict) and isinstance(b, dict) and len(a) + len(b) > 2:
            yield from _keys_changed(a, b, f"{words} ")
        elif a is None or b is None:
            yield f"no {words}" if b is None else f"{words} {_shown(b)}"
        else:
            yield f"{words} {_shown(b)} instead of {_shown(a)}"


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        given = (f"{key.replace('_', ' ')} {_shown(it)}" for key, it in value.items() if it)
        return f"({listing(list(given), most=4)})"
    if isinstance(value, list):
        return listing(list(map(_shown, value)))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(plain(round(value, 6))) if isinstance(value, float) else str(value)
