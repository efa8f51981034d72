"""What a vehicle has done along its route, as traffic control reports it."""

from __future__ import annotations

from typing import Final

from agvsim.sim.traffic.curve import Curve, Standstill
from agvsim.sim.traffic.network import Arc

AT_REST: Final = Standstill("idle", "")  # at the end of its route

# A lane or a ride, when it began, when it ended, how it went, and whether backwards.
Passage = tuple[Arc, float, float, Curve, bool]


class Span:
    """What a vehicle did from the end of the span before, up to `until`. It may take no time."""

    def __init__(
        self,
        until: float,
        node: int,
        standstill: Standstill | None = None,
        is_on_node: bool = False,
    ) -> None:
        self.until = until
        self.node = node  # that it stood on, or was heading for
        self.standstill = standstill  # None: it drove
        self.is_on_node = is_on_node


class Movement:
    """What a vehicle has done since it was last asked."""

    def __init__(self, spans: list[Span], passages: list[Passage], in_lane_since: float | None):
        self.spans = spans
        self.passages = passages  # those that it has completed
        self.in_lane_since = in_lane_since  # the start of the one that it has not
