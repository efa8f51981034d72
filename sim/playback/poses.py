"""Where on the floor a vehicle's front is, and where its body lies."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import cos, dist, pi, remainder, sin, tau
from typing import NamedTuple

from agvsim.scenarios.site.geometry import Line, Point
from agvsim.sim.playback.chunks import NO_LANE
from agvsim.sim.playback.progress import Progress, progress
from agvsim.sim.playback.recording import Recording, Track

MOST_CORNERS = 12  # between two frames
_LONGEST_LOOK_BACK = 50  # moves without a direction


class Pose(NamedTuple):
    x: float
    y: float
    level: int
    heading: float  # the way that it faces: radians, anticlockwise from the x axis


class Body(NamedTuple):
    line: list[Point]  # from the end that leads to the one that trails
    keeps_right: bool  # it is on a passing lane


def pose(recording: Recording, at: Progress) -> Pose:
    track, move, share = at.track, at.move, at.share
    moves = track.moves
    ends = (moves.source[move], moves.target[move]) if move >= 0 else (track.facts["start"],) * 2
    node = recording.nodes[ends[share >= 0.5]]
    if at.arrived or moves.lane[move] == NO_LANE:  # in a lift: at one stop, and then at the other
        x, y = node["x"], node["y"]
    else:
        x, y = _line(recording, track, move).point_at(share)
    return Pose(x, y, node["level"], _heading(recording, track, move, share))


def body(recording: Recording, at: Progress) -> Body | None:
    """The last `length` metres that it has driven. None while one place holds it whole."""
    track, move, share = at.track, at.move, at.share
    moves, left = track.moves, track.facts["length"]
    if move < 0 or moves.lane[move] == NO_LANE or (at.arrived and _ends_whole(recording, at, move)):
        return None
    points: list[Point] = []
    keeps_right = False
    while True:
        line, length = _line(recording, track, move), moves.length[move]
        start = max(0.0, share - left / length) if length else 0.0
        points += reversed(line.between(start, share))
        keeps_right |= recording.floor["lanes"][moves.lane[move]]["type"] == "passing"
        if (left := left - share * length) <= 1e-9:
            break
        if move == 0 or _ends_whole(recording, at, move - 1):
            points.append(_behind(recording, track, move, left))
            break
        if _retraces(track, move, at.move):
            # It turns on the spot, or backs off, over the floor that it stood on.
            before = body(recording, Progress(track, move - 1, 1.0, True))
            assert before
            return Body(before.line[::-1], keeps_right)
        move, share = move - 1, 1.0
    return Body(_without_straights(points), keeps_right)


def corners_since(recording: Recording, at: Progress, since: float) -> list[int | Point] | None:
    """The nodes, by number, and the bends that its front has passed. None if they are too many."""
    track, moves = at.track, at.track.moves
    first = bisect_right(moves.arrive, since)
    if at.move + at.arrived - first > MOST_CORNERS:
        return None
    corners: list[int | Point] = []
    for move in range(first, at.move + 1):
        lane = moves.lane[move]
        if lane != NO_LANE and "path" in recording.floor["lanes"][lane]:
            start = progress(recording, track, since).share if moves.depart[move] < since else 0.0
            end = at.share if move == at.move else 1.0
            corners += _line(recording, track, move).between(start, end)[1:-1]
        if move < at.move or at.arrived:
            corners.append(moves.target[move])
    return corners


def _line(recording: Recording, track: Track, move: int) -> Line:
    return recording.line(track.moves.lane[move], track.moves.source[move])


def _heading(recording: Recording, track: Track, move: int, share: float) -> float:
    moves = track.moves
    for earlier in range(move, max(-1, move - _LONGEST_LOOK_BACK), -1):
        if moves.lane[earlier] != NO_LANE:
            heading = _line(recording, track, earlier).heading_at(share)
            if heading is not None:
                return remainder(heading + pi, tau) if moves.backwards[earlier] else heading
        share = 1.0
    initial: float = track.facts["heading"]
    return initial


def _ends_whole(recording: Recording, at: Progress, move: int) -> bool:
    moves = at.track.moves
    node = recording.nodes[moves.target[move]]
    is_roomy: bool = node["kind"] in ("parking", "charger") or node["capacity"] > 1
    return is_roomy or moves.lane[move] == NO_LANE


def _behind(recording: Recording, track: Track, move: int, metres: float) -> Point:
    """Where the tail is of a vehicle that has not yet left the place that held it whole."""
    line = _line(recording, track, move)
    (x, y), heading = line.points[0], line.heading_at(0.0)
    if heading is None:
        return x, y
    return x - metres * cos(heading), y - metres * sin(heading)


def _retraces(track: Track, first: int, last: int) -> bool:
    """Whether these moves lead back the way that it came, and the one before them does not."""
    source, target = track.moves.source, track.moves.target
    if last - first >= first or (first > 1 and target[first - 1] == source[first - 2]):
        return False
    return all(target[first + n] == source[first - 1 - n] for n in range(last - first + 1))


def _without_straights(points: list[Point]) -> list[Point]:
    def bends() -> Iterator[Point]:
        yield (kept := points[0])
        for point, after in pairwise(points[1:]):
            if dist(kept, point) + dist(point, after) - dist(kept, after) > 1e-6:
                yield (kept := point)
        yield points[-1]

    return list(bends())
