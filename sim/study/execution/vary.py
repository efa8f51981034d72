"""The values that `--vary` gives a study."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import product
from math import inf, prod
from typing import Any

from agvsim.scenarios.errors import InputError
from agvsim.sim.study.execution.runner import whole
from agvsim.sim.study.stats.figure_labels import FILE

MOST_VARIANTS = 200
_FLAG_FOR = {"seed": "--replications", "policy": "--policies", "policy.name": "--policies"}


class Vary:
    """Paths as for `--set`, each with the values to try. Every combination is one choice."""

    def __init__(
        self, given: Mapping[str, Iterable[Any]] | None, *, is_sizing: bool = False
    ) -> None:
        self.values = {path: _values(path, it, is_sizing) for path, it in (given or {}).items()}

    def choices(self, times: int = 1) -> list[dict[str, Any]]:
        """Each will make `times` variants. With nothing to vary, there is one empty choice."""
        if (count := times * prod(map(len, self.values.values()))) > MOST_VARIANTS:
            raise InputError(
                f"--vary: that makes {count:,} variants. Keep to {MOST_VARIANTS} or fewer."
            )
        return [dict(zip(self.values, it, strict=True)) for it in product(*self.values.values())]

    def cells(self, choice: Mapping[str, Any]) -> dict[str, Any]:
        return {path: _cell(value) for path, value in choice.items()}

    def flags(self) -> Iterator[str]:
        for path, values in self.values.items():
            yield from ("--vary", f"{path}={','.join(map(_as_listed, values))}")

    def check_effect(self, made: Iterable[tuple[Mapping[str, Any], Hashable]]) -> None:
        """Another flag can overrule a value, which would pass for "no difference".

        `made` has each choice's cells, with something that stands for its scenario.
        """
        made = list(made)
        for path in self.values:
            by_value = defaultdict(set)
            for cells, scenario in made:
                by_value[cells[path]].add(scenario)
            first, *others = by_value.values()
            if others and all(scenarios == first for scenarios in others):
                if path == FILE:
                    raise InputError("The scenarios do not differ. Change one of them first.")
                raise InputError(
                    f"--vary {path}: every value gives the same scenario. Drop the flag that "
                    "overrules it, such as --vehicles or --orders, or give values that differ."
                )

    @contextmanager
    def blamed(self, choice: Mapping[str, Any]) -> Iterator[None]:
        """The values are applied as `--set` would, which the user did not type."""
        try:
            yield
        except InputError as error:
            message = str(error)
            for path in choice:
                for flag in f"--set {path}:", f"--{path}:":
                    message = message.replace(flag, f"--vary {path}:")
            if choice and "--vary" not in message:
                message += f" (With {', '.join(f'{p}={as_typed(v)}' for p, v in choice.items())}.)"
            raise InputError(message.replace("--policy:", "--policies:")) from None


def as_typed(value: Any) -> str:
    """As after `--set PATH=`."""
    return (
        str(value) if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
    )


def _as_listed(value: Any) -> str:
    is_cut = (
        isinstance(value, str) and re.search(r"[,\[\]{}]| #|: ", value) and value[0] not in "[{"
    )
    return json.dumps(value, ensure_ascii=False) if is_cut else as_typed(value)


def _values(path: str, values: Iterable[Any], is_sizing: bool) -> list[Any]:
    if is_sizing and re.fullmatch(r"vehicles|fleet\b.*\.count", path):
        raise InputError(
            f"--vary {path}: a sizing chooses the number of vehicles. Use `agvsim compare` to try "
            "given numbers."
        )
    if path in _FLAG_FOR and not (is_sizing and path != "seed"):
        raise InputError(f"--vary {path}: {_FLAG_FOR[path]} varies that. Use it instead.")
    is_list = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
    # `item` turns numpy's numbers into Python's.
    found = [v.item() if hasattr(v, "item") else v for v in values] if is_list else []
    if not found:
        raise InputError(f"--vary {path}: give a list of values, like fleet.speed=1,1.5,2.")
    if path == FILE:
        return list(dict.fromkeys(map(str, found)))
    if path == "vehicles":
        return [whole(_cell(value), "--vary vehicles", most=5000) for value in found]
    return list({as_typed(value): value for value in found}.values()) if is_sizing else found


def _cell(value: Any) -> Any:
    """For runs.csv: a number where it is spelt as one, or else text."""
    text = as_typed(value)
    with suppress(ValueError):
        if type(number := json.loads(text, parse_constant=str)) in (int, float) and number < inf:
            return number
    return text
