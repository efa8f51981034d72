"""What a fleet must achieve, such as `lead_time_p95<=10min`."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass
from math import isfinite

from agvsim.scenarios.errors import InputError, suggest
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.units import parse_duration, parse_rate
from agvsim.sim.results.period import Measured
from agvsim.sim.results.summary import summarise
from agvsim.sim.study.execution.sample import IDENTITY
from agvsim.sim.study.stats.figure_labels import kind_of, label, show
from agvsim.sim.study.stats.intervals import Interval
from agvsim.sim.trace.records import Trace

_SIGNS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
_WORDS = {"<=": "at most", ">=": "at least", "<": "under", ">": "over"}
_UNITS = {"share": {"%": 0.01}, "length": {"km": 1e3, "m": 1.0}, "energy": {"kWh": 1e3, "Wh": 1.0}}
_NOT_NUMBERS = (*IDENTITY, "bottleneck", "bottleneck_kind")


@dataclass(frozen=True)
class Target:
    figure: str
    sign: str
    limit: float

    def __str__(self) -> str:
        return f"{self.figure}{self.sign}{self.limit:.12g}"

    @property
    def words(self) -> str:
        return f"{label(self.figure)} {_WORDS[self.sign]} {show(self.figure, self.limit)}"

    def holds(self, value: float | None) -> bool:
        return value is not None and bool(_SIGNS[self.sign](round(value, 9), self.limit))

    def worst(self, interval: Interval) -> float | None:
        return interval.high if "<" in self.sign else interval.low

    def best(self, interval: Interval) -> float | None:
        return interval.low if "<" in self.sign else interval.high

    def excess(self, value: float) -> float:
        """How far the value is on the wrong side, as a share of the limit."""
        return (value - self.limit) * (1 if "<" in self.sign else -1) / (abs(self.limit) or 1)


def parse_targets(texts: str | Iterable[str], spec: Spec) -> list[Target]:
    """Each text holds one target, or several with commas between."""
    given = [texts] if isinstance(texts, str) else list(texts)
    parts = [part for text in given for part in re.split(r",(?=\s*[A-Za-z])", str(text))]
    if not parts:
        raise InputError('--target: missing. Give one like --target "lead_time_p95<=10min".')
    figures = [key for key in summarise(Measured(spec, Trace.of()), "") if key not in _NOT_NUMBERS]
    return list(dict.fromkeys(_parse(part.strip(), figures) for part in parts))


def _parse(text: str, figures: list[str]) -> Target:
    match = re.fullmatch(r"(\w+)\s*([<>]=?)\s*(.+)", text.replace("≤", "<=").replace("≥", ">="))
    if not match:
        raise InputError(
            f'--target {text}: not a target. Write it in quotes, like "lead_time_p95<=10min".'
        )
    figure, sign, limit = match.groups()
    if figure not in figures:
        raise InputError(f"--target {text}: unknown figure {figure!r}. {suggest(figure, figures)}")
    try:
        return Target(figure, sign, _limit(figure, limit))
    except ValueError as error:
        raise InputError(f"--target {text}: {error}") from None


def _limit(figure: str, text: str) -> float:
    kind = kind_of(figure)
    if kind == "time":
        return parse_duration(text)
    if figure.endswith("_per_hour") and "/" in text:
        return parse_rate(text)
    units = _UNITS.get(kind, {})
    unit = next((unit for unit in units if text.endswith(unit)), "")
    try:
        value = float(text.removesuffix(unit)) * units.get(unit, 1)
    except ValueError:
        value = float("nan")
    if not isfinite(value) or value < 0:
        raise ValueError(f"{text!r} is not a limit. Give a number, 0 or more.")
    if kind == "share" and value > 1:
        raise ValueError(f"{text} is no share. Give 0 to 1, or a percentage like 5%.")
    return round(value, 12)
