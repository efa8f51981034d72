"""Times and quantities that may be drawn at random."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist, fmean
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from agvsim.scenarios.errors import suggest
from agvsim.scenarios.units import DURATION_SCHEMA, parse_duration, plain

LARGEST_QUANTITY = 1_000_000
_SPELLINGS = {
    "uniform": "[low, high]",
    "triangular": "[low, mode, high]",
    "exponential": "mean",
    "lognormal": "[mean, sd]",
    "choice": "[a, b, ...]",
}


@dataclass(frozen=True, slots=True)
class Distribution:
    """A time or a quantity that is fixed, or drawn at random.

    It is drawn through its quantiles: a random number from 0 to 1 goes in. So an order that is slow
    to load is slow whichever vehicle or node handles it.
    """

    kind: str
    values: tuple[float, ...]

    @property
    def mean(self) -> float:
        return self.values[0] if self.kind in ("fixed", "lognormal") else fmean(self.values)

    @property
    def least(self) -> float:
        """No draw is smaller."""
        return 0.0 if self.kind in ("exponential", "lognormal") else min(self.values)

    def at(self, share: float) -> float:
        """The value that `share` of all draws fall below; 0 <= share < 1."""
        if self.kind == "fixed":
            return self.values[0]
        match self.kind, self.values:
            case "uniform", (low, high):
                return low + share * (high - low)
            case "triangular", (low, mode, high):
                if share * (high - low) < mode - low:
                    return low + math.sqrt(share * (high - low) * (mode - low))
                return high - math.sqrt((1 - share) * (high - low) * (high - mode))
            case "exponential", (mean,):
                return -mean * math.log1p(-share)
            case "lognormal", (mean, deviation):
                sigma = math.sqrt(math.log1p((deviation / mean) ** 2))
                normal = NormalDist().inv_cdf(max(share, 1e-300))
                return mean * math.exp(sigma * normal - sigma**2 / 2)
        return self.values[int(share * len(self.values))]

    def whole_at(self, share: float) -> int:
        """As `at`, in whole units. A uniform range includes both its ends."""
        if self.kind == "uniform":
            low, high = self.values
            return int(low) + int(share * (high - low + 1))
        return max(1, round(self.at(share)))

    def written(self) -> Any:
        values = [plain(value) for value in self.values]
        if self.kind == "fixed":
            return values[0]
        return {self.kind: values[0] if self.kind == "exponential" else values}


def fixed(value: float) -> Distribution:
    return Distribution("fixed", (value,))


def _parse(value: object, number: Callable[[object], float]) -> Distribution:
    if not isinstance(value, dict):
        return fixed(number(value))
    if len(value) != 1:
        raise ValueError("give one number or one distribution, like {uniform: [2, 6]}.")
    [(kind, given)] = value.items()
    if kind not in _SPELLINGS:
        raise ValueError(f"unknown distribution {kind!r}. {suggest(str(kind), _SPELLINGS)}")
    values = tuple(map(number, given if isinstance(given, list | tuple) else [given]))
    spelling = _SPELLINGS[kind]
    if not values or (kind != "choice" and len(values) != len(spelling.split(","))):
        raise ValueError(f"wrong number of values. Write {{{kind}: {spelling}}}.")
    if kind in ("uniform", "triangular") and list(values) != sorted(values):
        raise ValueError(f"the values must rise. Write {{{kind}: {spelling}}}.")
    if kind == "lognormal" and values[0] < 1e-6:
        raise ValueError("a lognormal distribution needs a mean above 0.")
    return Distribution(kind, values)


def _amount(value: object) -> float:
    try:
        amount = float(str(value))
    except ValueError:
        raise ValueError(f"{value!r} is not a quantity. Give a whole number of units.") from None
    if not 0 <= amount <= LARGEST_QUANTITY:
        raise ValueError(f"{value} is out of range. Give 1 to {LARGEST_QUANTITY:,} units.")
    return amount


@lru_cache(maxsize=1024)
def _units(number: int) -> Distribution:
    """Shared by the orders of a long log."""
    return fixed(float(number))


def _parse_quantity(value: object) -> Distribution:
    if type(value) is int and 1 <= value <= LARGEST_QUANTITY:
        return _units(value)
    drawn = _parse(value, _amount)
    if drawn.kind in ("fixed", "uniform", "choice"):
        for amount in drawn.values:
            if amount < 1 or amount % 1:
                raise ValueError(f"{amount:g} is not a quantity. Give whole units, 1 or more.")
    return drawn


def _schema(number: dict[str, Any]) -> dict[str, Any]:
    values = {"type": "array", "items": number, "minItems": 1}
    kinds = {kind: number if kind == "exponential" else values for kind in _SPELLINGS}
    drawn = {"properties": kinds, "additionalProperties": False}
    return {"anyOf": [number, {"type": "object", "minProperties": 1, "maxProperties": 1, **drawn}]}


DrawnTime = Annotated[
    Distribution,
    PlainValidator(lambda value: _parse(value, parse_duration)),
    PlainSerializer(Distribution.written),
    WithJsonSchema(_schema(DURATION_SCHEMA)),
]
DrawnQuantity = Annotated[
    Distribution,
    PlainValidator(_parse_quantity),
    PlainSerializer(Distribution.written),
    WithJsonSchema(_schema({"type": "number", "minimum": 0})),
]
