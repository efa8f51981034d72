"""What a fleet must achieve, such as `lead_time_p95<=10min`."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from math import isfinite
from statistics import fmean

from agvsim.scenarios.errors import InputError, suggest
from agvsim.scenarios.format.spec import Spec
from agvsim.scenarios.units import parse_duration, parse_rate
from agvsim.sim.results.period import Measured
from agvsim.sim.results.summary import summarise
from agvsim.sim.study.execution.sample import IDENTITY, Sample
from agvsim.sim.study.stats.figure_labels import SIGN_WORDS, kind_of, label, show
from agvsim.sim.study.stats.intervals import Interval, mean_interval
from agvsim.sim.trace.production import ProductionTrace
from agvsim.sim.trace.records import Trace

_SIGNS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}
_UNITS = {"share": {"%": 0.01}, "length": {"km": 1e3, "m": 1.0}, "energy": {"kWh": 1e3, "Wh": 1.0}}
_LOWERED_BY_VEHICLES: tuple[str, ...] = (
    "lead_time",
    "wait",
    "late",
    "makespan",
    "utilisation",
    "backlog",
)
_LOWERED_BY_VEHICLES += ("flow_time", "parts_makespan", "starved", "machine_blocked", "wip")
_LOWERED_BY_VEHICLES += ("stockout", "worst_stockout", "transport_loss")
_RAISED_BY_VEHICLES: tuple[str, ...] = ("on_time", "idle", "throughput", "delivered")
_RAISED_BY_VEHICLES += ("parts_per_hour", "parts_finished", "machine_working")
_NOT_NUMBERS = (*IDENTITY, "bottleneck", "bottleneck_kind")


@dataclass(frozen=True)
class Target:
    """A limit on the mean of a figure over all days."""

    figure: str
    sign: str
    limit: float
    typed: str = field(default="", compare=False)

    def __str__(self) -> str:
        return f"{self.figure}{self.sign}{self.limit:.12g}"

    @property
    def words(self) -> str:
        return f"{label(self.figure)} {SIGN_WORDS[self.sign]} {show(self.figure, self.limit)}"

    def holds(self, value: float | None) -> bool:
        return value is not None and bool(_SIGNS[self.sign](round(value, 9), self.limit))

    @property
    def is_bare(self) -> bool:
        """Whether its limit was typed without a unit."""
        return self.typed[-1:].isdigit()

    @property
    def is_absolute(self) -> bool:
        """Whether it asks for the best that the figure can be, so that every run must meet it."""
        is_whole = self.sign == ">=" and self.limit == 1 and kind_of(self.figure) == "share"
        return is_whole or (self.sign == "<=" and self.limit == 0)

    @property
    def wants_vehicles(self) -> bool:
        """Whether more vehicles bring it nearer, as long as they do not jam."""
        helped = _LOWERED_BY_VEHICLES if "<" in self.sign else _RAISED_BY_VEHICLES
        return self.figure.startswith(helped)

    def values(self, sample: Sample) -> list[float]:
        """Each run's figure, without the orders that count against no size."""
        plain = sample.values(self.figure)
        return [sample.runs[seed].judged.get(self.figure, value) for seed, value in plain.items()]

    def mean(self, sample: Sample) -> float | None:
        return fmean(values) if (values := self.values(sample)) else None

    def worst(self, sample: Sample, tail: float, skew: float) -> float | None:
        """The end of the mean's interval that is nearest to missing it."""
        interval = self._interval(sample, tail, skew)
        return interval.high if "<" in self.sign else interval.low

    def best(self, sample: Sample, tail: float) -> float | None:
        interval = self._interval(sample, tail, 0)
        return interval.low if "<" in self.sign else interval.high

    def _interval(self, sample: Sample, tail: float, skew: float) -> Interval:
        return mean_interval(self.values(sample), tail, exact=sample.is_exact, skew=skew)

    def excess(self, value: float) -> float:
        """How far the value is on the wrong side, as a share of the limit."""
        return (value - self.limit) * (1 if "<" in self.sign else -1) / (abs(self.limit) or 1)


def parse_targets(texts: str | Iterable[str], spec: Spec) -> list[Target]:
    """Each text holds one target, or several with commas between."""
    given = [texts] if isinstance(texts, str) else list(texts)
    parts = [part for text in given for part in re.split(r",(?=\s*[A-Za-z])", str(text))]
    if not parts:
        raise InputError('--target: missing. Give one like --target "lead_time_p95<=10min".')
    nothing = replace(Trace.of(), production=ProductionTrace())
    figures = [key for key in summarise(Measured(spec, nothing), "") if key not in _NOT_NUMBERS]
    return list(dict.fromkeys(parse_target(part.strip(), figures) for part in parts))


def parse_target(text: str, figures: list[str] | None = None) -> Target:
    match = re.fullmatch(r"(\w+)\s*([<>]=?)\s*(.+)", text.replace("≤", "<=").replace("≥", ">="))
    if not match:
        raise InputError(
            f'--target {text}: not a target. Write it in quotes, like "lead_time_p95<=10min".'
        )
    figure, sign, limit = match.groups()
    if figures and figure not in figures:
        raise InputError(f"--target {text}: unknown figure {figure!r}. {suggest(figure, figures)}")
    try:
        return Target(figure, sign, _limit(figure, limit), f"{figure}{sign}{limit}")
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
