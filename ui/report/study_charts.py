"""The charts of comparisons and sizings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from agvsim.sim.study.stats.figure_labels import label, show
from agvsim.ui.report.charts import interval, ruler
from agvsim.ui.report.svg import BAD, COLOURS, FAINT, GOOD, PLAIN, Frame, Labels, axis, points, tag

Row = Mapping[str, Any]
Cells = Mapping[tuple[str, str], Row]  # by variant and figure
_STATUS_COLOURS = {"meets": GOOD, "misses": BAD, "undecided": FAINT}


def _ends(rows: Iterable[Row | None]) -> list[float]:
    values = (row[key] for row in rows if row for key in ("low", "mean", "high"))
    return [value for value in values if value is not None]


def _sound(variants: Mapping[str, Row]) -> list[str]:
    """Those that set the scale. An overloaded one would squeeze the others into a dot."""
    return [name for name, variant in variants.items() if not variant["flaw"]] or list(variants)


def interval_table(
    figure: str, variants: Mapping[str, Row], means: Cells, differences: Cells
) -> dict[str, Any]:
    sound = _sound(variants)
    scale = axis(figure, _ends(means[name, figure] for name in sound), most_ticks=4)
    gaps = _ends(differences.get((name, figure)) for name in sound)
    gaps = gaps or _ends(differences.get((name, figure)) for name in variants)
    gap_scale = axis(figure, [0, *gaps], most_ticks=4)
    rows = []
    for name, variant in variants.items():
        mean, gap = means[name, figure], differences.get((name, figure))
        colour = FAINT if variant["flaw"] else PLAIN
        if gap and gap["different"] and not variant["flaw"]:
            colour = GOOD if gap["mean"] < 0 else BAD
        rows.append(
            {
                "name": name,
                "mean": mean,
                "gap": gap,
                "mean_plot": interval(scale, mean, FAINT if variant["flaw"] else COLOURS[0]),
                "gap_plot": interval(gap_scale, gap, colour, zero=True),
            }
        )
    return {"figure": figure, "rows": rows, "ruler": ruler(scale), "gap_ruler": ruler(gap_scale)}


def trade(variants: Mapping[str, Row], means: Cells) -> Markup | None:
    """Lead time against distance. None unless there are two points to set side by side."""
    pairs = {
        name: (way, time)
        for name in _sound(variants)
        if (way := means.get((name, "distance")))
        and (time := means.get((name, "lead_time_mean")))
        and time["mean"] is not None
    }
    if len(pairs) < 2:
        return None
    frame = Frame(
        axis("distance", _ends(way for way, _ in pairs.values()), most_ticks=7),
        axis("lead_time_mean", _ends(time for _, time in pairs.values())),
        height=300,
    )
    labels, parts, spots = Labels(frame.width, frame.height - 40), [], defaultdict(list)
    for name, (way, time) in pairs.items():
        x, y = frame.x(way["mean"]), frame.y(time["mean"])
        spots[x, y].append(name)
        labels.avoid(x, y, 5)
        if way["low"] is not None and time["low"] is not None:
            across = f"M{frame.x(way['low']):.1f} {y:.1f}H{frame.x(way['high']):.1f}"
            up = f"M{x:.1f} {frame.y(time['low']):.1f}V{frame.y(time['high']):.1f}"
            parts.append(tag("path", d=across + up, stroke=COLOURS[5], stroke_width=1.5))
    for (x, y), names in spots.items():
        parts.append(
            tag("circle", tag("title", ", ".join(names)), cx=x, cy=y, r=5, fill=COLOURS[0])
        )
    names = [labels.place(", ".join(names), x, y) for (x, y), names in spots.items()]
    return frame.draw("distance in a run", "mean lead time", parts, names)


def size_curve(rows: Sequence[Row], answer: str | None, static: float | None) -> Markup | None:
    """A target's figure by fleet size. Sizes far off the scale are arrows at its edge."""
    rows = [row for row in rows if row["mean"] is not None]
    if not rows:
        return None
    figure, limit = rows[0]["figure"], rows[0]["limit"]
    top = 2.5 * max(limit, min(row["mean"] for row in rows)) or max(row["mean"] for row in rows)
    values = [row[key] for row in rows for key in ("mean", "bound") if row[key] is not None]
    sizes = [row["vehicles"] for row in rows] + ([static] if static else [])
    frame = Frame(
        axis("vehicles", [min(sizes) - 0.3, max(sizes) + 0.3], most_ticks=16, whole=True),
        axis(figure, [0, 1.15 * limit, *(value for value in values if 0 <= value <= top)]),
        height=300,
    )
    left, right = frame.x(frame.across.low), frame.x(frame.across.high)
    ceiling, ground = frame.y(frame.up.high), frame.y(0)
    parts = [
        tag("line", x1=left, x2=right, y1=frame.y(limit), y2=frame.y(limit), class_="goal"),
        tag(
            "text",
            f"target {show(figure, limit)}",
            x=left + 6,
            y=frame.y(limit) - 6,
            class_="label",
        ),
    ]
    if static:
        x = frame.x(static)
        parts.append(tag("line", x1=x, x2=x, y1=ceiling, y2=ground, class_="goal static"))
        side = "end" if x > frame.width - 140 else ""
        at = {"x": x + (-5 if side else 5), "y": ground - 6}
        parts.append(tag("text", "static estimate", class_=f"label quiet {side}", **at))
    # Several mixes of fleets can have one total, and the line joins the best of each.
    ranked = sorted(rows, key=lambda row: row["mean"], reverse="<" in rows[0]["target"])
    best = {row["vehicles"]: row for row in ranked}
    within = [best[size] for size in sorted(best) if best[size]["mean"] <= frame.up.high]
    line = points((frame.x(row["vehicles"]), frame.y(row["mean"])) for row in within)
    parts.append(tag("polyline", points=line, stroke=FAINT, class_="curve thin"))
    for row in rows:
        x, colour = frame.x(row["vehicles"]), _STATUS_COLOURS[row["status"]]
        if row["mean"] > frame.up.high:
            parts.append(tag("text", "↑", x=x, y=ceiling + 14, class_="arrow middle"))
            continue
        y = frame.y(row["mean"])
        if row["bound"] is not None:
            end = min(ground, max(ceiling, frame.y(row["bound"])))
            cap = "m-4 0h8" if ceiling < end < ground else ""
            parts.append(
                tag("path", d=f"M{x:.1f} {y:.1f}V{end:.1f}{cap}", stroke=colour, stroke_width=2)
            )
        fill = colour if row["status"] == "meets" else "#fff"
        radius = 7 if row["variant"] == answer else 4
        parts.append(tag("circle", cx=x, cy=y, r=radius, fill=fill, stroke=colour, stroke_width=2))
    return frame.draw("vehicles", label(figure), parts)
