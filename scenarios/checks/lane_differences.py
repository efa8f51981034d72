"""How two layouts' lanes differ on the floor. A lane that was only cut in two is the same lane."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from agvsim.scenarios.errors import counted

Data = dict[str, Any]
Point = tuple[float, float]

SAME_SPOT = 0.03  # metres
_MOST_PAIRS = 100_000  # of changed lanes. Beyond it the layout was redrawn, and is only counted.
_MOST_ONE_BY_ONE = 3


@dataclass(frozen=True, eq=False)
class Piece:
    """A lane, with the line that it is drawn along and its other keys."""

    ends: tuple[str, str]
    level: int
    line: tuple[Point, ...]
    stated_length: float | None
    keys: Data

    @classmethod
    def of(cls, lane: Data, nodes: Mapping[str, Data]) -> Piece:
        keys = dict(lane)
        a, b = nodes[keys.pop("from")], nodes[keys.pop("to")]
        line = ((a["x"], a["y"]), *map(tuple, keys.pop("path", ())), (b["x"], b["y"]))
        return cls((a["id"], b["id"]), a["level"], line, keys.pop("length", None), keys)

    @property
    def metres(self) -> float:
        drawn = sum(math.dist(a, b) for a, b in pairwise(self.line))
        return drawn if self.stated_length is None else self.stated_length

    def lies_on(self, other: Piece) -> bool:
        return self.level == other.level and all(
            any(_gap(point, a, b) < SAME_SPOT for a, b in pairwise(other.line))
            for point in self.line
        )

    def runs_against(self, other: Piece) -> bool:
        return math.dist(self.line[0], other.line[0]) > math.dist(self.line[-1], other.line[0])


def lane_differences(
    old: list[Piece],
    new: list[Piece],
    names: Mapping[str, str],
    keys_changed: Callable[[Data, Data], Iterable[str]],
) -> Iterator[str]:
    """`names` are what people call the nodes."""
    pairs, added, removed = _matched(old, new)

    def called(lane: Piece) -> str:
        return f"the lane between {names[lane.ends[0]]} and {names[lane.ends[1]]}"

    # A door stays on one piece of a lane that is cut.
    with_door = {it for a, b in pairs if a.keys["delay"] == b.keys["delay"] for it in (a, b)}
    changes: defaultdict[str, defaultdict[Piece, float]] = defaultdict(lambda: defaultdict(float))
    for a, b in pairs:
        keys = [dict(it.keys, delay=None) if {a, b} & with_door else it.keys for it in (a, b)]
        said = [words.removeprefix("type ") for words in keys_changed(*keys)]
        is_same_ends = {*a.ends} == {*b.ends}
        if a.keys["type"] == b.keys["type"] == "one-way":
            is_turned = a.ends != b.ends if is_same_ends else _is_turned(a, b)
            said += ["the other direction"] * is_turned
        if is_same_ends and abs(a.metres - b.metres) > SAME_SPOT:
            said += ["a shorter way" if b.metres < a.metres else "a longer way"]
        for words in said:
            changes[words][a] += a.metres if is_same_ends else min(a.metres, b.metres)
    for words, lanes in changes.items():
        places = [
            f"{_metres(metres)} of " * (metres < lane.metres - SAME_SPOT) + called(lane)
            for lane, metres in lanes.items()
        ]
        if len(lanes) > _MOST_ONE_BY_ONE:
            places = [f"{counted(len(lanes), 'lane')} ({_metres(sum(lanes.values()))})"]
        is_type = words.startswith(("single ", "passing ", "one-way "))
        where = " and ".join(places)
        yield f"makes {where} {words}" if is_type else f"has {words} on {where}"
    for verb, some in ("adds", added), ("removes", removed):
        if some:
            what = counted(len(some), "lane") if some[1:] else called(some[0])
            yield f"{verb} {what} ({_metres(sum(it.metres for it in some))})"


def _matched(
    old: list[Piece], new: list[Piece]
) -> tuple[list[tuple[Piece, Piece]], list[Piece], list[Piece]]:
    """The pairs that share their ends or their ground, the added lanes, and the removed ones."""
    pairs, added, left = [], [], {lane.ends: lane for lane in old}
    staying = {lane.ends for lane in new}
    for lane in new:
        back = lane.ends[1], lane.ends[0]
        if twin := left.pop(lane.ends, None) or (back not in staying and left.pop(back, None)):
            pairs.append((twin, lane))
        else:
            added.append(lane)
    removed = list(left.values())
    if len(added) * len(removed) > _MOST_PAIRS:
        return pairs, added, removed
    lying = [(a, b) for a in removed for b in added if b.lies_on(a) or a.lies_on(b)]
    shared: defaultdict[Piece, float] = defaultdict(float)
    for a, b in lying:
        shared[a] += min(a.metres, b.metres)
        shared[b] += min(a.metres, b.metres)

    def rest(lanes: list[Piece]) -> list[Piece]:
        """What is left of each, as a lane of that length."""
        return [
            Piece(it.ends, it.level, it.line, it.metres - shared[it], it.keys)
            for it in lanes
            if not shared[it] or it.metres - shared[it] > SAME_SPOT
        ]

    return pairs + lying, rest(added), rest(removed)


def _is_turned(a: Piece, b: Piece) -> bool:
    return b.runs_against(a) if b.metres <= a.metres else a.runs_against(b)


def _gap(point: Point, a: Point, b: Point) -> float:
    p, along = complex(*point) - complex(*a), complex(*b) - complex(*a)
    return abs(p - along * min(1, max(0, (p / along).real))) if along else abs(p)


def _metres(metres: float) -> str:
    return f"{metres:,.1f} m".replace(".0 m", " m")
