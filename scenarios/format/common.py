"""The kinds of value that the keys of the fleet and those of production have in common."""

from __future__ import annotations

from typing import Annotated

from pydantic import BeforeValidator, Field, WithJsonSchema

from agvsim.scenarios.format.base import Part
from agvsim.scenarios.format.distributions import DrawnTime
from agvsim.scenarios.units import Duration, Rate


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


Name = Annotated[
    str,
    Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f\x7f]*$"),
    WithJsonSchema({"type": ["string", "number"]}),
]
Names = Annotated[
    tuple[Name, ...],
    Field(min_length=1),
    BeforeValidator(_listed, json_schema_input_type=Name | list[Name]),
]
Rates = Annotated[
    tuple[Rate, ...],
    Field(min_length=1),
    BeforeValidator(_listed, json_schema_input_type=Rate | list[Rate]),
]


class Failures(Part):
    """Breakdowns that strike each vehicle of a fleet, or each machine, at random."""

    mtbf: Duration
    """The mean time from a repair to the next failure."""
    mttr: DrawnTime
    """The time to repair."""
