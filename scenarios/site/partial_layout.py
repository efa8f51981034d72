"""As much of a layout as can be made out, to count and to draw even one that cannot run."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from agvsim.scenarios.format.spec import Layout
from agvsim.scenarios.site.geometry import Point


class Spot(NamedTuple):
    """A node of a `Sketch`."""

    x: float
    y: float
    level: int
    kind: str
    added: bool


class Link(NamedTuple):
    """A lane of a `Sketch`."""

    source: str
    target: str
    type: str
    length: float
    points: tuple[Point, ...]


@dataclass
class Sketch:
    """The nodes and lanes of a layout that has not been validated, for `check` to count and draw.

    An entry that is wrong in itself is left out, and the nodes nearest to it are listed in
    `faulty`.
    """

    nodes: dict[str, Spot] = field(default_factory=dict)
    lanes: list[Link] = field(default_factory=list)
    lifts: list[list[str]] = field(default_factory=list)
    faulty: list[str] = field(default_factory=list)
    arcs: dict[tuple[str, str], float] = field(default_factory=dict)

    def counts(self) -> dict[str, float]:
        """The size of the layout as its author drew it, without added bays."""
        added = {name for name, spot in self.nodes.items() if spot.added}
        lengths = [it for ends, it in self.arcs.items() if not added or added.isdisjoint(ends)]
        return _counts(len(self.nodes) - len(added), lengths)


def counts_of(layout: Layout) -> dict[str, float]:
    """As `Sketch.counts`, and much quicker, for a layout that is checked and complete."""
    added = {node.id for node in layout.nodes if node.added}
    lanes = [it for it in layout.lanes if it.source not in added and it.target not in added]
    lengths = [it.length or 0 for it in lanes] + [
        it.length or 0 for it in lanes if it.type != "one-way"
    ]
    return _counts(len(layout.nodes) - len(added), lengths)


def _counts(nodes: int, lengths: list[float]) -> dict[str, float]:
    return {"nodes": nodes, "arcs": len(lengths), "arc_length": round(math.fsum(lengths), 3)}


def sketch_of(layout: Any) -> Sketch:
    """`layout` is plain data that has not been validated."""
    sketch = Sketch()
    nodes, arcs = sketch.nodes, sketch.arcs
    for node in _entries(layout, "nodes"):
        name, x, y = str(node.get("id")), _number(node.get("x")), _number(node.get("y"))
        if name in nodes or x is None or y is None:
            sketch.faulty.append(name)
        level, added = int(_number(node.get("level", 0)) or 0), node.get("added", False)
        is_added = added is not False and str(added).lower() in ("true", "yes", "1")
        nodes.setdefault(name, Spot(x or 0, y or 0, level, str(node.get("kind", "")), is_added))
    for lane in _entries(layout, "lanes"):
        a, b, kind = str(lane.get("from")), str(lane.get("to")), str(lane.get("type", "single"))
        both = kind != "one-way"
        if a not in nodes or b not in nodes or a == b:
            sketch.faulty += a, b
            continue
        if (a, b) in arcs or (both and (b, a) in arcs):
            sketch.faulty += a, b
        points = nodes[a][:2], *_path(lane.get("path")), nodes[b][:2]
        if (length := _number(lane.get("length"))) is None:
            length = round(sum(map(math.dist, points, points[1:])), 6)
        sketch.lanes.append(Link(a, b, kind, length, points))
        arcs.setdefault((a, b), length)
        if both:
            arcs.setdefault((b, a), length)
    for lift in _entries(layout, "lifts"):
        if isinstance(stops := lift.get("stops"), list | tuple):
            sketch.lifts.append([str(stop) for stop in stops if str(stop) in nodes])
    return sketch


def _entries(layout: Any, key: str) -> Iterator[dict[str, Any]]:
    entries = layout.get(key) if isinstance(layout, dict) else None
    if isinstance(entries, list | tuple):
        yield from (entry for entry in entries if isinstance(entry, dict))


def _path(path: Any) -> Iterator[Point]:
    for point in path if isinstance(path, list | tuple) else ():
        match list(map(_number, point)) if isinstance(point, list | tuple) else None:
            case [float(x), float(y)]:
                yield x, y


def _number(value: Any) -> float | None:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if abs(number) < 1e15 else None
