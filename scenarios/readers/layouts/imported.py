"""What a layout reader is given and returns, and the step from arcs to lanes that readers share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from agvsim.scenarios.errors import InputError, KeyPath, counted
from agvsim.scenarios.format.file_options import LayoutFile
from agvsim.scenarios.limits import MOST_LANES, MOST_NODES
from agvsim.scenarios.text.files import Files

# Opposite arcs whose lengths differ by more than this cannot be the same strip of floor.
SAME_TRACK_RATIO = 1.2
SAME_TRACK_GAP = 1.0  # nor can those whose courses are further apart, in metres
COURSE_SHARES = 0.25, 0.5, 0.75
PATH_ERROR = 0.002  # metres between a curve and the straight pieces that stand for it
# Assumed where a file has doors or lifts, but no times for them.
DOOR_SECONDS = 5.0
LEVEL_SECONDS = 4.0


@dataclass(frozen=True)
class LayoutSource:
    """A layout's file, with the options for reading it."""

    path: Path
    content: bytes
    options: LayoutFile
    files: Files
    companions: dict[str, Path]  # the further files that the options name
    fleets: tuple[dict[str, Any], ...] = ()  # the scenario's own, as written


@dataclass
class Imported:
    """All that a reader found in a file: the layout, and what else a scenario can use."""

    name: str
    layout: dict[str, Any]  # as a scenario has it
    fleets: list[dict[str, Any]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    aliases: list[tuple[str, str]] = field(default_factory=list)  # a name, and its node or station
    # The nodes that the file marks for picking loads up, and for dropping them.
    pickups: list[str] = field(default_factory=list)
    drops: list[str] = field(default_factory=list)
    scenario: dict[str, Any] = field(
        default_factory=dict
    )  # further keys, if it is not only a layout
    # For fleets that state none, if the layout makes vehicles back out. Infinite for their `speed`.
    reverse_speed: float | None = None
    floor_plan: dict[str, Any] | None = None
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
class ImportedArc:
    """One direction of travel between two nodes, as a file states it."""

    source: str
    target: str
    length: float
    speed: float = math.inf
    fleets: tuple[str, ...] | None = None
    delay: float = 0.0
    line: tuple[complex, ...] = ()  # if it is known: from its source to its target, in metres
    loads: str = "any"


def simplified(line: Sequence[complex]) -> tuple[complex, ...]:
    """Without the points that hardly change it."""
    if len(line) <= 2:
        return tuple(line)
    import shapely  # it takes a while to import

    shape = shapely.LineString([(it.real, it.imag) for it in line]).simplify(PATH_ERROR)
    return tuple(complex(*point) for point in shape.coords)


def _course(line: Sequence[complex]) -> list[complex]:
    """Where it is after each of COURSE_SHARES."""
    driven = np.concatenate([[0], np.cumsum(np.abs(np.diff(line)))])
    return [complex(np.interp(share * driven[-1], driven, line)) for share in COURSE_SHARES]


def check_size(source: object, nodes: int, lanes: int) -> None:
    for number, most, noun in (nodes, MOST_NODES, "nodes"), (lanes, MOST_LANES, "lanes"):
        if number > most:
            raise InputError(
                f"{source}: has {number:,} {noun}, and the limit is {most:,}. Use a part of it."
            )


def passing_hint(two_way: str) -> str:
    return " If vehicles can pass there, use --two-way passing." if two_way == "single" else ""


def lanes_from(
    arcs: Iterable[ImportedArc],
    two_way: str,
    notices: list[str],
    top_speed: float = 1.0,
    zones: list[dict[str, Any]] | None = None,
) -> list[dict[str, Any]]:
    """Join opposite arcs into two-way lanes. Of parallel ones, keep the quickest at `top_speed`.

    A single track whose two directions are for different loads stays two lanes, and is added to
    `zones`.
    """
    quickest: dict[tuple[str, str], ImportedArc] = {}
    dropped = 0
    for arc in arcs:
        ends = arc.source, arc.target
        dropped += ends in quickest or arc.source == arc.target
        if arc.source != arc.target:
            quickest[ends] = _merged(quickest[ends], arc, top_speed) if ends in quickest else arc

    lanes, joined, apart = [], set(), 0
    for ends, arc in quickest.items():
        if ends in joined:
            continue
        back = quickest.get((arc.target, arc.source))
        is_one_track = back is not None and _same_track(arc, back)
        if back and is_one_track and arc.loads == back.loads:
            joined.add((back.source, back.target))
            lanes.append(_two_way_lane(arc, back, two_way))
        else:
            apart += back is not None
            lanes.append(lane_of(arc, "one-way"))
            if is_one_track and two_way == "single" and zones is not None and ends < ends[::-1]:
                zones.append({"id": f"track {' -- '.join(ends)}"[:200], "lanes": [list(ends)]})

    if dropped:
        notices.append(f"Dropped {counted(dropped, 'arc')} that loop or repeat a quicker one.")
    if joined:
        notices.append(
            f"Joined opposite arcs into {counted(len(joined), f'{two_way} lane')}."
            f"{passing_hint(two_way)}"
        )
    if apart:
        arcs = quickest.values()
        what = "lengths" + " or courses" * any(it.line for it in arcs)
        what += " or fleets" * any(it.fleets for it in arcs)
        what += " or loads" * any(it.loads != "any" for it in arcs)
        pairs = counted(apart // 2, "pair")
        notices.append(f"Kept {pairs} of opposite arcs as one-way lanes: their {what} differ.")
    return lanes


def _merged(one: ImportedArc, other: ImportedArc, top_speed: float) -> ImportedArc:
    def slowness(arc: ImportedArc) -> tuple[float, float]:
        return arc.length / min(arc.speed, top_speed), arc.length / arc.speed

    quick, slow = sorted((one, other), key=slowness)
    if quick.loads not in ("any", slow.loads):
        quick = replace(slow, fleets=quick.fleets, loads="any")  # else some load would lose its way
    if not quick.fleets or (slow.fleets and set(slow.fleets) <= set(quick.fleets)):
        return quick
    # The slower one is some fleet's only way, and that fleet must not gain speed.
    fleets = slow.fleets and tuple(sorted({*quick.fleets, *slow.fleets}))
    return replace(slow, fleets=fleets, loads=quick.loads)


def _same_track(there: ImportedArc, back: ImportedArc) -> bool:
    shorter, longer = sorted((there.length, back.length))
    if longer > SAME_TRACK_RATIO * shorter or there.fleets != back.fleets:
        return False
    if max(len(there.line), len(back.line)) <= 2:
        return True
    one, other = there.line or (back.line[-1], back.line[0]), back.line[::-1]
    pairs = zip(_course(one), _course(other or (one[0], one[-1])), strict=True)
    return all(abs(a - b) <= SAME_TRACK_GAP for a, b in pairs)


def lane_of(arc: ImportedArc, kind: str) -> dict[str, Any]:
    lane: dict[str, Any] = {"from": arc.source, "to": arc.target, "type": kind}
    lane["length"] = arc.length
    if arc.speed < math.inf:
        lane["speed"] = arc.speed
    if arc.fleets:
        lane["fleets"] = list(arc.fleets)
    if arc.delay:
        lane["delay"] = arc.delay
    if bends := arc.line[1:-1]:
        lane["path"] = [[round(it.real, 3) + 0.0, round(it.imag, 3) + 0.0] for it in bends]
    if arc.loads != "any":
        lane["loads"] = arc.loads
    return lane


def _two_way_lane(there: ImportedArc, back: ImportedArc, kind: str) -> dict[str, Any]:
    fast, slow = (there, back) if there.speed >= back.speed else (back, there)
    lane = lane_of(fast, kind) | {"length": round((there.length + back.length) / 2, 6)}
    if slow.delay > fast.delay:
        lane["delay"] = slow.delay
    return lane if slow.speed == fast.speed else lane | {"reverse_speed": slow.speed}
