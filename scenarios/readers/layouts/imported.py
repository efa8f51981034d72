"""What a layout reader is given and returns, and the step from arcs to lanes that readers share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from agvsim.scenarios.errors import InputError, KeyPath, counted
from agvsim.scenarios.format.file_options import LayoutFile
from agvsim.scenarios.limits import MOST_LANES, MOST_NODES
from agvsim.scenarios.text.files import Files

# Opposite arcs whose lengths differ by more than this cannot be the same strip of floor.
SAME_TRACK_RATIO = 1.2


@dataclass(frozen=True)
class LayoutSource:
    path: Path
    content: bytes
    options: LayoutFile
    files: Files
    companions: dict[str, Path]  # the further files that the options name


@dataclass
class Imported:
    name: str
    layout: dict[str, Any]  # as a scenario has it
    fleets: list[dict[str, Any]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    aliases: list[tuple[str, str]] = field(default_factory=list)  # another name, and its node
    # Where loads enter and where they leave, if the file tells its stations apart.
    pickups: list[str] = field(default_factory=list)
    drops: list[str] = field(default_factory=list)
    scenario: dict[str, Any] = field(
        default_factory=dict
    )  # further keys, if it is not only a layout
    # What keeps the layout from running, though the rest was read and can be counted and drawn.
    faults: list[str] = field(default_factory=list)
    faulty_nodes: list[str] = field(default_factory=list)
    place: Callable[[KeyPath], str] | None = None  # of a key below `layout`, in the file


@dataclass(frozen=True)
class Format:
    """A reader's module calls it FORMAT. It knows a file by its text or by its JSON or YAML."""

    name: str  # as a list of formats has it
    title: str  # of one file
    read: Callable[[LayoutSource, Any], Imported | None]  # is also given the parsed data, if any
    options: tuple[str, ...] = ()  # the keys of `LayoutFile` that only it uses
    knows_opening: Callable[[str], bool] = lambda _: False
    knows_data: Callable[[dict[str, Any]], bool] = lambda _: False


@dataclass(frozen=True)
class Arc:
    source: str
    target: str
    length: float
    speed: float = math.inf
    fleets: tuple[str, ...] | None = None
    delay: float = 0.0


def check_size(source: object, nodes: int, lanes: int) -> None:
    for number, most, noun in (nodes, MOST_NODES, "nodes"), (lanes, MOST_LANES, "lanes"):
        if number > most:
            raise InputError(
                f"{source}: has {number:,} {noun}, and the limit is {most:,}. Use a part of it."
            )


def passing_hint(two_way: str) -> str:
    return " If vehicles can pass there, use --two-way passing." if two_way == "single" else ""


def lanes_from(arcs: Iterable[Arc], two_way: str, notices: list[str]) -> list[dict[str, Any]]:
    """Join opposite arcs into two-way lanes, and keep the quickest of parallel ones."""
    quickest: dict[tuple[str, str], Arc] = {}
    dropped = 0
    for arc in arcs:
        ends = arc.source, arc.target
        dropped += ends in quickest or arc.source == arc.target
        if arc.source != arc.target:
            quickest[ends] = _merged(quickest[ends], arc) if ends in quickest else arc

    lanes, joined, apart = [], set(), 0
    for ends, arc in quickest.items():
        if ends in joined:
            continue
        back = quickest.get((arc.target, arc.source))
        if back and _same_track(arc, back):
            joined.add((back.source, back.target))
            lanes.append(_two_way_lane(arc, back, two_way))
        else:
            apart += back is not None
            lanes.append(lane_of(arc, "one-way"))

    if dropped:
        notices.append(f"Dropped {counted(dropped, 'arc')} that loop or repeat a quicker one.")
    if joined:
        notices.append(
            f"Joined opposite arcs into {counted(len(joined), f'{two_way} lane')}."
            f"{passing_hint(two_way)}"
        )
    if apart:
        what = "lengths or fleets" if any(it.fleets for it in quickest.values()) else "lengths"
        pairs = counted(apart // 2, "pair")
        notices.append(f"Kept {pairs} of opposite arcs as one-way lanes: their {what} differ.")
    return lanes


def _merged(one: Arc, other: Arc) -> Arc:
    if one.fleets != other.fleets:  # each was some fleet's only way, so neither may gain speed
        fleets = one.fleets and other.fleets and tuple(sorted({*one.fleets, *other.fleets}))
        return replace(max(one, other, key=_slowness), fleets=fleets)
    return min(one, other, key=_slowness)


def _slowness(arc: Arc) -> tuple[float, float]:
    return arc.length / arc.speed, arc.length


def _same_track(there: Arc, back: Arc) -> bool:
    shorter, longer = sorted((there.length, back.length))
    return longer <= SAME_TRACK_RATIO * shorter and there.fleets == back.fleets


def lane_of(arc: Arc, kind: str) -> dict[str, Any]:
    lane: dict[str, Any] = {"from": arc.source, "to": arc.target, "type": kind}
    lane["length"] = arc.length
    if arc.speed < math.inf:
        lane["speed"] = arc.speed
    if arc.fleets:
        lane["fleets"] = list(arc.fleets)
    if arc.delay:
        lane["delay"] = arc.delay
    return lane


def _two_way_lane(there: Arc, back: Arc, kind: str) -> dict[str, Any]:
    fast, slow = (there, back) if there.speed >= back.speed else (back, there)
    lane = lane_of(fast, kind) | {"length": round((there.length + back.length) / 2, 6)}
    if slow.delay > fast.delay:
        lane["delay"] = slow.delay
    return lane if slow.speed == fast.speed else lane | {"reverse_speed": slow.speed}
