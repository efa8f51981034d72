"""Ways on which nothing can hold a vehicle up. Each is searched once, and then remembered."""

from __future__ import annotations

from functools import lru_cache
from math import inf
from typing import Final

from agvsim.sim.traffic.cost_map import CostMap
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.reserve.gated import Traveller
from agvsim.sim.traffic.reserve.label import Label
from agvsim.sim.traffic.reserve.reservations import Reservations
from agvsim.sim.traffic.reserve.search import Goal, find_route
from agvsim.sim.traffic.steering import Manoeuvre, Steering

LEGS_REMEMBERED: Final = 1 << 15

Way = list[tuple[Arc, Manoeuvre]]


class LegCache:
    """`way(start, goal, times, came_by, steering)` gives the arcs between two nodes, or None."""

    def __init__(self, no_reservations: Reservations) -> None:
        self._no_reservations = no_reservations
        self.way = lru_cache(LEGS_REMEMBERED)(self._way)

    def _way(
        self, start: int, goal: int, times: CostMap, came_by: Manoeuvre, steering: Steering | None
    ) -> Way | None:
        label, goals = Label.first(start, 0.0, came_by), [Goal(goal, inf, times)]
        end = find_route(self._no_reservations, [label], goals, Traveller(steering))
        return [(label.arc, label.manoeuvre) for label in end.way() if label.arc] if end else None
