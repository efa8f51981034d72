"""What becomes of a drawing, whether its lanes were drawn or found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from agvsim.scenarios.errors import InputError

Data = dict[str, Any]


@dataclass(frozen=True)
class FoundLanes:
    """A layout's `nodes` and `lanes` as plain scenario data, and what the user should know."""

    nodes: list[Data]
    lanes: list[Data]
    notices: list[str]


def checked_places(stations: Sequence[Mapping[str, Any]], name: str) -> list[Data]:
    """Copies of the nodes that lanes must reach, each with a kind. `name` is the drawing's."""
    for number, it in enumerate(stations, 1):
        is_placed = all(isinstance(it.get(k), int | float) and abs(it[k]) <= 1e8 for k in "xy")
        if not is_placed or not isinstance(it.get("capacity", 1), int) or "id" not in it:
            cause = f"station {it.get('id', number)} needs an id, and x and y in metres."
            raise InputError(f"{name}: {cause}")
        if it.get("level"):
            cause = f"station {it['id']} has a level, but a drawing is of one floor. Remove it."
            raise InputError(f"{name}: {cause}")
    places = [{**it, "id": str(it["id"]), "kind": it.get("kind", "station")} for it in stations]
    if twice := [it for it, uses in Counter(it["id"] for it in places).items() if uses > 1]:
        raise InputError(f"{name}: two stations are called {twice[0]!r}. Rename one.")
    return places


def point_of(node: Data) -> complex:
    return complex(node["x"], node["y"])


def position(point: complex) -> Data:
    return {"x": round(point.real, 3) + 0.0, "y": round(point.imag, 3) + 0.0}  # never -0.0


def in_words(point: complex) -> str:
    return f"({point.real:.1f}, {point.imag:.1f})"


def free_names(prefix: str, taken: Collection[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{prefix}{number}") not in taken)
