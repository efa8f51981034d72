"""Follows a chain of steps as time passes, and says what the vehicle did on the way."""

from __future__ import annotations

from typing import Generic, TypeVar

from agvsim.sim.traffic.interface import AT_REST, Movement, Passage, Span, Standstill
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.steps.step import Step

AnyStep = TypeVar("AnyStep", bound=Step)


class Cursor(Generic[AnyStep]):
    """A vehicle's position in its chain of steps. It lets go of the steps that are past."""

    def __init__(self, start: AnyStep, names: list[str]) -> None:
        self.current = start  # the step whose lane the vehicle entered last
        self._names = names
        self._has_arrived = True
        self._time = 0.0

    def advance(self, now: float) -> Movement:
        step, has_arrived = self.current, self._has_arrived
        spans: list[Span] = []
        passages: list[Passage] = []
        while True:
            if not has_arrived and (arc := step.arc):
                if arc.delay:
                    spans += _through_door_or_lift(step, arc, now)
                if step.node_wait:
                    cause = step.node_cause or Standstill("blocked", self._names[step.node])
                    spans.append(Span(min(now, step.arrive - step.node_wait), step.node))
                    spans.append(Span(min(now, step.arrive), step.node, cause))
                if step.arrive > now:
                    spans.append(Span(now, step.node))
                    break
                passages.append((arc, step.enter, step.arrive))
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
            if before := step.previous:
                before.next = step.previous = None
            step, has_arrived = after, False
        self.current, self._has_arrived, self._time = step, has_arrived, now
        return Movement(spans, passages, None if has_arrived else step.enter)


def _through_door_or_lift(step: Step, arc: Arc, now: float) -> tuple[Span, Span]:
    """Up to the end of the ride, or of the wait at the door."""
    end = step.arrive - step.node_wait - step.past_door
    start = step.enter if arc.cabin else end - arc.delay
    standstill = Standstill("riding_lift" if arc.cabin else "waiting_for_door", arc.name)
    return Span(min(now, start), step.node), Span(min(now, end), step.node, standstill)
