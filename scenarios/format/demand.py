"""The scenario key `demand`: how a run departs from the orders and streams as they are written."""

from __future__ import annotations

from pydantic import Field

from agvsim.scenarios.format.base import Part


class Demand(Part):
    scale: float = Field(default=1.0, gt=0, le=1000)
    """1.3 gives 30% more orders, listed and streamed alike."""
    resample: bool = False
    """Draw each hour's listed orders afresh for each seed."""
    keep: tuple[str, ...] = ()
    """The ids of listed orders that are neither scaled nor resampled."""
