"""What a layout reader returns, and the step from arcs to lanes that readers share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from scenarios.errors import counted

# Opposite arcs whose lengths differ by more than this cannot be the same strip of floor.
SAME_TRACK_RATIO = 1.2


@dataclass
class Imported:
    name: str
    layout: dict[str, Any]
    fleets: list[dict[str, Any]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Arc:
    source: str
    target: str
    length: float
    speed: float


def lanes_from(arcs: Iterable[Arc], two_way: str, notices: list[str]) -> list[dict[str, Any]]:
    """Join opposite arcs into two-way lanes, and keep the quickest of parallel ones."""
    quickest: dict[tuple[str, str], Arc] = {}
    dropped = 0
    for arc in arcs:
        ends = arc.source, arc.target
        dropped += ends in quickest or arc.source == arc.target
        if arc.source != arc.target:
            quickest[ends] = min(quickest.get(ends, arc), arc, key=lambda a: a.length / a.speed)

    lanes, joined, apart = [], set(), 0
    for ends, arc in quickest.items():
        if ends in joined:
            continue
        back = quickest.get((arc.target, arc.source))
        if back and max(arc.length, back.length) <= SAME_TRACK_RATIO * min(arc.length, back.length):
            joined.add((back.source, back.target))
            lanes.append(_two_way_lane(arc, back, two_way))
        else:
            apart += back is not None
            lanes.append(_lane(arc, "one-way"))

    if dropped:
        notices.append(f"Dropped {counted(dropped, 'arc')} that loop or repeat a quicker one.")
    if joined:
        hint = " If vehicles can pass there, use --two-way passing." if two_way == "single" else ""
        notices.append(
            f"Joined opposite arcs into {counted(len(joined), f'{two_way} lane')}.{hint}"
        )
    if apart:
        pairs = counted(apart // 2, "pair")
        notices.append(f"Kept {pairs} of opposite arcs as one-way lanes: their lengths differ.")
    return lanes


def _lane(arc: Arc, kind: str) -> dict[str, Any]:
    ends = {"from": arc.source, "to": arc.target}
    return {**ends, "type": kind, "length": arc.length, "speed": arc.speed}


def _two_way_lane(there: Arc, back: Arc, kind: str) -> dict[str, Any]:
    fast, slow = (there, back) if there.speed >= back.speed else (back, there)
    lane = _lane(fast, kind) | {"length": round((there.length + back.length) / 2, 6)}
    return lane if slow.speed == fast.speed else lane | {"reverse_speed": slow.speed}
