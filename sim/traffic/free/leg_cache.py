"""Ways on which nothing can hold a vehicle up. Each is searched once, and then remembered."""

from __future__ import annotations

from functools import lru_cache
from math import inf

from agvsim.sim.traffic.cost_map import CostMap
from agvsim.sim.traffic.kinematics import TurnTime
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.reservations import Reservations
from agvsim.sim.traffic.reserve.search import Goal, find_route

LEGS_REMEMBERED = 1 << 15


class LegCache:
    """`way(start, goal, times, came_by, turn_time)` gives the arcs between two nodes, or None."""

    def __init__(self, no_reservations: Reservations) -> None:
        self._no_reservations = no_reservations
        self.way = lru_cache(LEGS_REMEMBERED)(self._way)

    def _way(
        self, start: int, goal: int, times: CostMap, came_by: Arc | None, turn_time: TurnTime | None
    ) -> list[Arc] | None:
        label = Label.first(start, 0.0, came_by)
        end = find_route(self._no_reservations, label, [Goal(goal, inf, times)], turn_time)
        return [label.arc for label in end.way() if label.arc] if end else None
