"""Draws a layout for `agvsim check --plot`, with its faults marked."""

from __future__ import annotations

import math
import textwrap
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from agvsim.scenarios.errors import Fault, counted
from agvsim.scenarios.loading.load import Scenario
from agvsim.scenarios.site.geometry import Line
from agvsim.scenarios.site.graph import main_part
from agvsim.scenarios.site.partial_layout import Sketch, sketch_of
from agvsim.scenarios.text.document import Document
from agvsim.ui.plots.floor_plan import draw_floor_plan
from agvsim.ui.plots.save import save_picture

_MOST_NAMES = 70  # on one level
_MOST_LEVELS = 24
_LANES = {
    "single": ("two-way, single", "#8a94a0", 1.0),
    "passing": ("two-way, passing", "#4a5563", 2.2),
    "one-way": ("one-way", "#6b9bc3", 1.0),
}
_KINDS = {
    "station": ("s", "#1f6fb2"),
    "depot": ("D", "#6a3d9a"),
    "parking": ("o", "#2e8b57"),
    "charger": ("P", "#17a2a2"),
}
_ADDED = "#e08a00"
_CONFLICTS = {"cross": "lanes cross without a node", "close": "lanes run close"}
_STYLE: Any = {"text.parse_math": False, "font.size": 9}


@dataclass
class Mark:
    """Nodes that share a symbol and a line of the legend."""

    label: str
    nodes: set[str]
    marker: str
    colour: str
    size: float = 2.5  # in nodes
    named: bool = True


def plot_layout(document: Document, scenario: Scenario | None, fault: str, out: Path) -> None:
    layout = scenario.spec.layout.model_dump(by_alias=True) if scenario else document.data["layout"]
    sketch = sketch_of(layout)
    marks = [mark for mark in _marks(sketch, document, scenario) if mark.nodes]
    conflicts = scenario.site.clearance.places() if scenario else []
    levels = sorted({spot.level for spot in sketch.nodes.values()})[:_MOST_LEVELS]
    plans = scenario.spec.floor_plan if scenario else None
    names = scenario.spec.layout.level_names if scenario else None
    columns = math.ceil(math.sqrt(len(levels)))
    rows = math.ceil(len(levels) / columns)
    spots = sketch.nodes.values()
    width, height = _extent(it.x for it in spots), _extent(it.y for it in spots)
    tall = min(11.0, max(2.5, 11 * rows * height / (columns * width)))
    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about letters that the font lacks
        figure = Figure(figsize=(12, tall + 1.8), layout="constrained")
        legend: dict[str, Any] = {}
        for index, level in enumerate(levels, 1):
            shared = figure.axes[0] if figure.axes else None
            axes = figure.add_subplot(rows, columns, index, sharex=shared, sharey=shared)
            _draw_level(axes, sketch, level, marks)
            for plan in (it for it in plans or () if it.level == level):
                draw_floor_plan(axes, plan)
            name = (names or {}).get(level, f"level {level}")
            axes.set(title=name if len(levels) > 1 else "", xlabel="m", aspect="equal")
            _draw_conflicts(axes, [it for it in conflicts if it["level"] == level])
            handles, labels = axes.get_legend_handles_labels()
            legend |= zip(labels, handles, strict=True)
        size = sketch.counts()
        title = f"{Path(document.source).name}: {counted(int(size['nodes']), 'node')}, "
        title += (
            f"{counted(int(size['arcs']), 'arc')}. {textwrap.shorten(fault, 380) or 'It can run.'}"
        )
        figure.suptitle(textwrap.fill(title, 150), color="#b3261e" if fault else "black")
        key = figure.legend(legend.values(), legend, loc="outside lower center", ncols=5)
        for handle in key.legend_handles:
            getattr(handle, "set_sizes", lambda _: None)([45])
        save_picture(figure, out)


def _extent(values: Iterable[float]) -> float:
    listed = list(values)
    return max(1.0, max(listed) - min(listed))


def _marks(sketch: Sketch, document: Document, scenario: Scenario | None) -> list[Mark]:
    nodes = sketch.nodes
    in_the_way: set[str] = set()
    if scenario:
        areas = dict.fromkeys(setup.area for setup in scenario.site.setups)
        reached = {node for area in areas for node in area.nodes}
        places = {node for area in areas for node in area.places}
        in_the_way = {name for name in reached - places if nodes[name].kind == "parking"}
    else:
        graph = nx.DiGraph(list(sketch.arcs))
        graph.add_edges_from((a, b) for stops in sketch.lifts for a in stops for b in stops)
        stops = {name for name, spot in nodes.items() if spot.kind in ("station", "depot")}
        parts = (part for part in nx.strongly_connected_components(graph) if len(part) > 1)
        reached = main_part(parts, stops)
    faulty = {*sketch.faulty, *document.faulty_nodes, *_blamed(document)} & nodes.keys()
    cut_off = nodes.keys() - reached
    return [
        Mark("lift", {stop for stops in sketch.lifts for stop in stops}, "s", "black", 3.5, False),
        Mark("bay added by agvsim", {name for name in nodes if nodes[name].added}, "s", _ADDED),
        Mark("parking in the way", in_the_way, "^", "#e08a00", 5),
        Mark("cannot be both reached and left", cut_off, "X", "#d1342b", 2.5, len(cut_off) < 30),
        Mark("fault", faulty, "o", "#d1342b", 9),
    ]


def _blamed(document: Document) -> list[str]:
    """The nodes of the entry at which validation stopped."""
    if not isinstance(document.refusal, Fault):
        return []
    entry: Any = document.data
    path = document.refusal.path
    try:
        for step in path[: 3 if path[:1] == ("layout",) else 2]:
            entry = entry[step]
        return [str(entry[key]) for key in ("id", "from", "to", "start") if key in entry]
    except (LookupError, TypeError):
        return []


def _draw_level(axes: Axes, sketch: Sketch, level: int, marks: list[Mark]) -> None:
    nodes = sketch.nodes
    here = {name: spot for name, spot in nodes.items() if spot.level == level}
    area = max(2.0, min(36.0, 25_000 / len(here)))  # of a node, in square points
    added = {name for name, spot in here.items() if spot.added}
    drawn = [it for it in sketch.lanes if it.source in here or it.target in here]
    if to_bays := [it.points for it in drawn if it.source in added or it.target in added]:
        axes.add_collection(LineCollection(to_bays, colors=_ADDED, lw=1.2, linestyles=(0, (2, 2))))
    own = [it for it in drawn if it.source not in added and it.target not in added]
    for kind, (label, colour, width) in _LANES.items():
        lines = [lane.points for lane in own if lane.type == kind]
        if lines:
            thin = min(1.0, max(0.25, 40 / math.sqrt(len(lines))))
            axes.add_collection(LineCollection(lines, colors=colour, lw=width * thin, label=label))
        if kind == "one-way":
            _draw_arrows(axes, lines, colour, area)

    def scatter(names: Iterable[str], **style: Any) -> None:
        if spots := [here[name] for name in sorted(names) if name in here]:
            axes.scatter([it.x for it in spots], [it.y for it in spots], zorder=3, **style)

    scatter((name for name in here if here[name].kind not in _KINDS), s=area / 4, c="#6b7480", lw=0)
    for kind, (marker, colour) in _KINDS.items():
        named = (name for name, spot in here.items() if spot.kind == kind and not spot.added)
        scatter(named, s=max(area, 8), marker=marker, c=colour, lw=0, label=kind)
    for mark in marks:
        inside = mark.colour if mark.marker == "X" else "none"
        size = max(area, 20 if len(mark.nodes) < 300 else 2) * mark.size
        style = {"marker": mark.marker, "facecolors": inside, "edgecolors": mark.colour}
        scatter(mark.nodes, s=size, lw=0 if inside != "none" else 1.5, label=mark.label, **style)
    marked = {name for mark in marks if mark.named for name in mark.nodes} & here.keys()
    places = {name for name, spot in here.items() if spot.kind in _KINDS}
    names = next(
        (it for it in (set(here), places | marked, marked) if len(it) <= _MOST_NAMES), set()
    )
    for name in sorted(names):
        text = "".join(filter(str.isprintable, name[:30]))
        axes.annotate(
            text, here[name][:2], (4, 5), textcoords="offset points", size=6.5, rotation=20
        )
    axes.margins(0.06)


def _draw_conflicts(axes: Axes, conflicts: list[dict[str, Any]]) -> None:
    for kind, label in _CONFLICTS.items():
        if not (found := [it for it in conflicts if it["kind"] == kind]):
            continue
        lines = [lane["line"] for it in found for lane in it["lanes"]]
        style: Any = {"colors": "#c2187a", "lw": 4, "alpha": 0.45, "capstyle": "round"}
        axes.add_collection(LineCollection(lines, label=label * (kind == "close"), **style))
        if kind == "cross":
            xs, ys = ([it[key] for it in found] for key in "xy")
            size = 150 if len(found) < 200 else 15
            axes.scatter(xs, ys, size, facecolors="none", edgecolors="#c2187a", label=label)


def _draw_arrows(axes: Axes, lines: list[Any], colour: str, area: float) -> None:
    arrows = [
        (*line.point_at(0.6), math.cos(heading), math.sin(heading))
        for line in map(Line, lines)
        if (heading := line.heading_at(0.6)) is not None
    ]
    if arrows:
        length = math.sqrt(area) / 55  # inches
        head = {"headwidth": 7, "headlength": 10, "headaxislength": 9, "width": length / 10}
        units: Any = {"units": "inches", "scale_units": "inches", "scale": 1 / length, **head}
        axes.quiver(*zip(*arrows, strict=True), color=colour, pivot="mid", **units)
