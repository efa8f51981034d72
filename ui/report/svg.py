"""Elements, axes and colours for the charts.

A plotting library would add seconds to every `run --out`, or megabytes of script to its report.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

from markupsafe import Markup

from agvsim.sim.study.stats.figure_labels import unit_for

# Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#999999")
DASHES = ("", "7 3", "2 3", "10 3 2 3")
GOOD, BAD, PLAIN, FAINT = "#00805c", "#c2410c", "#1f2933", "#9aa3ad"


def tag(name: str, /, *content: str | Iterable[str], **attributes: object) -> Markup:
    """`stroke_width` becomes `stroke-width`, and `class_` becomes `class`."""
    pairs = Markup().join(
        Markup(' {}="{}"').format(key.rstrip("_").replace("_", "-"), _short(value))
        for key, value in attributes.items()
    )
    inner = Markup().join(c if isinstance(c, str) else Markup().join(c) for c in content)
    return Markup("<{0}{1}>{2}</{0}>").format(name, pairs, inner)


def _short(value: object) -> object:
    return f"{value:.1f}".removesuffix(".0") if isinstance(value, float) else value


def picture(width: float, height: float, title: str, *content: str | Iterable[str]) -> Markup:
    return tag(
        "svg", *content, viewBox=f"0 0 {width:.0f} {height:.0f}", role="img", aria_label=title
    )


def points(pairs: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in pairs)


def round_step(least: float) -> float:
    """The smallest 1, 2 or 5 times a power of ten that is at least `least`."""
    power = 10.0 ** floor(log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * 0.999)


@dataclass(frozen=True)
class Axis:
    """A chart's range of values, and its ticks, each with its text."""

    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


def axis(figure: str, values: Iterable[float], most_ticks: int = 5, whole: bool = False) -> Axis:
    """Covers the values with a little room, and has round ticks in the figure's own unit."""
    values = list(values) or [0.0]
    least, most = min(values), max(values)
    room = 0.06 * (most - least) if most - least > 1e-6 else 0.1 * abs(most) or 1
    low, high = least - room, most + room
    if least == 0 < most:
        low = 0
    unit = unit_for(figure, max(abs(least), abs(most)))
    step = max(round_step((high - low) / unit.size / most_ticks), whole)
    decimals = max(0, -floor(log10(step)))
    steps = range(ceil(low / unit.size / step), floor(high / unit.size / step) + 1)
    if len(steps) < 2 and not whole:  # one tick gives no scale
        return axis(figure, values, most_ticks + 1)
    ticks = [(n * step * unit.size, f"{n * step:,.{decimals}f}{unit.suffix}") for n in steps]
    return Axis(low, high, [(at, text if at else f"0{unit.suffix}") for at, text in ticks])


@dataclass(frozen=True)
class Frame:
    """A chart with two axes."""

    across: Axis
    up: Axis
    width: float = 720
    height: float = 270

    def x(self, value: float) -> float:
        return 78 + self.across.share(value) * (self.width - 100)

    def y(self, value: float) -> float:
        return self.height - 42 - self.up.share(value) * (self.height - 54)

    def draw(self, across: str, up: str, *content: str | Iterable[str]) -> Markup:
        left, right = self.x(self.across.low), self.x(self.across.high)
        top, bottom = self.y(self.up.high), self.y(self.up.low)
        parts = []
        for value, text in self.across.ticks:
            x = self.x(value)
            parts.append(tag("line", x1=x, x2=x, y1=top, y2=bottom, class_="grid"))
            parts.append(tag("text", text, x=x, y=bottom + 16, class_="tick middle"))
        for value, text in self.up.ticks:
            y = self.y(value)
            parts.append(tag("line", x1=left, x2=right, y1=y, y2=y, class_="grid"))
            parts.append(tag("text", text, x=left - 6, y=y + 4, class_="tick end"))
        turned = f"translate(12 {(top + bottom) / 2:.0f}) rotate(-90)"
        parts.append(tag("text", across, x=(left + right) / 2, y=bottom + 36, class_="middle"))
        parts.append(tag("text", up, transform=turned, class_="middle"))
        return picture(self.width, self.height, f"{up} by {across}", parts, *content)


class Labels:
    """Places each label beside its point, where it covers no earlier one."""

    def __init__(self, width: float, height: float) -> None:
        self._width, self._height = width, height
        self._taken: list[tuple[float, float, float, float]] = []

    def avoid(self, x: float, y: float, radius: float) -> None:
        self._taken.append((x - radius, y - radius, x + radius, y + radius))

    def place(self, text: str, x: float, y: float, gap: float = 8, style: str = "") -> Markup:
        """Empty if there is no room. One without a style keeps clear of bars through its point."""
        text = text if len(text) <= 44 else f"{text[:43]}…"
        length = 6.4 * len(text)
        lefts = [x - length / 2, x + gap * 0.8, x - gap * 0.8 - length][0 if style else 1 :]
        for rise in gap + 2, -gap - 10, -4, gap + 16, -gap - 24:
            for left in lefts:
                box = left, y - rise - 10, left + length, y - rise + 2
                fits = min(box) >= 0 and box[2] <= self._width and box[3] <= self._height
                if fits and not any(_overlap(box, other) for other in self._taken):
                    self._taken.append(box)
                    middle = left + length / 2
                    return tag("text", text, x=middle, y=y - rise, class_=f"label middle {style}")
        return Markup()


def _overlap(one: Sequence[float], other: Sequence[float]) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
