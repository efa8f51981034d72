"""Follows a chain of steps as time passes, and says what the vehicle did on the way."""

from __future__ import annotations

from typing import Generic, TypeVar

from agvsim.sim.traffic.curve import Standstill
from agvsim.sim.traffic.movement import AT_REST, Movement, Passage, Span
from agvsim.sim.traffic.steps.step import Step

AnyStep = TypeVar("AnyStep", bound=Step)


class Cursor(Generic[AnyStep]):
    """A vehicle's position in its chain of steps. It lets go of those that its tail has left."""

    def __init__(self, start: AnyStep) -> None:
        self.current = start  # the step whose lane the vehicle entered last
        self._oldest = start
        self._has_arrived = True
        self._time = 0.0

    def advance(self, now: float) -> Movement:
        step, has_arrived = self.current, self._has_arrived
        spans: list[Span] = []
        passages: list[Passage] = []
        while True:
            if not has_arrived and (arc := step.arc):
                for start, end, why in step.curve.stands:
                    spans.append(Span(min(now, step.enter + start), step.node))
                    spans.append(Span(min(now, step.enter + end), step.node, why))
                if step.arrive > now:
                    spans.append(Span(now, step.node))
                    break
                backwards = step.manoeuvre.backwards
                passages.append((arc, step.enter, step.arrive, step.curve, backwards))
                has_arrived = True
            after = step.next
            if after is None:
                if step.arrive > self._time:
                    spans.append(Span(min(now, step.arrive), step.node))
                spans.append(Span(now, step.node, AT_REST, True))
                break
            if after.lane_wait and after.arc:
                cause = after.lane_cause or Standstill("blocked", after.arc.name)
                spans.append(Span(min(now, after.enter - after.lane_wait), step.node))
                spans.append(Span(min(now, after.enter), step.node, cause, True))
            if after.enter >= now:
                spans.append(Span(now, step.node))
                break
            step, has_arrived = after, False
        self.current, self._has_arrived, self._time = step, has_arrived, now
        oldest = self._oldest
        while oldest is not step and oldest.clear < now and (after := oldest.next):
            oldest.next = after.previous = None
            oldest = self._oldest = after
        return Movement(spans, passages, None if has_arrived else step.enter)
