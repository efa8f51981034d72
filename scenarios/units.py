"""Durations and rates as people type them."""

from __future__ import annotations

import math
import re
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer, WithJsonSchema

HOUR = 3600.0
LONGEST_DURATION = 1e8  # three years; the model's clock is exact well beyond that
SECONDS_IN = {"d": 86400.0, "h": HOUR, "min": 60.0, "s": 1.0}

_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
_UNIT = f"({'|'.join(SECONDS_IN)})"
_DURATION = rf"^\s*{_NUMBER}\s*{_UNIT}?\s*$"
_RATE = rf"^\s*{_NUMBER}\s*/\s*{_UNIT}\s*$"

DURATION_SCHEMA = {
    "anyOf": [{"type": "number", "minimum": 0}, {"type": "string", "pattern": _DURATION}]
}


def parse_duration(value: object) -> float:
    """Seconds, from `90`, `90s`, `15min`, `8h` or `2d`."""
    if type(value) is float and 0 < value <= LONGEST_DURATION:  # as in each row of a long log
        return value
    match = re.match(_DURATION, str(value), re.IGNORECASE)
    if not match:
        hint = " Times count from the start of the run." if ":" in str(value) else ""
        raise ValueError(
            f"{value!r} is not a duration. Write it like 90, 90s, 15min, 8h or 2d.{hint}"
        )
    seconds = float(match[1]) * SECONDS_IN[(match[2] or "s").lower()]
    if seconds < 0:
        raise ValueError(f"{value} is negative. Give a time of 0 or more.")
    if seconds > LONGEST_DURATION:
        raise ValueError(f"{value} is over three years. Count times from the start of the run.")
    return seconds


def parse_rate(value: object) -> float:
    """Events per hour, from `30/h`. A bare number could mean any unit, so it is refused."""
    match = re.match(_RATE, str(value), re.IGNORECASE)
    if not match:
        raise ValueError(f"{value!r} is not a rate. Write it with its unit, like 30/h or 2/min.")
    per_hour = float(match[1]) * (HOUR / SECONDS_IN[match[2].lower()])
    if per_hour < 0 or not math.isfinite(per_hour):
        raise ValueError(f"{value} is out of range. Give a rate of 0/h or more.")
    return per_hour


def plain(number: float) -> float | int:
    """The same number, without `.0` when it is written out."""
    return int(number) if number == int(number) else number


def format_duration(seconds: float) -> str:
    """The shortest exact spelling that `parse_duration` reads."""
    for unit, size in SECONDS_IN.items():
        if seconds and seconds % size == 0:
            return f"{int(seconds / size)}{unit}"
    return str(plain(seconds))


Duration = Annotated[float, BeforeValidator(parse_duration), WithJsonSchema(DURATION_SCHEMA)]
Rate = Annotated[
    float,
    BeforeValidator(parse_rate),
    PlainSerializer(lambda per_hour: f"{plain(per_hour)}/h"),
    WithJsonSchema({"type": "string", "pattern": _RATE}),
]
