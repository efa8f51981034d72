"""The layout, with the time that vehicles were blocked at each place. One map a level."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import degrees, sqrt
from statistics import fmean
from typing import Any

from markupsafe import Markup

from agvsim.scenarios.format.floor_plan import FloorPlan, height_of
from agvsim.scenarios.site.geometry import Line
from agvsim.sim.study.stats.figure_labels import duration
from agvsim.ui.report.charts import Key
from agvsim.ui.report.svg import Labels, picture, round_step, tag

FULL_WIDTH = 720
MARGIN = 28
MOST_MARKERS = 1500  # beyond that they would hide the lanes
MOST_NAMES = 40
NAMED_WAITS = 5
Data = Mapping[str, Any]
Point = tuple[float, float]

_MARKERS = {
    "station": ("M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "#0072b2"),
    "depot": ("M-5-5h10v10h-10z", "#1f2933"),
    "parking": ("M-4-4h8v8h-8z", "#ffffff"),
    "charger": ("M0-5.5L5 4H-5z", "#7d4fa8"),
    "lift": ("M0-6L6 0L0 6L-6 0z", "#e69f00"),
    "added bay": ("M-4-4h8v8h-8z", "#f5d76e"),
}


def maps(layout: Data, blocked: Mapping[str, float]) -> tuple[list[Markup], Key]:
    drawn, key = _by_level(layout, (), lambda level: level.draw(blocked))
    if blocked:
        key.append(
            _key(tag("circle", cx=7, cy=7, r=6, class_="hot"), "time blocked before entering")
        )
    return drawn, key


def bottleneck_maps(
    layout: Data, plans: Sequence[FloorPlan], place: str | None
) -> tuple[list[Markup], Key]:
    """On the user's pictures of the building, with a ring round `place`."""
    parts = {lift["id"]: [[stop] for stop in lift["stops"]] for lift in layout.get("lifts", ())}
    for zone in layout.get("zones", ()):
        parts[zone["id"]] = [[*zone["nodes"], *(end for lane in zone["lanes"] for end in lane)]]
    parts |= {node["id"]: [[node["id"]]] for node in layout["nodes"]}
    for lane in layout["lanes"]:
        parts |= {name: [[lane["from"], lane["to"]]] for name in _lane_names(lane)}
    rings = parts.get(place, [])
    drawn, key = _by_level(layout, plans, lambda level: level.draw({}, rings))
    if rings:
        key.append(_key(tag("circle", cx=7, cy=7, r=5, class_="ring"), "most waiting"))
    return drawn, key


def _key(sample: Markup, meaning: str) -> tuple[Markup, str]:
    return tag("svg", sample, width=14, height=14), meaning


def _lane_names(lane: Data) -> tuple[str, ...]:
    a, b = lane["from"], lane["to"]
    return f"{a} -- {b}", f"{a} -> {b}", f"{b} -> {a}"


def _by_level(
    layout: Data, plans: Sequence[FloorPlan], draw: Callable[[_Map], Markup]
) -> tuple[list[Markup], Key]:
    stops = {stop for lift in layout.get("lifts", ()) for stop in lift["stops"]}
    kinds = {
        node["id"]: "lift"
        if node["id"] in stops
        else "added bay"
        if node["added"]
        else node["kind"]
        for node in layout["nodes"]
    }
    levels = sorted({node.get("level", 0) for node in layout["nodes"]})
    wide, tall = (
        max(n[a] for n in layout["nodes"]) - min(n[a] for n in layout["nodes"]) for a in "xy"
    )
    width = FULL_WIDTH if len(levels) <= 2 or tall < wide / 3 else 460  # or else two abreast
    names = {str(level): name for level, name in (layout.get("level_names") or {}).items()}
    drawn = [
        tag(
            "figure",
            tag("figcaption", names.get(str(level), f"Level {level}")) if len(levels) > 1 else "",
            draw(_Map(layout, level, width, kinds, plans)),
            class_="full" if width == FULL_WIDTH else "half",
        )
        for level in levels
    ]
    return drawn, [_key(_marker(kind, (7, 7)), kind) for kind in _MARKERS if kind in kinds.values()]


def _marker(kind: str, at: Point, name: str = "") -> Markup:
    shape, colour = _MARKERS[kind]
    place = f"translate({at[0]:.1f} {at[1]:.1f})"
    return tag("path", tag("title", name), d=shape, fill=colour, transform=place, class_="marker")


def _drawn(line: Line) -> str:
    points = line.points if line.length else 2 * line.points
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)


class _Map:
    def __init__(
        self,
        layout: Data,
        level: int,
        width: int,
        kinds: Mapping[str, str],
        plans: Sequence[FloorPlan],
    ) -> None:
        nodes = [node for node in layout["nodes"] if node.get("level", 0) == level]
        xs, ys = [node["x"] for node in nodes], [node["y"] for node in nodes]
        here = {node["id"] for node in nodes}
        self._lanes = [it for it in layout["lanes"] if it["from"] in here and it["to"] in here]
        for x, y in (bend for lane in self._lanes for bend in lane.get("path") or ()):
            xs.append(x)
            ys.append(y)
        self._bays = {name for name in here if kinds[name] == "added bay"}
        self._plans = [plan for plan in plans if plan.level == level]
        for plan in self._plans:
            xs += [plan.x, plan.x + plan.width]
            ys += [plan.y, plan.y + height_of(plan)]
        left, top, wide, tall = min(xs), max(ys), max(xs) - min(xs), max(ys) - min(ys)
        self._scale = (width - 2 * MARGIN) / (max(wide, tall / 0.7) or 1)
        self._width, self._height = width, tall * self._scale + 2 * MARGIN + 16
        start = (width - wide * self._scale) / 2
        self._corner = start - left * self._scale, MARGIN + top * self._scale
        self._at = {node["id"]: self._point(node["x"], node["y"]) for node in nodes}
        self._marked = {name: kinds[name] for name in self._at if kinds[name] in _MARKERS}
        if len(self._marked) > MOST_MARKERS:
            self._marked = {name: kind for name, kind in self._marked.items() if kind == "depot"}
        self._labels = Labels(self._width, self._height)

    def _point(self, x: float, y: float) -> Point:
        return self._corner[0] + x * self._scale, self._corner[1] - y * self._scale

    def _pictures(self) -> Iterator[Markup]:
        for plan in self._plans:
            x, y = self._point(plan.x, plan.y + (height := height_of(plan)))
            box = {
                "x": x,
                "y": y,
                "width": plan.width * self._scale,
                "height": height * self._scale,
            }
            yield tag("image", href=plan.image, preserveAspectRatio="none", opacity=0.6, **box)

    def _rings(self, groups: Sequence[Sequence[str]]) -> Iterator[Markup]:
        for group in groups:
            if points := [self._at[name] for name in group if name in self._at]:
                x, y = (fmean(axis) for axis in zip(*points, strict=True))
                yield tag("circle", cx=x, cy=y, r=14, class_="ring")

    def draw(self, blocked: Mapping[str, float], rings: Sequence[Sequence[str]] = ()) -> Markup:
        markers = [_marker(kind, self._at[name], name) for name, kind in self._marked.items()]
        for name in list(self._marked)[: 4 * MOST_NAMES]:
            self._labels.avoid(*self._at[name], 4)
        spots, names = self._waits(blocked)
        few = len(self._marked) <= MOST_NAMES and self._width == FULL_WIDTH
        named = [
            name
            for name, kind in self._marked.items()
            if kind == "depot" or (few and kind != "lift")
        ]
        names += [
            self._labels.place(name, *self._at[name], gap=6, style="quiet")
            for name in named[:MOST_NAMES]
            if name not in list(blocked)[:NAMED_WAITS]
        ]
        parts = (
            self._pictures(),
            self._roads(),
            spots,
            self._rings(rings),
            markers,
            names,
            self._scale_bar(),
        )
        return picture(self._width, self._height, "The layout", *parts)

    def _roads(self) -> Iterator[Markup]:
        kinds = ["added" if it["to"] in self._bays else it["type"] for it in self._lanes]
        for kind in "single", "passing", "one-way", "added":
            own = (lane for lane, its in zip(self._lanes, kinds, strict=True) if its == kind)
            lines = list(map(self._line, own))
            dense = " dense" * (len(self._lanes) > MOST_MARKERS)
            yield tag("path", d="".join(map(_drawn, lines)), class_=f"lane {kind}{dense}")
            for line in lines if kind == "one-way" else ():
                if line.length > 18:
                    (x, y), turn = line.point_at(0.5), degrees(line.heading_at(0.5) or 0)
                    place = f"translate({x:.1f} {y:.1f}) rotate({turn:.0f})"
                    yield tag("path", d="M-3-3L3 0L-3 3z", transform=place, class_="heading")

    def _line(self, lane: Data) -> Line:
        bends = (self._point(*bend) for bend in lane.get("path") or ())
        return Line((self._at[lane["from"]], *bends, self._at[lane["to"]]))

    def _waits(self, blocked: Mapping[str, float]) -> tuple[list[Markup], list[Markup]]:
        """Sizes are relative to the worst place on any level."""
        lanes: dict[str, Data] = {}
        for lane in self._lanes:
            lanes |= dict.fromkeys(_lane_names(lane), lane)
        worst, spots, names = max(blocked.values(), default=0), [], []
        for rank, (place, seconds) in enumerate(blocked.items()):
            size = 2 + 14 * sqrt(seconds / (worst or 1))
            text = f"{place}: {duration(seconds)}"
            if place in self._at:
                x, y = self._at[place]
                spots.append(tag("circle", tag("title", text), cx=x, cy=y, r=size, class_="hot"))
            elif place in lanes:
                line = self._line(lanes[place])
                x, y = line.point_at(0.5)
                look = {"d": _drawn(line), "stroke_width": size, "class_": "hot"}
                spots.append(tag("path", tag("title", text), **look))
            else:
                continue
            if rank < NAMED_WAITS:
                names.append(self._labels.place(text, x, y, gap=max(8, size * 0.8), style="loud"))
        return spots, names

    def _scale_bar(self) -> list[Markup]:
        metres = round_step(50 / self._scale)
        end, y = MARGIN + metres * self._scale, self._height - 6
        return [
            tag("path", d=f"M{MARGIN} {y - 4:.1f}v4H{end:.1f}v-4", class_="zero", fill="none"),
            tag("text", f"{metres:,g} m", x=end + 6, y=y, class_="tick"),
        ]
