"""Tells whether the seed can matter. Runs that agree do not prove it: they may do so by luck."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from agvsim.dispatch.protocol import Plan, Planner, Request

if TYPE_CHECKING:
    from numpy.random import Generator

_DRAWN = {"uniform", "triangular", "exponential", "lognormal", "choice", "rate", "failures"}


def draws_nothing(data: Mapping[str, Any]) -> bool:
    """Of a scenario as plain data."""
    demand = data.get("demand") or {}
    if demand.get("resample") or demand.get("scale", 1) != 1:
        return False
    ends = (stream.get(end, ()) for stream in data["streams"] for end in ("from", "to"))
    parts = [value for key, value in data.items() if key != "policy"]
    return all(len(set(nodes)) < 2 for nodes in ends) and not _holds_draw(parts)


def _holds_draw(value: object) -> bool:
    if isinstance(value, dict):
        return not _DRAWN.isdisjoint(value) or any(map(_holds_draw, value.values()))
    return isinstance(value, list) and any(map(_holds_draw, value))


class Observed:
    """A planner, with a note of whether it has used its random generator."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self.looks_ahead = getattr(planner, "looks_ahead", False)
        self._random: Generator | None = None
        self._first_state = ""

    def plan(self, request: Request) -> Plan:
        if self._random is None:
            self._random, self._first_state = request.random, _state(request.random)
        return self._planner.plan(request)

    @property
    def drew(self) -> bool:
        return self._random is not None and _state(self._random) != self._first_state


def _state(random: Generator) -> str:
    return repr((random.bit_generator.state, random.bit_generator.seed_seq))  # spawning counts too
