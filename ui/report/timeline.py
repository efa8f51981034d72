"""A Gantt chart of the vehicles, the machines and the lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from markupsafe import Markup

from agvsim.scenarios.units import HOUR
from agvsim.sim.results.period import Measured
from agvsim.sim.results.production import Span, spans
from agvsim.ui.report.charts import STATE_COLOURS, Key, patch
from agvsim.ui.report.svg import Axis, axis, picture, tag

MACHINE_COLOURS = {
    "working": "#2e8b57",
    "starved": "#f3dfb4",
    "blocked": STATE_COLOURS["blocked"],
    "down": STATE_COLOURS["down"],
}
LONGEST = 2 * HOUR  # in a longer stretch, a trip is too narrow to see
MOST_ROWS = 24  # of each kind
WIDTH, LEFT, ROW, LONGEST_NAME = 820, 130, 17, 20
_PLOT = WIDTH - LEFT - 14


def timeline(measured: Measured) -> tuple[Markup, Key, tuple[float, float]] | None:
    """The chart, its legend, and the stretch of the measured period that it shows."""
    start, end = measured.period
    end = min(end, start + LONGEST)
    if end <= start:
        return None
    trace = measured.trace
    groups = [
        {
            name: [
                Span(it.start, it.end, it.state) for it in rows if it.end > start and it.start < end
            ]
            for name, rows in islice(trace.states.by_vehicle.items(), MOST_ROWS)
        }
    ]
    if factory := trace.production:
        groups += filter(None, (spans(factory.machine_log, end), spans(factory.stock_log, end)))
    ticks = axis("makespan", [start, end], most_ticks=8).ticks
    scale = Axis(start, end, [tick for tick in ticks if start <= tick[0] <= end])
    colours = STATE_COLOURS | MACHINE_COLOURS
    parts, seen, y = [], set(), 4
    for group in groups:
        for name, own in islice(group.items(), MOST_ROWS):
            short = name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"
            parts.append(tag("text", short, x=LEFT - 8, y=y + 11, class_="end"))
            for state, outline in _outlines(own, scale, y).items():
                seen.add(state)
                title = tag("title", f"{name}: {state.replace('_', ' ')}")
                parts.append(tag("path", title, d=outline, fill=colours.get(state, "#999999")))
            y += ROW
        y += 8
    key = [(patch(colour), it.replace("_", " ")) for it, colour in colours.items() if it in seen]
    chart = picture(WIDTH, y + 16, "states over time", _ruler(scale, y), parts)
    return chart, key, (start, end)


def _outlines(own: Iterable[Span], scale: Axis, y: int) -> Mapping[str, str]:
    """One path for each state, which is a tenth of the size of a rectangle for each span."""
    outlines: dict[str, str] = defaultdict(str)
    for span in own:
        left, right = (
            round(LEFT + _PLOT * min(1.0, max(0.0, scale.share(time))), 1) for time in span[:2]
        )
        if right > left:
            outlines[span.state] += f"M{left:g} {y}H{right:g}v{ROW - 3}H{left:g}z"
    return outlines


def _ruler(scale: Axis, bottom: int) -> Iterator[Markup]:
    for value, text in scale.ticks:
        x = LEFT + _PLOT * scale.share(value)
        yield tag("line", x1=x, x2=x, y1=0, y2=bottom - 4, class_="grid")
        yield tag("text", text, x=x, y=bottom + 10, class_="tick middle")
