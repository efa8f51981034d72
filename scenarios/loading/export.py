"""Writes a scenario for people to edit."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import yaml

from agvsim.scenarios.loading.load import Scenario
from agvsim.scenarios.units import format_duration, plain

_COMMENTS = {
    "seed": "Another seed gives other random orders and handling times.",
    "duration": "Streams release orders until then. The run goes on until all are done.",
    "warmup": "Orders released earlier are served, but left out of the statistics.",
    "traffic": "`reserve`, or `free` to let vehicles pass through each other.",
    "policy": "`agvsim list` names the policies. Optional keys: batch_window, max_wait.",
    "fleet": "Metres and seconds. dock_time is per visit; load_time and unload_time per unit.",
    "streams": "Give `rate` for random releases, or `every` for a fixed interval.",
    "orders": "With only `to`, an order comes from a depot; with only `from`, it goes to one.",
    "products": "A step with a `time` takes the node's `machine`. A list under `at` is a choice.",
    "supplies": "A line orders `quantity` when its stock and orders are down to `reorder_at`.",
    "demand": "`scale: 1.3` gives 30% more orders; `resample: true` other orders for each seed.",
    "floor_plan": "The picture under the lanes, which changes no result.",
    "layout": "Node kinds: junction, station, depot, parking, charger.\n"
    "Lane types: single (two-way, one vehicle wide), passing, one-way.",
}
_ALWAYS_SHOWN = ("format", "name", "seed", "traffic", "policy")
_FIRST_KEYS = ("id", "name", "time", "from", "to")
_DURATIONS = (
    "duration",
    "warmup",
    "every",
    "start",
    "end",
    "due_after",
    "announce_before",
    "use_every",
    "mtbf",
)


class _OneLine(dict[str, Any]):
    """A mapping that is written in braces."""


if TYPE_CHECKING or not yaml.__with_libyaml__:
    from yaml import SafeDumper
else:
    from yaml import CSafeDumper as SafeDumper  # several times quicker


class _Dumper(SafeDumper):
    def represent_one_line(self, data: _OneLine) -> yaml.Node:
        return self.represent_mapping("tag:yaml.org,2002:map", data, flow_style=True)

    def represent_list(self, data: Iterable[Any]) -> yaml.SequenceNode:
        flat = not any(isinstance(item, dict) for item in data)
        return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=flat)


_Dumper.add_representer(_OneLine, _Dumper.represent_one_line)
_Dumper.add_representer(list, _Dumper.represent_list)


def as_json(data: Any) -> str:
    return json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def as_yaml(scenario: Scenario) -> str:
    """The scenario as it was given, so that bays and defaults follow later edits."""
    given, full = scenario.given.written(defaults=False), scenario.given.written()
    data = {key: given.get(key, full[key]) for key in full if key in given or key in _ALWAYS_SHOWN}
    data |= {
        key: data.pop(key) for key in ("layout", "floor_plan") if key in data
    }  # the longest last
    for key in "as_read", "notes":  # edits would outdate them, so they become comments
        data.pop(key, None)
    parts = [
        _comment("An agvsim scenario. Check it with `agvsim check`, run it with `agvsim run`.")
    ]
    parts += map(_comment, (*scenario.as_read, *scenario.notices))
    for key, value in data.items():
        if key in _COMMENTS:
            parts.append("\n" + _comment(_COMMENTS[key]))
        tidy = {key: _tidied(key, value)}
        parts.append(
            yaml.dump(tidy, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)
        )
    return "".join(parts)


def _comment(text: str) -> str:
    return "".join(f"# {''.join(filter(str.isprintable, line))}\n" for line in text.splitlines())


def _tidied(key: str, value: Any) -> Any:
    if isinstance(value, dict):
        keys = sorted(value, key=lambda inner: inner not in _FIRST_KEYS)
        kind = dict if key in ("layout", "policy", "fleet", "streams", "products") else _OneLine
        return kind((inner, _tidied(inner, value[inner])) for inner in keys)
    if isinstance(value, list):
        if len(value) == 1 and key in ("from", "to", "start", "rate", "at"):
            return value[0]
        return [_tidied(key, item) for item in value]
    if isinstance(value, float):
        return format_duration(value) if key in _DURATIONS and value >= 60 else plain(value)
    return value
