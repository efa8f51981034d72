"""The scenario keys `demand` and `as_read`, which are about all its orders and streams."""

from __future__ import annotations

from pydantic import Field

from agvsim.scenarios.format.base import Part


class Demand(Part):
    """Scales the orders and streams as written, or resamples the listed orders."""

    scale: float = Field(default=1.0, gt=0, le=1000)
    """1.3 gives 30% more orders, listed and streamed alike."""
    resample: bool = False
    """Draw each hour's listed orders afresh for each seed."""
    keep: tuple[str, ...] = ()
    """The ids of listed orders that are neither scaled nor resampled."""


class AsRead(Part):
    """How an order log or a from-to chart was understood. Reports show it; no result uses it."""

    lines: tuple[str, ...] = ()
    """Which column became what, what was left out, and the demand's main figures."""
    notices: tuple[str, ...] = ()
    """What was assumed."""
    warnings: tuple[str, ...] = ()
    """What looks implausible."""
