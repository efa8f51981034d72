"""Writes one vehicle's moves and states into the trace, as its route becomes the past."""

from __future__ import annotations

from sim.clock import recorded
from sim.network import Arc
from sim.trace import BUSY_STATES, Move, State
from sim.traffic.step import Step


class Logbook:
    def __init__(self, vehicle: str, start: Step, names: list[str]) -> None:
        self._vehicle = vehicle
        self._names = names
        self.current = start  # the step whose lane the vehicle entered last
        self._arrived = True
        self._written = 0.0
        self.moves: list[Move] = []
        self.states: list[State] = []

    @property
    def settled(self) -> float:
        """Up to this time, the moves and states written so far are final and whole."""
        return self._written if self._arrived else min(self._written, recorded(self.current.enter))

    def follow(self, until: float, state: str, goal: str, load: int) -> None:
        """Record the route up to `until`. Time on the move is in `state`, heading for `goal`."""
        step, names = self.current, self._names
        while True:
            if not self._arrived and (arc := step.arc):
                if arc.delay or arc.cabin:
                    self._note_passage(step, arc, until, state, goal)
                if step.node_wait:
                    self.note(state, goal, min(until, step.arrive - step.node_wait))
                    wait = step.node_gate or ("blocked", names[step.node])
                    self.note(*wait, min(until, step.arrive), step.node_blocker)
                if step.arrive > until:
                    break
                times = recorded(step.enter), recorded(step.arrive)
                ends = names[arc.source], names[step.node]
                lift = arc.name if arc.cabin else ""
                self.moves.append(Move(self._vehicle, *ends, *times, arc.length, load, lift))
                self._arrived = True
            after = step.next
            if after is None:
                self.note(state, goal, min(until, step.arrive))
                self.note("idle", names[step.node], until)
                return
            if after.lane_wait and after.arc:
                self.note(state, goal, min(until, after.enter - after.lane_wait))
                wait = after.lane_gate or ("blocked", after.arc.name)
                self.note(*wait, min(until, after.enter), after.lane_blocker)
            if after.enter >= until:
                break
            step.previous = None  # lets the past be freed
            step = self.current = after
            self._arrived = False
        self.note(state, goal, until)

    def _note_passage(self, step: Step, arc: Arc, until: float, state: str, goal: str) -> None:
        """Record up to the end of a ride, or of the wait at a door."""
        end = step.arrive - step.node_wait - step.past_door
        self.note(state, goal, min(until, step.enter if arc.cabin else end - arc.delay))
        if not arc.cabin:
            self.note("waiting_for_door", arc.name, min(until, end))
        elif state in BUSY_STATES:
            self.note("riding_lift", arc.name, min(until, end))

    def note(self, state: str, place: str, until: float, waiting_for: str = "") -> None:
        """The vehicle has been in `state` since the last entry."""
        start, end = self._written, recorded(until)
        if end <= start:
            return
        self._written = end
        if self.states and self.states[-1][1:4] == (state, place, waiting_for):
            start = self.states.pop().start
        self.states.append(State(self._vehicle, state, place, waiting_for, start, end))
