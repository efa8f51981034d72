"""The drawn delays of lanes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

from agvsim.sim.ticks import ticks
from agvsim.sim.traffic.kinematics import Motion
from agvsim.sim.traffic.network import Arc


class DrawnDelays:
    """Deals out a delay for each passage. That of a cancelled one goes to the next.

    So no vehicle gets rid of a long delay by changing its route and drawing again.
    """

    def __init__(self, random: Callable[[], float]) -> None:
        self._random = random
        self._unused: dict[Arc, list[float]] = defaultdict(list)

    def deal(self, steps: Sequence[Motion]) -> None:
        for step in steps:
            if (arc := step.arc) and (delay := arc.drawn_delay):
                unused = self._unused[arc]
                step.delay = unused.pop() if unused else ticks(delay.at(self._random()))

    def take_back(self, steps: Sequence[Motion]) -> None:
        for step in reversed(steps):
            if step.arc and step.arc.drawn_delay:
                self._unused[step.arc].append(step.delay)
