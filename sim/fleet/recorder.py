"""Writes one vehicle's moves and states into the trace, as its route becomes the past."""

from __future__ import annotations

from collections.abc import Container

from agvsim.sim.energy.battery import BatteryState
from agvsim.sim.ticks import recorded
from agvsim.sim.trace.columns import Rows
from agvsim.sim.trace.records import BUSY_STATES, Event, Move, State
from agvsim.sim.traffic.network import Arc
from agvsim.sim.traffic.step import Step


class Logbook:
    """The battery drains and fills as the rows are written, so the two always agree."""

    def __init__(
        self,
        vehicle: str,
        start: Step,
        names: list[str],
        battery: BatteryState | None,
        chargers: Container[int],
        own_chargers: Container[int],
    ) -> None:
        self._vehicle = vehicle
        self._names = names
        self._battery = battery
        self._chargers = chargers
        self._own_chargers = own_chargers
        self.charges: list[Event] = []
        self.current = start  # the step whose lane the vehicle entered last
        self._arrived = True
        self.written = 0.0
        self.down_until = 0.0  # time before this is `down`, whatever the vehicle meant to do
        self.moves = Rows(Move)
        self.states = Rows(State)
        self._last: tuple[object, ...] = ()  # what the latest state is about
        self._energy = 0.0  # of that state

    @property
    def settled(self) -> float:
        """Up to this time, the moves and states written so far are final and whole."""
        return self.written if self._arrived else min(self.written, recorded(self.current.enter))

    def follow(
        self, until: float, state: str, goal: str, load: int, resting: tuple[str, str] | None = None
    ) -> None:
        """Record the route up to `until`. Time on the move is in `state`, heading for `goal`.

        `resting` is the state and place at the route's end, if the vehicle is not simply idle.
        """
        step, names, note = self.current, self._names, self.note
        vehicle = self._vehicle
        moves: list[object] = []
        arrival = written_arrival = -1.0
        while True:
            if not self._arrived and (arc := step.arc):
                if arc.delay:
                    self._note_passage(step, arc, until, state, goal, load)
                if step.node_wait:
                    note(state, goal, min(until, step.arrive - step.node_wait), "", load)
                    wait = step.node_gate or ("blocked", names[step.node])
                    note(*wait, min(until, step.arrive), step.node_blocker)
                if step.arrive > until:
                    break
                depart = written_arrival if step.enter == arrival else recorded(step.enter)
                written_arrival = recorded(arrival := step.arrive)
                source, target = names[arc.source], names[step.node]
                lift = arc.name if arc.cabin else ""
                moves += vehicle, source, target, depart, written_arrival, arc.length, load, lift
                self._arrived = True
            after = step.next
            if after is None:
                if step.arrive > self.written:
                    note(state, goal, min(until, step.arrive), "", load)
                state, place = resting or ("idle", names[step.node])
                note(state, place, until)
                break
            if after.lane_wait and after.arc:
                note(state, goal, min(until, after.enter - after.lane_wait), "", load)
                wait = after.lane_gate or ("blocked", after.arc.name)
                note(*wait, min(until, after.enter), after.lane_blocker)
            if after.enter >= until:
                break
            if before := step.previous:  # lets the past be freed
                before.next = step.previous = None
            step = self.current = after
            self._arrived = False
        note(state, goal, until, "", load)  # adds nothing after a rest
        self.moves.add(moves)

    def _note_passage(
        self, step: Step, arc: Arc, until: float, state: str, goal: str, load: int
    ) -> None:
        """Record up to the end of a ride, or of the wait at a door."""
        end = step.arrive - step.node_wait - step.past_door
        self.note(state, goal, min(until, step.enter if arc.cabin else end - arc.delay), "", load)
        if not arc.cabin:
            self.note("waiting_for_door", arc.name, min(until, end))
        elif state in BUSY_STATES:
            self.note("riding_lift", arc.name, min(until, end))
        else:
            self.note(state, goal, min(until, end))

    def note(
        self, state: str, place: str, until: float, waiting_for: str = "", driven: int | None = None
    ) -> None:
        """It has been in `state` since the last entry: standing, or with a load `driven`."""
        start, end = self.written, recorded(until)
        if end <= start:
            return
        if start < self.down_until and state != "down":
            self.note("down", self._names[self.current.node], min(end, self.down_until))
            self.note(state, place, until, waiting_for, driven)
            return
        level = energy = None
        battery = self._battery
        # Within a row the power is constant.
        about: tuple[object, ...] = state, place, waiting_for
        if battery:
            if state == "charging":
                swaps = battery.terms.swap_time
                change = battery.swap(end - start) if swaps else battery.charge(end - start)
                self._note_charge(start, end)
            elif driven is None and self._is_plugged_in(state):
                full = recorded(start + battery.seconds_to_fill(battery.level))
                if start < full < end:
                    self.note(state, place, full, waiting_for)
                    start = full
                change = battery.charge(end - start) if start < full else 0.0
                about += ("filling" if start < full else "full",)
                if start < full:
                    self._note_charge(start, end)
            else:
                seconds = end - start
                change = -(
                    battery.share(0, seconds)
                    if driven is None
                    else battery.share(seconds, 0, driven)
                )
                battery.drain(-change)
                about += (driven,)
        self.written = end
        goes_on, self._last = about == self._last, about
        if battery:
            energy = change * battery.terms.capacity
            energy = self._energy = round(energy + ((goes_on and self._energy) or 0.0), 9)
            level = round(battery.level, 9)
        if goes_on:
            self.states.amend((end, level, energy))
        else:
            self.states.add((self._vehicle, state, place, waiting_for, start, end, level, energy))

    def _is_plugged_in(self, state: str) -> bool:
        """Whether it stands on a charger, and draws from it."""
        if not self._arrived or state in ("docking", "to_charger", "down"):
            return False
        is_handling = state in ("loading", "unloading")
        return self.current.node in (self._chargers if is_handling else self._own_chargers)

    def _note_charge(self, start: float, end: float) -> None:
        charges, node = self.charges, self._names[self.current.node]
        if charges and (charges[-1].node, charges[-1].end) == (node, start):
            charges[-1] = charges[-1]._replace(end=end)
        else:
            charges.append(Event(self._vehicle, "charge", node, start, end))
