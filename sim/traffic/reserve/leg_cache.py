"""Routes where nothing can be in the way. Each leg is searched once, and then remembered."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from math import inf

from agvsim.sim.traffic.network import Arc, CostMap
from agvsim.sim.traffic.reserve.search import Goal, Label, find_route
from agvsim.sim.traffic.reserve.timetable import Timetable

LEGS_REMEMBERED = 1 << 15


class OpenRoad:
    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        self.leg = lru_cache(LEGS_REMEMBERED)(self._leg)

    def _leg(
        self,
        start: int,
        goal: int,
        times: CostMap,
        came_by: Arc | None,
        turn_time: Callable[[Arc | None, Arc], float] | None,
    ) -> list[Arc] | None:
        label = Label(start, 0.0, inf, 0.0, None, came_by, 0.0, 0.0, None, False)
        end = find_route(self._timetable, label, [Goal(goal, inf, times)], turn_time)
        return end and [label.arc for label in end.way() if label.arc]
