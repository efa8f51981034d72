"""The charts that every report has, and the strips that go into tables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from agvsim.sim.study.stats.figure_labels import show
from agvsim.ui.report.svg import COLOURS, DASHES, Axis, Frame, axis, points, tag

# Work in blues and greens, waiting in warm colours, the rest in purples and greys.
STATE_COLOURS = {
    "driving_empty": "#8ec5ea",
    "driving_loaded": "#0072b2",
    "riding_lift": "#173f6b",
    "docking": "#a6dcc8",
    "loading": "#3fb28c",
    "unloading": "#00765a",
    "blocked": "#d1330f",
    "waiting_for_zone": "#f08a6c",
    "waiting_for_opening": "#8c3a12",
    "waiting_for_lift": "#e69f00",
    "waiting_for_door": "#f5d76e",
    "to_charger": "#d9c2e8",
    "waiting_for_charger": "#cc79a7",
    "charging": "#7d4fa8",
    "down": "#222222",
    "parking": "#aab2bb",
    "idle": "#e3e6ea",
    "off_shift": "#6b7480",
}
_LIGHT = (
    "#8ec5ea",
    "#a6dcc8",
    "#f5d76e",
    "#d9c2e8",
    "#aab2bb",
    "#e3e6ea",
    "#e69f00",
    "#f08a6c",
    "#f3dfb4",
)
Key = list[tuple[Markup, str]]  # a legend: each sample with its meaning


def _percent(share: float) -> str:
    return f"{100 * share:.2f}%"


def _strip(*content: str | Sequence[str], height: int = 20) -> Markup:
    """As wide as its cell. Positions are percentages, so that nothing is stretched."""
    return tag("svg", *content, width="100%", height=height, class_="strip", aria_hidden="true")


def ruler(scale: Axis) -> Markup:
    """Only the last tick names the unit, as there is little room."""
    ticks = [(value, text.split()[0]) for value, text in scale.ticks[:-1]] + [*scale.ticks[-1:]]
    texts = [
        tag("text", text, x=_percent(scale.share(value)), y=13, class_="tick middle")
        for value, text in ticks
    ]
    return _strip(texts, height=16)


def interval(scale: Axis, row: Mapping[str, Any] | None, colour: str, zero: bool = False) -> Markup:
    """A mean with its interval. One that is off the scale becomes an arrow at the edge."""
    parts = []
    for value, _ in scale.ticks:
        x, style = _percent(scale.share(value)), "zero" if zero and not value else "grid"
        parts.append(tag("line", x1=x, x2=x, y1=-2, y2=22, class_=style))
    if row and row["mean"] is not None:
        middle = scale.share(row["mean"])
        if not 0 <= middle <= 1:
            arrow, x, side = ("→", "100%", "end") if middle > 1 else ("←", "0%", "")
            return _strip(parts, tag("text", arrow, x=x, y=15, class_=f"arrow {side}"))
        if row["low"] is not None:
            low, high = (_percent(min(1, max(0, scale.share(row[end])))) for end in ("low", "high"))
            parts.append(tag("line", x1=low, x2=high, y1=10, y2=10, stroke=colour, stroke_width=2))
        parts.append(tag("circle", cx=_percent(middle), cy=10, r=4, fill=colour))
    return _strip(parts)


def state_bars(
    rows: Mapping[str, Mapping[str, float]], known: Mapping[str, str] = STATE_COLOURS
) -> tuple[list[tuple[str, Markup]], Key]:
    """A bar for each row of times by state, and a legend of the states that occur."""
    used = dict.fromkeys(
        s for times in rows.values() for s in times if any(r.get(s) for r in rows.values())
    )
    colours = {s: known.get(s, COLOURS[at % len(COLOURS)]) for at, s in enumerate(used)}
    bars = [(name, _strip(list(_stack(times, colours)))) for name, times in rows.items() if times]
    return bars, [(patch(colour), state.replace("_", " ")) for state, colour in colours.items()]


def _stack(times: Mapping[str, float], colours: Mapping[str, str]) -> Iterator[Markup]:
    """The numbers are shares of the time on shift, as in the summary. Time off shift has none."""
    total, start = sum(times.values()), 0.0
    on_shift = sum(time for state, time in times.items() if state != "off_shift")
    for state, colour in colours.items():
        if width := times.get(state, 0) / (total or 1):
            name = state.replace("_", " ")
            share = None if state == "off_shift" else times[state] / on_shift
            title = tag("title", name if share is None else f"{name}: {show('_share', share)}")
            yield tag(
                "rect", title, x=_percent(start), width=_percent(width), height=20, fill=colour
            )
            if share and width >= 0.06:
                style = "middle on-light" if colour in _LIGHT else "middle on-dark"
                yield tag("text", f"{share:.0%}", x=_percent(start + width / 2), y=14, class_=style)
            start += width


def patch(colour: str) -> Markup:
    return tag("svg", tag("rect", width=12, height=12, fill=colour), width=12, height=12)


def distribution(curves: Mapping[str, Sequence[float]]) -> tuple[Markup, Key]:
    """The share of orders done within each lead time. Each curve is equally likely values."""
    tops = sorted(times[-1] for times in curves.values())
    # An overloaded fleet's tail would squeeze all the others against the axis.
    across = axis("lead_time_max", [0, min(tops[-1], 3 * tops[0])], most_ticks=8)
    shares = Axis(0, 1, [(share, f"{share:.0%}") for share in (0, 0.25, 0.5, 0.75, 0.95)])
    frame, lines, key = Frame(across, shares), [], []
    for at, (name, times) in enumerate(curves.items()):
        steps = [
            (frame.x(min(time, across.high)), frame.y((rank + step) / len(times)))
            for rank, time in enumerate(times)
            for step in ((0, 1) if time <= across.high else (0,))
            if not rank or times[rank - 1] <= across.high
        ]
        style = {
            "stroke": COLOURS[at % len(COLOURS)],
            "stroke_dasharray": DASHES[at % len(DASHES)],
            "class_": "curve",
        }
        lines.append(tag("polyline", points=points(steps), **style))
        sample = tag("line", x1=0, x2=28, y1=6, y2=6, **style)
        key.append((tag("svg", sample, width=28, height=12), name))
    return frame.draw("lead time", "orders done within it", lines), key
