"""Where lanes cross or run so close that two vehicles with a width cannot both be there.

A body is a rectangle on each straight piece of lane that it covers, centred on the lane's line.
These pairs of lanes are left out:

- lanes on different levels, and ramps;
- the two directions of a `passing` lane, and the lanes of one passing corridor;
- two one-way lanes between the same two nodes;
- lanes that share a node and part at once, since the node keeps their vehicles apart.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from agvsim.scenarios.errors import Fault, counted
from agvsim.scenarios.format.spec import Fleet, Layout, Spec
from agvsim.scenarios.site.geometry import Line, lane_points, node_points, two_sided

if TYPE_CHECKING:
    from agvsim.scenarios.site.overlaps import Overlap

ASSUMED_WIDTH = 0.8  # for warnings alone, where a fleet has none
MOST_OVERLAPS = 1_000_000
MOST_SHOWN = 5_000


class Stretch(NamedTuple):
    """A part of a lane, in metres of the lane's `length` from its `from`."""

    lane: int  # its place in `layout.lanes`
    start: float
    end: float
    nodes: tuple[str, ...]  # those of the lane's two ends that it reaches


class Conflict(NamedTuple):
    """While any part of a body is in one of these stretches, no body may be in the other.

    The lanes `cross` without a node, run `close`, or are about to meet at a `junction`.
    """

    one: Stretch
    other: Stretch
    kind: Literal["cross", "close", "junction"]


class Clearance:
    """What a scenario's vehicles have too little room for.

    `conflicts` are for traffic control, and are empty unless some fleet has a `width`. `doubtful`
    are those to show to the user, found with a small width for the fleets that have none.
    """

    def __init__(self, spec: Spec) -> None:
        self._layout = layout = spec.layout
        fleets = [fleet for fleet in spec.fleet if fleet.count] if spec.vehicles_block else []
        self._without_width = [fleet for fleet in fleets if not fleet.width]
        self.conflicts = found = find_conflicts(layout, lane_widths(layout, fleets))
        if self._without_width:
            guessed = [it.model_copy(update={"width": _assumed_width(it)}) for it in fleets]
            found = find_conflicts(layout, lane_widths(layout, guessed), MOST_SHOWN)
        self.doubtful = [it for it in found if it.kind != "junction"][:MOST_SHOWN]
        self._more = len(found) >= MOST_SHOWN

    def places(self) -> list[dict[str, Any]]:
        """The doubtful conflicts as plain data, to be marked on a floor."""
        return described(self._layout, self.doubtful)

    def warnings(self, to_scale: bool = True) -> Iterator[str]:
        """A layout is not `to_scale` if its coordinates were made up from its lengths."""
        if not to_scale:
            if self.conflicts:
                yield (
                    "Vehicles with a `width` take turns where lanes cross or run close in the "
                    "made-up drawing. Give the nodes their coordinates, or leave `width` out."
                )
            return
        for kind, what in ("cross", "cross without a node"), ("close", "are too close to pass"):
            if not (found := [it for it in self.doubtful if it.kind == kind]):
                continue
            [first] = described(self._layout, found[:1])
            one, other = (f"{lane['from']} -- {lane['to']}" for lane in first["lanes"])
            said = (
                f"Lanes {what} in {'at least ' * self._more}{counted(len(found), 'place')}, "
                f"first {one} and {other} near ({first['x']:g}, {first['y']:g})."
            )
            if not self._without_width:
                yield f"{said} Vehicles take turns there."
                continue
            if kind == "close":
                widest = max(map(_assumed_width, self._without_width))
                said = said.replace("to pass", f"for vehicles {widest:g} m wide", 1)
            yield (
                f"{said} Vehicles without a `width` drive through each other there. "
                "Give each fleet its `width`."
            )


def _assumed_width(fleet: Fleet) -> float:
    return fleet.width or min(ASSUMED_WIDTH, fleet.length)


def lane_widths(layout: Layout, fleets: Sequence[Fleet]) -> list[float]:
    """For each lane, the width of the widest of `fleets` that is allowed on it, or 0."""

    @cache
    def widest(allowed: tuple[str, ...] | None) -> float:
        return max((it.width or 0 for it in fleets if not allowed or it.name in allowed), default=0)

    return [widest(lane.fleets) for lane in layout.lanes]


def find_conflicts(
    layout: Layout, widths: Sequence[float], enough: int | None = None
) -> list[Conflict]:
    """`layout` has all its lengths, and `widths` one for each lane. Sorted by lane.

    With `enough`, the search ends once it has found about that many.
    """
    if len(widths) < 2 or not any(widths):
        return []
    from agvsim.scenarios.site.overlaps import Pieces  # shapely takes a while to import

    overlaps = Pieces(layout, widths).overlaps(_corridors(layout))
    found = sorted(islice(overlaps, 4 * enough if enough else MOST_OVERLAPS + 1))
    if len(found) > MOST_OVERLAPS:
        cause = f"lanes cross or run close in over {MOST_OVERLAPS:,} places."
        raise Fault(("layout", "lanes"), f"{cause} Check the coordinates, or leave `width` out.")
    judge = _Judge(layout, widths)
    conflicts = (
        judge.conflict(overlap)
        for (one, other), pieces in groupby(found, lambda it: it[:2])
        for overlap in _joined(pieces, widths[one] + widths[other])
    )
    return [conflict for conflict in conflicts if conflict]


def described(layout: Layout, conflicts: Iterable[Conflict]) -> list[dict[str, Any]]:
    """Each has its `kind`, `level`, `x` and `y`, and two `lanes` with the `line` to be marked."""
    points = node_points(layout)
    levels = {node.id: node.level for node in layout.nodes}
    places = []
    for conflict in conflicts:
        lanes, middles = [], []
        for number, start, end, _ in conflict.one, conflict.other:
            lane = layout.lanes[number]
            line, length = Line(lane_points(lane, points)), lane.length or 1.0
            part = [
                [round(x, 3), round(y, 3)] for x, y in line.between(start / length, end / length)
            ]
            reach = {"start": round(start, 3), "end": round(end, 3), "line": part}
            lanes.append({"from": lane.source, "to": lane.target, **reach})
            middles.append(line.point_at((start + end) / 2 / length))
        x, y = (round(sum(both) / 2, 2) + 0.0 for both in zip(*middles, strict=True))
        level = levels[lane.source]
        places.append({"kind": conflict.kind, "level": level, "x": x, "y": y, "lanes": lanes})
    return places


def _corridors(layout: Layout) -> list[int]:
    """A number for each lane, which it shares with the others of its passing corridor."""
    numbers = list(range(len(layout.lanes)))
    cuts = two_sided(layout)
    meeting = defaultdict(list)
    for number, lane in enumerate(layout.lanes if cuts else ()):
        meeting[lane.source].append(number)
        meeting[lane.target].append(number)

    def root(lane: int) -> int:
        while numbers[lane] != lane:
            numbers[lane] = lane = numbers[numbers[lane]]
        return lane

    for node in cuts:
        one, other = meeting[node]
        numbers[root(other)] = root(one)
    return [root(lane) for lane in range(len(numbers))]


def _joined(pieces: Iterable[Overlap], reach: float) -> list[Overlap]:
    """The overlaps of two lanes, in order, with those that follow on each other made one."""
    joined: list[Overlap] = []
    for piece in pieces:
        for at, before in enumerate(joined):
            apart = max(piece.other_start - before.other_end, before.other_start - piece.other_end)
            if max(apart, piece.start - before.end) <= reach / 2:
                joined[at] = before._replace(
                    end=max(before.end, piece.end),
                    other_start=min(before.other_start, piece.other_start),
                    other_end=max(before.other_end, piece.other_end),
                    crosses=before.crosses or piece.crosses,
                    touches=before.touches or piece.touches,
                    parallel=before.parallel and piece.parallel,
                )
                break
        else:
            joined.append(piece)
    return joined


class _Judge:
    """Tells what kind of conflict an overlap is, if any."""

    def __init__(self, layout: Layout, widths: Sequence[float]) -> None:
        self._lanes, self._widths = layout.lanes, widths
        self._neighbours: dict[str, list[tuple[str, float]]] = defaultdict(list)
        self._within = cache(self._search)

    def conflict(self, overlap: Overlap) -> Conflict | None:
        one = self._stretch(overlap.lane, overlap.start, overlap.end)
        other = self._stretch(overlap.other, overlap.other_start, overlap.other_end)
        a, b = self._lanes[one.lane], self._lanes[other.lane]
        if (a.source, a.target) == (b.target, b.source):
            return None
        reach = self._widths[one.lane] + self._widths[other.lane]
        if set(one.nodes) & set(other.nodes):
            is_fork = max(one.end - one.start, other.end - other.start) > reach
            return Conflict(one, other, "junction") if is_fork else None
        if overlap.crosses:
            return Conflict(one, other, "cross")
        if not overlap.parallel and self._way_between(one, other, reach) <= reach:
            return Conflict(one, other, "junction")
        return Conflict(one, other, "cross" if overlap.touches else "close")

    def _stretch(self, number: int, start: float, end: float) -> Stretch:
        lane = self._lanes[number]
        length = lane.length or 0.0
        start = 0.0 if start < 0.005 else round(start, 6)
        end = length if end > length - 0.005 else round(end, 6)
        nodes = (lane.source,) * (start == 0) + (lane.target,) * (end == length)
        return Stretch(number, start, end, nodes)

    def _way_between(self, one: Stretch, other: Stretch, reach: float) -> float:
        """The metres along lanes from one stretch to the other, if they are within `reach`."""
        ways = (
            out + self._within(node, reach).get(goal, math.inf) + back
            for node, out in self._exits(one)
            if out <= reach
            for goal, back in self._exits(other)
        )
        return min(ways, default=math.inf)

    def _exits(self, stretch: Stretch) -> tuple[tuple[str, float], ...]:
        lane = self._lanes[stretch.lane]
        return (lane.source, stretch.start), (lane.target, (lane.length or 0) - stretch.end)

    def _search(self, start: str, reach: float) -> dict[str, float]:
        if not self._neighbours:
            for lane in self._lanes:
                self._neighbours[lane.source].append((lane.target, lane.length or 0))
                self._neighbours[lane.target].append((lane.source, lane.length or 0))
        found: dict[str, float] = {}
        ahead = [(0.0, start)]
        while ahead:
            metres, node = heappop(ahead)
            if metres <= reach and node not in found:
                found[node] = metres
                for neighbour, length in self._neighbours[node]:
                    heappush(ahead, (metres + length, neighbour))
        return found
