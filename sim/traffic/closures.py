"""Which lanes are closed at the moment."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from agvsim.scenarios.format.spec import Closure, Spec
from agvsim.scenarios.site.closures import lasting, layout_at
from agvsim.sim.traffic.network import Arc, Network


class LaneClosures:
    """The closures that have begun. Whoever remembers routes signs up to hear of each change."""

    def __init__(self, spec: Spec, network: Network) -> None:
        self._spec = spec
        self._network = network
        self.temporary: dict[Arc, float] = {}  # the arcs closed for a while, and until when
        self.any_so_far = False  # whether an arc has ever been closed for a while
        # What the permanent closures have left.
        self.arcs = network.arcs
        self.layout = spec.layout
        self.on_change: list[Callable[[], None]] = []  # of either kind
        self.on_permanent_change: list[Callable[[], None]] = []
        if lasting(spec, 0):
            self.close_permanently(0)

    def arcs_of(self, closure: Closure) -> list[Arc]:
        ends = {self._network.index[end] for end in closure.lane}
        return [
            arc
            for arc in self.arcs
            if (ends <= arc.cabin.levels.keys() if arc.cabin else ends == {arc.source, arc.target})
        ]

    def close(self, arcs: Sequence[Arc], until: float) -> None:
        for arc in arcs:
            arc.opens, arc.gated = max(arc.opens, until), True
            self.temporary[arc], self.any_so_far = arc.opens, True
        _tell(self.on_change)

    def reopen(self, now: float) -> None:
        self.temporary = {arc: end for arc, end in self.temporary.items() if end > now}
        _tell(self.on_change)

    def close_permanently(self, time: float) -> set[Arc]:
        """Take out the arcs of the permanent closures that start by `time`, and return them."""
        lost = {arc for closure in lasting(self._spec, time) for arc in self.arcs_of(closure)}
        self.arcs = [arc for arc in self.arcs if arc not in lost]
        self.temporary = {arc: end for arc, end in self.temporary.items() if arc not in lost}
        self.layout = layout_at(self._spec, time)
        _tell(self.on_permanent_change + self.on_change)
        return lost


def _tell(listeners: list[Callable[[], None]]) -> None:
    for listener in listeners:
        listener()
